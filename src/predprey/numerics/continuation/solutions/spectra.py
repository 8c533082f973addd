"""Tests for bifurcations from a Jacobian's numbers, where formulas for them would be too long."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

Measure = Callable[[np.ndarray], float]  # of a Jacobian


def singularity(jacobian: np.ndarray) -> float:
    """The least singular value over the largest, with the sign of the determinant."""
    sizes = np.linalg.svd(jacobian, compute_uv=False)
    return float(np.linalg.slogdet(jacobian)[0] * sizes[-1] / sizes[0])


def _critical_pair(jacobian: np.ndarray) -> np.ndarray:
    """The two eigenvalues whose sum is nearest to zero, over the largest modulus."""
    roots = np.linalg.eigvals(jacobian)
    i, j = np.triu_indices(len(roots), 1)
    k = np.argmin(abs(roots[i] + roots[j]))
    return roots[[i[k], j[k]]] / abs(roots).max()


def pair_sum(jacobian: np.ndarray) -> float:
    """Zero at a Hopf point, and at a neutral saddle."""
    return float(_critical_pair(jacobian).sum().real)


def pair_product(jacobian: np.ndarray) -> float:
    """Positive at a Hopf point, and negative at a neutral saddle."""
    return float(_critical_pair(jacobian).prod().real)
