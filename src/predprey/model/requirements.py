"""What an analysis requires of a model, and the errors that say what is missing."""

from __future__ import annotations

from typing import cast

from predprey.errors import ModelError
from predprey.model.model import Model
from predprey.model.system import System

_NUMBERS = {1: "one state", 2: "two states", 3: "three states"}


def require(
    model: object,
    analysis: str,
    *,
    states: int | None = None,
    rational: bool = False,
    fixed: bool = False,
) -> Model:
    """Check that an analysis can take a model.

    Args:
        model: What the user passed.
        analysis: The analysis, as an error names it at the start of a sentence.
        states: The number of states that it needs; None for any number.
        rational: Whether the equations must be rational as they stand.
        fixed: Whether every parameter must have a value.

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
        raise ModelError(f"{analysis} needs {_rational_equations(model)}")
    return model


def is_exact(model: Model) -> bool:
    """Whether the exact analyses take a model: it is rational, or a substitution makes it so."""
    return isinstance(model.rational, System) or model.root_degrees is not None


def rational_system(model: Model, analysis: str) -> System:
    """The system of a model that an analysis requires to be rational."""
    return cast("System", require(model, analysis, rational=True).rational)


def planar_system(model: Model, analysis: str) -> System:
    """The system of a model that an analysis requires to be rational, with two states."""
    return rational_system(require(model, analysis, states=2), analysis)


def checked(model: object, analysis: str) -> Model:
    """The same as `require`."""
    return require(model, analysis)


def two_states(model: Model, analysis: str) -> Model:
    """The same as `require` with two states."""
    return require(model, analysis, states=2)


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


def _rational_equations(model: Model) -> str:
    """What an exact analysis needs of a model that is not rational."""
    return (
        f"rational equations, but the term {model.rational} is not rational. "
        "Replace it, switch it off, or give it a simple exponent such as 1/2; rescale removes "
        "high roots of parameters. With every parameter fixed, the numerical analyses take it."
    )
