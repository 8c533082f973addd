"""What becomes of an orbit in the plane."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate.flows import Run
from predprey.numerics.planar.cycles import search
from predprey.numerics.planar.periodic_orbits import LimitCycle
from predprey.numerics.planar.phase_plane import INFINITY, POLE, PhasePlane
from predprey.runtime.budget import check_time

LimitSet: TypeAlias = SingularPoint | LimitCycle | str | None

CLOSED = "closed orbit"
_MOST_CROSSINGS = 2000
_AFAR = 30.0  # past all cycles and this many times the model's size, an outward spiral escapes
_SHOWN_LAPS = 10  # how long a recorded orbit goes on after its limit set is known


class LimitSets:
    """The limit sets of orbits, forward or backward in time.

    An orbit that crosses a section twice can never cross between those two points again. So it
    tends to the next cycle that way if that goes round the same points, and so does every orbit
    between the two. Such stretches are remembered.
    """

    def __init__(self, phase_plane: PhasePlane) -> None:
        self.phase_plane, self.cycles = phase_plane, search(phase_plane)
        self._traps: dict[tuple[int, int], list[tuple[float, float, LimitSet]]] = defaultdict(list)

    def _trap(self, k: int, sense: int, before: float, now: float, route: set[int]) -> Any:
        """The limit set that two crossings of a section decide, and its height there."""
        section = self.phase_plane.sections[k]
        near = 1e-9 * (section.unit + abs(now))
        heights = [(cycle, cycle.crossings[k]) for cycle in self.cycles if k in cycle.crossings]
        if abs(now - before) < (100 if self.cycles.neutral else 0.1) * near:
            on = [pair for pair in heights if abs(pair[1] - now) < 1e3 * near]
            if on:
                return on[0]
            return (CLOSED, now) if self.cycles.neutral else None
        way = np.sign(now - before)
        ahead = [pair for pair in heights if way * (pair[1] - now) > -near]
        if ahead:
            cycle, height = min(ahead, key=lambda pair: way * pair[1])
            attracts = cycle.stable in (sense > 0, None)
            return (cycle, height) if attracts and set(cycle.crossings) == route else None
        far = not self.phase_plane.flow.logs[1] and now > _AFAR * self.phase_plane.size[1]
        if way > 0 and far and not self.cycles.own_reason:
            return INFINITY, np.inf
        inward = way < 0 and section.first and route == {k} and section.anchor.attracts(sense)
        return (section.anchor, section.base) if inward else None

    def _decide(self, segments: Iterator[tuple[Run, Any]], sense: int, runs: list[Run]) -> LimitSet:
        last: dict[int, tuple[int, float]] = {}
        order: list[int] = []
        for run, k in segments:
            runs.append(run)
            if not isinstance(k, int):
                return k
            height, traps = run.z[1], self._traps[k, sense]
            for low, high, limit_set in traps:
                if low <= height <= high:
                    return limit_set
            if k in last:
                since, before = last[k]
                if found := self._trap(k, sense, before, height, set(order[since:])):
                    if found[0] != CLOSED:
                        traps.append((min(before, found[1]), max(before, found[1]), found[0]))
                    return found[0]
            last[k] = len(order), height
            order.append(k)
            if len(order) > _MOST_CROSSINGS:
                break
        return None

    def of(self, z: np.ndarray, sense: int = 1) -> LimitSet:
        """The limit set of a point in working coordinates; None if it is unknown."""
        check_time()
        return self._decide(self.phase_plane.travel(z, sense, tolerance=1e-11), sense, [])

    def traced(
        self, z: np.ndarray, sense: int, also: tuple[SingularPoint, ...]
    ) -> tuple[LimitSet, np.ndarray]:
        """The limit set, and rows (t, z) of the orbit. It may end at one of `also`."""
        check_time()
        segments, runs = self.phase_plane.travel(z, sense, per_step=8, also=also), list[Run]()
        limit_set, heights = self._decide(segments, sense, runs), dict[int, float]()
        del runs[4 * _SHOWN_LAPS :]
        more = _SHOWN_LAPS if len(runs) < 4 * _SHOWN_LAPS else 0
        for run, k in islice(segments, more):
            runs.append(run)
            if (
                not isinstance(k, int)
                or abs(heights.get(k, np.inf) - run.z[1]) < 1e-3 * self.phase_plane.sections[k].unit
            ):
                break
            heights[k] = run.z[1]
        return limit_set, np.vstack([[0, *z], *(run.samples[:, :3] for run in runs)])


def public(limit_set: LimitSet) -> Equilibrium | LimitCycle | str | None:
    """A limit set as users see it: an equilibrium, a cycle, a word, or None."""
    if isinstance(limit_set, SingularPoint):
        return POLE if limit_set.pole else limit_set.source
    return limit_set
