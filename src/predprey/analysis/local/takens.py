"""The orbital normal form x' = y, y' = f(x) + g(x) y of a nilpotent point.

Near-identity changes remove the other terms degree by degree (F. Takens, "Singularities of vector
fields", 1974). A change of x and of time then makes f a single power.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from predprey.algebra.numbers import ONE, ZERO, rational
from predprey.analysis.local.germs import Germ, Series, series
from predprey.runtime.budget import check_time


def _along(field: Germ, part: Series, order: int) -> list[tuple[tuple[int, int], Any]]:
    """The terms, up to an order, of the derivative of a series along a field."""
    check_time()
    return [
        ((i + k - (not axis), j + m - axis), c * d * (j if axis else i))
        for axis, component in enumerate(field)
        for (i, j), c in part.items()
        for (k, m), d in component.items()
        if (j if axis else i) and i + j + k + m - 1 <= order
    ]


def lienard(germ: Germ, order: int) -> tuple[list[Any], list[Any]]:
    """The coefficients of f up to x**order, and of g up to one less, for x' = y + ..., y' = ...."""
    p, q = ({key: c for key, c in part.items() if 1 < sum(key) <= order} for part in germ)
    field = Germ({(0, 1): ONE, **p}, q)
    for n in range(2, order):
        a, b = ({key: c for key, c in part.items() if sum(key) == n} for part in field)
        rest = series([*b.items(), *(((i - 1, j + 1), c * i) for (i, j), c in a.items() if i)])
        # With x = X + φ and y = Y + ψ the terms of degree n become 0 and rest - Y² φ_XX.
        phi = {(i + 2, j - 2): c / ((i + 1) * (i + 2)) for (i, j), c in rest.items() if j > 1}
        psi = series(
            [
                *(((i - 1, j + 1), c * i) for (i, j), c in phi.items()),
                *((key, -c) for key, c in a.items()),
            ]
        )
        change, term = Germ(phi, psi), field
        for k in range(1, order):  # the Lie series of the change
            term = Germ(
                *(
                    series(
                        [
                            *((key, c / k) for key, c in _along(change, mine, order)),
                            *((key, -c / k) for key, c in _along(term, theirs, order)),
                        ]
                    )
                    for mine, theirs in zip(term, change, strict=True)
                )
            )
            field = Germ(
                *(series([*u.items(), *v.items()]) for u, v in zip(field, term, strict=True))
            )
    # The last change would only move the term x**order of x' into y'.
    f = [field.q.get((k, 0), ZERO) for k in range(order + 1)]
    g = [field.q.get((k, 1), ZERO) for k in range(order)]
    g[-1] = g[-1] + field.p.get((order, 0), ZERO) * order
    return f, g


def _times(a: Sequence[Any], b: Sequence[Any]) -> list[Any]:
    return [
        sum((a[k] * b[n - k] for k in range(n + 1) if a[k] and b[n - k]), ZERO)
        for n in range(len(a))
    ]


def _power(unit: Sequence[Any], exponent: Any) -> list[Any]:
    """A rational power of a series that begins with 1."""
    result = [ONE]
    for n in range(1, len(unit)):
        result.append(
            sum((unit[k] * result[n - k] * (exponent * k - n + k) for k in range(1, n + 1)), ZERO)
            / n
        )
    return result


def straightened(f: Sequence[Any], g: Sequence[Any], m: int) -> list[Any]:
    """g(x) dx/du, in the coordinate u for which f(x) dx = f[m] u**m du, by Lagrange inversion.

    Coefficients of f that are not given count as zero.
    """
    padded = [*f, *[ZERO] * (m + len(g))]
    unit = [padded[m + k] / f[m] * rational(m + 1, m + 1 + k) for k in range(len(g))]
    return [_times(g, _power(unit, rational(-(n + 1), m + 1)))[n] for n in range(len(g))]
