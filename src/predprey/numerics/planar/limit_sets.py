"""What becomes of an orbit in the plane."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate.flows import Run
from predprey.numerics.planar.cycles import STABILITY, LimitCycle, search
from predprey.numerics.planar.phase_plane import INFINITY, POLE, PhasePlane
from predprey.numerics.reading import shown
from predprey.runtime.budget import check_time

LimitSet: TypeAlias = SingularPoint | LimitCycle | str | None

CLOSED = "closed orbit"
_MOST_CROSSINGS = 2000
_AFAR = 30.0  # past all cycles and this many times the model's size, an outward spiral escapes
_SHOWN_LAPS = 10  # how long a recorded orbit goes on after its fate is known


class LimitSets:
    """The fates of orbits, forward or backward in time.

    An orbit that crosses a section twice can never cross between those two points again. So it
    tends to the next cycle that way if that goes round the same points, and so does every orbit
    between the two. Such stretches are remembered.
    """

    def __init__(self, land: PhasePlane) -> None:
        self.land, self.cycles = land, search(land)
        self._traps: dict[tuple[int, int], list[tuple[float, float, LimitSet]]] = defaultdict(list)

    def _trap(self, k: int, sense: int, before: float, now: float, route: set[int]) -> Any:
        """The fate that two crossings of a section decide, and its height there."""
        section = self.land.sections[k]
        near = 1e-9 * (section.unit + abs(now))
        heights = [(cycle, cycle._crossings[k]) for cycle in self.cycles if k in cycle._crossings]
        if abs(now - before) < (100 if self.cycles._neutral else 0.1) * near:
            on = [pair for pair in heights if abs(pair[1] - now) < 1e3 * near]
            return on[0] if on else (CLOSED, now) if self.cycles._neutral else None
        way = np.sign(now - before)
        ahead = [pair for pair in heights if way * (pair[1] - now) > -near]
        if ahead:
            cycle, height = min(ahead, key=lambda pair: way * pair[1])
            attracts = cycle.stable in (sense > 0, None)
            return (cycle, height) if attracts and set(cycle._crossings) == route else None
        far = not self.land.flow.logs[1] and now > _AFAR * self.land.size[1]
        if way > 0 and far and not self.cycles.own_reason:
            return INFINITY, np.inf
        inward = way < 0 and section.first and route == {k} and section.anchor.attracts(sense)
        return (section.anchor, section.base) if inward else None

    def _decide(self, legs: Iterator[tuple[Run, Any]], sense: int, runs: list[Run]) -> LimitSet:
        last: dict[int, tuple[int, float]] = {}
        order: list[int] = []
        for run, k in legs:
            runs.append(run)
            if not isinstance(k, int):
                return k
            height, traps = run.z[1], self._traps[k, sense]
            for low, high, fate in traps:
                if low <= height <= high:
                    return fate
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
        """The fate of a point in working coordinates; None if it is unknown."""
        check_time()
        return self._decide(self.land.travel(z, sense, tolerance=1e-11), sense, [])

    def traced(
        self, z: np.ndarray, sense: int, also: tuple[SingularPoint, ...]
    ) -> tuple[LimitSet, np.ndarray]:
        """The fate, and rows (t, z) of the orbit. It may end at one of `also`."""
        check_time()
        legs, runs = self.land.travel(z, sense, per_step=8, also=also), list[Run]()
        fate, heights = self._decide(legs, sense, runs), dict[int, float]()
        del runs[4 * _SHOWN_LAPS :]
        for _, (run, k) in zip(
            range(_SHOWN_LAPS * (len(runs) < 4 * _SHOWN_LAPS)), legs, strict=False
        ):
            runs.append(run)
            if (
                not isinstance(k, int)
                or abs(heights.get(k, np.inf) - run.z[1]) < 1e-3 * self.land.sections[k].unit
            ):
                break
            heights[k] = run.z[1]
        return fate, np.vstack([[0, *z], *(run.samples[:, :3] for run in runs)])


def public(fate: LimitSet) -> Any:
    """A fate as users see it: an equilibrium, a cycle, a word, or None."""
    if isinstance(fate, SingularPoint):
        return POLE if fate.pole else fate.source
    return fate


def described(fate: LimitSet, digits: int = 6) -> str:
    if isinstance(fate, LimitCycle):
        return f"the {STABILITY[fate.stable]} cycle through {shown(fate.orbit[0], digits)}"
    if isinstance(fate, SingularPoint):
        return f"the {'pole' if fate.pole else fate.kind} {shown(fate.point, digits)}"
    words = {"boundary": "the boundary", "infinity": "infinity", None: "an end that was not found"}
    return words.get(fate, f"a {fate}")
