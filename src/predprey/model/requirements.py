"""What an analysis requires of a model, and the errors that say what is missing."""

from __future__ import annotations

from predprey.errors import ModelError
from predprey.model.model import Model
from predprey.model.system import System


def checked(model: object, analysis: str) -> Model:
    if not isinstance(model, Model):
        hint = " Pass its .model." if hasattr(model, "groups") else " Build one with pp.Model(...)."
        raise ModelError(f"{analysis} takes a Model, not a {type(model).__name__}.{hint}")
    return model


def two_states(model: Model, analysis: str) -> Model:
    if len(checked(model, analysis).definition.states) != 2:
        raise ModelError(
            f"{analysis} needs two states, but the model has {len(model.states)} "
            f"({', '.join(map(str, model.states))}). "
            + "A name with no equation is a parameter. "
            * (len(model.states) < 2)
            + "With any number of states use rescale, equilibria, saddle_node_surface, "
            "hopf_surface, orbit, continuation, sweep or analyze."
        )
    return model


def planar_system(model: Model, analysis: str) -> System:
    """The model's system, or the error that says why an analysis of the plane cannot take it."""
    return rational_system(two_states(model, analysis), analysis)


def rational_system(model: Model, analysis: str) -> System:
    """The same for an analysis that takes any number of states."""
    system = checked(model, analysis).rational
    if isinstance(system, str):
        raise ModelError(
            f"{analysis} needs rational equations, but the term {system} is not rational. "
            "Replace it, switch it off, or give it a simple exponent such as 1/2; rescale removes "
            "high roots of parameters. With every parameter fixed, the numerical analyses take it."
        )
    return system
