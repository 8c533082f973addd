"""Where the equilibria are when every parameter is fixed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cmp_to_key, partial

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number, ball, compare, sign, top_field
from predprey.algebra.polynomials import Poly, enclose, evaluate
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.elimination import zeros_on
from predprey.analysis.local.germs import Local
from predprey.analysis.local.sectors import Circuit
from predprey.model.domain import faces
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.charts import Chart, charts
from predprey.semialgebraic.isolated import Infinite, all_points
from predprey.semialgebraic.plane.solving import Pair, compare_points, curve_points, intersections
from predprey.semialgebraic.regions import NULL
from predprey.semialgebraic.search import find, is_empty


@dataclass(frozen=True)
class EquilibriumPoint:
    """An equilibrium at fixed parameters, or one point of a continuum of them.

    Attributes:
        system: The system whose rates vanish there.
        point: A value for each variable of its ring.
        equations: Those of the continuum; None for a point on its own.
        reason: What is left open about the continuum, if anything.
    """

    system: System
    point: list[Number]
    equations: tuple[Poly, ...] | None = None
    reason: str | None = None

    @property
    def curve(self) -> Poly | None:
        """One polynomial whose real zeros are the continuum; None for a point on its own."""
        if self.equations is None:
            return None
        if len(self.equations) == 1:
            return self.equations[0]
        return sum((p * p for p in self.equations), self.system.ring.zero)

    @property
    def signs(self) -> NumericSigns:
        """Tells the signs of values at the point."""
        return NumericSigns(top_field(self.point))

    def local(self, system: System | None = None) -> Local:
        """The system at the point, or another over the same ring."""
        zeros = [k for k in self.system.bounded if not self.point[k]]
        return Local(system or self.system, partial(evaluate, point=self.point), zeros)

    def enclosure(self) -> Local:
        """The system at the point, in balls. Their signs are cheap, where they exclude zero."""
        balls = [ball(coordinate, 64) for coordinate in self.point]
        return Local(self.system, partial(enclose, balls=balls), ())

    def covers(self, point: list[Number]) -> bool:
        """Whether this is a continuum whose equations hold at another point."""
        return self.equations is not None and not any(evaluate(p, point) for p in self.equations)


def locate(system: System, hint: Poly | None = None) -> list[EquilibriumPoint]:
    """Every equilibrium of the closed domain, by increasing coordinates; continua come last.

    Those at which a `hint` does not vanish may be left out.
    """
    return _by_nullclines(system, hint) if len(system.rates) == 2 else _by_elimination(system)


def _by_elimination(system: System) -> list[EquilibriumPoint]:
    """The way for any number of states: each face in turn, with linear equations solved first."""
    states = range(len(system.rates))
    points: list[EquilibriumPoint] = []
    continua: list[EquilibriumPoint] = []

    def order(a: EquilibriumPoint, b: EquilibriumPoint) -> int:
        return next((side for k in states if (side := compare(a.point[k], b.point[k]))), 0)

    def is_isolated(e: EquilibriumPoint) -> bool:
        return not any(other.covers(e.point) for other in continua) or bool(e.local().det)

    for face in ((), *reversed(list(faces(system)))):
        for chart in charts(zeros_on(system, face)):
            for e in _in_chart(system, face, chart):
                if e.equations is not None:
                    continua.append(e)
                elif all(order(e, other) for other in points):
                    points.append(e)
    return sorted(filter(is_isolated, points), key=cmp_to_key(order)) + continua


def _in_chart(system: System, face: tuple[int, ...], chart: Chart) -> list[EquilibriumPoint]:
    """The points of one chart of a face's equilibria, or else the continuum that it is."""
    ring, base = system.ring, chart.base
    unknowns = [k for k in range(len(system.rates)) if k not in face and k not in chart.solved]

    def lifted(point: list[Number]) -> list[Number]:
        return chart.lift(
            {k: point[k] for k in unknowns} | {k: 0 * ring.point({})[0] for k in face}
        )

    try:
        return [EquilibriumPoint(system, lifted(point)) for point in all_points(base, unknowns)]
    except Infinite:
        sample = find(base)
    assert sample is not None
    equations = [ring.gens[k] for k in sorted(face)] + base.equations
    equations += [(Frac(ring.gens[k]) - value).num for k, value in chart.solved.items()]
    singular = [(p.derivative(k), NULL) for p in base.equations for k in unknowns]
    smooth = not singular or (
        len(base.equations) == 1 and is_empty(base.where(*singular), efforts.THOROUGH)
    )
    reason = None if smooth else "the equations of a continuum may have isolated solutions too"
    return [EquilibriumPoint(system, lifted(sample), tuple(equations), reason)]


def _by_nullclines(system: System, hint: Poly | None) -> list[EquilibriumPoint]:
    """The faster way for two states: where a factor of one rate meets a factor of the other."""
    p, q = (rate.num for rate in system.rates)
    if not p and not q:
        diagonal = system.ring.gens[0] - 2 * system.ring.gens[1]
        return [EquilibriumPoint(system, e.point, (p,)) for e in _curve(system, diagonal)]
    common = p.gcd(q)
    first, second = (_nullclines(system, part / common) if part else [] for part in (p, q))
    shared = [] if common.is_constant() else _nullclines(system, common)
    points = [
        e
        for i, f in enumerate(first)
        for j, g in enumerate(second)
        for e in _meets(system, f, g, hint)
        if all(evaluate(earlier, e.point) for earlier in (*shared, *first[:i], *second[:j]))
    ]
    points += _stray_points(system, shared)
    points.sort(key=cmp_to_key(lambda a, b: compare_points(a.point, b.point)))
    return points + [e for h in shared for e in _curve(system, h)]


def _at(system: System, pair: Pair, equations: tuple[Poly, ...] | None = None) -> EquilibriumPoint:
    """The equilibrium with a pair of coordinates."""
    return EquilibriumPoint(system, system.ring.point({0: pair[0], 1: pair[1]}), equations)


def _meets(
    system: System, f: Poly, g: Poly, hint: Poly | None = None
) -> Iterator[EquilibriumPoint]:
    """The points of the domain at which two curves with no common factor meet."""

    def wanted(state: int, value: Number) -> bool:
        return state not in system.bounded or sign(value) >= 0

    points = (_at(system, pair) for pair in intersections(system.ring, f, g, wanted, hint))
    return (e for e in points if system.in_domain(e.point))


def _nullclines(system: System, p: Poly) -> list[Poly]:
    """The factors that may vanish in the domain."""
    factors = system.ring.irreducibles(p)
    return [f for f in factors if f not in system.excluded and system.may_vanish(f)]


def _curve(system: System, h: Poly) -> list[EquilibriumPoint]:
    """A point of the curve h = 0, if an arc of it lies in the domain."""
    edges = [system.ring.gens[k] for k in system.bounded]
    avoid = [p for p in (*edges, *system.excluded) if p != h]
    points = (_at(system, pair, (h,)) for pair in curve_points(system.ring, h, avoid))
    return [e for e in points if system.in_domain(e.point)][:1]


def _stray_points(system: System, curves: list[Poly]) -> list[EquilibriumPoint]:
    """Zeros of the field's common factors that lie on no arc within the domain, as of x² + y²."""
    found: list[EquilibriumPoint] = []
    for h in curves:
        cuts = [system.ring.gens[k] for k in system.bounded] + [h.derivative(1) or h.derivative(0)]
        for e in (s for cut in cuts if cut != h for s in _meets(system, h, cut)):
            fresh = all(compare_points(e.point, other.point) for other in found)
            if fresh and not any(branches(e, other, e.local().zeros) for other in curves):
                found.append(e)
    return found


def branches(e: EquilibriumPoint, h: Poly, zeros: frozenset[int] = frozenset()) -> bool:
    """Whether an arc of h = 0 ends at the point, where the coordinates `zeros` are non-negative.

    The arcs are the orbits of the Hamiltonian field of h that reach the point.
    """
    if evaluate(h, e.point):
        return False
    rates = Frac(h.derivative(1)), Frac(-h.derivative(0))
    germ = e.local(System.of(rates, e.system.admissible, (), ())).germ(e.signs)
    for part, rate in zip(germ, rates, strict=True):
        part.update({(0, 0): value} if (value := rate.at(e.point)) else {})
    return bool(Circuit(germ, e.signs).rays(zeros))
