"""Intervals round the real roots of a quadratic or cubic: guessed in floats, then proved exactly.

That is several times faster than isolating all complex roots in ball arithmetic.
"""

from __future__ import annotations

import math
from itertools import pairwise

from flint import fmpq

_WIDTH = 2.0**-32  # of an interval, relative to its root


def _guesses(terms: list[int]) -> list[float]:
    """As many floats as there are real roots, which the exact discriminant tells."""
    if len(terms) == 3:
        c, b, a = terms
        if (discriminant := b * b - 4 * a * c) < 0:
            return []
        far = -b / (2 * a) - math.copysign(math.sqrt(discriminant / (4 * a * a)), b / a)
        return [far, c / a / far]
    d, c, b, a = terms
    p, q = b * b - 3 * a * c, 2 * b**3 - 9 * a * b * c + 27 * a * a * d
    excess, half = q * q - 4 * p**3, q / (2 * a**3)
    if excess > 0:
        u = math.cbrt(half + math.copysign(math.sqrt(excess / (4 * a**6)), half))
        shifts = [u + p / a**2 / u]
    else:
        angle = math.atan2(math.sqrt(-excess / (4 * a**6)), half)
        shifts = [2 * math.sqrt(p / a**2) * math.cos((angle + k * math.tau) / 3) for k in range(3)]
    c0, c1, c2 = d / a, c / a, b / a
    roots = [-(c2 + shift) / 3 for shift in shifts]
    for _ in range(2):
        roots = [x - (((x + c2) * x + c1) * x + c0) / ((3 * x + 2 * c2) * x + c1) for x in roots]
    return roots


def _scaled_value(terms: list[int], top: int, bottom: int) -> int:
    """An integer with the sign of the polynomial at top/bottom."""
    total, power = 0, 1
    for term in reversed(terms):
        total, power = total * top + term * power, power * bottom
    return total


def brackets(terms: list[int]) -> list[tuple[fmpq, fmpq]] | None:
    """Disjoint increasing intervals with one root each; None where floats do not find them.

    The coefficients come lowest power first.
    """
    if len(terms) not in (3, 4):
        return None
    try:
        ends = [x + side * abs(x) * _WIDTH for x in sorted(_guesses(terms)) for side in (-1, 1)]
        ratios = [end.as_integer_ratio() for end in ends]
    except (ArithmeticError, ValueError):
        return None
    pairs = list(zip(ratios[::2], ratios[1::2], strict=True))
    crossed = (_scaled_value(terms, *low) * _scaled_value(terms, *high) < 0 for low, high in pairs)
    if not all(a < b for a, b in pairwise(ends)) or not all(crossed):
        return None
    return [(fmpq(*low), fmpq(*high)) for low, high in pairs]
