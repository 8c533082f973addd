"""Covering a region by images of the positive orthant, where signs are often evident.

A bound v < b on a positive variable goes by putting b/(1 + v) in its place, and v > b by b(1 + v).
A polynomial that keeps its sign on the region then tends to have coefficients of one sign.
"""

from __future__ import annotations

from collections.abc import Iterator

from predprey.algebra.charts import charts
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree, size
from predprey.algebra.regions import NEGATIVE, NONZERO, NULL, POSITIVE, Region


def flattened(region: Region) -> Iterator[Region]:
    """Regions with no inequality that is linear in a positive variable, all empty if it is."""
    for chart in charts(region):
        base = chart.base
        needed = (c for c in base if c.signs != NONZERO or len(c.poly) < 4)
        yield from _steps(Region(base.ring, base.positive).where(*needed))


def _steps(region: Region) -> Iterator[Region]:
    if region.empty:
        return
    bounds = [
        (p, k)
        for p, signs in region.atoms.values()
        for k in region.positive
        if signs not in (NULL, NONZERO) and degree(p, k) == 1
    ]
    factors = [f for p, _ in region.products for f, _ in region.split(p)[1]]
    if not bounds:
        yield from _by_sign(region, min(factors, key=size)) if factors else [region]
        return
    p, k = min(
        bounds, key=lambda b: (size(b[0]), sum(len(region.split(c)[1]) for c in coefficients(*b)))
    )
    (constant, open_constant), (slope, open_slope) = map(region.split, coefficients(p, k))
    signs = region.atom_signs(p)
    if unknown := [f for f, _ in (*open_slope, *open_constant)] + [p] * (len(signs) > 1):
        yield from _by_sign(region, unknown[0])
    elif constant * slope < 0:
        stretch = Frac(1 + region.ring.gens[k]) ** (1 if slope in signs else -1)
        yield from flattened(region.substitute(k, solve_linear(p, k) * stretch))
    elif (constant or slope) in signs:
        yield from flattened(region.without(p))


def _by_sign(region: Region, p: Poly) -> Iterator[Region]:
    for signs in (POSITIVE, NEGATIVE):
        yield from _steps(region.where((p, signs)))
    yield from flattened(region.where((p, NULL)))
