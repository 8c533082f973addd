"""Reading the coefficients with which two species move, and the size of their habitat."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import sympy as sp

from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.inputs import check_names
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NEGATIVE, NONPOSITIVE
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name, normal_name, unknown_name
from predprey.syntax.parsing import parse_formula

Quantity: TypeAlias = sp.Expr | str | float  # a number or a formula, as a user may give it


def read_pair(model: Model, given: Any, what: str, *, zero: bool = False) -> tuple[Node, Node]:
    """One positive formula in the parameters for each state; with `zero`, perhaps 0."""
    states = model.definition.states
    if isinstance(given, Mapping):
        named = {normal_name(state): value for state, value in given.items()}
        for name in sorted(set(named) - set(states)):
            unknown_name(name, states, "state")
        values = [named[x] for x in states if x in named]
    else:
        values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(values) != 2:
        raise ModelError(
            f"Give one {what} for each of {' and '.join(states)}, such as (1, 10), not {given!r}."
        )
    first, second = (
        parse_formula(v, f"the {what} of {x}") for x, v in zip(states, values, strict=True)
    )
    names = ex.names_in(first, second)
    for name in sorted(names & set(states)):
        raise ModelError(f"A {what} holds the state {name}. It may hold parameters only.")
    check_names(states, sorted(names))
    wider = holding(model, (first, second))
    for x, node in zip(states, (first, second), strict=True):
        wrong = NEGATIVE if zero else NONPOSITIVE
        try:
            value = wider.translator.rational(node)
        except (ModelError, ZeroDivisionError):
            raise ModelError(
                f"The {what} of {x} must be a number or a quotient of polynomials in parameters, "
                f"not {ex.to_sympy(node)}."
            ) from None
        if not is_empty(wider.admissible.where((value.signed, wrong)), efforts.THOROUGH):
            allowed = "positive or zero" if zero else "positive"
            remedy = "Change it, or add an assumption." if names else ""
            raise ModelError(f"The {what} of {x}, {ex.to_sympy(node)}, must be {allowed}. {remedy}")
    return first, second


def read_migration(model: Model, given: Any) -> tuple[Node, Node]:
    """The two migration rates; by default new parameters, named after the states."""
    states = model.definition.states
    if given is None:
        given = [fresh_name([f"m_{x}"], (*states, *model.parameter_names)) for x in states]
    return read_pair(model, given, "migration rate", zero=True)


def holding(model: Model, nodes: Iterable[Node]) -> Model:
    """The same model, with the names and numbers of some formulas among its own."""
    d, nodes = model.definition, tuple(nodes)
    new = sorted(ex.names_in(*nodes) - set(model.parameter_names))
    if not new and not any(n.op == "constant" for node in nodes for n in ex.walk(node)):
        return model
    # A parameter is never zero, so removing its zeros only makes it known.
    return model.replaced(
        removed=(*d.removed, *map(ex.name, new)), constants=(*d.constants, *nodes)
    )


def read_size(size: Any) -> tuple[sp.Expr, ...]:
    """The length of an interval, or the sides of a rectangle."""
    sides = list(size) if isinstance(size, Iterable) and not isinstance(size, str) else [size]
    lengths = tuple(
        side if isinstance(side, sp.Expr) else ex.to_sympy(parse_formula(side, "the size"))
        for side in sides
    )
    if len(lengths) not in (1, 2) or not all(s.is_number and s.is_positive for s in lengths):
        raise ModelError(
            f"The size must be a positive length, or a pair of them for a rectangle, not {size!r}."
        )
    return lengths
