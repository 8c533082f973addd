"""Focal values, by constructing a Lyapunov function degree by degree.

For x' = y + ..., y' = -ω²x + ... there is V = (ω²x² + y²)/2 + ... with
V' = L₁x⁴ + L₂x⁶ + ...; the first non-zero Lₖ is negative exactly when the point attracts.
Only ω² occurs, so no square root is taken.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.contradictions import contradiction, nonzero
from predprey.analysis.local.germs import Germ, Local, Vector, companion_basis
from predprey.runtime.budget import check_time


def weak_focus(local: Local, judge: NumericSigns) -> tuple[tuple[Vector, Vector], Iterator[Any]]:
    """At a point with imaginary eigenvalues: the companion basis, and the focal values in it."""
    basis = companion_basis(local.jacobian, judge)
    if basis is None:
        raise contradiction(judge)
    omega2 = nonzero(judge.simplest(local.det), judge)
    return basis, focal_values(lambda n: local.germ(judge, n).in_basis(*basis), omega2)


def focal_values(jet: Callable[[int], Germ], omega2: Any) -> Iterator[Any]:
    """L₁, L₂, ... of the field whose terms up to each order are `jet(order)`."""
    forms: dict[int, list[Any]] = {2: [omega2 / 2, ZERO, ONE / 2]}  # of x**(n - j) * y**j at [n][j]
    for top in count(4, 2):
        germ = jet(top - 1)
        for n in (top - 1, top):
            rest = _derivative_terms(forms, germ, n)
            # The coefficient of x**(n - j) * y**j in V' is
            # (n - j + 1) v[j - 1] - ω² (j + 1) v[j + 1] + rest[j]; all but L x**n must vanish.
            v = [ZERO] * (n + 2)
            for j in range(n, 0, -1 if n == top else -2):
                v[j - 1] = (omega2 * (j + 1) * v[j + 1] - rest[j]) / (n - j + 1)
            for j in range(0, n, 2) if n < top else ():
                v[j + 1] = (v[j - 1] * (n - j + 1) + rest[j]) / (omega2 * (j + 1))
            forms[n] = v[: n + 1]
        yield rest[0] - omega2 * v[1]


def _derivative_terms(forms: dict[int, list[Any]], germ: Germ, n: int) -> list[Any]:
    """The terms of degree n in V' that come from the nonlinear part of the field."""
    total = [ZERO] * (n + 1)
    for row, part in enumerate(germ):
        for (i, j), c in part.items():
            degree = n + 1 - i - j
            check_time()
            for k, v in enumerate(forms[degree] if 2 <= degree < n else ()):
                weight = k if row else degree - k
                if v and weight:
                    total[j + k - row] = c * v * weight + total[j + k - row]
    return total
