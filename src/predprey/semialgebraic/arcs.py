"""Deciding whether a region on a plane curve has a point, by a sample on each of its arcs."""

from __future__ import annotations

from functools import cmp_to_key, reduce

from predprey.algebra.backend import interruptible
from predprey.algebra.numbers import Number, compare, sign, top_field
from predprey.algebra.polynomials import Poly, coefficients, degree, resultant, univariate
from predprey.algebra.roots import gcd, real_roots
from predprey.runtime.budget import check_time
from predprey.semialgebraic.plane.solving import between
from predprey.semialgebraic.regions import NULL, Region


def is_plane_curve(region: Region) -> bool:
    """Whether the region has two variables, and one irreducible equation that holds both."""
    ring, equations = region.ring, region.equations
    if ring.field or len(equations) != 1 or len(region.variables) != 2:
        return False
    return len(ring.free(*equations)) == 2 and ring.irreducibles(*equations) == equations


def point_on_curve(region: Region) -> dict[int, Number] | None:
    """The two coordinates of a point of such a region, or None when it is empty."""
    ring, (f,) = region.ring, region.equations
    v, u = sorted(region.variables, key=lambda k: degree(f, k))

    def roots(*polynomials: Poly) -> list[Number]:
        origin, factors = ring.point({}), ring.irreducibles(*polynomials)
        found = (r for p in factors for r in real_roots(univariate(p, u, origin)))
        return [r for r in found if u not in region.positive or sign(r) >= 0]

    def over(value: Number, *equations: Poly) -> dict[int, Number] | None:
        check_time()
        point = ring.point({u: value})
        common = reduce(gcd, (univariate(p, v, point) for p in equations))
        options = ({u: value, v: r} for r in real_roots(common, top_field([value])))
        return next((o for o in options if region.contains(ring.point(o))), None)

    others = [c for c in region if c.signs != NULL]
    walls = ring.irreducibles(*(c.poly for c in others), *(ring.gens[k] for k in (u, v)))
    meets = {str(p): resultant(f, p, v) for p in walls if p != f}
    folds = resultant(f, f.derivative(v), v)
    cuts = sorted(roots(coefficients(f, v)[-1], folds, *meets.values()), key=cmp_to_key(compare))
    for value in between(cuts):
        if found := over(value, f):
            return found
    # A point on no arc of the region is singular, or lies on a wall that the region includes.
    singular = interruptible.gcd(folds, resultant(f, f.derivative(u), v))
    special = [(singular, f.derivative(v))]
    closed = ring.irreducibles(*(c.poly for c in others if 0 in c.signs))
    special += [(meets[str(p)], p) for p in closed if p != f]
    points = (over(value, f, p) for projection, p in special for value in roots(projection))
    return next(filter(None, points), None)
