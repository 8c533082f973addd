"""Focal values, by constructing a Lyapunov function degree by degree.

For x' = y + ..., y' = -ω²x + ... there is V = (ω²x² + y²)/2 + ... with
V' = L₁x⁴ + L₂x⁶ + ...; the first non-zero Lₖ is negative exactly when the point attracts.
Only ω² occurs, so no square root is taken. The method is that of A. M. Lyapunov, "The General
Problem of the Stability of Motion" (1892).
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
from predprey.analysis.local.germs import Germ, Local, Vector, companion_basis


def weak_focus(local: Local, signs: NumericSigns) -> tuple[tuple[Vector, Vector], Iterator[Any]]:
    """At a point with imaginary eigenvalues: the companion basis, and the focal values in it."""
    basis = companion_basis(local.jacobian, signs)
    if basis is None:
        raise contradiction(signs)
    omega2 = nonzero(signs.simplest(local.det), signs)
    return basis, focal_values(lambda n: local.germ(signs, n).in_basis(*basis), omega2)


def focal_values(jet: Callable[[int], Germ], omega2: Any) -> Iterator[Any]:
    """L₁, L₂, ... of the field whose terms up to each order are `jet(order)`."""
    gradient: list[Series] = [{(1, 0): omega2}, {(0, 1): ONE}]  # of V, as far as it is known
    for top in count(4, 2):
        germ = jet(top - 1)
        for n in (top - 1, top):
            known = series.dot(germ, gradient, range(n, n + 1))
            rest = [known.get((n - j, j), ZERO) for j in range(n + 1)]
            # With v[j] x**(n - j) y**j in V, the coefficient of that monomial in V' is
            # (n - j + 1) v[j - 1] - ω² (j + 1) v[j + 1] + rest[j]; all but L x**n must vanish.
            v = [ZERO] * (n + 2)
            for j in range(n, 0, -1 if n == top else -2):
                v[j - 1] = (omega2 * (j + 1) * v[j + 1] - rest[j]) / (n - j + 1)
            if n < top:
                for j in range(0, n, 2):
                    v[j + 1] = (v[j - 1] * (n - j + 1) + rest[j]) / (omega2 * (j + 1))
            else:
                yield rest[0] - omega2 * v[1]
            form: Series = {(n - j, j): c for j, c in enumerate(v) if c}
            for k in (0, 1):
                gradient[k] |= series.derivative(form, k)
