"""What an analysis requires of a model, and the errors that say what is missing."""

from __future__ import annotations

from typing import cast

from predprey.errors import ModelError
from predprey.model.model import Model
from predprey.model.system import System
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.radicals import SMALL_INDEX, have_small_field

_NUMBERS = {1: "one state", 2: "two states", 3: "three states"}


def require(
    model: object,
    analysis: str,
    *,
    states: int | None = None,
    rational: bool = False,
    fixed: bool = False,
    on_roots: str = "",
) -> Model:
    """Check that an analysis can take a model.

    Args:
        model: What the user passed.
        analysis: The analysis, as an error names it at the start of a sentence.
        states: The number of states that it needs; None for any number.
        rational: Whether the equations must be rational as they stand.
        fixed: Whether every parameter must have a value.
        on_roots: For an analysis that makes no substitution for the roots of states, the sentence
            that says what to do with such a model, or why nothing can be done.

    Returns:
        The model.

    Raises:
        ModelError: It names the first requirement that is not met, and the remedy.
    """
    if not isinstance(model, Model):
        hint = "Pass its .model." if hasattr(model, "groups") else "Build one with pp.Model(...)."
        raise ModelError(f"{analysis} takes a Model, not a {type(model).__name__}. {hint}")
    if states is not None and len(model.definition.states) != states:
        raise ModelError(f"{analysis} needs {_other_states(model, states)}")
    if fixed and model.parameter_names:
        raise ModelError(f"{analysis} needs {_values(model)}")
    if rational and not isinstance(model.rational, System):
        raise ModelError(f"{analysis} needs {_rational_equations(model, on_roots)}")
    return model


def is_exact(model: Model) -> bool:
    """Whether the exact analyses take a model: it is rational, or a substitution makes it so."""
    return isinstance(model.rational, System) or model.root_degrees is not None


def rational_system(model: Model, analysis: str) -> System:
    """The system of a model that an analysis requires to be rational."""
    return cast("System", require(model, analysis, rational=True).rational)


def planar_system(model: Model, analysis: str, *, on_roots: str = "") -> System:
    """The system of a model that an analysis requires to be rational, with two states."""
    require(model, analysis, states=2, rational=True, on_roots=on_roots)
    return cast("System", model.rational)


def _other_states(model: Model, needed: int) -> str:
    """What an analysis needs of a model with the wrong number of states."""
    names = model.definition.states
    hint = "A name with no equation is a parameter. " if len(names) < needed else ""
    return (
        f"{_NUMBERS.get(needed, f'{needed} states')}, but the model has {len(names)} "
        f"({', '.join(names)}). {hint}With any number of states use rescale, equilibria, "
        "saddle_node_surface, hopf_surface, orbit, continuation, sweep or analyze."
    )


def _values(model: Model) -> str:
    """What an analysis at a point needs of a model with free parameters."""
    known = len(model.defaults) == len(model.parameter_names)
    example = ", for instance model.at(model.defaults)" if known else ""
    return (
        "a value for every parameter. "
        f"Fix {', '.join(model.parameter_names)} with model.at(...){example}."
    )


def _rational_equations(model: Model, on_roots: str) -> str:
    """What an exact analysis needs of a model that is not rational, and what would help."""
    d = model.definition
    parts = ex.walk(*d.rates)
    calls = [part for part in parts if part.op == "call"]
    term = model.rational
    numerical = "With every parameter fixed, the numerical analyses take it."
    if model.root_degrees is not None:
        advice = on_roots or "It takes no root of a state. Replace the term, or switch it off."
    elif calls:
        term = ex.to_sympy(calls[0])
        advice = f"Replace it, or switch it off. {numerical}"
    elif any(map(_has_fitted_exponent, parts)) and not on_roots:
        advice = (
            "Replace it, switch it off, or give it a simple exponent such as 1/2; rescale removes "
            f"high roots of parameters. {numerical}"
        )
    else:
        advice = (
            "A substitution removes only simple roots of a positive parameter or, in the quadrant, "
            f"of a single state. Replace the term, or switch it off. {numerical}"
        )
    return f"rational equations, but the term {term} is not rational. {advice}"


def _has_fitted_exponent(node: Node) -> bool:
    """Whether it is a power whose exponent is free or far from simple, or a number like that."""
    if node.op != "^":
        return node.op == "constant" and not have_small_field([node.value])
    exponent = node.args[1]
    return exponent.op != "number" or exponent.value.denominator > SMALL_INDEX
