"""Closed formulas for the lowest normal-form coefficients, which `verify` evaluates in sympy.

They share nothing with the recursions that the analyses use.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, factorial
from typing import Any

import sympy as sp

Taylor = Callable[[int, int, int], sp.Expr]


def taylor(
    numerators: Sequence[Any], denominator: Any, states: Sequence[Any], basis: Any
) -> Taylor:
    """The coefficient of ξ**i η**j in the rate of coordinate `row`, in a basis (as two vectors)."""
    (a, c), (b, d) = basis
    x, y = states
    inverse = ((d, -b), (-c, a))

    def coefficient(row: int, i: int, j: int) -> sp.Expr:
        total = sp.Add(
            *(
                comb(i, k)
                * comb(j, m)
                * a**k
                * c ** (i - k)
                * b**m
                * d ** (j - m)
                * inverse[row][n]
                * sp.Derivative(numerators[n], (x, k + m), (y, i + j - k - m))
                for k in range(i + 1)
                for m in range(j + 1)
                for n in (0, 1)
            )
        )
        return total / (factorial(i) * factorial(j) * (a * d - b * c) * denominator)

    return coefficient


def first_focal_value(c: Taylor, omega2: sp.Expr) -> sp.Expr:
    """L₁ of ξ' = η + ..., η' = -ω²ξ + ..., where V' = L₁ξ⁴ + ... and V = (ω²ξ² + η²)/2 + ...."""
    a20, a11, a02, a30, a12 = (c(0, *k) for k in ((2, 0), (1, 1), (0, 2), (3, 0), (1, 2)))
    b20, b11, b02, b21, b03 = (c(1, *k) for k in ((2, 0), (1, 1), (0, 2), (2, 1), (0, 3)))
    return (
        b20 * (2 * a20 + b11)
        + omega2 * (3 * a30 + b21 + b02 * b11 - a11 * a20)
        + omega2**2 * (a12 + 3 * b03 - a02 * (a11 + 2 * b02))
    ) / 3
