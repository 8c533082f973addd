"""Where the eigenvalues of a matrix lie, from the signs of polynomials in its entries.

The entries are real algebraic numbers or rational functions, and a `NumericSigns` tells the signs.
A polynomial is a list, highest power first (F. R. Gantmacher, "The Theory of Matrices", ch. XV).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any

from predprey.algebra.signs import NumericSigns
from predprey.runtime.budget import check_time
from predprey.semialgebraic.roots.counting import sign_changes

Rows = Sequence[Sequence[Any]]


def minor(matrix: Rows, indices: Sequence[int]) -> Any:
    """A principal minor, without any division."""

    @cache
    def expansion(columns: tuple[int, ...]) -> Any:
        check_time()
        row = matrix[indices[-len(columns)]]
        if len(columns) == 1:
            return row[columns[0]]
        terms = (
            row[c] * expansion(columns[:k] + columns[k + 1 :]) * (-1) ** k
            for k, c in enumerate(columns)
            if row[c]
        )
        return sum(terms, row[0] * 0)

    return expansion(tuple(indices))


def characteristic(matrix: Rows, indices: Sequence[int]) -> list[Any]:
    """1, a_1, ..., a_n: the coefficients of det(λ - A) for a principal submatrix A."""
    sums = (
        sum(minor(matrix, chosen) for chosen in combinations(indices, k)) * (-1) ** k
        for k in range(1, len(indices) + 1)
    )
    return [matrix[0][0] * 0 + 1, *sums]


def blocks(matrix: Rows) -> list[tuple[int, ...]]:
    """The diagonal blocks of the finest triangular form that a permutation gives."""
    span = range(len(matrix))
    reach = [{i, *(j for j in span if matrix[i][j])} for i in span]
    for k in span:
        reach = [row | reach[k] if k in row else row for row in reach]
    return sorted({tuple(j for j in span if j in reach[i] and i in reach[j]) for i in span})


def hurwitz_matrix(p: Sequence[Any], order: int) -> list[list[Any]]:
    """The leading block of the Hurwitz matrix, of a given order."""
    padded = dict(enumerate(p))
    return [[padded.get(2 * j - i + 1, p[-1] * 0) for j in range(order)] for i in range(order)]


def hurwitz_minor(p: Sequence[Any], order: int) -> Any:
    """That of order n - 1 is zero exactly when two roots add up to zero (Orlando's formula)."""
    return minor(hurwitz_matrix(p, order), range(order))


def is_hurwitz(p: Sequence[Any], signs: NumericSigns) -> bool:
    """Whether all roots of a monic polynomial have negative real part (Liénard and Chipart)."""
    degree = len(p) - 1
    return all(signs.is_negative(-c) for c in p[:0:-1]) and all(
        signs.is_negative(-hurwitz_minor(p, k)) for k in range(degree - 1, 1, -2)
    )


def mirrored(p: Sequence[Any]) -> list[Any]:
    """The monic polynomial with the opposite roots."""
    return [c * (-1) ** k for k, c in enumerate(p)]


def meets_axis(p: Sequence[Any], signs: NumericSigns) -> bool:
    """Whether a root has real part zero."""
    if signs.is_zero(p[-1]):
        return True
    if len(p) == 2 or not signs.is_zero(hurwitz_minor(p, len(p) - 2)):
        return False
    return _frequencies(_paired(p, signs), signs)[0] > 0


def meets_right_half(p: Sequence[Any], signs: NumericSigns) -> bool:
    """Whether a root has positive real part."""
    p = list(p)
    while len(p) > 1 and signs.is_zero(p[-1]):
        p.pop()
    paired = _paired(p, signs)
    imaginary, distinct = _frequencies(paired, signs)
    return imaginary < distinct or not is_hurwitz(_divide(p, paired, signs)[0], signs)


def _divide(a: Sequence[Any], b: Sequence[Any], signs: NumericSigns) -> tuple[list[Any], list[Any]]:
    """The quotient and the remainder."""
    rest, quotient = list(a), []
    while len(rest) >= len(b):
        quotient.append(rest.pop(0) / b[0])
        for k, c in enumerate(b[1:]):
            rest[k] = rest[k] - quotient[-1] * c
    while rest and signs.is_zero(rest[0]):
        rest.pop(0)
    return quotient, rest


def _remainders(a: Sequence[Any], b: Sequence[Any], signs: NumericSigns) -> list[Sequence[Any]]:
    """Sturm's sequence. Its last member is a greatest common divisor."""
    chain = [a]
    while b:
        chain.append(b)
        b = [-c for c in _divide(chain[-2], b, signs)[1]]
    return chain


def _paired(p: Sequence[Any], signs: NumericSigns) -> list[Any]:
    """The monic factor whose roots are those λ for which -λ is a root too."""
    common = _remainders(p, mirrored(p), signs)[-1]
    return [c / common[0] for c in common]


def _frequencies(even: Sequence[Any], signs: NumericSigns) -> tuple[int, int]:
    """Of an even polynomial with no root 0: its pairs of imaginary roots, and all its pairs."""
    q = mirrored(even[::2])  # in the square of the frequency
    derivative = [c * (len(q) - 1 - k) for k, c in enumerate(q[:-1])]
    chain = _remainders(q, derivative, signs)
    at_zero, far = (sign_changes([signs.sign(r[k]) for r in chain]) for k in (-1, 0))
    return at_zero - far, len(q) - len(chain[-1])
