"""Checking identities in plain sympy, independently of the flint code that found them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import sympy as sp
from sympy.polys.polyerrors import NotAlgebraic
from sympy.polys.rings import PolyElement, PolyRing

Substitutions = Sequence[tuple[Any, Any]]

_DIGITS = 80  # to which a relation among several irrational constants is checked


class Approximately(sp.Function):
    """An exact number, shown by its first digits."""


class Resultant(sp.Function):
    """`Resultant(p, q, x)`: the determinant of the Sylvester matrix, evaluated by `doit`.

    sympy's own `resultant` is slower on several parameters and right only up to sign.
    """

    def doit(self, **hints: Any) -> sp.Expr:
        p, q, x = (argument.doit(**hints) for argument in self.args)
        ring = _ring([p, q], first=x)
        a, b = (_powers(ring, e) for e in (p, q))
        if not (a and b):
            return sp.S.Zero
        size, zero = len(a) + len(b) - 2, ring.zero
        rows = [
            [zero] * shift + row + [zero] * (size - len(row) - shift)
            for row, other in ((a, b), (b, a))
            for shift in range(len(other) - 1)
        ]

        @cache
        def minor(columns: tuple[int, ...]) -> PolyElement:
            if not columns:
                return ring.one
            row = rows[size - len(columns)]
            used = [(k, c) for k, c in enumerate(columns) if row[c]]
            return sum(
                ((-1) ** k * row[c] * minor(columns[:k] + columns[k + 1 :]) for k, c in used), zero
            )

        return minor(tuple(range(size))).as_expr()


def _powers(ring: PolyRing, e: sp.Expr) -> list[PolyElement]:
    """The coefficients in the ring's first variable, highest power first."""
    top, bottom = _quotient(ring, e, {})
    p = top.exquo(bottom)
    return [p.coeff_wrt(0, k) for k in range(p.degree(0), -1, -1)] if p else []


def _generators(e: sp.Expr) -> set[sp.Expr]:
    """The parts of an expression in which it is a rational function."""
    if e.is_Rational:
        return set()
    if e.is_Add or e.is_Mul:
        return set().union(*map(_generators, e.args))
    return _generators(e.base) if e.is_Pow and e.exp.is_Integer else {e}


def _ring(expressions: Sequence[sp.Expr], first: sp.Expr | None = None) -> PolyRing:
    """The polynomial ring in the generators of some expressions, with `first` in front."""
    lead = [sp.Dummy() if first is None else first]
    found = set().union(*map(_generators, expressions)) - set(lead)
    return PolyRing(lead + sorted(found, key=sp.default_sort_key), sp.QQ)


def _cancelled(top: PolyElement, bottom: PolyElement) -> tuple[PolyElement, PolyElement]:
    """A quotient in lowest terms."""
    return (top, bottom) if bottom.is_one else top.cancel(bottom)


def _quotient(ring: PolyRing, e: sp.Expr, seen: dict[Any, Any]) -> tuple[PolyElement, PolyElement]:
    """A numerator and a denominator. Cancelling on the way keeps nested substitutions small."""
    if e in seen:
        return seen[e]
    if e.is_Mul or e.is_Add:
        top, bottom = _quotient(ring, e.args[0], seen)
        for a, b in (_quotient(ring, argument, seen) for argument in e.args[1:]):
            if e.is_Mul:
                (top, b), (a, bottom) = _cancelled(top, b), _cancelled(a, bottom)
                top, bottom = top * a, bottom * b
            elif b == bottom:
                top = top + a
            else:
                _, mine, theirs = bottom.cofactors(b)
                top, bottom = top * theirs + a * mine, mine * b
        if e.is_Add:
            top, bottom = _cancelled(top, bottom)
    elif e.is_Pow and e.exp.is_Integer:
        top, bottom = (p ** abs(int(e.exp)) for p in _quotient(ring, e.base, seen))
        if e.exp < 0:
            if not top:
                raise ZeroDivisionError
            top, bottom = bottom, top
    else:
        top, bottom = (ring(e) if e.is_Rational else ring.gens[ring.symbols.index(e)]), ring.one
    seen[e] = top, bottom
    return top, bottom


def _substituted(e: Any, at: Substitutions) -> Any:
    """The expression after the substitutions, made in order."""
    for old, new in at:
        bound = {root: root for root in e.atoms(sp.CRootOf)}  # its variable may have a state's name
        if old.is_Pow and old.base.is_Symbol:  # a root of a parameter gives all its powers
            powers = (p for p in e.atoms(sp.Pow) if p.base == old.base)
            bound |= {p: new ** (p.exp / old.exp) for p in powers}
            bound[old.base] = new ** (1 / old.exp)
        e = e.xreplace({**bound, old: new})
    return e


def is_identity(left: Any, right: Any, at: Substitutions = (), modulo: Any = None) -> bool:
    """Whether two expressions, tuples or matrices agree, perhaps modulo a polynomial."""
    left, right = sp.sympify(left, strict=True), sp.sympify(right, strict=True)
    if isinstance(left, sp.Tuple | sp.MatrixBase):
        alike = isinstance(right, sp.Tuple | sp.MatrixBase) and len(left) == len(right)
        return alike and all(
            is_identity(a, b, at, modulo) for a, b in zip(left, right, strict=True)
        )
    if not isinstance(right, sp.Expr):
        return False
    right = right.replace(Approximately, lambda number: number)
    return _vanishes(_substituted(left.doit(), at) - _substituted(right, at), modulo)


def _in_roots(e: sp.Expr, modulo: Any) -> tuple[sp.Expr, Any]:
    """Both with each name that stands under a root written as a power of a positive one."""
    indices: dict[sp.Symbol, int] = {}
    for p in sp.Tuple(e, *(modulo or ())).atoms(sp.Pow):
        if p.base.is_Symbol and p.exp.is_Rational and p.exp.q > 1:
            indices[p.base] = sp.ilcm(indices.get(p.base, 1), p.exp.q)
    powers = {s: sp.Dummy(positive=True) ** n for s, n in indices.items()}
    if modulo:
        powers.pop(modulo[1], None)
    return e.xreplace(powers), modulo and (modulo[0].xreplace(powers), modulo[1])


def _remainder(p: PolyElement, divisor: PolyElement) -> PolyElement:
    """Zero if the divisor divides p, as a polynomial in the first variable if it holds that.

    Modulo zero, or modulo a number, nothing is left out.
    """
    if divisor.is_ground:
        return p
    return p.prem(divisor, 0) if divisor.degree(0) > 0 else p.rem(divisor)


def _vanishes(e: sp.Expr, modulo: Any = None) -> bool:
    """Whether an expression is zero, perhaps modulo a polynomial in a variable."""
    if e.has(sp.nan, sp.zoo):
        return False
    e, modulo = _in_roots(e, modulo)
    if any(not g.is_Symbol and g.free_symbols for g in _generators(e)):
        # Functions and fractional powers: their laws hold for the positive numbers they are given.
        e = sp.expand(e.xreplace({s: sp.Dummy(positive=True) for s in e.free_symbols}))
    divisor, variable = modulo or (sp.S.One, None)
    ring = _ring([e, divisor], first=variable)
    try:
        top = _quotient(ring, e, {})[0]
        if modulo:
            top = _remainder(top, _quotient(ring, divisor, {})[0])
    except ZeroDivisionError:  # what is undefined equals nothing
        return False
    constants = [k for k, g in enumerate(ring.symbols) if g.is_number]
    for k in constants:
        with suppress(NotAlgebraic):
            minimal = sp.minimal_polynomial(ring.symbols[k], polys=True).all_coeffs()
            top = top.rem(sum(c * ring.gens[k] ** j for j, c in enumerate(reversed(minimal))))
    if not top or len(constants) < 2:
        return not top
    sums: dict[Any, list[Any]] = {}
    near = {k: ring.symbols[k].evalf(_DIGITS + 20) for k in constants}
    for powers, coefficient in top.terms():
        value = ring.domain.to_sympy(coefficient) * sp.Mul(
            *(near[k] ** powers[k] for k in constants)
        )
        sums.setdefault(tuple(e for k, e in enumerate(powers) if k not in near), []).append(value)
    return all(abs(sum(terms)) * 10**_DIGITS <= max(map(abs, terms)) for terms in sums.values())


def holds_at(condition: Any, values: Substitutions) -> bool:
    """Whether a sympy Boolean is true at exact values. An undefined relation is not."""
    if isinstance(condition, sp.And | sp.Or):
        parts = (holds_at(part, values) for part in condition.args)
        return all(parts) if isinstance(condition, sp.And) else any(parts)
    if not condition.is_Relational:
        return bool(condition)
    difference = _substituted(condition.lhs - condition.rhs, values)
    value = 0 if _vanishes(difference) else difference.evalf(15, maxn=1000)
    return bool(sp.S(value).is_extended_real and sp.Rel(value, 0, condition.rel_op))
