"""The digits of exact numbers.

sympy refines a `CRootOf` by continued fractions, which takes minutes for one that is very large or
very near a fraction. Here its digits come from balls, and sympy only combines them.
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from predprey.algebra.numbers import accurate_ball
from predprey.algebra.symbolic import number_from_sympy


class _Root(sp.AtomicExpr):
    """A real root that sympy can evaluate and do nothing else with."""

    is_commutative = is_number = is_real = True

    def __init__(self, root: sp.CRootOf) -> None:
        self.root = root

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.root,)

    def _eval_evalf(self, prec: int) -> sp.Float:
        near = accurate_ball(number_from_sympy(self.root), prec + 4)
        mantissa, exponent = map(int, near.mid().man_exp())
        return sp.Float(mantissa * sp.Integer(2) ** exponent, precision=prec)


def approximate(value: sp.Expr, digits: int = 17) -> sp.Expr:
    """A real number to so many digits."""
    roots = {root: _Root(root) for root in value.atoms(sp.CRootOf)}
    return value.xreplace(roots).evalf(digits, maxn=5000)


def to_float(value: Any) -> float:
    """Like `float`, for exact numbers too."""
    return float(approximate(value) if isinstance(value, sp.Expr) else value)
