"""The signs of exact numbers, behind the questions that a local method may ask."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from typing import Any

from predprey.algebra import numbers


class NumericSigns:
    """Signs of real algebraic numbers. `ParametricSigns` answers the same about parameters."""

    def __init__(self, field: numbers.NumberField | None = None) -> None:
        self.field = field

    def sign(self, value: Any) -> int:
        """-1, 0 or 1."""
        return numbers.sign(value)

    def is_zero(self, value: Any) -> bool:
        return not value

    def is_negative(self, value: Any) -> bool:
        return self.sign(value) < 0

    def first_nonzero(self, values: Sequence[Any]) -> int | None:
        """The index of a non-zero value, or None when all vanish."""
        return next((k for k, value in enumerate(values) if not self.is_zero(value)), None)

    def above(self, value: Any) -> NumericSigns:
        """The signs for computing on with a number from a larger field."""
        return NumericSigns(
            numbers.top_field([value, self.field.generator if self.field else value])
        )

    def simplest(self, value: Any) -> Any:
        """The value, rewritten with the equations that hold in the present case."""
        return value

    def in_order(self, values: Iterable[Any]) -> list[Any]:
        """The distinct values, increasing."""

        def compare(a: Any, b: Any) -> int:
            return self.sign(a - b)

        ordered = sorted(values, key=cmp_to_key(compare))
        return [v for k, v in enumerate(ordered) if not k or not self.is_zero(v - ordered[k - 1])]
