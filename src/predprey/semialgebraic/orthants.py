"""Covering a region by images of the positive orthant, where signs are often evident.

A bound v < b on a positive variable goes by putting b/(1 + v) in its place, and v > b by b(1 + v).
A polynomial that keeps its sign on the region then tends to have coefficients of one sign.
"""

from __future__ import annotations

from collections.abc import Iterator

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree, size
from predprey.semialgebraic.charts import charts
from predprey.semialgebraic.regions import NEGATIVE, NONZERO, NULL, POSITIVE, Region

_DEPTH = 24  # each step can bring new bounds, without end


def flattened(region: Region, depth: int = _DEPTH) -> Iterator[Region]:
    """Regions with fewer linear inequalities. If they are all empty, so is this one."""
    for chart in charts(region):
        base = chart.base
        needed = (c for c in base if c.signs != NONZERO or len(c.poly) < 4)
        yield from _steps(Region(base.ring, base.positive).where(*needed), depth - 1)


def _steps(region: Region, depth: int) -> Iterator[Region]:
    """The regions that removing the simplest linear bound leads to."""
    if region.empty:
        return
    bounds = [
        (p, k)
        for p, signs in region.atoms.values()
        for k in region.positive
        if signs not in (NULL, NONZERO) and degree(p, k) == 1
    ]
    factors = [f for p, _ in region.products for f, _ in region.split(p)[1]]
    if depth <= 0 or not (bounds or factors):
        yield region
        return
    if not bounds:
        yield from _by_sign(region, min(factors, key=size), depth)
        return
    p, k = min(
        bounds, key=lambda b: (size(b[0]), sum(len(region.split(c)[1]) for c in coefficients(*b)))
    )
    (constant, open_constant), (slope, open_slope) = map(region.split, coefficients(p, k))
    signs = region.atom_signs(p)
    unknown = [f for f, _ in (*open_slope, *open_constant)]
    if len(signs) > 1:
        unknown.append(p)
    if unknown:
        yield from _by_sign(region, unknown[0], depth)
    elif constant * slope < 0:
        stretch = Frac(1 + region.ring.gens[k]) ** (1 if slope in signs else -1)
        yield from flattened(region.substitute(k, solve_linear(p, k) * stretch), depth)
    elif (constant or slope) in signs:
        yield from flattened(region.without(p), depth)


def _by_sign(region: Region, p: Poly, depth: int) -> Iterator[Region]:
    """The regions for each sign of a polynomial."""
    for signs in (POSITIVE, NEGATIVE):
        yield from _steps(region.where((p, signs)), depth - 1)
    yield from flattened(region.where((p, NULL)), depth)
