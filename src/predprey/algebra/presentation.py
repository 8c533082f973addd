"""Polynomials and rational functions as a person would write them: factored, then grouped."""

from __future__ import annotations

from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Rational
from predprey.algebra.polynomials import Key, Poly, coefficients, is_polynomial
from predprey.algebra.rings import Factors, Ring

_LONGEST_GROUPED = 60  # terms; grouping a longer polynomial costs time and helps no reader


def factored(ring: Ring, value: Any) -> sp.Expr:
    """A factored sympy form, each long factor grouped by the variable that shortens it most."""
    if is_polynomial(value):
        value = Frac(value)
    if not isinstance(value, Frac):
        return ring.expr(value)
    num, den = ring.reduce(value.num), ring.reduce(value.den)
    if not ring.free(num, den):
        return ring.expr(value.at(ring.point({})))
    (top, above), (bottom, below) = ring.factor(num), ring.factor(den)
    return _product(ring, top / bottom, above + [(f, -k) for f, k in below], group=True)


def collected(ring: Ring, p: Poly, variable: int) -> sp.Expr:
    """The polynomial by powers of one variable, with factored coefficients."""
    return _grouped(ring, p, variable, inner=True)


def _grouped(ring: Ring, p: Poly, variable: int, *, inner: bool) -> sp.Expr:
    """The sum over the powers of a variable. With `inner` the coefficients are grouped too."""
    terms = []
    for k, coefficient in enumerate(coefficients(p, variable)):
        if coefficient:
            constant, factors = ring.factor(coefficient)
            power = [(ring.gens[variable], k)] if k else []
            terms.append(_product(ring, constant, factors + power, group=inner))
    return sp.Add(*terms)


def _product(ring: Ring, constant: Rational, factors: Factors, *, group: bool) -> sp.Expr:
    # A minus sign goes into a factor that has both signs: (1 - u), not -(u - 1).
    """The constant times the factors, with as few minus signs as can be."""
    turned = [Key(f) in ring.negative for f, _ in factors]
    constant *= (-1) ** sum(e % 2 for (_, e), t in zip(factors, turned, strict=True) if t)
    factors = [(-f if t else f, e) for (f, e), t in zip(factors, turned, strict=True)]
    mixed = [
        k for k, (f, e) in enumerate(factors) if e % 2 and min(f.coeffs()) < 0 and not turned[k]
    ]
    if constant < 0 and mixed:
        k = max(mixed, key=lambda k: (factors[k][1] > 0, _negative_share(factors[k][0])))
        constant = -constant
        factors = [(-f if j == k else f, e) for j, (f, e) in enumerate(factors)]
    parts = [(_shortest(ring, f) if group else ring.expr(f)) ** e for f, e in factors]
    body, number = sp.Mul(*parts), ring.expr(constant)
    if body.is_Add and abs(number) != 1:
        return sp.Mul(number, body, evaluate=False)
    return number * body


def _negative_share(p: Poly) -> float:
    """The share of the terms that are negative."""
    return sum(c < 0 for c in p.coeffs()) / len(p)


def _ink(p: Poly) -> int:
    """About how many symbols the expanded polynomial takes."""
    return sum(1 + sum(e > 0 for e in m) + (abs(c) != 1) for m, c in p.terms())


def _shortest(ring: Ring, p: Poly) -> sp.Expr:
    """The polynomial expanded, or grouped by a variable if that is shorter."""
    if not 3 < len(p) <= _LONGEST_GROUPED:
        return ring.expr(p)
    costs = {}
    for variable in sorted(ring.free(p)):
        parts = [ring.factor(c)[1] for c in coefficients(p, variable) if c]
        costs[variable] = sum(2 + sum(_ink(f) if len(f) > 1 else 1 for f, _ in fs) for fs in parts)
    best = min(costs, key=costs.__getitem__, default=None)
    if best is None or costs[best] > _ink(p):
        return ring.expr(p)
    return _grouped(ring, p, best, inner=False)
