"""The Newton polygon of a planar field, and the weighted blow-up along one of its edges."""

from __future__ import annotations

from itertools import pairwise
from math import gcd
from typing import Any

from predprey.algebra.numbers import ZERO
from predprey.algebra.series import Series, collect
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.germs import Germ

Exponent = tuple[int, int]
Weights = tuple[int, int]


def support(germ: Germ) -> dict[Exponent, tuple[Any, Any]]:
    """`(a, b)` at `(i, j)` for the terms x**i y**j (a x ∂/∂x + b y ∂/∂y) of the field."""
    keys = {(i - 1, j) for i, j in germ.p} | {(i, j - 1) for i, j in germ.q}
    return {(i, j): (germ.p.get((i + 1, j), ZERO), germ.q.get((i, j + 1), ZERO)) for i, j in keys}


def vertices(points: Any) -> list[Exponent]:
    """The corners of the lower left hull, from the one that rules near the x-axis upwards."""
    hull: list[Exponent] = []
    for i, j in sorted(points, key=lambda point: point[::-1]):
        if hull and i >= hull[-1][0]:
            continue
        while len(hull) > 1:
            (i0, j0), (i1, j1) = hull[-2:]
            if (i1 - i0) * (j - j1) < (i - i1) * (j1 - j0):
                break
            hull.pop()
        hull.append((i, j))
    return hull


def edge_weights(hull: list[Exponent]) -> list[Weights]:
    """The weights (α, β) of x and y for each edge."""
    steps = [(j1 - j0, i0 - i1) for (i0, j0), (i1, j1) in pairwise(hull)]
    return [(a // gcd(a, b), b // gcd(a, b)) for a, b in steps]


def principal(germ: Germ, signs: NumericSigns) -> Germ:
    """The germ without the terms that vanish in this case and would be corners of its polygon."""
    while True:
        terms = support(germ)
        gone = next((v for v in vertices(terms) if signs.first_nonzero(terms[v]) is None), None)
        if gone is None:
            return germ
        i, j = gone
        germ = Germ(
            {k: c for k, c in germ.p.items() if k != (i + 1, j)},
            {k: c for k, c in germ.q.items() if k != (i, j + 1)},
        )


def blown_up(germ: Germ, weights: Weights) -> tuple[Germ, int]:
    """The field in the chart x = r**α, y = r**β s, divided by the power of r that is returned."""
    (alpha, beta), terms = weights, support(germ)
    least = min(alpha * i + beta * j for i, j in terms)
    radial, angular = [], []
    for (i, j), (a, b) in terms.items():
        power = alpha * i + beta * j - least
        radial.append(((power + 1, j), a / alpha))
        angular.append(((power, j + 1), b - a * beta / alpha))
    return Germ(collect(radial), collect(angular)), least


def stretched(germ: Germ, weights: Weights, c: Any) -> Germ:
    """The field with x and y scaled by powers of c > 0, so that y**α = c x**β becomes y**α = x**β.

    This spares the root c**(1/α) (D. Duval, "Rational Puiseux expansions", 1989).
    """
    alpha, beta = weights
    n = pow(alpha, -1, beta) if beta > 1 else 1
    m = (n * alpha - 1) // beta
    return Germ(
        *(
            {(i, j): value * c ** (m * i + n * j - own) for (i, j), value in part.items()}
            for part, own in zip(germ, (m, n), strict=True)
        )
    )


def over_radius(germ: Germ) -> Germ:
    """The field divided by r, when the divisor r = 0 consists of singular points."""
    return Germ(*({(i - 1, j): c for (i, j), c in part.items() if i} for part in germ))


def on_divisor(part: Series, power: int = 0) -> list[Any]:
    """The coefficient of r**power, as a list of coefficients in s."""
    top = max((j for i, j in part if i == power), default=-1)
    return [part.get((power, j), ZERO) for j in range(top + 1)]
