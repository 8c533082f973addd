"""The axes on which a root of a state vanishes.

The substitution x = u**n is a homeomorphism of the closed quadrant, so positive equilibria reach
such an axis at the same points in both systems. But the rate of u has other zeros and poles there
than the rate of x, so only the latter says what they meet.
"""

from __future__ import annotations

from dataclasses import replace

from predprey.analysis.transforms.validity import Validity
from predprey.model import Model
from predprey.model.system import System


def rooted_states(model: Model) -> frozenset[int]:
    """The states of a model that stand for roots of the user's."""
    return frozenset(k for k, n in enumerate(model.definition.change.degrees) if n > 1)


def boundary_system(model: Model, system: System) -> System:
    """The system whose zeros and poles on the axes are the user's own. Its Jacobian is not."""
    if not rooted_states(model):
        return system
    validity = Validity(model, system)
    rates = validity.own_rates
    poles = filter(validity.is_own_pole, system.excluded)
    excluded = system.ring.irreducibles(*poles, *(rate.den for rate in rates))
    return replace(system, rates=rates, excluded=tuple(excluded))
