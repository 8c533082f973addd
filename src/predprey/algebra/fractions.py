"""Rational functions in lowest terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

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
            common = den if den.is_constant() else num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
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
        common = self.den.gcd(den)
        mine, theirs = self.den / common, den / common
        return Frac(self.num * theirs + num * mine, mine * den)

    def __mul__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        return Frac(self.num * num, self.den * den)

    def __truediv__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        return Frac(self.num * den, self.den * num)

    def __rtruediv__(self, other: Any) -> Frac:
        num, den = self._parts(other)
        return Frac(self.den * num, self.num * den)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Frac:
        return Frac(-self.num, self.den)

    def __sub__(self, other: Any) -> Frac:
        return self + -other

    def __rsub__(self, other: Any) -> Frac:
        return -self + other

    def __pow__(self, exponent: int) -> Frac:
        if exponent < 0:
            return Frac(self.den**-exponent, self.num**-exponent)
        return Frac(self.num**exponent, self.den**exponent)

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
        return self.num * self.den

    def derivative(self, variable: int) -> Frac:
        top = self.num.derivative(variable) * self.den - self.num * self.den.derivative(variable)
        return Frac(top, self.den**2)

    def subs(self, values: Mapping[int, Frac]) -> Frac:
        """Substitute for the variables one after another, in the mapping's order."""
        result = self
        for variable, value in values.items():
            top, bottom = (max(degree(p, variable), 0) for p in (result.num, result.den))
            if top or bottom:
                num = substitute(result.num, variable, value.num, value.den)
                den = substitute(result.den, variable, value.num, value.den)
                excess = value.den ** abs(top - bottom)
                result = Frac(num, den * excess) if top > bottom else Frac(num * excess, den)
        return result

    def at(self, point: Sequence[Number]) -> Number:
        return evaluate(self.num, point) / evaluate(self.den, point)


def solve_linear(p: Poly, variable: int) -> Frac:
    """The root of a polynomial of degree 1 in the variable."""
    constant, slope = coefficients(p, variable)
    return Frac(-constant, slope)
