"""The operations of FLINT that can take long: here when they are small, else in a worker.

Nothing interrupts FLINT, so each bound below is one under which a call takes a fraction of a
second. A bound that is too cautious costs only the copying of the polynomials.
"""

from __future__ import annotations

from math import comb, prod
from typing import Any

from flint import arb, fmpq_mat, fmpq_mpoly, fmpq_poly

from predprey.runtime.budget import check_time
from predprey.runtime.worker import in_worker
from predprey.runtime.worker_process import perform, real_balls

_PAIRS, _MANY_PAIRS = 20_000, 40_000_000  # of terms: before time is checked; in this process


def _call(large: bool, name: str, *arguments: Any) -> Any:
    return (in_worker if large else perform)(name, *arguments)


def _words(p: Any) -> int:
    """The machine words of the longest coefficient, judged by a sample."""
    if type(p) is fmpq_poly:
        return 1 + (p.numer().height_bits() + p.denom().bit_length()) // 64
    some = range(0, len(p), 1 + len(p) // 16)
    return 1 + max((p.coefficient(k).height_bits() for k in some), default=0) // 64


def _binary(name: str, a: fmpq_mpoly, b: fmpq_mpoly, weight: int = 1) -> fmpq_mpoly:
    check_time()
    work = weight * len(a) * len(b) * max(_words(a), _words(b))
    return _call(work > _MANY_PAIRS, name, a, b)


def times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return a * b if len(a) * len(b) < _PAIRS else _binary("__mul__", a, b)


def quotient(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """The exact quotient."""
    return a / b if len(a) * len(b) < _PAIRS else _binary("__truediv__", a, b)


def gcd(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return a.gcd(b) if len(a) * len(b) < _PAIRS else _binary("gcd", a, b, 2)


def power(p: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    if len(p) < 2 or exponent < 2:
        return p**exponent
    terms = comb(len(p) + exponent - 1, exponent)
    if terms > _PAIRS:
        terms = min(terms, prod(exponent * int(d) + 1 for d in p.degrees()))
    return _call(terms > 5 * _PAIRS or terms * len(p) > _MANY_PAIRS, "__pow__", p, exponent)


def factor(p: Any) -> Any:
    """The constant and the factors with their exponents, in one variable or several."""
    degree = int(p.degree() if type(p) is fmpq_poly else p.total_degree())
    if degree < 8 and len(p) < 50:
        return p.factor()
    if len(p) > 200:
        check_time()
    return _call(degree > 100 or len(p) * degree * _words(p) > 100_000, "factor", p)


def _eliminates_slowly(a: fmpq_mpoly, b: fmpq_mpoly, variable: int) -> bool:
    """Judged by a bound on the number of terms of the resultant."""
    check_time()
    first, second = (list(map(int, p.degrees())) for p in (a, b))
    m, n = first.pop(variable), second.pop(variable)
    dense = prod(n * i + m * j + 1 for i, j in zip(first, second, strict=True))
    terms = min(dense, comb(len(a) + n, n) * comb(len(b) + m, m))
    return terms * m * n * max(_words(a), _words(b)) > 100_000


def resultant(a: fmpq_mpoly, b: fmpq_mpoly, variable: int) -> fmpq_mpoly:
    """Of two polynomials that hold the variable."""
    if len(a) + len(b) < 12 and a.total_degree() + b.total_degree() < 9:
        return a.resultant(b, variable)
    return _call(_eliminates_slowly(a, b, variable), "resultant", a, b, variable)


def discriminant(p: fmpq_mpoly, variable: int) -> fmpq_mpoly:
    if p.degrees()[variable] < 3 and len(p) < 200:
        return p.discriminant(variable)
    large = _eliminates_slowly(p, p.derivative(variable), variable)
    return _call(large, "discriminant", p, variable)


def root_balls(p: fmpq_poly, bits: int) -> list[arb]:
    """Disjoint balls round the real roots, in increasing order."""
    degree, words = p.degree(), _words(p)  # long coefficients can put two roots very close
    if words < 12 and (degree < 8 or degree**2 * (words + bits // 64) < 6_000):
        return real_balls(p, bits)
    return list(in_worker("real_balls", p, bits))


def of_matrix(name: str, matrix: fmpq_mat, *arguments: Any) -> Any:
    """A method of a square matrix."""
    size = matrix.nrows()
    large = size > 6 and size**3 * max(e.height_bits() for e in matrix.entries()) > 20_000_000
    return _call(large, name, matrix, *arguments)
