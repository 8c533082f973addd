"""Real roots of univariate polynomials over a real number field.

A polynomial is a list of numbers, lowest power first. Roots over an extension come from the norm
(B. Trager, "Algebraic factoring and rational function integration", 1976), so each root lives in a
simple extension that also holds the coefficients.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import count
from typing import Any

from flint import arb, arb_poly, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.balls import precision
from predprey.algebra.backend.brackets import brackets
from predprey.algebra.backend.interruptible import root_balls
from predprey.algebra.numbers import (
    ONE,
    ZERO,
    Algebraic,
    Number,
    NumberField,
    ball,
    compare,
    sign,
    top_field,
)
from predprey.runtime.budget import check_time


def trimmed(coefficients: Sequence[Any]) -> list[Any]:
    """The list without its zero leading coefficients."""
    result = list(coefficients)
    while result and not result[-1]:
        result.pop()
    return result


def horner(coefficients: Sequence[Any], value: Any) -> Any:
    """The polynomial's value."""
    total = coefficients[-1] if coefficients else ZERO
    for coefficient in reversed(coefficients[:-1]):
        total = total * value + coefficient
    return total


def _divide(a: list[Number], b: list[Number]) -> tuple[list[Number], list[Number]]:
    """The quotient and the remainder."""
    rest, quotient, inverse = list(a), [], 1 / b[-1]
    while len(rest) >= len(b):
        factor = rest.pop() * inverse
        quotient.append(factor)
        for k in range(1, len(b)):
            rest[-k] = rest[-k] - factor * b[-k - 1]
    return quotient[::-1], trimmed(rest)


def gcd(a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
    """A greatest common divisor, by Euclid's algorithm."""
    first, second = trimmed(a), trimmed(b)
    while len(second) > 1:
        check_time()
        first, second = second, _divide(first, second)[1]
    return second or first


def real_roots(coefficients: Sequence[Number], over: NumberField | None = None) -> list[Number]:
    """The distinct real roots of a non-zero polynomial, in increasing order.

    Each can be combined with the coefficients and with the numbers of `over`.

    >>> from predprey.algebra.numbers import rational
    >>> real_roots([rational(0), rational(-2), rational(0), rational(1)])
    [Algebraic(-1.4142135623730951), 0, Algebraic(1.4142135623730951)]
    """
    polynomial = trimmed(coefficients)
    if len(polynomial) < 3:
        return [-polynomial[0] / polynomial[1]] if len(polynomial) == 2 else []
    field = top_field([*polynomial, over.generator if over else ZERO])
    roots = _rational_case(fmpq_poly(polynomial)) if field is None else _by_norm(polynomial, field)
    return sorted(roots, key=cmp_to_key(compare))


def signs_at_roots(
    polynomial: Sequence[Number],
    others: Sequence[Sequence[Number]],
    over: NumberField | None,
    *,
    positive: bool,
) -> list[list[int]]:
    """At each distinct real or positive root, in increasing order, the signs of other polynomials.

    Balls settle nearly all of them without a number field being built.
    """
    if over is None:
        rationals: list[Any] = [[ZERO, ONE], *others]
        tests = [arb_poly(list(map(arb, p))) for p in rationals]
        values = [
            [test(root) for test in tests]
            for root in root_balls(fmpq_poly(trimmed(polynomial)), 64)
        ]
        values = [row for row in values if not (positive and row[0] < 0)]
        first = 0 if positive else 1  # the sign of the root itself matters only then
        if not any(0 in value for row in values for value in row[first:]):
            return [[1 if value > 0 else -1 for value in row[1:]] for row in values]
    roots = (root for root in real_roots(polynomial, over) if not positive or sign(root) > 0)
    return [[sign(horner(p, root)) for p in others] for root in roots]


def _rational_case(polynomial: fmpq_poly) -> list[Number]:
    """The real roots of a polynomial over the rationals, each in its own field."""
    roots: list[Number] = []
    for factor, _ in interruptible.factor(polynomial)[1]:
        if factor.degree() == 1:
            roots.append(-factor[0] / factor[1])
        else:
            balls = _first_balls(factor)
            roots += [NumberField(factor, k, near).generator for k, near in enumerate(balls)]
    return roots


def _first_balls(irreducible: fmpq_poly) -> list[arb]:
    """Balls of about 64 bits round the real roots: by an interval Newton step, from brackets."""
    integers = irreducible.numer()
    ends = brackets(list(map(int, integers.coeffs())))
    if ends is not None:
        with precision(96):
            p = arb_poly(integers)
            slope, wide = p.derivative(), [arb(low).union(high) for low, high in ends]
            near = [b.mid() - p(b.mid()) / slope(b) for b in wide]
        if all(b.rel_accuracy_bits() > 52 for b in near):
            return near
    return root_balls(irreducible, 64)


def _by_norm(polynomial: list[Number], field: NumberField) -> list[Number]:
    """The real roots of a polynomial over a number field, from those of its norm."""
    t, z = fmpq_mpoly_ctx.get(("v", 2), "lex").gens()
    minimal = horner(field.minimal.coeffs(), t)
    for shift in count():
        check_time()
        if shift == 2:  # two shifts have failed, so there may be a multiple root
            derivative = [k * c for k, c in enumerate(polynomial)][1:]
            polynomial = _divide(polynomial, gcd(polynomial, derivative))[0]
        if len(polynomial) == 2:
            return [-polynomial[0] / polynomial[1]]
        lifted = [horner(field.represent(c).coeffs(), t) + 0 * t for c in polynomial]
        moved = horner(lifted, z - shift * t)
        norm = _by_second_power(interruptible.resultant(minimal, moved, 0))[0]
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    roots = []
    for primitive in _rational_case(norm):
        assert isinstance(primitive, Algebraic)
        root, generator, *terms = (ball(v, 256) for v in (primitive, field.generator, *polynomial))
        with precision(256):
            if 0 not in horner(terms, root - shift * generator):
                continue
        # The norm is squarefree, so one conjugate of the generator belongs to each of its roots.
        row = [primitive.field.element(c) for c in _by_second_power(moved)]
        constant, slope = gcd(field.minimal.coeffs(), row)
        conjugate = -constant / slope
        if compare(conjugate, field.generator) == 0:
            primitive.field.parent, primitive.field.below = field, conjugate
            roots.append(primitive - shift * conjugate)
    return roots


def _by_second_power(polynomial: Any) -> list[fmpq_poly]:
    """A polynomial in (t, z) as its coefficients in t, each a polynomial in z."""
    rows = [fmpq_poly() for _ in range(polynomial.degrees()[0] + 1)]
    for (i, j), coefficient in polynomial.terms():
        rows[i][j] = coefficient
    return rows


def adjoin(number: Number, over: NumberField | None) -> Number:
    """The same number, in a field that extends `over`."""
    if not isinstance(number, Algebraic) or over is None or over.extends(number.field):
        return number
    if number.field.extends(over):
        return number
    roots = real_roots(number.identity[0].coeffs(), over)
    return roots[number.identity[1]]


def in_one_tower(numbers: Sequence[Number], over: NumberField | None = None) -> list[Number]:
    """The same numbers, such that they can be combined with each other and with `over`."""
    result = []
    for number in numbers:
        result.append(adjoin(number, over))
        over = top_field([result[-1], over.generator if over else ZERO])
    return result


def express(number: Number, field: NumberField) -> Number | None:
    """The number as an element of a given field; None if it does not lie in it."""
    moved = adjoin(number, field)
    if not isinstance(moved, Algebraic) or field.extends(moved.field):
        return moved
    large, size = moved.field, field.minimal.degree()
    columns = [large.represent(v) for v in (*(field.generator**k for k in range(size)), moved)]
    rows = [[column[k] for column in columns] for k in range(large.minimal.degree())]
    reduced, rank = fmpq_mat(rows).rref()
    return (
        field.element(fmpq_poly([reduced[k, size] for k in range(size)])) if rank == size else None
    )
