"""The Poincaré or Poincaré-Lyapunov compactification and its singular points on the equator."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import ZERO, sign
from predprey.algebra.polynomials import Poly, plane_terms, univariate
from predprey.algebra.presentation import factored
from predprey.algebra.roots import gcd, real_roots
from predprey.analysis.equilibria.equilibrium import Equilibrium, at_site
from predprey.analysis.equilibria.families import Family, face_families
from predprey.analysis.equilibria.family_equilibrium import FamilyEquilibrium, of_family
from predprey.analysis.equilibria.points import EquilibriumPoint
from predprey.analysis.kinds import Kind
from predprey.analysis.local.sectors import AXES
from predprey.analysis.singularities.blow_up import BlowUp, read_weights
from predprey.analysis.transforms.clearing import polynomial_system, time_factor
from predprey.analysis.transforms.powers import exact
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.singularities import compactification
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.model.system import System
from predprey.progress import working
from predprey.result import Collection, Result
from predprey.semialgebraic.regions import Region
from predprey.syntax.names import fresh_name


@dataclass(frozen=True, eq=False)
class PoincareChart:
    """The neighbourhood of the end of the half-axis `direction`, where Y = 0 is the equator.

    `field` is the polynomial field after the `substitution`, times Y**`power`.
    """

    direction: tuple[int, int]
    variables: tuple[sp.Symbol, sp.Symbol]
    substitution: dict[sp.Symbol, sp.Expr]
    power: int
    field: sp.ImmutableMatrix


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PointAtInfinity(Result):
    """A singular point on the equator, in the `direction` of a vector of the plane.

    `point`, `jacobian`, `kind` and `cases` are those of the equilibrium of its `chart`.
    """

    chart: PoincareChart
    _equilibrium: Equilibrium

    @property
    def direction(self) -> tuple[sp.Expr, ...]:
        return tuple(sp.Integer(d) if d else self.point[0] for d in self.chart.direction)

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        return self._equilibrium.point

    @property
    def jacobian(self) -> sp.ImmutableMatrix:
        return self._equilibrium.jacobian

    @property
    def kind(self) -> Kind | None:
        return self._equilibrium.kind

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        return self._equilibrium.cases

    @cached_property
    def local_blow_up(self) -> BlowUp | None:
        e = self._equilibrium
        if e.kind == Kind.NON_ISOLATED or (isinstance(e, FamilyEquilibrium) and not e._explicit):
            return None
        return BlowUp(
            point=e.point,
            base_point=replace(e.base_point, ring=e._local.system.ring),
            _factor=sp.S.One,
            _weights=None,
            _timeout=self._timeout,
        )

    @property
    def blow_up(self) -> BlowUp | None:
        """The blow-up in the chart, unless the point is hyperbolic for all parameters."""
        return None if self._equilibrium.is_hyperbolic else self.local_blow_up

    @property
    def domain_sectors(self) -> tuple[str, ...] | None:
        """The sectors on the domain's side of the equator, if all parameters agree on them."""
        return None if self.local_blow_up is None else self.local_blow_up.domain_sectors

    @property
    def reason(self) -> str | None:
        return self._equilibrium.reason if self.blow_up is None else self.blow_up.reason

    def _explain(self, recorder: Recorder) -> None:
        compactification.point(recorder, self)

    def _summary(self) -> list[Words]:
        return compactification.summary(self)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Infinity(Collection[PointAtInfinity]):
    """The singular points at infinity of the field times `time_factor`, a polynomial one.

    Where the equator would consist of singular points, the `charts` are divided by Y once more.
    With free parameters the charts are those of the field's generic `degree`.
    """

    charts: tuple[PoincareChart, ...]
    degree: int
    weights: tuple[int, int]
    time_factor: sp.Expr
    _system: System

    @property
    def complete(self) -> bool:
        return self._reason is None

    @property
    def reason(self) -> str | None:
        return self._reason or next((point.reason for point in self if point.reason), None)

    def _explain(self, recorder: Recorder) -> None:
        compactification.explain(recorder, self)

    def _summary(self) -> list[Words]:
        empty = [("There is no singular point at infinity.",)] * self.complete
        return [line for point in self for line in point._summary()] or empty


def _chart(
    system: System, weights: tuple[int, int], side: tuple[int, int]
) -> tuple[PoincareChart, System]:
    names = [fresh_name(options, system.ring.names) for options in ("XUW", "YVZ")]
    ring = system.ring.renamed(dict(enumerate(names)))
    (big_x, big_y), far = ring.gens[:2], abs(side[1])
    terms = [plane_terms(p) for p in system.numerators]

    def excess(row: int, e: tuple[int, int]) -> int:
        return weights[0] * e[0] + weights[1] * e[1] - weights[row]

    def homogenised(row: int) -> Poly:
        parts = (
            c * side[far] ** e[far] * big_x ** e[1 - far] * big_y ** (power - excess(row, e))
            for e, c in terms[row].items()
        )
        return sum(parts, ring.zero)

    power = max((excess(row, e) for row in (0, 1) for e in terms[row]), default=0)
    outward = homogenised(far) * side[far] / weights[far]
    rates = [homogenised(1 - far) - weights[1 - far] * big_x * outward, -big_y * outward]
    if not rates[0] % big_y and any(rates):
        rates, power = [rate / big_y for rate in rates], power - 1
    admissible = Region(ring, system.admissible.positive).where(*system.admissible)
    chart = System.of(list(map(Frac, rates)), admissible, system.bounded | {1}, ())
    x, y = ring.symbols[:2]
    substitution = {system.ring.symbols[k]: (side[k] or x) / y ** weights[k] for k in (0, 1)}
    field = sp.ImmutableMatrix([factored(ring, rate) for rate in rates])
    return PoincareChart(side, (x, y), substitution, power, field), chart


def _on_equator(chart: System, *, whole: bool) -> Iterator[Equilibrium]:
    """The singular points on Y = 0, or only the one at X = 0."""
    if chart.fixed:
        origin = chart.ring.point({1: ZERO})
        common = gcd(*(univariate(rate.num, 0, origin) for rate in chart.rates))
        for root in real_roots(common, chart.ring.field):
            if not root or (whole and (sign(root) > 0 or 0 not in chart.bounded)):
                yield at_site(EquilibriumPoint(chart, chart.ring.point({0: root, 1: ZERO})))
        return
    families: list[Family] = []
    if 0 in chart.bounded or not whole:
        face = (1, 0) if 0 in chart.bounded else (1,)
        families += (replace(family, face=face) for family in face_families(chart, (1, 0)))
    if whole:
        families += face_families(chart, (1,))
    for family in families:
        yield from of_family(family)


@exact()
def infinity(
    model: Model, *, weights: tuple[int, int] | None = None, timeout: float | None = None
) -> Infinity:
    """Compactify the domain, and classify or blow up the singular points on the equator.

    `weights` (α, β) gives the Poincaré-Lyapunov compactification, in which x grows as ρ**α and y as
    ρ**β. The `direction` (1, s) of a point then means the curve y**α = s**α x**β.

    >>> from predprey import Model
    >>> [p.direction for p in infinity(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}))]
    [(1, 0), (0, 1)]
    """
    system = planar_system(model, "infinity")
    weights = read_weights(weights)
    charts: list[PoincareChart] = []
    points: list[PointAtInfinity] = []
    degree, factor, reason = 0, system.ring.one, None
    try:
        with working("Infinity", timeout):
            factor, polynomial = time_factor(system), polynomial_system(system)
            degree = max((sum(e) for p in polynomial.numerators for e in plane_terms(p)), default=0)
            for side in AXES[: 2 if system.bounded else 4]:
                chart, local_system = _chart(polynomial, weights or (1, 1), side)
                charts.append(chart)
                for e in _on_equator(local_system, whole=bool(side[0])):
                    points.append(PointAtInfinity(chart=chart, _equilibrium=e, _timeout=timeout))
    except Undecided as error:
        reason = error.reason
    return Infinity(
        _items=tuple(points),
        _reason=reason,
        charts=tuple(charts),
        degree=degree,
        weights=weights or (1, 1),
        time_factor=factored(system.ring, factor),
        _system=system,
    )
