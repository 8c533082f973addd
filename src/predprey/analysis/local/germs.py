"""A planar field near a point, as Taylor coefficients.

The coefficients are real algebraic numbers, or rational functions of the parameters. All local
methods only do arithmetic on them and ask a `NumericSigns` for signs, so they serve both.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

from predprey.algebra import series
from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.polynomials import Poly
from predprey.algebra.series import Series
from predprey.algebra.signs import NumericSigns
from predprey.model.system import System
from predprey.semialgebraic.roots import hurwitz

Vector = tuple[Any, Any]
Matrix = tuple[Vector, Vector]


class Germ(NamedTuple):
    """The field x' = p, y' = q near the origin."""

    p: Series
    q: Series

    @property
    def degree(self) -> int:
        return max((i + j for part in self for i, j in part), default=0)

    def reflected(self, sx: int, sy: int) -> Germ:
        """The field in the coordinates (sx * x, sy * y)."""
        return Germ(
            *(
                {(i, j): c * (s * sx**i * sy**j) for (i, j), c in part.items()}
                for part, s in zip(self, (sx, sy), strict=True)
            )
        )

    def swapped(self) -> Germ:
        """The field in the coordinates (y, x)."""
        return Germ(*({(j, i): c for (i, j), c in part.items()} for part in reversed(self)))

    def shifted(self, y0: Any) -> Germ:
        """The field near (0, y0)."""
        return Germ(*(series.shift(part, 1, y0) for part in self))

    def in_basis(self, first: Vector, second: Vector) -> Germ:
        """The field in the coordinates (ξ, η) of the point ξ * first + η * second."""
        old = [series.collect([((1, 0), first[k]), ((0, 1), second[k])]) for k in (0, 1)]
        volume = first[0] * second[1] - first[1] * second[0]
        inverse = ((second[1], -second[0]), (-first[1], first[0]))
        rows = [
            series.add(series.scale(self.p, a / volume), series.scale(self.q, b / volume))
            for a, b in inverse
        ]
        return Germ(*series.compose(rows, old))


class Linear:
    """The invariants of a square `jacobian` of any order."""

    jacobian: Any

    @cached_property
    def trace(self) -> Any:
        first, *others = (row[k] for k, row in enumerate(self.jacobian))
        return sum(others, first)

    @cached_property
    def det(self) -> Any:
        if len(self.jacobian) == 2:
            (a, b), (c, d) = self.jacobian
            return a * d - b * c
        return prod(p[-1] * (-1) ** len(block) for block, p in self.factors.items())

    @cached_property
    def factors(self) -> dict[tuple[int, ...], list[Any]]:
        """The characteristic polynomial of each diagonal block, the smallest first."""
        found = sorted(hurwitz.blocks(self.jacobian), key=len)
        return {block: hurwitz.characteristic(self.jacobian, block) for block in found}

    @cached_property
    def minors(self) -> dict[tuple[int, ...], dict[int, Any]]:
        """For each block, the Hurwitz determinants that Liénard and Chipart need, by order."""
        return {
            block: {k: hurwitz.hurwitz_minor(p, k) for k in range(len(block) - 1, 1, -2)}
            for block, p in self.factors.items()
        }


class Local(Linear):
    """A system at a point, which is given by the function that evaluates polynomials there.

    `zeros` are the bounded states that vanish at the point.
    """

    def __init__(self, system: System, value: Callable[[Poly], Any], zeros: Iterable[int]) -> None:
        self.system = system
        self.value = value
        self.zeros = frozenset(zeros)
        self._taylor: dict[tuple[int, int, int], tuple[Poly, Any]] = {}

    @cached_property
    def jacobian(self) -> Any:
        rows = []
        for rate, gradient in zip(self.system.rates, self.system.gradients, strict=True):
            scale = ONE / self.value(rate.den)
            rows.append(tuple([self.value(p) * scale for p in gradient]))
        return tuple(rows)

    @cached_property
    def _speed(self) -> Any:
        return ONE / self.value(self.system.denominator)

    def _coefficient(self, row: int, i: int, j: int) -> tuple[Poly, Any]:
        if (row, i, j) not in self._taylor:
            if i == j == 0:
                p = self.system.numerators[row]
            elif j:
                p = self._coefficient(row, i, j - 1)[0].derivative(1) / j
            else:
                p = self._coefficient(row, i - 1, 0)[0].derivative(0) / i
            self._taylor[row, i, j] = p, self.value(p) * self._speed if p else ZERO
        return self._taylor[row, i, j]

    def germ(self, signs: NumericSigns, order: int | None = None) -> Germ:
        """The numerators up to an order, over the denominator's value at the point.

        That has the orbits and the linear part of the system, though not its speed elsewhere.
        """
        parts = []
        for row, p in enumerate(self.system.numerators):
            dx, dy = map(int, p.degrees()[:2])
            keys = [(i, j) for i in range(dx + 1) for j in range(dy + 1)]
            keys = [key for key in keys if 0 < sum(key) <= (order or dx + dy)]
            parts.append(
                series.collect(
                    (key, signs.simplest(self._coefficient(row, *key)[1])) for key in keys
                )
            )
        return Germ(*parts)


def companion_basis(jacobian: Matrix, signs: NumericSigns) -> tuple[Vector, Vector] | None:
    """A basis in which a matrix of trace 0 is [[0, 1], [-det, 0]]; None for the zero matrix."""
    (a, b), (c, d) = ([signs.simplest(entry) for entry in row] for row in jacobian)
    pivot = signs.first_nonzero([b, c])
    if pivot is None:
        return None
    return ((ONE, -a / b), (ZERO, ONE / b)) if pivot == 0 else ((-d / c, ONE), (ONE / c, ZERO))
