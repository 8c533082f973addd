"""What turns a model into an entry of the catalogue."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from predprey.model import Model
from predprey.model.definition import Description
from predprey.syntax.expression import to_sympy
from predprey.syntax.names import ByName
from predprey.syntax.parsing import parse_formula

_STATES = {"x": "prey density", "y": "predator density"}


def entry(
    model: Model,
    title: str,
    citation: str,
    meanings: Mapping[str, str],
    defaults: Mapping[str, Any],
    meaningful_domain: str = "x >= 0 and y >= 0",
) -> Model:
    """The model with its description and sample values. Names that it does not use are left out."""
    used = [symbol.name for symbol in (*model.states, *model.parameters)]
    known = {**_STATES, **meanings}
    description = Description(
        title, citation, ByName({n: known[n] for n in used}), meaningful_domain
    )
    values = {n: to_sympy(parse_formula(defaults[n], "a default")) for n in model.parameter_names}
    return model.replaced(description=description, defaults=ByName(values))
