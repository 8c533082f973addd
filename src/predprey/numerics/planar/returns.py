"""The return map of a section, and all its fixed points.

The stretch of a section between a point and its return holds no periodic orbit, and nor does that
between two points with the same limit set. The rest is halved until a cubic describes the
displacement.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from predprey.errors import Stopped, Undecided
from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate.flows import FINE
from predprey.numerics.planar.phase_plane import BOUNDARY, INFINITY, MOST_STEPS, PhasePlane
from predprey.numerics.reading import shown
from predprey.runtime.budget import check_time

NEAREST = 1e-5  # the relative distance from the anchor at which the search begins
_NOISE = 2e-13  # a displacement below this has no trusted sign
_THINNEST = 1e-10
_MOST_SAMPLES = 4000
_FEW_STEPS = 300
_OUTSIDE = BOUNDARY, INFINITY


class Lap(NamedTuple):
    """The orbit of a `height` until it returns to the `image`, forward or backward by `sense`.

    `route` holds the other sections that it crosses and the heights there. `exponent` is the
    integral of the divergence, and `slope` the derivative of the map. With no return, `sense` is 0
    and `limit_sets` says what becomes of the orbit.
    """

    height: float
    sense: int
    image: float = math.nan
    slope: float = math.nan
    period: float = math.nan
    exponent: float = math.nan
    route: tuple[tuple[int, float], ...] = ()
    limit_sets: tuple[Any, ...] = ()

    @property
    def drift(self) -> float:
        """The displacement, positive where orbits move up as time goes forward."""
        return self.sense * (self.image - self.height)

    @property
    def kind(self) -> tuple[Any, ...]:
        return self.sense, [k for k, _ in self.route], self.limit_sets


def _leaves(lap: Lap) -> bool:
    """Whether an orbit ends outside the domain, in the last sense in which it was followed."""
    return not lap.sense and lap.limit_sets[-1] in _OUTSIDE


class FixedPoint(NamedTuple):
    """A closed lap. `stable` is None where the displacement only touches zero."""

    lap: Lap
    stable: bool | None
    spread: float  # how far rounding could move it


class ReturnMap:
    """Poincaré's map of one of a phase plane's sections. `reasons` say what its search left open.

    See L. Perko, "Differential Equations and Dynamical Systems", 2001.
    """

    def __init__(self, phase_plane: PhasePlane, number: int) -> None:
        self.phase_plane, self.number, self.section = (
            phase_plane,
            number,
            phase_plane.sections[number],
        )
        self.reasons: list[str] = []
        self.neutral = False  # whether a band of closed orbits was met
        self.bottleneck = math.inf  # the least displacement where it dips but keeps its sign
        self._count = 0

    def follow(
        self, height: float, sense: int, tolerance: float = FINE, steps: int = MOST_STEPS
    ) -> Lap:
        section, route = self.section, dict[int, float]()
        start = np.array([section.line.level, height])
        for run, end in self.phase_plane.travel(start, sense, tolerance=tolerance, steps=steps):
            if end is section.anchor and section.first and not route:
                return Lap(height, sense, section.base, 0.0, limit_sets=(end,))
            if end == self.number:
                before, after = self.phase_plane.flow.rates(np.array([start, run.z[:2]]))[:, 0]
                slope = math.exp(min(run.z[2], 600)) * before / after if after else math.inf
                path = tuple(route.items())
                return Lap(height, sense, run.z[1], slope, abs(run.t), sense * run.z[2], path)
            if not isinstance(end, int) or end in route:
                break
            route[end] = run.z[1]
        return Lap(height, 0, limit_sets=(end,))

    def lap(
        self, height: float, sense: int = 1, tolerance: float = FINE, *, hasty: bool = False
    ) -> Lap:
        """The lap in one sense of time, or else in the other.

        If `hasty`, a long orbit is given up when it has come from outside, for it is no cycle.
        """
        self._count += 1
        if self._count > _MOST_SAMPLES:
            raise Undecided(
                f"the return map above {self.section.anchor} could not be resolved",
                Stopped.TOO_LARGE,
            )
        check_time()
        first = self.follow(height, sense, tolerance, _FEW_STEPS if hasty else MOST_STEPS)
        if first.sense:
            return first
        second = self.follow(height, -sense, tolerance)
        if hasty and first.limit_sets == (None,) and not _leaves(second):
            first = self.follow(height, sense, tolerance)
            if first.sense:
                return first
        return (
            second
            if second.sense
            else first._replace(limit_sets=(first.limit_sets + second.limit_sets)[::sense])
        )

    def _noise(self, lap: Lap) -> float:
        return _NOISE * (self.section.unit + abs(lap.height)) * max(1.0, min(lap.slope, 1e3))

    def _sign(self, lap: Lap) -> int:
        return int(np.sign(lap.drift)) if abs(lap.drift) > self._noise(lap) else 0

    def _described(self, a: Lap, b: Lap) -> bool:
        """Whether the cubic through two laps of one kind shows every zero between them."""
        width, rise = b.height - a.height, b.drift - a.drift
        left, right = (width * lap.sense * (lap.slope - 1) for lap in (a, b))
        misfit = abs(rise - (left + right) / 2) - self._noise(a) - self._noise(b)
        if self._sign(a) == self._sign(b) == 0:
            return True
        if self._sign(a) != self._sign(b):
            return misfit < 0.1 * abs(rise) and min(left / rise, right / rise) > 0.3
        least = min(abs(a.drift), abs(b.drift))
        dip = max(self._sign(a) * (right - left), 0) / 8
        return max(misfit, dip) < 0.2 * least

    def _open(self, a: Lap, b: Lap) -> tuple[float, float] | None:
        """The part between two laps in which a fixed point may still hide."""
        low = a.image if a.image > a.height else a.height
        high = b.image if b.image < b.height else b.height
        if high - low < _THINNEST * (self.section.unit + abs(low)):
            return None
        if not a.sense and not b.sense:
            shared = [x for x, y in zip(a.limit_sets, b.limit_sets, strict=True) if x == y]
            if a.limit_sets == b.limit_sets or any(
                isinstance(x, SingularPoint) or x in _OUTSIDE for x in shared
            ):
                return None
        elif not b.sense and b.limit_sets[0] is None and _leaves(b):
            if a.sense > 0 and self.follow(a.height, -1).limit_sets == b.limit_sets[1:]:
                return None
        elif a.kind == b.kind and not a.limit_sets and self._described(a, b):
            return None
        return low, high

    def _between(self, a: Lap, b: Lap) -> Iterator[Lap]:
        if (ends := self._open(a, b)) is not None:
            base = self.section.base
            height = base + math.sqrt((ends[0] - base) * (ends[1] - base))
            middle = self.lap(height, hasty=not a.sense and not b.sense)
            yield from self._between(a, middle)
            yield middle
            yield from self._between(middle, b)

    def _samples(self) -> list[Lap]:
        anchor, line, base, unit, first = self.section
        span = line.high - line.low
        nearest = NEAREST * min(
            unit * (self.phase_plane.reach(anchor) / self.phase_plane.size).max(), span, unit
        )
        offsets = np.geomspace(nearest, span * (1 - 1e-6), int(2.5 * math.log(span / nearest)) + 2)
        laps: list[Lap] = []
        for height in line.low + offsets[::-1]:
            if not laps or not laps[-1].image < height:
                laps.append(self.lap(height, hasty=not laps or not laps[-1].sense))
        # The exact stability of the anchor can tell of a cycle that is smaller still.
        inward = -1 if anchor.attracts(1) else int(anchor.attracts(-1))
        while first and self._sign(laps[-1]) == -inward != 0:
            if (nearest := (laps[-1].height - base) / 4) < 1e-11 * unit:
                break
            laps.append(self.lap(base + nearest))
        innermost = next((self._sign(lap) for lap in reversed(laps) if self._sign(lap)), 0)
        if first and innermost == -inward != 0:
            self.reasons.append(f"a cycle round {anchor} may be too small for floating point")
        laps.reverse()
        return [lap for a, b in pairwise(laps) for lap in (a, *self._between(a, b))] + laps[-1:]

    def settled(self, lap: Lap, low: float, high: float, sense: int, tolerance: float) -> Lap:
        """Newton's method in a bracket, in the sense of time that makes the fixed point attract."""
        slack = 10 * _THINNEST * (self.section.unit + abs(low))
        for _ in range(60):
            lap = self.lap(lap.height, sense, tolerance)
            if not lap.sense:
                break
            low, high = (lap.height, high) if sense * lap.drift > 0 else (low, lap.height)
            step = (lap.image - lap.height) / (1 - lap.slope) if lap.slope != 1 else math.inf
            if abs(lap.drift) < 0.01 * self._noise(lap) and lap.sense == sense:
                break
            inside = lap.sense == sense and low - slack < lap.height + step < high + slack
            height = lap.height + step if inside else (low + high) / 2
            if abs(height - lap.height) < 1e-5 * slack:
                break
            lap = lap._replace(height=height)
        return lap

    def _confirmed(self, lap: Lap) -> bool:
        """Whether other steps give the same displacement, as they do not where it is error."""
        again = self.follow(lap.height, lap.sense, 30 * FINE)
        return abs(lap.drift) > 1e-6 or abs(again.drift - lap.drift) < 0.5 * abs(lap.drift)

    def _crossing(self, a: Lap, b: Lap) -> Iterator[FixedPoint]:
        sense = self._sign(a)
        lap = self.settled(a if sense > 0 or not b.sense else b, a.height, b.height, sense, FINE)
        # A displacement can change its sign by a jump, where a separatrix crosses the section.
        if lap.period > 0 and abs(lap.drift) < 1e4 * self._noise(lap):
            spread = 0.05 * self._noise(lap) / max(abs(1 - lap.slope), 1e-300)
            yield FixedPoint(lap, sense > 0, min(spread, b.height - a.height))
        elif a.kind == b.kind:
            where = shown(
                self.phase_plane.flow.natural(np.array([self.section.line.level, a.height]))
            )
            self.reasons.append(f"a cycle near {where} is too sensitive for floating point")

    def _touching(self, a: Lap, b: Lap) -> Iterator[FixedPoint]:
        if a.kind == b.kind and (a.slope - 1) * (b.slope - 1) < 0:
            height = brentq(lambda h: self.follow(h, a.sense).slope - 1, a.height, b.height)
            yield FixedPoint(self.follow(height, a.sense), None, (b.height - a.height) / 2)

    def _least_dip(self, laps: list[Lap]) -> float:
        """The least local minimum of the displacement, in logarithms of heights over the base."""
        base, found = self.section.base, [math.inf]
        for (sign, *_), run in groupby(laps, lambda lap: (self._sign(lap), lap.sense)):
            ratios = [(lap.image - base) / (lap.height - base) for lap in run]
            sizes = abs(np.log(np.maximum(ratios, 1e-300)))
            if sign:
                rims = np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1]
                found += sizes[sizes < 0.9 * np.minimum(*rims)].tolist()
        return min(found)

    def fixed_points(self) -> Iterator[FixedPoint]:
        last, quiet, laps = None, list[Lap](), self._samples()
        self.bottleneck = self._least_dip(laps)
        for lap in laps:
            if lap.sense and not self._sign(lap):
                quiet.append(lap)
                base = self.section.base
                self.neutral |= bool(lap.height - base > max(3 * (quiet[0].height - base), 0.1))
                continue
            if last is not None and lap.sense:
                crossing = self._sign(last) != self._sign(lap)
                wide = quiet and quiet[-1].height - quiet[0].height > 0.2 * (
                    quiet[0].height - self.section.base
                )
                if (crossing or quiet) and not wide and all(map(self._confirmed, (last, lap))):
                    yield from (self._crossing if crossing else self._touching)(last, lap)
            last, quiet = lap if lap.sense else None, []
