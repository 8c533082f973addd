"""The equilibria from which the numerical analyses start."""

from __future__ import annotations

from predprey.analysis.equilibria.survey import Equilibria, equilibria
from predprey.model import Model
from predprey.model.requirements import is_exact
from predprey.progress import setting_up


def fixed_equilibria(model: Model) -> Equilibria:
    """Those of a model with no free parameter, within the running limits: exact if they can be."""
    with setting_up(None):
        exact = is_exact(model)
    if exact:
        return equilibria(model)
    from predprey.numerics.equilibria.roots import searched_equilibria  # this loads the compiler

    return searched_equilibria(model, None, None)
