"""A planar model at fixed parameters, with the sections and stops by which orbits are followed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from predprey.analysis.equilibria.survey import Equilibria
from predprey.analysis.kinds import Kind
from predprey.errors import Undecided
from predprey.model import Model
from predprey.numerics.equilibria.at_point import fixed_equilibria
from predprey.numerics.equilibria.singular_points import (
    SingularPoint,
    singular_points,
    typical_sizes,
)
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.fields import Field
from predprey.numerics.integrate.flows import FINE, CrossSection, Flow, Run

REACH = 1e6  # a section ends at this many times the model's size
FAR = 1e6  # and an orbit that goes this many times further has gone to infinity
FOREVER = 1e16  # in units of the model's quickest time
MOST_STEPS = 20_000  # from one section to the next

INFINITY, BOUNDARY, POLE, EQUILIBRIUM_CURVE = "infinity", "boundary", "pole", "curve of equilibria"


class PoincareSection(NamedTuple):
    """A piece of the ray straight up from the `anchor`, which the flow crosses in one sense.

    `base` is the anchor's height and `unit` a typical height, both in working coordinates. The
    `first` piece begins at the anchor.
    """

    anchor: SingularPoint
    line: CrossSection
    base: float
    unit: float
    first: bool


class PhasePlane:
    """Every cycle surrounds a singular point that is no saddle, so it crosses one of `sections`."""

    def __init__(self, model: Model, found: Equilibria | None = None) -> None:
        """`found` are the model's equilibria, if they are at hand."""
        self.model, self.field = model, Field(model)
        self.equilibria = fixed_equilibria(model) if found is None else found
        try:
            self.singular_points = singular_points(model, self.field, self.equilibria)
        except Undecided as error:  # the poles were not found in time
            reason = self.equilibria.own_reason or error.reason
            self.equilibria = replace(self.equilibria, _reason=reason)
            self.singular_points = singular_points(model, self.field, self.equilibria, poles=False)
        self.size = typical_sizes([singular.point for singular in self.singular_points], 2)
        points = np.reshape([singular.point for singular in self.singular_points], (-1, 2))
        self._least = np.minimum(points.min(axis=0, where=points > 0, initial=np.inf), self.size)
        self.flow = Flow(model, "divergence").sized(self.size)
        with np.errstate(all="ignore"):
            rates = [abs(self.field.jacobian(self.size * 0.7).diagonal()).max()]
            rates += [np.sqrt(abs(r.jacobian * r.jacobian.T).max()) for r in self.singular_points]
        rates = [r for r in rates if 0 < r < np.inf] or [1.0]
        self.horizon = max(FOREVER / max(rates), 1e6 / min(rates))
        self.anchors = [
            r for r in self.singular_points if r.source.positive and r.kind != Kind.SADDLE
        ]
        self._walls = self.flow.walls
        self.lay_out(REACH)

    def lay_out(self, reach: float) -> None:
        """End the sections at `reach` times the model's size."""
        # A predator can grow as large as its prey, however small it is at the equilibria.
        self._top = reach * np.maximum(self.size, 1e-3 * self.size.max())
        self.sections = [s for anchor in self.anchors for s in self._pieces(anchor)]
        self._stops = {sense: self._stops_for(sense) for sense in (1, -1)}

    def _pieces(self, anchor: SingularPoint) -> Iterator[PoincareSection]:
        flow = self.flow
        x, base = flow.working(anchor.point)
        local = anchor.point[1] if self.model.domain == "quadrant" else self.size[1]
        unit = 1.0 if flow.logs[1] else local
        top = flow.working(self._top)[1]
        for other in self.anchors:  # the ray of a higher anchor on the same line takes over
            there, height = flow.working(other.point)
            top = min(top, height) if height > base and abs(there - x) < 1e-12 else top

        def speed(height: Any) -> Any:
            return flow.rates(np.stack([np.full_like(height, x), height], axis=-1))[..., 0]

        if top - base < 1e-7 * unit:
            return
        heights = base + np.geomspace(1e-8 * unit, (top - base) * (1 - 1e-9), 500)
        speeds = speed(heights)
        clear = np.isfinite(speeds) & (abs(speeds) > 0)
        heights, signs = heights[clear], np.sign(speeds[clear])
        turns = np.flatnonzero(np.diff(signs))[:8]
        cuts = [brentq(lambda h: np.nan_to_num(speed(h)), *heights[k : k + 2]) for k in turns]
        senses = signs[[0, *(turns + 1)]] if len(signs) else ()
        for sense, (low, high) in zip(senses, pairwise([base, *cuts, top]), strict=False):
            yield PoincareSection(
                anchor, CrossSection(0, x, sense, low, high), base, unit, low == base
            )

    def _stops_for(self, sense: int) -> tuple[np.ndarray, np.ndarray, list[SingularPoint]]:
        far = self.flow.working(self._top * FAR)
        lines = [s.line._replace(sense=sense * s.line.sense) for s in self.sections] + self._walls
        lines += [CrossSection(k, far[k], 1) for k in (0, 1)]
        lines += [CrossSection(k, -far[k], -1) for k in (0, 1) if self.model.domain == "plane"]
        ends = [singular for singular in self.singular_points if singular.attracts(sense)]
        balls = [[*singular.point, *self.reach(singular) * 1e-8] for singular in ends]
        return np.array(lines, dtype=float), np.reshape(balls, (-1, 4)), ends

    def reach(self, singular: SingularPoint) -> np.ndarray:
        """For each state, a length within which a singular point has no neighbour."""
        own = self.model.domain == "quadrant"
        unit = np.where(own & (singular.point > 0), singular.point, self.size)
        gaps = (
            abs((r.point - singular.point) / unit).max()
            for r in self.singular_points
            if r is not singular
        )
        return unit * min([1.0, *gaps])

    def travel(
        self,
        z: Any,
        sense: int,
        *,
        tolerance: float = FINE,
        per_step: int = 0,
        steps: int = MOST_STEPS,
        also: tuple[SingularPoint, ...] = (),
    ) -> Iterator[tuple[Run, int | SingularPoint | str | None]]:
        """The stretches of an orbit, each with the number of the section that it ends on.

        The last comes with the orbit's end instead, or None if that is unknown. The orbit also
        ends where it comes within a millionth of one of `also`.
        """
        (lines, balls, ends), t = self._stops[sense], 0.0
        if also:
            balls = np.vstack([balls, *([*r.point, *self.reach(r) * 1e-6] for r in also)])
            ends = [*ends, *also]
        while True:
            run = self.flow.run(
                *(z, sense * self.horizon, lines),
                balls=balls,
                tolerance=tolerance,
                per_step=per_step,
                steps=steps,
                t=t,
            )
            if run.stop != kernel.SECTION or run.which >= len(self.sections):
                yield run, ends[run.which] if run.stop == kernel.BALL else self._end(run, sense)
                return
            yield run, run.which
            z, t = run.z, run.t

    def _end(self, run: Run, sense: int) -> SingularPoint | str | None:
        with np.errstate(over="ignore"):
            point = self.flow.natural(run.z)
        if run.stop == kernel.SECTION:
            walled = run.which < len(self.sections) + len(self._walls)
            return BOUNDARY if walled else INFINITY
        if run.stop in (kernel.BLOW_UP, kernel.OVERFLOW):
            # Steps also collapse where the field is quick, so only a far point counts.
            return INFINITY if (abs(point) > 1e3 * self.size).any() else None
        near = [
            r for r in self.singular_points if (abs(point - r.point) < 1e-3 * self.reach(r)).all()
        ]
        if near:
            singular, axial = near[0], np.isinf(run.z[:2]).any()
            passing = (singular.saddle and not axial) or (singular.settles and not singular.pole)
            return singular if singular.attracts(sense) or not passing else None
        if run.stop == kernel.EXTINCTION and (point > 1e-3 * self._least).all():
            return None  # the steps have collapsed far from the axes
        if run.stop != kernel.TIME:
            return {kernel.POLE: POLE, kernel.EXTINCTION: BOUNDARY}.get(run.stop)
        curves = any(e.kind == Kind.NON_ISOLATED for e in self.equilibria)
        return EQUILIBRIUM_CURVE if curves else None
