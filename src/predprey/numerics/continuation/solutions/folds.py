"""Cycles that meet one more condition, as nodes of a path in two parameters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from predprey.numerics.continuation.arclength import Lost
from predprey.numerics.continuation.solutions.periodic import PeriodicSolution
from predprey.numerics.continuation.solutions.segments import left, run_to
from predprey.numerics.integrate.flows import CrossSection, Flow

CONNECTION, UNRESOLVED = "connection", "unresolved"


class _ConstrainedCycle(PeriodicSolution):
    """A cycle with the derivatives of its exponent and period, so that a condition can fix one."""

    shortest = 1e-5

    def _carried(self, origin: np.ndarray, flow: Flow) -> tuple[np.ndarray, np.ndarray]:
        """A point that moves with an equilibrium or a slow manifold, the more the nearer it is.

        It keeps its velocity as well as it can against a spring. Also gives its derivatives.
        """
        unit = np.where(flow.logs, 1, self.box.size)
        velocity, slopes = self.flow.linearised(origin)
        weights = (slopes[:, :2] * unit / unit[:, None] ** 2).T
        spring, z = np.diag(((velocity / unit / 0.2) ** 2).sum() / unit), origin
        for _ in range(8):
            f, slopes = flow.linearised(z)
            force = weights @ (f - velocity) + spring @ (z - origin)
            stiffness = weights @ slopes[:, :2] + spring
            moves = -np.linalg.solve(stiffness, np.column_stack([force, weights @ slopes[:, 2:]]))
            z = z + moves[:, 0]
            if abs(moves[:, 0] / unit).max() < 1e-10:
                return z, moves[:, 1:]
        raise Lost

    def _placed(self, flow: Flow) -> tuple[np.ndarray, np.ndarray, CrossSection]:
        z, drift = self._carried(self._origin, flow)
        there = z if len(self._senses) == 1 else self._carried(self._meeting, flow)[0]
        k, _, sense, low, high = self._end
        shift = (there - self._meeting)[1 - k]
        return z, drift, CrossSection(k, there[k], sense, low + shift, high + shift)

    def _measures(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gap between the segments, the exponent and the period, and their derivatives."""
        flow = self.box.exponent_flow.at(self.box.values(u[1:]))
        z, drift, section = self._placed(flow)
        shift = np.eye(2)[1 - self._start.state] * left(self._start) * self._scale
        start = np.zeros((len(u) + 1, 3))
        start[:, :2] = z + u[0] * shift, shift, *drift.T
        ends = []
        for sense in (1, -1):
            rows, time = start, 0.0
            if sense in self._senses:
                run = run_to(flow, start.ravel(), 3 * sense * self.period, section, self.amplitude)
                rows, time = run.z.reshape(-1, 3), run.t
            f, slopes = flow.linearised(rows[0, :2])
            # A displaced orbit comes to the section a little sooner or later.
            lags = np.append(0, rows[1:, section.state] / f[section.state])
            rows = np.column_stack([rows, np.eye(len(rows))[0] * time])
            ends.append(rows - np.outer(lags, [*f, np.trace(slopes), 1]))
        found = (ends[0] - ends[1])[:, [1 - section.state, 2, 3]] * [left(section), 1, 1]
        return found[0], found[1:].T * np.append(1, self.box.stretch(flow.values))


class CycleFold(_ConstrainedCycle):
    """A fold of cycles: a cycle whose exponent is zero."""

    least = 8

    def equations(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        measures, slopes = self._measures(u)
        return measures[:2], slopes[:2]

    def ending(self, earlier: Sequence[PeriodicSolution]) -> str | None:
        clinging = self.amplitude > 1e3  # to an axis
        near = clinging or self.samples.clearances().min() < 1e-6
        return CONNECTION if near else super().ending(earlier)

    def dead_end(self) -> str | None:
        return CONNECTION if self.samples.clearances().min() < 1e-4 else None


class LongCycle(_ConstrainedCycle):
    """A cycle so slow that it stands for one of infinite period.

    It keeps its exponent, and with that its distance from what it is about to become.
    """

    def equations(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        measures, slopes = self._measures(u)
        return measures[:2] - [0, self.exponent], slopes[:2]

    @cached_property
    def marks(self) -> np.ndarray:
        sizes = np.arcsinh(self.extremes / self.box.size).ravel()
        return np.concatenate([self.box.marks(self.q), sizes / 0.1])

    @cached_property
    def shortfall(self) -> float:
        """How far the parameters would move if the period grew as much again."""
        gap, _, period = self._measures(self.u)[1]
        return float(abs(gap[0] * self.period / period[0]) / np.hypot(*gap[1:]))

    def margins(self) -> dict[str, float]:
        return super().margins() | {UNRESOLVED: 1e-3 - self.shortfall}

    def ending(self, earlier: Sequence[PeriodicSolution]) -> str | None:
        return None
