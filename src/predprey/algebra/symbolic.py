"""Conversion of numbers and polynomials between flint and sympy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import arb, fmpq
from sympy.core.basic import ordering_of_classes

from predprey.algebra.numbers import ONE, ZERO, Algebraic, Number, ball, sign, top_field
from predprey.algebra.polynomials import Poly
from predprey.algebra.roots import in_one_tower, real_roots
from predprey.errors import LimitError, ModelError
from predprey.runtime.budget import polled

_HIGHEST_INDEX = 200  # of a root
_ROOT_VARIABLE = sp.Symbol("z")
_CLASS_RANKS = {name: rank for rank, name in enumerate(ordering_of_classes)}
# The values of one result share a field, which would be costly to find again when they come back.
_HANDED_OUT: dict[sp.Expr, Number] = {}
_REMEMBERED = 1000


def number_to_sympy(number: Number | int) -> sp.Expr:
    """A rational, a quadratic surd, or else a `CRootOf` of the minimal polynomial."""
    if not isinstance(number, Algebraic):
        return sp.Rational(int(number.numerator), int(number.denominator))
    minimal, index = number.identity
    if minimal.degree() == 2:
        middle = -minimal[1] / 2
        spread = sp.sqrt(number_to_sympy(middle**2 - minimal[0]))
        return number_to_sympy(middle) + (spread if index else -spread)
    integers = [int(c) for c in reversed(minimal.numer().coeffs())]
    root = sp.CRootOf(sp.Poly(integers, _ROOT_VARIABLE), index)
    if len(_HANDED_OUT) > _REMEMBERED:
        _HANDED_OUT.clear()
    _HANDED_OUT[root] = number
    return root


def real_power(base: Number, exponent: Any) -> Number:
    """`base ** exponent` for a rational exponent, where that is real."""
    if exponent.denominator == 1:
        return base ** int(exponent.numerator)
    if sign(base) < 0:
        raise ModelError("A fractional power of a negative number is not real; change the value.")
    if exponent.denominator > _HIGHEST_INDEX:
        raise LimitError(
            f"A root has an index beyond the limit of {_HIGHEST_INDEX}. Use a decimal in its place."
        )
    equation = [-base, *[ZERO] * (int(exponent.denominator) - 1), ONE]
    return real_roots(equation)[-1] ** int(exponent.numerator)


def number_from_sympy(value: sp.Expr) -> Number:
    """The real algebraic number that a sympy expression stands for."""
    if value.is_Rational:
        return fmpq(int(value.p), int(value.q))
    if (known := _HANDED_OUT.get(value)) is not None:
        return known
    if value.is_Add or value.is_Mul:
        total: Number = ZERO if value.is_Add else ONE
        for part in in_one_tower([number_from_sympy(a) for a in value.args]):
            total = part + total if value.is_Add else part * total
        return total
    if value.is_Pow and value.exp.is_Rational and value.base.is_real:
        return real_power(number_from_sympy(value.base), value.exp)
    if isinstance(value, sp.CRootOf):  # its real roots come first
        roots = real_roots(_coefficients(value.poly))
        if value.index < len(roots):
            return roots[value.index]
    if value.is_number and value.is_real and value.is_algebraic is not False:
        try:
            return _by_minimal_polynomial(value)
        except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
            pass
    raise ModelError(
        f"{value} is not a real algebraic number. Use a fraction, a decimal or a root such as "
        "sqrt(2)."
    )


def _coefficients(polynomial: sp.Poly) -> list[Number]:
    """The coefficients, lowest power first."""
    return [number_from_sympy(c) for c in reversed(polynomial.all_coeffs())]


def _by_minimal_polynomial(value: sp.Expr) -> Number:
    """The root of the value's minimal polynomial that its digits single out."""
    roots = real_roots(_coefficients(sp.minimal_polynomial(value, polys=True)))
    for digits in (15, 60, 240):
        centre = sp.Rational(value.evalf(digits + 5))
        near = ball(number_from_sympy(centre), 4 * digits)
        near += arb(0, 1) * ball(number_from_sympy(abs(centre) / 10**digits), 64)
        roots = [root for root in roots if ball(root, 4 * digits).overlaps(near)]
        if len(roots) == 1:
            return roots[0]
    raise NotImplementedError


def common_field(numbers: Sequence[Number]) -> tuple[Any, list[Number]]:
    """One field that holds all the numbers (None for the rationals), and them in it."""
    moved = in_one_tower(numbers)
    return top_field(moved), moved


def polynomial_to_sympy(p: Poly, symbols: Sequence[sp.Expr]) -> sp.Expr:
    """The expanded polynomial. A symbol may be a root or an irrational constant.

    sympy's own arithmetic would take longer than the analysis, so the terms are put straight into
    its canonical order: by class, then by number of arguments, then argument by argument.
    """
    rows = [
        ([(k, e) for k, e in enumerate(map(int, m)) if e], (int(c.p), int(c.q)))
        for m, c in polled(zip(p.monoms(), p.coeffs(), strict=True))
    ]
    numbers = {c: sp.Rational(*c) for _, c in rows}
    powers = {key for keys, _ in rows for key in keys}
    if not all(symbol.is_Symbol for symbol in symbols):
        parts = (sp.Mul(numbers[c], *(symbols[k] ** e for k, e in keys)) for keys, c in rows)
        return sp.expand(sp.Add(*parts))
    atoms = {
        (k, e): _made(sp.Pow, symbols[k], sp.Integer(e)) if e > 1 else symbols[k] for k, e in powers
    }
    contents: dict[int, tuple[Any, int]] = {id(n): c for c, n in numbers.items()}
    contents |= {id(atom): (symbols[k].name, e) for (k, e), atom in atoms.items()}
    ordered = sorted(
        [*numbers.values(), *atoms.values()],
        key=lambda atom: (_CLASS_RANKS[type(atom).__name__], contents[id(atom)]),
    )
    ranks = {id(atom): rank for rank, atom in enumerate(ordered)}
    place = {key: ranks[id(atom)] for key, atom in atoms.items()}
    terms = []
    for keys, c in rows:
        factors = sorted(place[k] for k in keys)
        terms.append(factors if keys and c == (1, 1) else [ranks[id(numbers[c])], *factors])
    terms.sort(key=lambda term: (len(term), term))
    products = [_made(sp.Mul, *(ordered[k] for k in term)) for term in polled(terms)]
    return _made(sp.Add, *products) if products else sp.S.Zero


def _made(operation: Any, *arguments: sp.Expr) -> sp.Expr:
    """An operation on commutative arguments that are already as sympy would have them."""
    if len(arguments) == 1:
        return arguments[0]
    result = sp.Expr.__new__(operation, *arguments)
    result.is_commutative = True
    return result
