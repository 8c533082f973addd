"""Where the changes between the user's model and the systems that we analyse are valid.

Three fields have the same orbits in the open domain, and differ at its edge:

- the user's own, whose time says whether an orbit reaches the edge or only tends to it;
- the model at hand, which may be in roots of the states, and have its denominators cleared;
- the polynomial field, which extends to the closed domain. Where its factor vanishes it stands
  still, though the user's field may flow out there.

A statement about the edge, or about time, takes its fields from `Validity`.
"""

from __future__ import annotations

from functools import cached_property

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, product, variables
from predprey.analysis.transforms.clearing import polynomial_system, positive_factors
from predprey.model import Model
from predprey.model.domain import on_face
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NONNEGATIVE, NULL, Region
from predprey.semialgebraic.search import is_empty


class Validity:
    """The fields of a rational model, and the places at which they part."""

    def __init__(self, model: Model, system: System) -> None:
        self._model, self.system, self.ring = model, system, system.ring
        self.degrees = model.definition.change.degrees or (1,) * len(system.rates)

    @cached_property
    def polynomial(self) -> System:
        """The field that extends to the closed domain."""
        return polynomial_system(self.system)

    @cached_property
    def time_factor(self) -> Poly:
        """What the user's rates were multiplied by, up to a constant. Positive on the domain."""
        read, states = self._model.translator.rational, set(range(len(self.degrees)))
        whole = product((read(f).num for f in self._model.definition.change.time), self.ring.one)
        factors = positive_factors(self.system, whole)
        return product((f**k for f, k in factors if variables(f) & states), self.ring.one)

    @cached_property
    def rates(self) -> tuple[Frac, ...]:
        """The rates of the model's states in the user's time."""
        return tuple(rate / self.time_factor for rate in self.system.rates)

    @cached_property
    def own_states(self) -> tuple[Poly, ...]:
        """The user's states, up to scale."""
        return tuple(u**n for u, n in zip(self.ring.gens, self.degrees, strict=False))

    @cached_property
    def own_rates(self) -> tuple[Frac, ...]:
        """The rates of the `own_states` in the user's time."""
        pairs = enumerate(zip(self.rates, self.own_states, strict=True))
        return tuple(rate * x.derivative(k) for k, (rate, x) in pairs)

    def is_own_pole(self, factor: Poly) -> bool:
        """Whether the user's model is undefined on the zeros of an excluded factor.

        The alternative is an axis on which only our substitution for a root breaks down.
        """
        rooted = [u for u, n in zip(self.ring.gens, self.degrees, strict=False) if n > 1]
        return factor not in rooted or any(not rate.den % factor for rate in self.own_rates)

    @property
    def at_origin(self) -> list[Poly]:
        """The excluded factors that vanish at the origin for all parameters."""
        origin = tuple(range(len(self.degrees)))
        return [f for f in self.system.excluded if not self.ring.reduce(on_face(f, origin))]

    @cached_property
    def poles(self) -> list[Poly]:
        """The excluded factors that may vanish on the closed domain, for some parameters."""
        axes = ((self.ring.gens[k], NONNEGATIVE) for k in self.system.bounded)
        closed = self.system.admissible.where(*axes)
        return _meeting(closed, [f for f in self.system.excluded if self.system.may_vanish(f)])

    def poles_in(self, region: Region) -> list[Poly]:
        """Those of the `poles` that may meet a region."""
        return _meeting(region, self.poles)


def _meeting(region: Region, factors: list[Poly]) -> list[Poly]:
    """The factors that are not proved to have no zero in a region."""
    return [f for f in factors if not is_empty(region.where((f, NULL)), efforts.SIDE_CONDITION)]
