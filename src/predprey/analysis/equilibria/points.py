"""Where the equilibria are when every parameter is fixed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cmp_to_key, partial

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number, ball, sign, top_field
from predprey.algebra.polynomials import Poly, enclose, evaluate
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.germs import Local
from predprey.analysis.local.sectors import Circuit
from predprey.model.system import System
from predprey.semialgebraic.plane.solving import Pair, compare_points, curve_points, intersections


@dataclass(frozen=True)
class EquilibriumPoint:
    """An equilibrium, or a sample point of a `curve` of them."""

    system: System
    point: list[Number]
    curve: Poly | None = None

    @property
    def judge(self) -> NumericSigns:
        return NumericSigns(top_field(self.point))

    def local(self, system: System | None = None) -> Local:
        zeros = [k for k in self.system.bounded if not self.point[k]]
        return Local(system or self.system, partial(evaluate, point=self.point), zeros)

    def enclosure(self) -> Local:
        """The system at the point, in balls. Their signs are cheap, where they exclude zero."""
        balls = [ball(coordinate, 64) for coordinate in self.point]
        return Local(self.system, partial(enclose, balls=balls), ())


def _site(system: System, pair: Pair, curve: Poly | None = None) -> EquilibriumPoint:
    return EquilibriumPoint(system, system.ring.point({0: pair[0], 1: pair[1]}), curve)


def _meets(
    system: System, f: Poly, g: Poly, hint: Poly | None = None
) -> Iterator[EquilibriumPoint]:
    def wanted(state: int, value: Number) -> bool:
        return state not in system.bounded or sign(value) >= 0

    sites = (_site(system, pair) for pair in intersections(system.ring, f, g, wanted, hint))
    return (site for site in sites if system.in_domain(site.point))


def _nullclines(system: System, p: Poly) -> list[Poly]:
    """The factors that may vanish in the domain."""
    factors = system.ring.irreducibles(p)
    return [f for f in factors if f not in system.excluded and system.may_vanish(f)]


def locate(system: System, hint: Poly | None = None) -> list[EquilibriumPoint]:
    """Every equilibrium of the closed domain, by increasing coordinates; curves come last.

    Those at which a `hint` does not vanish may be left out.
    """
    p, q = (rate.num for rate in system.rates)
    if not p and not q:
        diagonal = system.ring.gens[0] - 2 * system.ring.gens[1]
        return [EquilibriumPoint(system, site.point, p) for site in _curve(system, diagonal)]
    common = p.gcd(q)
    first, second = (_nullclines(system, part / common) if part else [] for part in (p, q))
    shared = [] if common.is_constant() else _nullclines(system, common)
    sites = [
        site
        for i, f in enumerate(first)
        for j, g in enumerate(second)
        for site in _meets(system, f, g, hint)
        if all(evaluate(earlier, site.point) for earlier in (*shared, *first[:i], *second[:j]))
    ]
    sites += _stray_points(system, shared)
    sites.sort(key=cmp_to_key(lambda a, b: compare_points(a.point, b.point)))
    return sites + [site for h in shared for site in _curve(system, h)]


def _curve(system: System, h: Poly) -> list[EquilibriumPoint]:
    """A point of the curve h = 0, if an arc of it lies in the domain."""
    edges = [system.ring.gens[k] for k in system.bounded]
    avoid = [p for p in (*edges, *system.excluded) if p != h]
    sites = (_site(system, pair, h) for pair in curve_points(system.ring, h, avoid))
    return [site for site in sites if system.in_domain(site.point)][:1]


def _stray_points(system: System, curves: list[Poly]) -> list[EquilibriumPoint]:
    """Zeros of the field's common factors that lie on no arc within the domain, as of x² + y²."""
    found: list[EquilibriumPoint] = []
    for h in curves:
        cuts = [system.ring.gens[k] for k in system.bounded] + [h.derivative(1) or h.derivative(0)]
        for site in (s for cut in cuts if cut != h for s in _meets(system, h, cut)):
            fresh = all(compare_points(site.point, other.point) for other in found)
            if fresh and not any(branches(site, other, site.local().zeros) for other in curves):
                found.append(site)
    return found


def branches(site: EquilibriumPoint, h: Poly, zeros: frozenset[int] = frozenset()) -> bool:
    """Whether an arc of h = 0 ends at the point, where the coordinates `zeros` are non-negative.

    The arcs are the orbits of the Hamiltonian field of h that reach the point.
    """
    if evaluate(h, site.point):
        return False
    rates = Frac(h.derivative(1)), Frac(-h.derivative(0))
    germ = site.local(System.of(rates, site.system.admissible, (), ())).germ(site.judge)
    for part, rate in zip(germ, rates, strict=True):
        part.update({(0, 0): value} if (value := rate.at(site.point)) else {})
    return bool(Circuit(germ, site.judge).rays(zeros))
