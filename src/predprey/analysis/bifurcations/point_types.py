"""What a reduction proves of a point when its coefficients run out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from predprey.algebra.fractions import Frac
from predprey.algebra.signs import NumericSigns
from predprey.analysis.kinds import Bifurcation, Kind
from predprey.analysis.local.centre_manifold import centre_coefficients, centred_jet
from predprey.analysis.local.germs import Germ, Local, Vector
from predprey.analysis.local.reduction import Reduction, reduce

NON_ISOLATED = Kind.NON_ISOLATED.value

_LONGEST = 12  # terms of a coefficient whose zeros are still looked into


def proved_reduction(
    local: Local, signs: NumericSigns, depth: int, order: int = 1, *, isolated: bool = False
) -> Reduction:
    """`reduce`, with no type that is not proved. The point may be known to be `isolated`."""
    found = reduce(local, signs, depth, order)
    if found.codimension is not None or found.basis is None:
        return found
    if found.type == "focus":  # orbits turn round it, but no coefficient says that they spiral
        return replace(found, type=None)
    if found.type or isolated or found.kind in (Bifurcation.HOPF, Bifurcation.BAUTIN):
        return found
    if found.kind == Bifurcation.CUSP:
        jet = centred_jet(local, signs, found.basis)
    else:
        jet = partial(_nilpotent_jet, local, signs, found.basis)
    return replace(found, type=NON_ISOLATED) if _lies_on_curve(local, signs, jet) else found


def kind_of(found: Reduction) -> Bifurcation | None:
    """The bifurcation of a point. As in the bifurcation sets, only an isolated one has any."""
    return None if found.type == NON_ISOLATED else found.kind


def _nilpotent_jet(
    local: Local, signs: NumericSigns, basis: tuple[Vector, Vector], order: int
) -> Germ:
    """The two rates up to an order, the one that has a linear term second."""
    germ = local.germ(signs, order).in_basis(*basis)
    germ.p.pop((1, 0), None)  # zero in this case, though perhaps not identically
    return Germ(germ.q, germ.p)


def _lies_on_curve(local: Local, signs: NumericSigns, jet: Callable[[int], Germ]) -> bool:
    """Whether it is proved that the first rate of a jet vanishes along the zeros of the second.

    By Bézout's theorem, at an isolated zero it does so at most to the product of the degrees.
    """
    p, q = (int(sum(part.degrees()[:2])) for part in local.system.numerators)
    for _, term in zip(range(2, p * q + 1), centre_coefficients(jet, signs), strict=False):
        value = signs.simplest(term)
        if (isinstance(value, Frac) and len(value.num) > _LONGEST) or not signs.is_zero(value):
            return False
    return True
