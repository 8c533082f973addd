"""Values that carry their gradient, so that any computation can be differentiated exactly."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.signs import NumericSigns


class Dual:
    """A value and its first derivatives."""

    def __init__(self, value: Any, gradient: Sequence[Any]) -> None:
        self.value, self.gradient = value, tuple(gradient)

    def _lift(self, other: Any) -> Dual:
        return other if isinstance(other, Dual) else Dual(other, [ZERO] * len(self.gradient))

    def __add__(self, other: Any) -> Dual:
        other = self._lift(other)
        return Dual(
            self.value + other.value,
            [a + b for a, b in zip(self.gradient, other.gradient, strict=True)],
        )

    def __mul__(self, other: Any) -> Dual:
        other = self._lift(other)
        pairs = zip(self.gradient, other.gradient, strict=True)
        return Dual(self.value * other.value, [a * other.value + self.value * b for a, b in pairs])

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Dual:
        return self * -1

    def __sub__(self, other: Any) -> Dual:
        return self + -other

    def __rsub__(self, other: Any) -> Dual:
        return -self + other

    def __truediv__(self, other: Any) -> Dual:
        return self * (ONE / other)

    def __rtruediv__(self, other: Any) -> Dual:
        inverse = ONE / self.value
        return Dual(inverse, [-a * inverse * inverse for a in self.gradient]) * other

    def __pow__(self, exponent: int) -> Any:
        return self * self ** (exponent - 1) if exponent else ONE

    def __bool__(self) -> bool:
        return bool(self.value) or any(self.gradient)


class ValueSigns(NumericSigns):
    """The signs of dual numbers: those of their values."""

    def __init__(self, signs: NumericSigns) -> None:
        self._signs = signs

    def sign(self, value: Any) -> int:
        return self._signs.sign(getattr(value, "value", value))

    def is_zero(self, value: Any) -> bool:
        return self._signs.is_zero(getattr(value, "value", value))

    def first_nonzero(self, values: Sequence[Any]) -> int | None:
        return self._signs.first_nonzero([getattr(value, "value", value) for value in values])
