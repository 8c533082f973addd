"""The flow on the centre manifold of an equilibrium with one zero eigenvalue.

See Dumortier, Llibre and Artés, "Qualitative Theory of Planar Differential Systems" (2006),
Theorem 2.19: the leading term can be read off the curve on which the fast variable is at rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.contradictions import contradiction, nonzero
from predprey.analysis.local.germs import Germ, Local, Matrix, Series, Vector
from predprey.runtime.budget import check_time


def eigenbasis(jacobian: Matrix, judge: NumericSigns) -> tuple[Vector, Vector]:
    """Eigenvectors for the eigenvalue zero and for the other one."""
    (a, b), (c, d) = ([judge.simplest(entry) for entry in row] for row in jacobian)
    pivot = judge.first_nonzero([b, d, a, c])
    if pivot is None:
        raise contradiction(judge)
    row = (a, b) if pivot in (0, 2) else (c, d)
    null = (ONE, -row[0] / row[1]) if pivot in (0, 1) else (-row[1] / row[0], ONE)
    other = (b, d) if pivot in (0, 1) else (a, c)
    nonzero(null[0] * other[1] - null[1] * other[0], judge)
    return null, other


def _along(part: Series, curve: list[Any], order: int) -> Any:
    """The coefficient of x**order in the series at y = curve(x), where curve(0) = 0."""
    total, power = ZERO, [ONE] + [ZERO] * order
    for j in range(min(order, max((j for _, j in part), default=0)) + 1):
        for i in range(order + 1):
            if (i, j) in part and power[order - i]:
                total = part[i, j] * power[order - i] + total
        power = [
            sum(
                (c * power[n - k] for k, c in enumerate(curve[: n + 1]) if c and power[n - k]), ZERO
            )
            for n in range(order + 1)
        ]
    return total


def centred_jet(
    local: Local, judge: NumericSigns, basis: tuple[Vector, Vector]
) -> Callable[[int], Germ]:
    """The field up to each order, in a basis of eigenvectors."""

    def jet(order: int) -> Germ:
        germ = local.germ(judge, order).in_basis(*basis)
        germ.q.pop((1, 0), None)  # zero in this case, though perhaps not identically
        return germ

    return jet


def centre_coefficients(jet: Callable[[int], Germ], judge: NumericSigns) -> Iterator[Any]:
    """The coefficients of x**2, x**3, ... on the centre manifold, right up to the first non-zero.

    `jet(order)` is the field up to that order, with no linear term in x' and a non-zero
    coefficient of y in y'.
    """
    curve = [ZERO]
    for order in count(2):
        check_time()
        p, q = jet(order)
        curve.append(-_along(q, curve, order - 1) / nonzero(q.get((0, 1)), judge))
        yield _along({key: c for key, c in p.items() if sum(key) > 1}, curve, order)


def leading_term(
    jet: Callable[[int], Germ],
    judge: NumericSigns,
    highest: int,
    go_on: Callable[[Any], bool] = lambda _: True,
) -> tuple[int, Any] | None:
    """`(m, a)` such that x' = a x**m + ... on the centre manifold; None if none up to `highest`.

    The search also ends at a vanishing coefficient that `go_on` refuses.
    """
    for order, value in zip(range(2, highest + 1), centre_coefficients(jet, judge), strict=False):
        coefficient = judge.simplest(value)
        if not judge.is_zero(coefficient):
            return order, coefficient
        if not go_on(coefficient):
            break
    return None
