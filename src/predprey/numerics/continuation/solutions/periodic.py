"""Cycles as nodes of a path, by shooting from one section to another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from predprey.numerics.continuation.arclength import BOUNDARY, CurvePoint, Lost
from predprey.numerics.continuation.box import ParameterBox
from predprey.numerics.continuation.solutions.segments import (
    OrbitSegment,
    SampledOrbit,
    follow,
    joined,
    left,
)
from predprey.numerics.continuation.solutions.steady import EquilibriumSolution
from predprey.numerics.integrate.flows import CrossSection, Flow
from predprey.numerics.planar.manifolds import across
from predprey.numerics.planar.periodic_orbits import Cycle
from predprey.numerics.planar.phase_plane import INFINITY

SHRUNK, ENDLESS, CENTRE = "shrunk", "infinite period", "centre"

_MILD = 4.0  # a rise of the spread that one segment can take
_STALLED = 1e-7  # a branch has ended once its parameter moves this much slower than its period


def _largest_rise(spread: np.ndarray, turn: float) -> tuple[int, int, float]:
    """Where the largest rise begins and ends, and its size, if a lap adds `turn`, at most 0."""
    twice = np.concatenate([spread, spread + turn])
    rises = twice - np.minimum.accumulate(twice)
    end = int(np.argmax(rises))
    return int(np.argmin(twice[: end + 1])), end, rises[end]


class PeriodicSolution(CurvePoint):
    """A cycle. Its first coordinate moves the start along a section, to the left of the flow."""

    local = True
    least: ClassVar[float] = 1  # how many times the first amplitude it takes to tell the exponent

    def __init__(self, box: ParameterBox, q: np.ndarray, rows: np.ndarray) -> None:
        """`rows` sample one lap, as in a segment."""
        self.box, self.u = box, np.concatenate([[0.0], q])
        self.flow = box.flow_at(self.values)
        self.samples = samples = SampledOrbit(self.flow, rows)
        self.period, self.exponent = float(rows[-1, 0]), float(rows[-1, 3])
        count, sense = len(rows) - 1, 1 if self.exponent <= 0 else -1
        spread = samples.spread[:-1] if sense > 0 else samples.spread[:0:-1]
        low, high, rise = _largest_rise(spread, -abs(self.exponent))
        # The jump of a relaxation cycle rises as the logarithm of its stiffness, and is no canard.
        if rise < max(_MILD, math.log1p(abs(self.exponent))):
            self._senses = [sense]
            start = end = samples.quickest(samples.speed > 0)
        else:
            self._senses = [1, -1]
            start, end = (self._beside(sense * i % count) for i in (high, low))
        self._start, self._end = samples.section(start), samples.section(end)
        self._origin, self._scale = samples.z[start], self._reach(start, self._start)
        self._meeting = samples.z[end]

    def _beside(self, i: int) -> int:
        """The quickest sample in the run round this one that has much the same spread."""
        spread = self.samples.spread
        runs = np.cumsum(abs(spread - spread[i]) > 0.7)
        return self.samples.quickest((runs == runs[i]) & (abs(spread - spread[i]) <= 0.7))

    def _reach(self, i: int, section: CrossSection) -> float:
        """How far along a section the field stays much the same."""
        samples, j = self.samples, 1 - section.state
        change = self.flow.linearised(samples.z[i])[1][:, j] / samples.unit
        return min(samples.speed[i] / (np.hypot(*change) + 1e-300), samples.width[j])

    def _placed(self, flow: Flow) -> tuple[np.ndarray, np.ndarray, CrossSection]:
        """At other values: the start, its derivatives by them, and where the segments meet."""
        return self._origin.copy(), np.zeros((2, len(flow.values))), self._end

    def _segments(
        self, u: np.ndarray, sampled: bool = False
    ) -> tuple[list[OrbitSegment], np.ndarray]:
        flow, k = self.box.flow_at(self.box.values(u[1:])), self._start.state
        z, drift, section = self._placed(flow)
        z[1 - k] += left(self._start) * self._scale * u[0]
        f = flow.rates(z)
        if not (speed := self._start.sense * f[k]) > 0:
            raise Lost
        wedges = f[0] * drift[1] - f[1] * drift[0]
        start, time = np.concatenate([z, [0], wedges]), 3 * self.period
        segments = [
            follow(flow, start, s * time, section, self.amplitude, sampled=sampled)
            for s in self._senses
        ]
        segments = [segment._replace(gain=segment.gain * speed) for segment in segments]
        if len(segments) == 1:
            offset = left(section) * z[1 - k]
            still = OrbitSegment(offset, 1.0, wedges / speed, np.array([[0, *z, 0]]))
            segments = [segments[0], still][:: self._senses[0]]
        return segments, flow.values

    def equations(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        (ahead, behind), values = self._segments(u)
        by_value = (ahead.slopes - behind.slopes)[self.box.free] * self.box.stretch(values)
        slopes = np.concatenate([[(ahead.gain - behind.gain) * self._scale], by_value])
        return np.array([ahead.offset - behind.offset]), slopes[None]

    def moved(self, u: np.ndarray) -> PeriodicSolution:
        ahead, behind = self._segments(u, sampled=True)[0]
        return type(self)(self.box, u[1:], joined(ahead.rows, behind.rows))

    @cached_property
    def extremes(self) -> np.ndarray:
        """The least and the greatest value of each state."""
        return self.flow.natural(self.samples.extremes())

    @cached_property
    def amplitude(self) -> float:
        return float((self.samples.width / np.where(self.flow.logs, 1, self.box.size)).max())

    @cached_property
    def marks(self) -> np.ndarray:
        sizes = np.arcsinh(self.extremes / self.box.size).ravel()
        logs = [math.log(self.period) / 0.2, math.log(self.amplitude) / 0.6]
        return np.concatenate([self.box.marks(self.q), logs, sizes / 0.1])

    @property
    def outward(self) -> float:
        """The sense of the tangent in which the cycle grows."""
        x, y = (self.samples.z - self._origin).T
        return float(-np.sign((x[:-1] @ y[1:] - x[1:] @ y[:-1]) * self.tangent[0]))

    def margins(self) -> dict[str, float]:
        found = super().margins()
        if self.box.field.model.domain == "quadrant" and not self.flow.logs.all():
            found[BOUNDARY] = (self.extremes[0] / self.box.size)[~self.flow.logs].min()
        return found

    def _small(self) -> float:
        """The amplitude below which the cycle is as good as the ellipse of its focus."""
        return _first_amplitude(self.flow.linearised(self.samples.z[:-1].mean(axis=0))[1][:, :2])

    def ending(self, earlier: Sequence[PeriodicSolution]) -> str | None:
        last = earlier[-1]
        if (
            self.amplitude < min(last.amplitude, 0.1)
            and self.amplitude < 4 * self.least * self._small()
        ):
            return SHRUNK
        if (abs(self.extremes) > self.box.far).any():
            return INFINITY
        slowing = math.log(self.period / last.period)
        still = abs(self.extremes - last.extremes) < 0.02 * slowing * np.ptp(self.extremes, axis=0)
        if still.all() and abs(self.q - last.q).max() < slowing * _STALLED * self.box.haste**7:
            return ENDLESS
        neutral = len(self.q) == 1 and all(abs(n.exponent) < 1e-10 for n in (self, *earlier))
        return CENTRE if neutral and len(earlier) > 6 and self.amplitude > 0.2 else None


def _first_amplitude(jacobian: np.ndarray) -> float:
    """Near a Bogdanov-Takens point the cycles stay smaller than ω² over the Jacobian's norm."""
    return 1e-2 * min(np.linalg.det(jacobian) / abs(jacobian * jacobian.T).sum(), 0.1)


def born_at(
    hopf: EquilibriumSolution, kind: type[PeriodicSolution] = PeriodicSolution
) -> PeriodicSolution:
    """A small cycle near a Hopf point, or a small fold of cycles near a Bautin point."""
    box, flow = hopf.box, hopf.box.flow_at(hopf.values)
    centre, unit = flow.working(hopf.point), np.where(flow.logs, 1, box.size)
    jacobian = flow.linearised(centre)[1][:, :2] * unit / unit[:, None]
    roots, vectors = np.linalg.eig(jacobian)
    axis = (vectors[:, 0] / vectors[np.argmax(abs(vectors[:, 0])), 0]).real * unit
    period, amplitude = 2 * math.pi / abs(roots[0].imag), _first_amplitude(jacobian)
    for shrink in (1, 0.1, 0.01):
        z = centre + shrink * kind.least * amplitude * axis
        try:
            lap = follow(flow, z, 1.3 * period, across(flow, z, abs(axis) + 1e-9), 0, sampled=True)
            return kind(box, hopf.q, lap.rows).settled()
        except Lost:
            continue
    raise Lost


def through(box: ParameterBox, values: np.ndarray, cycle: Cycle) -> PeriodicSolution:
    """The node of a cycle that a search has found."""
    flow, sense = box.flow_at(values), 1 if cycle.exponent < 0 else -1
    start = np.array([[0, *flow.working(cycle.orbit[0]), 0]])
    rows = np.vstack(
        [start, flow.run(start[0, 1:3], sense * cycle.period, per_step=6).samples[:, :4]]
    )
    return PeriodicSolution(
        box, box.coordinates(values), rows if sense > 0 else joined(start, rows)
    ).settled()
