"""Rational functions on a region that may have equations, such as that of an algebraic point."""

from __future__ import annotations

from typing import Any

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, size
from predprey.algebra.signs import NumericSigns
from predprey.semialgebraic.regions import NONZERO, Region
from predprey.semialgebraic.search import find


def reduced(value: Any, region: Region) -> Any:
    """The value modulo the region's equations, where that makes it shorter."""
    if not isinstance(value, Frac) or not region.equations:
        return value

    def remainder(p: Poly) -> Poly:
        for equation in region.equations:
            p = min(p, region.ring.reduce(p % equation), key=lambda q: size(q) if q else -1)
        return p

    return Frac(remainder(value.num), remainder(value.den) or value.den)


def vanishes(value: Any, region: Region) -> bool:
    """Whether a value is zero at every point of the region. Raises `Undecided`."""
    if not isinstance(value, Frac):
        return not value
    top = region.ring.reduce(reduced(value, region).num)
    if not top or all(0 not in c.signs for c in region):  # only 0 vanishes on an open set
        return not top
    return find(region.where((top, NONZERO))) is None


class GenericSigns(NumericSigns):
    """Takes whatever does not vanish on all of a region as non-zero. Its signs mean nothing."""

    def __init__(self, region: Region) -> None:
        super().__init__()
        self._region = region

    def is_zero(self, value: Any) -> bool:
        return vanishes(value, self._region)

    def sign(self, value: Any) -> int:
        return int(not self.is_zero(value))

    def simplest(self, value: Any) -> Any:
        return reduced(value, self._region)
