"""The flow on the centre manifold of an equilibrium with one zero eigenvalue.

See Dumortier, Llibre and Artés, "Qualitative Theory of Planar Differential Systems" (2006),
Theorem 2.19: the leading term can be read off the curve on which the fast variable is at rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from predprey.algebra import series
from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.series import Series
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.contradictions import contradiction, nonzero
from predprey.analysis.local.germs import Germ, Local, Matrix, Vector
from predprey.runtime.budget import check_time


def eigenbasis(jacobian: Matrix, signs: NumericSigns) -> tuple[Vector, Vector]:
    """Eigenvectors for the eigenvalue zero and for the other one."""
    (a, b), (c, d) = ([signs.simplest(entry) for entry in row] for row in jacobian)
    pivot = signs.first_nonzero([b, d, a, c])
    if pivot is None:
        raise contradiction(signs)
    row = (a, b) if pivot in (0, 2) else (c, d)
    null = (ONE, -row[0] / row[1]) if pivot in (0, 1) else (-row[1] / row[0], ONE)
    other = (b, d) if pivot in (0, 1) else (a, c)
    nonzero(null[0] * other[1] - null[1] * other[0], signs)
    return null, other


def centred_jet(
    local: Local, signs: NumericSigns, basis: tuple[Vector, Vector]
) -> Callable[[int], Germ]:
    """The field up to each order, in a basis of eigenvectors."""

    def jet(order: int) -> Germ:
        germ = local.germ(signs, order).in_basis(*basis)
        germ.q.pop((1, 0), None)  # zero in this case, though perhaps not identically
        return germ

    return jet


def centre_coefficients(jet: Callable[[int], Germ], signs: NumericSigns) -> Iterator[Any]:
    """The coefficients of x**2, x**3, ... on the centre manifold, right up to the first non-zero.

    `jet(order)` is the field up to that order, with no linear term in x' and a non-zero
    coefficient of y in y'.
    """
    curve: Series = {}  # y as a series in x, where y' = 0
    for order in count(2):
        check_time()
        p, q = jet(order)
        eigenvalue = nonzero(q.get((0, 1)), signs)
        if rest := _on_curve(q, curve, order - 1):
            curve[(order - 1,)] = -rest / eigenvalue
        yield _on_curve(series.part(p, range(2, order + 1)), curve, order)


def _on_curve(part: Series, curve: Series, order: int) -> Any:
    """The coefficient of x**order in a series at y = curve(x), where curve(0) = 0."""
    low = series.part(part, range(order + 1))
    [found] = series.compose([low], [{(1,): ONE}, curve], range(order, order + 1))
    return found.get((order,), ZERO)


def leading_term(
    jet: Callable[[int], Germ],
    signs: NumericSigns,
    highest: int,
    go_on: Callable[[Any], bool] = lambda _: True,
) -> tuple[int, Any] | None:
    """`(m, a)` such that x' = a x**m + ... on the centre manifold; None if none up to `highest`.

    The search also ends at a vanishing coefficient that `go_on` refuses.
    """
    for order, value in zip(range(2, highest + 1), centre_coefficients(jet, signs), strict=False):
        coefficient = signs.simplest(value)
        if not signs.is_zero(coefficient):
            return order, coefficient
        if not go_on(coefficient):
            break
    return None
