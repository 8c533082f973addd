"""Truncated power series in any number of variables.

A series maps the exponents of each term to its coefficient, and holds no zeros. The coefficients
need only arithmetic: they are algebraic numbers, rational functions or dual numbers. Where a
function takes `degrees`, it computes only the terms whose total degree is in that range.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import comb
from operator import add as plus
from typing import Any, TypeAlias

from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.polynomials import Poly, coefficients
from predprey.runtime.budget import check_time

Exponents: TypeAlias = tuple[Any, ...]  # integers; so typed that a pair of them is accepted too
Series: TypeAlias = dict[Exponents, Any]
Terms: TypeAlias = Iterable[tuple[Exponents, Any]]


def collect(terms: Terms) -> Series:
    """The sum of terms."""
    total: Series = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


def from_coefficients(values: Iterable[Any]) -> Series:
    """The series in one variable with these coefficients, lowest power first."""
    return {(k,): value for k, value in enumerate(values) if value}


def from_polynomial(p: Poly, variables: int, value: Callable[[Poly], Any]) -> Series:
    """A polynomial as a series in its first variables. `value` evaluates the coefficients."""
    terms: list[tuple[Exponents, Poly]] = [((), p)]
    for k in range(variables):
        terms = [((*key, n), c) for key, q in terms for n, c in enumerate(coefficients(q, k)) if c]
    return collect((key, value(c)) for key, c in terms)


def add(*series: Series) -> Series:
    """The sum."""
    return collect(term for s in series for term in s.items())


def scale(s: Series, factor: Any) -> Series:
    """The series times a coefficient."""
    return {key: c * factor for key, c in s.items()} if factor else {}


def part(s: Series, degrees: range) -> Series:
    """The terms of some degrees."""
    return {key: c for key, c in s.items() if sum(key) in degrees}


def multiply(a: Series, b: Series, degrees: range | None = None) -> Series:
    """The product.

    >>> binomial = {(1, 0): 1, (0, 1): -1}
    >>> multiply(binomial, binomial)
    {(2, 0): 1, (1, 1): -2, (0, 2): 1}
    """
    return dot([a], [b], degrees)


def dot(left: Sequence[Series], right: Sequence[Series], degrees: range | None = None) -> Series:
    """The sum of the products of corresponding series."""
    check_time()
    total: Series = {}
    for a, b in zip(left, right, strict=True):
        for key, c, terms in _pairs(a, b, degrees):
            planar = len(key) == 2  # the usual case, in which a map would double the time
            for other, d in terms:
                new = (
                    (key[0] + other[0], key[1] + other[1]) if planar else (*map(plus, key, other),)
                )
                value = d if c is ONE else c * d
                total[new] = total[new] + value if new in total else value
    return {key: value for key, value in total.items() if value}


def _pairs(a: Series, b: Series, degrees: range | None) -> list[tuple[Exponents, Any, Terms]]:
    """Each term of `a`, with terms of `b` by which it has a product of one of the degrees."""
    if degrees is None:
        return [(key, c, b.items()) for key, c in a.items()]
    graded: dict[int, list[tuple[Exponents, Any]]] = {}
    for term in b.items() if a else ():
        graded.setdefault(sum(term[0]), []).append(term)
    found: list[tuple[Exponents, Any, Terms]] = []
    for key, c in a.items():
        own = sum(key)
        for degree in degrees:
            if degree - own in graded:
                found.append((key, c, graded[degree - own]))
    return found


def derivative(s: Series, variable: int) -> Series:
    """The partial derivative."""
    return {
        (*key[:variable], n - 1, *key[variable + 1 :]): c if n == 1 else c * n
        for key, c in s.items()
        if (n := key[variable])
    }


def along(field: Sequence[Series], s: Series, degrees: range | None = None) -> Series:
    """The derivative of a series along a vector field."""
    return dot(field, [derivative(s, k) for k in range(len(field))], degrees)


def multilinear(s: Series, vectors: Sequence[Sequence[Any]]) -> Any:
    """The k-th derivative at the origin, applied to k vectors."""
    origin = (0,) * len(vectors[0])
    s = part(s, range(len(vectors), len(vectors) + 1))
    for vector in vectors:
        s = along([collect([(origin, entry)]) for entry in vector], s)
    return s.get(origin, ZERO)


def shift(s: Series, variable: int, centre: Any) -> Series:
    """A polynomial expanded about another value of one variable."""
    terms = [(key[variable], key, c) for key, c in s.items()]
    powers = [centre**k for k in range(max((n for n, _, _ in terms), default=0) + 1)]
    return collect(
        ((*key[:variable], k, *key[variable + 1 :]), c * powers[n - k] * comb(n, k))
        for n, key, c in terms
        for k in range(n + 1)
    )


def compose(
    series: Sequence[Series], values: Sequence[Series], degrees: range | None = None
) -> list[Series]:
    """Each of some series with `values` in the place of its variables.

    Several are taken at once, since they share the powers of the values.
    """
    size = max((len(key) for value in values for key in value), default=len(values))
    one: Series = {(0,) * size: ONE}
    upto = None if degrees is None else range(degrees.stop)
    powers = [[one, value] for value in values]

    def monomial(key: Exponents) -> Series:
        factors = []
        for row, n in zip(powers, key, strict=True):
            while len(row) <= n:
                row.append(multiply(row[-1], row[1], upto))
            if n:
                factors.append(row[n])
        product, *others = factors or [one]
        for k, factor in enumerate(others, 1):
            product = multiply(product, factor, degrees if k == len(others) else upto)
        return product if degrees is None or others else part(product, degrees)

    monomials = {key: monomial(key) for key in {key for s in series for key in s}}
    return [
        collect((new, c * d) for key, c in s.items() for new, d in monomials[key].items())
        for s in series
    ]


def power(unit: Series, exponent: Any, order: int) -> Series:
    """A rational power, up to a degree, of a series whose constant term is 1.

    By J. C. P. Miller's recurrence (D. Knuth, "Seminumerical Algorithms", 1969).
    """
    result: Series = {key: ONE for key in unit if not any(key)}
    for n in range(1, order + 1):
        weighted = collect(
            (key, c * (((exponent + ONE) * k - n) / n))
            for key, c in unit.items()
            if 0 < (k := sum(key)) <= n
        )
        result |= multiply(result, weighted, range(n, n + 1))
    return result
