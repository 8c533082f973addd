"""Rational functions in lowest terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.interruptible import power, quotient, times
from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, coefficients, degree, evaluate, size, substitute


class Frac:
    """A quotient of coprime polynomials whose denominator has leading coefficient 1."""

    __slots__ = ("den", "num")

    def __init__(self, num: Poly, den: Poly | None = None) -> None:
        if den is None:
            den = num**0
        elif not den.is_one():
            if not den:
                raise ZeroDivisionError("the denominator is the zero polynomial")
            common = (
                den
                if den.is_constant()
                else interruptible.gcd(num, den) * den.leading_coefficient()
            )
            num, den = quotient(num, common), quotient(den, common)
        self.num: Poly = num
        self.den: Poly = den

    def _parts(self, other: Any) -> tuple[Any, Poly]:
        if isinstance(other, Frac):
            return other.num, other.den
        one = self.num.context().constant(1)
        return one * other, one

    def __add__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        if den == self.den:
            return Frac(self.num + num, den)
        if self.den.is_one():
            return _coprime(times(self.num, den) + num, den)
        common = interruptible.gcd(self.den, den)
        mine, theirs = quotient(self.den, common), quotient(den, common)
        total = times(self.num, theirs) + times(num, mine)
        if not common.is_one():  # nothing else can cancel
            shared = interruptible.gcd(total, common)
            total, den = quotient(total, shared), quotient(den, shared)
        return _coprime(total, times(mine, den))

    def __mul__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        if den.is_one() and self.den.is_one():
            return Frac(times(self.num, num), den)
        return _product(self.num, self.den, num, den)

    def __truediv__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        return _product(self.num, self.den, den, num)

    def __rtruediv__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        return _product(self.den, self.num, num, den)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Frac:
        return _coprime(-self.num, self.den)

    def __sub__(self, other: Any) -> Frac:
        return self + -other

    def __rsub__(self, other: Any) -> Frac:
        return -self + other

    def __pow__(self, exponent: int) -> Frac:
        if exponent < 0:
            return _coprime(power(self.den, -exponent), power(self.num, -exponent))
        return _coprime(power(self.num, exponent), power(self.den, exponent))

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        num, den = self._parts(other)
        return bool(self.num == num and self.den == den)

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    @property
    def size(self) -> int:
        return size(self.num) + size(self.den)

    @property
    def signed(self) -> Poly:
        """A polynomial with the same sign wherever the function is defined."""
        return times(self.num, self.den)

    def derivative(self, variable: int) -> Frac:
        num, den = self.num, self.den
        top = times(num.derivative(variable), den) - times(num, den.derivative(variable))
        return Frac(top, times(den, den))

    def subs(self, values: Mapping[int, Frac]) -> Frac:
        """Substitute for the variables one after another, in the mapping's order."""
        result = self
        for variable, value in values.items():
            top, bottom = (max(degree(p, variable), 0) for p in (result.num, result.den))
            if top or bottom:
                num = substitute(result.num, variable, value.num, value.den)
                den = substitute(result.den, variable, value.num, value.den)
                excess = power(value.den, abs(top - bottom))
                result = (
                    Frac(num, times(den, excess)) if top > bottom else Frac(times(num, excess), den)
                )
        return result

    def at(self, point: Sequence[Number]) -> Number:
        return evaluate(self.num, point) / evaluate(self.den, point)


def _coprime(num: Poly, den: Poly) -> Frac:
    """The quotient of two polynomials that are known to have no common factor."""
    if not den:
        raise ZeroDivisionError("the denominator is the zero polynomial")
    if not num:
        return Frac(num)
    result, lead = Frac.__new__(Frac), den.leading_coefficient()
    result.num, result.den = (num, den) if lead == 1 else (num / lead, den / lead)
    return result


def _product(a: Poly, b: Poly, c: Poly, d: Poly) -> Frac:
    """a/b times c/d, each in lowest terms. Cancelling first keeps the products small."""
    if not (b and d):
        raise ZeroDivisionError("the denominator is the zero polynomial")
    if not d.is_one() and not (common := interruptible.gcd(a, d)).is_one():
        a, d = quotient(a, common), quotient(d, common)
    if not b.is_one() and not (common := interruptible.gcd(c, b)).is_one():
        c, b = quotient(c, common), quotient(b, common)
    return _coprime(times(a, c), times(b, d))


def solve_linear(p: Poly, variable: int) -> Frac:
    """The root of a polynomial of degree 1 in the variable."""
    constant, slope = coefficients(p, variable)
    return Frac(-constant, slope)
