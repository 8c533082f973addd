"""Small functions on flint's multivariate polynomials. A variable is its index in the ring."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly, fmpz

from predprey.algebra.backend import costs, interruptible
from predprey.algebra.backend.interruptible import times
from predprey.algebra.numbers import ZERO, Algebraic, Number, Rational, top_field
from predprey.runtime.budget import charge, check_time, polled

Poly: TypeAlias = fmpq_mpoly


class Key:
    """A polynomial as the key of a dictionary. Its text would do, but flint never frees that."""

    __slots__ = ("_hash", "_poly")

    def __init__(self, p: Poly) -> None:
        self._poly, self._hash = p, hash((len(p), p.degrees(), p.leading_coefficient().p))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self._poly == other._poly


def is_polynomial(value: Any) -> bool:
    """Whether the value is a polynomial, and not a number or a rational function."""
    return type(value) is fmpq_mpoly


def degree(p: Poly, variable: int) -> int:
    """The degree in one variable; -1 for the zero polynomial."""
    return int(p.degrees()[variable])


def variables(*polynomials: Poly) -> set[int]:
    """The variables that occur."""
    return {k for p in polynomials if p for k, d in enumerate(p.degrees()) if d}


def common_sign(p: Poly) -> int | None:
    """The sign that all coefficients have; 0 for the zero polynomial."""
    found = 0
    for coefficient in p.coeffs():
        this = 1 if int(coefficient.p) > 0 else -1
        if this == -found:
            return None
        found = this
    return found


def size(p: Poly) -> int:
    """A measure of how long the polynomial is to read."""
    return len(p) * (2 + max(int(p.total_degree()), 0))


def product(factors: Iterable[Poly], one: Poly) -> Poly:
    """The product of the factors and `one`."""
    for factor in factors:
        one = times(one, factor)
    return one


def coefficients(p: Poly, variable: int) -> list[Poly]:
    """The coefficients in one variable, lowest power first."""
    result, generator = [], p.context().gen(variable)
    while p:
        p, constant = divmod(p, generator)
        result.append(constant)
    return result


def plane_terms(p: Poly) -> dict[tuple[int, int], Poly]:
    """The non-zero coefficients of the monomials in the first two variables."""
    rows = enumerate(coefficients(p, 0))
    return {(i, j): c for i, row in rows for j, c in enumerate(coefficients(row, 1)) if c}


def primitive(p: Poly) -> Poly:
    """The multiple with coprime integer coefficients and a positive leading one."""
    if not p:
        return p
    top, bottom = fmpz(0), fmpz(1)
    for coefficient in p.coeffs():
        top, bottom = top.gcd(coefficient.p), bottom.lcm(coefficient.q)
    return p * fmpq(bottom if p.leading_coefficient() > 0 else -bottom, top)


def divides(d: Poly, p: Poly) -> bool:
    """Whether `d` divides `p`."""
    return not p % d


def lcm(a: Poly, b: Poly) -> Poly:
    """A least common multiple."""
    return times(a, interruptible.quotient(b, interruptible.gcd(a, b)))


def substitute(p: Poly, variable: int, numerator: Poly, denominator: Poly) -> Poly:
    """`p` at `variable = numerator / denominator`, times the denominator to p's degree."""
    if degree(p, variable) < 1:
        return p
    *lower, total = coefficients(p, variable)
    power = denominator
    for coefficient in reversed(lower):
        total = times(total, numerator) + times(coefficient, power)
        power = times(power, denominator)
    return total


def pseudo_remainder(a: Poly, b: Poly, variable: int) -> tuple[Poly, int]:
    """`(r, k)` with `lead(b)**k * a = r` modulo `b`, and `r` of lower degree than `b`."""
    lead, low, steps = coefficients(b, variable)[-1], degree(b, variable), 0
    generator = a.context().gen(variable)
    while (high := degree(a, variable)) >= low:
        a = times(lead, a) - times(coefficients(a, variable)[-1] * generator ** (high - low), b)
        steps += 1
    return a, steps


def resultant(a: Poly, b: Poly, variable: int) -> Poly:
    """The resultant; but where a polynomial is free of the variable, that polynomial."""
    check_time()
    for p in (a, b):
        if degree(p, variable) < 1:
            return p
    for linear, other, flip in ((a, b, 1), (b, a, -1)):
        if degree(linear, variable) == 1:
            constant, slope = coefficients(linear, variable)
            return substitute(other, variable, -flip * constant, flip * slope)
    return interruptible.resultant(a, b, variable)


def determinant(matrix: Sequence[Sequence[Poly]]) -> Poly:
    """The determinant, by Bareiss's fraction-free elimination."""
    rows = [list(row) for row in matrix]
    previous, flips = rows[0][0] ** 0, 1
    while len(rows) > 1:
        check_time()
        usable = [k for k, row in enumerate(rows) if row[0]]
        if not usable:
            return rows[0][0]
        k = min(usable, key=lambda k: len(rows[k][0]))
        pivot, *tail = rows.pop(k)
        flips *= (-1) ** k
        rows = [
            [
                interruptible.quotient(times(pivot, entry) - times(row[0], t), previous)
                for entry, t in zip(row[1:], tail, strict=True)
            ]
            for row in rows
        ]
        previous = pivot
    return flips * rows[0][0]


def first_subresultant(a: Poly, b: Poly, variable: int) -> Poly:
    """The combination of `a` and `b`, both of degree 2 or more, that has degree 1 at most."""
    generator, zero = a.context().gen(variable), 0 * a
    m, n = degree(a, variable), degree(b, variable)
    shifts = [a * generator**k for k in range(n - 1)] + [b * generator**k for k in range(m - 1)]
    rows = [(coefficients(p, variable) + [zero] * (m + n))[: m + n - 1] for p in shifts]
    constant, slope = (determinant([[row[k], *row[2:]] for row in rows]) for k in (0, 1))
    return slope * generator + constant


def evaluate(p: Poly, point: Sequence[Any]) -> Number:
    """The value at a point, which has a number for every variable."""
    if Algebraic not in map(type, point):
        return p(*point)
    if len(p) == 1 and p.total_degree() == 1 and p.coefficient(0) == 1:  # a variable
        return point[p.degrees().index(1)]
    return univariate(p, None, point)[0]


def univariate(p: Poly, variable: int | None, point: Sequence[Any]) -> list[Number]:
    """The coefficients in one variable, or in none, with the others at the point's values."""
    degrees = list(map(int, p.degrees()))
    used = [k for k, d in enumerate(degrees) if d > 0 and k != variable]
    irrational = [k for k in used if type(point[k]) is Algebraic]
    if len(irrational) < len(used):
        p = p.subs({k: point[k] for k in used if k not in irrational})
    field = top_field([point[k] for k in irrational])
    powers = [(k, field.powers(point[k], degrees[k])) for k in irrational] if field else []
    totals: list[Any] = [fmpq_poly() if field else ZERO] * (
        1 if variable is None else degrees[variable] + 1
    )
    weight = field.minimal.degree() * (1 + len(powers)) if field else 1
    charge(costs.of_terms(20 + weight * len(p)))
    terms = zip(p.monoms(), p.coeffs(), strict=True)
    for exponents, term in terms if len(p) < 50 else polled(terms, 50):
        for k, row in powers:
            if exponent := exponents[k]:
                term = row[exponent] * term
        totals[0 if variable is None else exponents[variable]] += term
    return list(map(field.element, totals)) if field else totals


def rational_line(p: Poly, variable: int, point: Sequence[Rational]) -> fmpq_poly:
    """As `univariate`, at a rational point and as a FLINT polynomial."""
    terms: list[Any] = univariate(p, variable, point)
    return fmpq_poly(terms)


def enclose(p: Poly, balls: Sequence[arb]) -> arb:
    """A ball that holds the values at all points within some balls."""
    total = arb()
    for exponents, coefficient in zip(p.monoms(), p.coeffs(), strict=True):
        term: Any = coefficient
        for ball, exponent in zip(balls, exponents, strict=True):
            if exponent:
                term = ball**exponent * term
        total += term
    return total
