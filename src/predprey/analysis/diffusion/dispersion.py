"""The growth of the Fourier modes of a uniform state, at fixed parameters and diffusion."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from predprey.algebra.decimals import approximate
from predprey.algebra.numbers import Number, compare, sign, top_field
from predprey.algebra.roots import in_one_tower, real_roots
from predprey.algebra.symbolic import number_from_sympy, number_to_sympy
from predprey.analysis.diffusion.steady import Fixed
from predprey.errors import LimitError, ModelError

_MOST_MODES = 10**6
_ROUNDING = 1e-12  # far above the relative error of a few operations on correctly rounded floats


def growth_rates(jacobian: Any, diffusion: Any, squares: Any) -> Any:
    """The largest real part of an eigenvalue of J - k² D, for each squared wavenumber."""
    (a, b), (c, d) = jacobian
    a, d = a - diffusion[0] * squares, d - diffusion[1] * squares
    return (a + d) / 2 + np.sqrt(np.maximum(((a - d) / 2) ** 2 + b * c, 0))


def unstable_squares(state: Fixed, diffusion: Sequence[sp.Expr]) -> list[Number]:
    """The ends of the interval of k² on which det(J - k² D) < 0; none if there is no such k."""
    (a, _), (_, d) = state.jacobian
    field = top_field([a, d, state.det])
    p, q = in_one_tower([number_from_sympy(value) for value in diffusion], field)
    middle = q * a + p * d
    if sign(middle) <= 0 or sign(middle * middle - 4 * p * q * state.det) <= 0:
        return []
    return real_roots([state.det, -middle, p * q])


def modes_within(ends: Sequence[Number], lengths: Sequence[sp.Expr]) -> list[tuple[int, ...]]:
    """The numbers of half-waves along each side for which k² lies strictly between the ends."""
    steps = [(sp.pi / length) ** 2 for length in lengths]
    near, (low, high) = [float(approximate(step, 30)) for step in steps], map(float, ends)
    counts = [int(math.sqrt(high / step)) + 2 for step in near]
    if math.prod(counts) > _MOST_MODES:
        raise LimitError(
            f"More than {_MOST_MODES} modes would have to be listed. Use band() for so large a "
            "habitat."
        )

    def inside(mode: tuple[int, ...]) -> bool:
        square = sum(n * n * step for n, step in zip(mode, near, strict=True))
        if min(abs(square - low), abs(square - high)) > _ROUNDING * square:
            return low < square < high
        exact = sp.Add(*(n * n * step for n, step in zip(mode, steps, strict=True)))
        return _compare(exact, ends[0]) > 0 > _compare(exact, ends[1])

    return [mode for mode in product(*map(range, counts)) if inside(mode)]


def _compare(square: sp.Expr, end: Number) -> int:
    """The sign of the difference of a squared wavenumber and an end of the band."""
    try:
        return compare(number_from_sympy(square), end)
    except ModelError:  # it is transcendental, so the two differ
        return int(sp.sign(approximate(square - number_to_sympy(end))))
