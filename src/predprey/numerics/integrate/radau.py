"""A compiled step of Radau IIA collocation, for the stiff stretches of an orbit.

Like a Taylor step it yields a polynomial, so sampling and crossings treat the two alike
(E. Hairer and G. Wanner, "Solving Ordinary Differential Equations II", IV.5 and IV.8).
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial

from predprey.numerics.integrate.compilation import compiled
from predprey.numerics.integrate.series import execute

STAGES = 7


def _tableau() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The method's matrix; and from the stages, the monomial and last Chebyshev coefficients."""
    roots = np.sort(legendre.legroots([0] * (STAGES - 1) + [-1, 1]).real)
    basis = legendre.legvander(roots, STAGES - 1)
    integrals = legendre.legval(roots, legendre.legint(np.eye(STAGES), lbnd=-1)).T / 2
    nodes = np.concatenate([[-1.0], roots])
    monomials = np.linalg.inv(polynomial.polyvander((nodes + 1) / 2, STAGES))[1:, 1:]
    tail = np.linalg.inv(chebyshev.chebvander(nodes, STAGES))[-1, 1:]
    return integrals @ np.linalg.inv(basis), monomials.copy(), tail.copy()


_MATRIX, _MONOMIALS, _TAIL = _tableau()


@compiled
def jacobian(
    code: np.ndarray, values: np.ndarray, outputs: np.ndarray, z: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    """By differences, from `values` that have been executed at z. They are left so."""
    n = len(z)
    found, moved = np.empty((n, n)), values.copy()
    for j in range(n):
        moved[j] = z[j] + 1e-7 * scale[j]
        execute(code, moved)
        moved[j] = z[j]
        for i in range(n):
            found[i, j] = (moved[outputs[i]] - values[outputs[i]]) / (1e-7 * scale[j])
    return found


@compiled
def spectrum(linear: np.ndarray, n: int, h: float) -> tuple[float, bool]:
    """For the first n states: about the largest |hλ|, and whether every hλ has real part below 1.

    A longer implicit step would damp a mode that grows. The test is Routh's, on the characteristic
    polynomial of hJ - 1 from the Faddeev-LeVerrier recursion.
    """
    c, m, product = np.zeros(n + 2), np.zeros((n, n)), np.zeros((n, n))
    c[0], radius = 1.0, 0.0
    for k in range(1, n + 1):
        for i in range(n):
            m[i, i] += c[k - 1]
        for i in range(n):
            for j in range(n):
                product[i, j] = -m[i, j]
                for a in range(n):
                    product[i, j] += h * linear[i, a] * m[a, j]
            c[k] -= product[i, i] / k
        m, product = product, m
        radius = max(radius, abs(c[k]) ** (1.0 / k))
    for k in range(1, n + 1):
        if not c[k] > 0:
            return radius, False
        for j in range(k + 1, n, 2):
            c[j] -= c[k - 1] / c[k] * c[j + 1]
    return radius, True


@compiled
def _factor(a: np.ndarray, pivots: np.ndarray) -> None:
    """Overwrite a matrix with its LU factors, by partial pivoting."""
    for k in range(len(a)):
        best = k
        for i in range(k + 1, len(a)):
            best = i if abs(a[i, k]) > abs(a[best, k]) else best
        pivots[k] = best
        for j in range(k, len(a)):
            a[k, j], a[best, j] = a[best, j], a[k, j]
        for i in range(k + 1, len(a)):
            a[i, k] /= a[k, k]
            for j in range(k + 1, len(a)):
                a[i, j] -= a[i, k] * a[k, j]


@compiled
def _solve(a: np.ndarray, pivots: np.ndarray, b: np.ndarray) -> None:
    """Overwrite b with the solution, given the factors and pivots from `_factor`."""
    for k in range(len(b)):
        b[k], b[pivots[k]] = b[pivots[k]], b[k]
        for i in range(k + 1, len(b)):
            b[i] -= a[i, k] * b[k]
    for k in range(len(b) - 1, -1, -1):
        for j in range(k + 1, len(b)):
            b[k] -= a[k, j] * b[j]
        b[k] /= a[k, k]


@compiled
def step(
    code: np.ndarray,
    values: np.ndarray,
    outputs: np.ndarray,
    z: np.ndarray,
    scale: np.ndarray,
    linear: np.ndarray,
    h: float,
    tolerance: float,
    poly: np.ndarray,
    change: np.ndarray,
) -> float:
    """Fill `poly` and the step's `change`. Returns the error over the tolerance."""
    n, size = len(z), STAGES * len(z)
    matrix, pivots = np.empty((size, size)), np.empty(size, np.int64)
    for i in range(size):
        for j in range(size):
            matrix[i, j] = (i == j) - h * _MATRIX[i // n, j // n] * linear[i % n, j % n]
    _factor(matrix, pivots)
    stages, rates, defect = np.zeros(size), np.empty(size), np.empty(size)
    work, before = values.copy(), np.inf
    for _ in range(24):
        for s in range(STAGES):
            for i in range(n):
                work[i] = z[i] + stages[s * n + i]
            execute(code, work)
            for i in range(n):
                rates[s * n + i] = h * work[outputs[i]]
        for s in range(STAGES):
            for i in range(n):
                defect[s * n + i] = -stages[s * n + i]
                for r in range(STAGES):
                    defect[s * n + i] += _MATRIX[s, r] * rates[r * n + i]
        _solve(matrix, pivots, defect)
        norm = 0.0
        for k in range(size):
            stages[k] += defect[k]
            norm += abs(defect[k]) / (scale[k % n] * size)
        if norm < 0.03 * tolerance or (norm < tolerance and norm > 0.5 * before):
            break
        if not norm < 2 * before:
            return np.inf
        before = norm
    else:
        return np.inf
    error = 0.0
    for i in range(n):
        tail = 0.0
        for k in range(STAGES):
            tail += _TAIL[k] * stages[k * n + i]
            poly[i, k + 1] = 0.0
            for s in range(STAGES):
                poly[i, k + 1] += _MONOMIALS[k, s] * stages[s * n + i]
        change[i] = stages[size - n + i]
        error = max(error, abs(tail) / (scale[i] * tolerance))
    return error
