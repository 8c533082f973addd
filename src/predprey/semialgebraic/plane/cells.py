"""Open cylindrical decomposition: a rational point in every open cell that polynomials cut out.

For open cells it is enough to project leading coefficients, discriminants and resultants
(A. Strzeboński, "Solving systems of strict polynomial inequalities", 2000).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from operator import itemgetter

from flint import fmpq, fmpq_poly

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.balls import precision
from predprey.algebra.backend.brackets import brackets
from predprey.algebra.backend.interruptible import root_balls
from predprey.algebra.numbers import ONE, Rational, precisions
from predprey.algebra.polynomials import Poly, coefficients, degree, resultant
from predprey.runtime.budget import check_time
from predprey.semialgebraic.regions import Constraint, Region


def simplest_in(low: Rational | None, high: Rational | None) -> Rational:
    """The fraction with the least denominator strictly between two others."""
    if low is None or (low < 0 and (high is None or high > 0)):
        return fmpq(0) if high is None or high > 0 else -simplest_in(-high, None)
    if low < 0:
        assert high is not None
        return -simplest_in(-high, -low)
    wholes = []
    while high is not None and low.floor() + 1 >= high:
        whole = low.floor()
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    value = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def isolate(
    polynomials: Sequence[fmpq_poly], *, positive: bool
) -> list[tuple[Rational, Rational, int]]:
    """Disjoint increasing intervals round the real or positive roots, with each one's polynomial.

    No two of the polynomials may share a root, and only a linear one may vanish at zero.
    """
    exact, curved = [], {}
    for k, p in enumerate(polynomials):
        terms = list(map(int, p.numer().coeffs()))
        if len(terms) == 2:
            root = fmpq(-terms[0], terms[1])
            exact.append((root, root, k))
        elif len(terms) > 2 and (not positive or min(terms) < 0 < max(terms)):
            curved[k] = brackets(terms)
    for bits in precisions(32):
        found = list(exact)
        for k, ends in curved.items():
            if ends is None or bits > 32:
                balls = root_balls(polynomials[k], bits)
                with precision(2 * bits):
                    ends = [(ball.lower().fmpq(), ball.upper().fmpq()) for ball in balls]
            found += [(low, high, k) for low, high in ends]
        found = sorted((root for root in found if not positive or root[1].p > 0), key=itemgetter(0))
        if all(a[1] < b[0] for a, b in pairwise(found)) and not (
            positive and found and found[0][0] <= 0
        ):
            return found
        check_time()
    raise AssertionError


def samples_between(polynomials: Sequence[fmpq_poly], *, positive: bool) -> list[Rational]:
    """A simple rational in each interval that the roots cut the line or the half-line into."""
    roots = isolate(polynomials, positive=positive)
    lows = [fmpq(0) if positive else None, *(high for _, high, _ in roots)]
    return list(map(simplest_in, lows, [*(low for low, _, _ in roots), None]))


class CellDecomposition:
    """The open cells of a region, in some of its variables, on which no polynomial vanishes.

    `levels[k]` holds the polynomials whose last variable in `order` is `order[k]`.
    """

    def __init__(
        self, region: Region, polynomials: Sequence[Poly], variables: Sequence[int]
    ) -> None:
        self.region = region
        self._plain = Region(region.ring, region.positive)
        self.order: list[int] = []
        self.levels: list[list[Poly]] = []
        current = self._factors([*polynomials, *(c.poly for c in region)])
        left = list(variables)
        while left:
            variable = min(left, key=lambda k: _weight(current, k))
            left.remove(variable)
            own = [p for p in current if degree(p, variable) > 0]
            self.order.insert(0, variable)
            self.levels.insert(0, own)
            projected = self._project(own, variable) if left else []
            current = self._factors([*(p for p in current if p not in own), *projected])
        self._coefficients = [
            [coefficients(p, k) for p in own]
            for k, own in zip(self.order, self.levels, strict=True)
        ]
        self._checks: list[list[Constraint]] = [[] for _ in self.order]
        for c in region:
            self._checks[max(map(self.order.index, region.ring.free(c.poly)))].append(c)

    def _factors(self, polynomials: Sequence[Poly]) -> list[Poly]:
        return list(
            {str(f): f for p in polynomials if p for f in self._plain.vanishing(p)}.values()
        )

    def _project(self, polynomials: list[Poly], variable: int) -> list[Poly]:
        found = []
        for p in polynomials:
            check_time()
            terms = coefficients(p, variable)
            found.append(terms[-1])
            if variable in self.region.positive:
                found.append(terms[0])
            if len(terms) > 2:
                found.append(interruptible.discriminant(p, variable))
        return found + [resultant(p, q, variable) for p, q in combinations(polynomials, 2)]

    def fibre(self, level: int, point: Sequence[Rational]) -> list[fmpq_poly]:
        """The polynomials of a level above a point that has the earlier variables' values."""
        return [fmpq_poly([c(*point) for c in terms]) for terms in self._coefficients[level]]

    def stack(self, level: int, point: Sequence[Rational]) -> list[list[Rational] | None]:
        """A point in each cell above a point, in order; None for a cell outside the region."""
        check_time()
        variable, cells = self.order[level], []
        for value in samples_between(
            self.fibre(level, point), positive=variable in self.region.positive
        ):
            above = [*point[:variable], value, *point[variable + 1 :]]
            cells.append(above if all(c.holds(above) for c in self._checks[level]) else None)
        return cells

    def points(
        self, level: int = 0, point: Sequence[Rational] | None = None, depth: int | None = None
    ) -> Iterator[list[Rational]]:
        """A point in each cell above a point, down to a depth. Other variables are 1."""
        start = list(point or [ONE] * len(self.region.ring.gens))
        if level == (len(self.order) if depth is None else depth):
            yield start
            return
        for above in filter(None, self.stack(level, start)):
            yield from self.points(level + 1, above, depth)


def _weight(polynomials: Sequence[Poly], variable: int) -> tuple[int, ...]:
    """Brown's heuristic: project first the variable of least degree, in the simplest terms."""
    own = [p for p in polynomials if degree(p, variable) > 0]
    terms = [sum(m) for p in own for m in p.monoms() if m[variable]]
    degrees = [degree(p, variable) for p in own]
    return sum(degrees), max(degrees, default=0), int(max(terms, default=0)), len(terms)
