"""Directional and weighted blow-ups of a singular point, and the sectors that they reveal."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.numbers import ZERO, Algebraic
from predprey.algebra.polynomials import degree
from predprey.algebra.presentation import factored
from predprey.algebra.rings import Ring
from predprey.algebra.roots import horner, real_roots
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.base_points import BasePoint, place_of
from predprey.analysis.local import newton, sectors
from predprey.analysis.local.germs import Germ, Local, Series
from predprey.analysis.local.sectors import Circuit, NotIsolated, Ray
from predprey.analysis.transforms.clearing import polynomial_system, time_factor
from predprey.analysis.transforms.powers import exact
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError, Undecided
from predprey.exposition.singularities import blow_ups
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.model.system import System
from predprey.progress import setting_up
from predprey.result import Result
from predprey.semialgebraic.cases import Leaf
from predprey.syntax.names import fresh_name


@dataclass(frozen=True)
class DivisorPoint:
    """A singular point on the divisor r = 0 of a chart, with the chart's Jacobian there."""

    point: tuple[sp.Expr, sp.Expr]
    jacobian: sp.ImmutableMatrix


@dataclass(frozen=True)
class BlowUpChart:
    """The field in the `variables` (r, s) after the `substitution`, divided by r**`power`.

    `direction` is the half-axis that r runs along. `divisor` is the polynomial in s whose real
    roots are the singular points on r = 0; `points` lists those that have a formula. On a
    `dicritical` divisor, which the flow crosses, the roots are the points of tangency.
    """

    direction: tuple[int, int]
    weights: tuple[int, int]
    variables: tuple[sp.Symbol, sp.Symbol]
    substitution: dict[sp.Symbol, sp.Expr]
    power: int
    field: sp.ImmutableMatrix
    dicritical: bool
    divisor: sp.Expr
    points: tuple[DivisorPoint, ...]


@dataclass(frozen=True)
class LocalSeparatrix:
    """An orbit that bounds a hyperbolic sector. It tends to the point if it is `stable`.

    `curve` is its leading term: the states as functions of a small positive `parameter`. A
    coefficient that has no formula in the model's parameters is a Symbol of its own.
    """

    stable: bool
    curve: tuple[sp.Expr, ...]
    parameter: sp.Symbol
    in_domain: bool


@dataclass(frozen=True)
class SectorCase:
    """The sectors under a `condition` on the parameters; None if undecided or not isolated.

    `occurs` is True if some parameters are known to meet the condition, and None otherwise.
    """

    condition: sp.Basic
    domain_sectors: tuple[str, ...] | None
    sectors: tuple[str, ...] | None
    separatrices: tuple[LocalSeparatrix, ...] | None
    occurs: bool | None = True

    @property
    def index(self) -> int | None:
        return None if self.sectors is None else sectors.index(self.sectors)


@dataclass(frozen=True)
class View:
    """What one case shows within the domain, and in the `plane`. No sectors: not isolated."""

    sectors: tuple[str, ...] | None
    rays: tuple[Ray, ...]
    plane: tuple[str, ...] | None = None
    separatrices: tuple[LocalSeparatrix, ...] | None = None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BlowUp(Result):
    """A singular point, blown up.

    `sectors` and `index` are for the full plane and `domain_sectors` for the domain, both
    anticlockwise. With free parameters each is None unless all the `cases` agree.
    """

    point: tuple[sp.Expr, ...]
    base_point: BasePoint
    _factor: sp.Expr  # what the field was multiplied by to make it polynomial
    _weights: tuple[int, int] | None

    def _explored(self, *, plane: bool) -> list[Leaf[View]]:
        def run(judge: NumericSigns) -> View:
            circuit, zeros = (
                Circuit(self.base_point.local.germ(judge), judge),
                self.base_point.local.zeros,
            )
            try:
                view = View(circuit.sectors(zeros), tuple(circuit.rays(zeros)))
            except NotIsolated:
                return View(None, ())
            with suppress(Undecided):  # the full plane can be undecided where the domain is not
                if plane:
                    found = tuple(map(self._separatrix, circuit.separatrices()))
                    return replace(view, plane=circuit.sectors(), separatrices=found)
            return view

        return self.base_point.explore(run, self._timeout)

    @cached_property
    def _domain_leaves(self) -> list[Leaf[View]]:
        return self._explored(plane=False)

    @cached_property
    def _leaves(self) -> list[Leaf[View]]:
        return self._explored(plane=True)

    @property
    def reason(self) -> str | None:
        """Why the sectors within the domain are not known for all parameters."""
        return next((leaf.reason for leaf in self._domain_leaves if leaf.reason), None)

    @cached_property
    def cases(self) -> tuple[SectorCase, ...]:
        """The sectors for each range of the parameters."""
        found = self.base_point.cases(
            self._leaves, lambda view: (view.sectors, view.plane, view.separatrices)
        )
        return tuple(
            SectorCase(
                self.base_point.proviso & c.to_sympy(self.base_point.ring),
                in_domain,
                in_plane,
                separatrices,
                occurs=None if c.unconfirmed else True,
            )
            for (in_domain, in_plane, separatrices), c in found.items()
        )

    @property
    def domain_sectors(self) -> tuple[str, ...] | None:
        return _agreed([leaf.value and leaf.value.sectors for leaf in self._domain_leaves])

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return _agreed([leaf.value and leaf.value.plane for leaf in self._leaves])

    @property
    def separatrices(self) -> tuple[LocalSeparatrix, ...] | None:
        """Those of the full plane, anticlockwise. Two can share their leading term."""
        return _agreed([leaf.value and leaf.value.separatrices for leaf in self._leaves])

    def _separatrix(self, ray: Ray) -> LocalSeparatrix:
        r, unknown = (
            sp.Symbol(fresh_name(o, self.base_point.ring.names))
            for o in (("r", "rho"), ("c", "kappa"))
        )
        alpha, beta = ray.weights or (1, 1)
        slope = (
            unknown
            if ray.slope is None
            else factored(self.base_point.ring, ray.slope) ** sp.Rational(1, alpha)
        )
        steps = (r, r) if 0 in ray.side else (r**alpha, slope * r**beta)
        curve = tuple(
            x + side * step for x, side, step in zip(self.point, ray.side, steps, strict=True)
        )
        return LocalSeparatrix(
            ray.direction < 0, curve, r, all(ray.side[k] >= 0 for k in self.base_point.local.zeros)
        )

    @property
    def index(self) -> int | None:
        found = [leaf.value.plane if leaf.value else None for leaf in self._leaves]
        return _agreed([None if s is None else sectors.index(s) for s in found])

    @cached_property
    def charts(self) -> tuple[BlowUpChart, ...]:
        """Four directional charts for each edge of the Newton polygon, or for the given weights."""
        germ = self.base_point.local.germ(NumericSigns())
        if not germ.p and not germ.q:
            return ()
        edges = newton.edge_weights(newton.vertices(newton.support(germ)))
        weights = [self._weights] if self._weights else edges or [(1, 1)]
        return tuple(self._chart(germ, w, side) for w in weights for side in sectors.AXES)

    def _chart(self, germ: Germ, weights: tuple[int, int], side: tuple[int, int]) -> BlowUpChart:
        taken = self.base_point.local.system.ring.names
        names = [fresh_name(options, taken) for options in (("r", "rho"), ("s", "sigma", "w"))]
        ring = self.base_point.ring.renamed(dict(enumerate(names)))
        r, s = ring.symbols[:2]
        germ = germ.reflected(side[0] or 1, side[1] or 1)
        chart, power = newton.blown_up(
            *((germ, weights) if side[0] else (germ.swapped(), weights[::-1]))
        )
        dicritical = not newton.on_divisor(chart.q)
        if dicritical:
            chart, power = newton.over_radius(chart), power + 1
        polynomial = newton.on_divisor(chart.p if dicritical else chart.q)
        points = []
        for root in self._roots(polynomial):
            near = chart.shifted(root)
            if (0, 0) not in near.q:
                rows = [
                    [factored(ring, part.get(k, ZERO)) for k in ((1, 0), (0, 1))] for part in near
                ]
                points.append(
                    DivisorPoint((sp.S.Zero, factored(ring, root)), sp.ImmutableMatrix(rows))
                )
        moves = [r**w * (sign or s) for w, sign in zip(weights, side, strict=True)]
        states = self.base_point.local.system.ring.symbols
        return BlowUpChart(
            side,
            weights,
            (r, s),
            {x: x0 + move for x, x0, move in zip(states, self.point, moves, strict=False)},
            power,
            sp.ImmutableMatrix([_expression(ring, part) for part in chart]),
            dicritical,
            _expression(ring, {(0, j): c for j, c in enumerate(polynomial)}),
            tuple(points),
        )

    def _roots(self, polynomial: list[Any]) -> list[Any]:
        if self.base_point.judge is not None:
            return real_roots(polynomial, self.base_point.judge.field)
        whole = horner(polynomial, Frac(self.base_point.ring.gens[1])) + Frac(
            self.base_point.ring.zero
        )
        return [
            solve_linear(f, 1)
            for f in self.base_point.ring.irreducibles(whole.num)
            if degree(f, 1) == 1
        ]

    def _explain(self, recorder: Recorder) -> None:
        blow_ups.explain(recorder, self)

    def _summary(self) -> list[Words]:
        return blow_ups.summary(self)


def _agreed(values: Sequence[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else None


def _expression(ring: Ring, part: Series) -> sp.Expr:
    if any(isinstance(c, Algebraic) for c in part.values()):
        r, s = ring.symbols[:2]
        return sp.Add(*(ring.expr(c) * r**i * s**j for (i, j), c in part.items()))
    r, s = ring.gens[:2]
    return factored(
        ring, sum((Frac(r**i * s**j) * c for (i, j), c in part.items()), Frac(ring.zero))
    )


def read_weights(weights: Any) -> tuple[int, int] | None:
    if weights is None:
        return None
    pair = isinstance(weights, tuple | list) and len(weights) == 2
    if not pair or not all(type(w) is int and 0 < w <= 100 for w in weights):
        raise ModelError(f"weights must be two positive integers such as (1, 2), not {weights!r}.")
    return weights[0], weights[1]


@exact("point", singular=True)
def blow_up(
    model: Model,
    point: Any,
    *,
    weights: tuple[int, int] | None = None,
    timeout: float | None = None,
) -> BlowUp:
    """Blow up an equilibrium, or a pole such as the origin of a ratio-dependent model.

    `point` is an equilibrium or a pair of exact coordinates, which may be rational in the
    parameters; a coordinate that is not always zero is then taken to be positive in the quadrant,
    and the `cases` say so. At a pole the field is first multiplied by a factor that is positive on
    the domain, and the full plane means that polynomial field. `weights` (α, β) chooses the charts
    x = r**α, y = r**β s; by default they come from the Newton polygon.

    >>> from predprey import Model
    >>> blow_up(Model({"x": "y", "y": "x**2"}, domain="plane"), (0, 0)).sectors
    ('hyperbolic', 'hyperbolic')
    """
    system = planar_system(model, "blow_up")
    weights = read_weights(weights)
    place = place_of(model, _coordinates(point))
    local, region, shown = place.local, place.region, place.point
    with setting_up(timeout):
        factor = system.ring.one
        if not region.nonzero(_numerator(system, local.value(system.denominator))):
            factor = time_factor(system)
            local = Local(polynomial_system(system), local.value, local.zeros)
    if any(system.ring.reduce(_numerator(system, local.value(p))) for p in local.system.numerators):
        raise ModelError(
            f"The field does not vanish at {shown}{'' if system.fixed else ' for all parameters'}, "
            "so there is nothing to blow up. equilibria(model) lists the singular points."
        )
    return BlowUp(
        point=shown,
        base_point=replace(place, local=local),
        _factor=factored(system.ring, factor),
        _weights=weights,
        _timeout=timeout,
    )


def _coordinates(point: Any) -> Any:
    """Those of a result, in the states in which it was found."""
    if getattr(point, "preamble", None) is not None:
        return point.base_point.point
    return getattr(getattr(point, "_inner", point), "point", point)


def _numerator(system: System, value: Any) -> Any:
    """A polynomial that is zero exactly when the value is."""
    return value.num if isinstance(value, Frac) else system.ring.one * int(bool(value))
