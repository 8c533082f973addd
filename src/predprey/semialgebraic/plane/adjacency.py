"""Which open cells of a decomposition of the plane share an edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key

from flint import arb, arb_poly, fmpq_poly

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.balls import precision
from predprey.algebra.numbers import ONE, Number, Rational, ball, compare, precisions, sign
from predprey.algebra.polynomials import Poly, coefficients, rational_line, resultant, univariate
from predprey.algebra.roots import real_roots
from predprey.semialgebraic.plane.cells import (
    CellDecomposition,
    isolate,
    samples_between,
    simplest_in,
)

Cell = tuple[int, int]  # the column, and the place in it from below


@dataclass(frozen=True)
class Edge:
    """Two cells, and a point of their common edge, which lies on `polynomial`."""

    cells: tuple[Cell, Cell]
    polynomial: Poly
    point: list[Number]


class PlaneCells:
    """The cells of a decomposition in two variables, each with its point, and their edges."""

    def __init__(self, decomposition: CellDecomposition) -> None:
        self._whole = decomposition
        self._x, self._y = decomposition.order
        self._origin = [ONE] * len(decomposition.region.ring.gens)
        self._columns = decomposition.stack(0, self._origin)
        self._walls = self._roots(0, self._origin)
        self._across = [coefficients(p, self._x) for p in decomposition.levels[1]]
        self.cells: dict[Cell, list[Rational]] = {
            (i, j): point
            for i, base in enumerate(self._columns)
            for j, point in enumerate(decomposition.stack(1, base) if base else ())
            if point
        }

    def _at(self, x: Number, y: Number) -> list[Number]:
        return self._whole.region.ring.point({self._x: x, self._y: y})

    def _rational_point(self, x: Rational, y: Rational) -> list[Rational]:
        return [{self._x: x, self._y: y}.get(k, one) for k, one in enumerate(self._origin)]

    def _roots(self, level: int, point: Sequence[Number]) -> list[tuple[Number, Poly]]:
        variable = self._whole.order[level]
        signed = variable not in self._whole.region.positive
        found = [
            (root, p)
            for p in self._whole.levels[level]
            for root in real_roots(univariate(p, variable, point))
        ]

        def order(a: tuple[Number, Poly], b: tuple[Number, Poly]) -> int:
            return compare(a[0], b[0])

        return sorted((x for x in found if signed or sign(x[0]) > 0), key=cmp_to_key(order))

    def edges(self) -> Iterator[Edge]:
        """Every pair of neighbours, at least once. One of the two may be outside the region."""
        for i, base in enumerate(self._columns):
            if base is None:
                continue
            for j, (y, p) in enumerate(self._roots(1, base)):
                yield Edge(((i, j), (i, j + 1)), p, self._at(base[self._x], y))
        walls = self._walls
        heights = {str(p): self._heights(p) for p in {str(p): p for _, p in walls}.values()}
        for i, (x, p) in enumerate(walls):
            seen = set()
            for height in heights[str(p)] if self._columns[i] or self._columns[i + 1] else ():
                cells = tuple(
                    (i + k, self._curves_below(near, height, i + k))
                    for k, near in enumerate(self._beside(x, height, i))
                )
                if cells not in seen:
                    seen.add(cells)
                    yield Edge(cells, p, self._at(x, height))  # type: ignore[arg-type]

    def _heights(self, wall: Poly) -> list[Rational]:
        """Values of y between all the points at which a curve meets a root of the wall."""
        whole = self._whole
        crossings = (resultant(wall, p, self._x) for p in whole.levels[1])
        factors = {
            str(f): f
            for c in crossings
            for f, _ in interruptible.factor(rational_line(c, self._y, self._origin))[1]
        }
        return samples_between(list(factors.values()), positive=self._y in whole.region.positive)

    def _beside(self, x: Number, y: Rational, column: int) -> tuple[Rational, Rational]:
        """Values on both sides of a wall, so near that no curve comes between at height y."""
        lines = [
            fmpq_poly([c(*self._rational_point(ONE, y)) for c in terms]) for terms in self._across
        ]
        for bits in precisions(24):
            middle = ball(x, 4 * bits).mid().fmpq()
            with precision(4 * bits):
                step = (abs(middle) or ONE) / 2**bits
                ends = (
                    simplest_in(middle - step, middle - step / 2),
                    simplest_in(middle + step / 2, middle + step),
                )
                span = arb(ends[0]).union(arb(ends[1]))
                clear = all(0 not in arb_poly(p)(span) for p in lines)
            walls = [wall for wall, _ in self._walls[max(column - 1, 0) : column + 2]]
            if (
                clear
                and sum(compare(ends[0], w) <= 0 <= compare(ends[1], w) for w in walls) == 1
                and compare(ends[0], x) < 0 < compare(ends[1], x)
            ):
                return ends
        raise AssertionError

    def _curves_below(self, x: Rational, y: Rational, column: int) -> int:
        """How many curves pass below a point."""
        if not self._columns[column]:
            return 0
        fibre = self._whole.fibre(1, self._rational_point(x, y))
        roots = isolate(
            [*fibre, fmpq_poly([-y, 1])], positive=self._y in self._whole.region.positive
        )
        return [k for _, _, k in roots].index(len(fibre))
