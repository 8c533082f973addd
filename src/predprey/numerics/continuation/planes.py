"""The bifurcation curves of two parameters, seeded from slices and from the exact points."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from predprey.analysis.kinds import Bifurcation
from predprey.errors import ModelError
from predprey.numerics.continuation.arclength import Lost, Path
from predprey.numerics.continuation.box import Box, rounded
from predprey.numerics.continuation.connections import HOMOCLINIC, Connection
from predprey.numerics.continuation.periodic import SHRUNK, Turning
from predprey.numerics.continuation.slices import (
    BRANCH_POINT,
    FOLD,
    Event,
    Slice,
    exact_events,
    merge,
    nearest,
)
from predprey.numerics.continuation.steady import conditions
from predprey.numerics.reading import shown
from predprey.progress import tracked

_LEVELS = (0.03, 0.2, 0.45, 0.7, 0.97)  # where the slices lie, as parts of a range
_BORN = {Bifurcation.BOGDANOV_TAKENS: HOMOCLINIC, Bifurcation.BAUTIN: FOLD}


class Plane:
    """The `curves` in a box with two free parameters, each with its kind, and their `events`."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self.curves: list[tuple[str, Path]] = []
        self.events: list[Event] = []
        self.ends: dict[tuple[Path, int], Event] = {}
        self.doubts: list[str] = []

    def _levels(self) -> Iterator[tuple[int, float]]:
        for k, (low, high) in enumerate(zip(self.box.low, self.box.high, strict=True)):
            for part in _LEVELS:
                yield k, rounded(low + part * (high - low), 0.01 * (high - low))

    def follow(self, *, cycles: bool) -> None:
        self.events += exact_events(self.box)
        for event in list(self.events):
            for condition in conditions(self.box.field, ()):
                other = {
                    Bifurcation.CUSP: Bifurcation.HOPF,
                    Bifurcation.BAUTIN: Bifurcation.SADDLE_NODE,
                }
                if condition.kind != other.get(event.kind):
                    with suppress(Lost):
                        self._extend(
                            condition.kind, event.node.within(self.box, condition).settled()
                        )
        for k, value in tracked(list(self._levels()), "Bifurcation curves"):
            self._cut(k, value, cycles, grid=6)
        for event in list(self.events):
            if cycles and event.kind in _BORN:
                self._nurse(event)

    def _cut(self, k: int, value: float, cycles: bool, grid: int = 0) -> None:
        piece = Slice(self.box.holding(k, value))
        try:
            piece.follow_equilibria()
        except ModelError:  # the value breaks an assumption
            return
        if cycles:
            piece.follow_cycles()
            if grid:
                piece.seek_connections(grid)
        for event in piece.events:
            try:
                if (node := self._lifted(event)) is not None:
                    self._extend(event.kind, node.settled())
            except Lost:
                self.doubts.append(
                    f"the {event.kind} at {shown(event.node.values)} was not followed"
                )

    def _lifted(self, event: Event) -> Any:
        node, box = event.node, self.box
        if event.kind == BRANCH_POINT:
            raise Lost
        if event.kind == FOLD:
            return Turning(box, box.coordinates(node.values), node.course.rows)
        if isinstance(node, Connection):
            return node.within(box)
        return node.within(box, event.condition) if event.condition else None

    def _extend(self, kind: str, node: Any) -> None:
        same = (p for other, p in self.curves if other == kind and p.face == node.face)
        if any(path.holds(node) for path in same):
            return
        path = Path.through(node)
        if not path.stretches:
            return
        self.curves.append((kind, path))
        for side in (0, -1):
            if (event := self._end(kind, path.ends[side], path.nodes[side])) is not None:
                self.ends[path, -side] = event
        if kind == Bifurcation.SADDLE_NODE:
            for cusp in path.mark(lambda n: n.tangent[-2] + 0.618 * n.tangent[-1], 1e-9):
                if abs(cusp.tangent[-2:]).max() < 1e-7:
                    merge(self.events, Event(Bifurcation.CUSP, cusp), 1e-2)

    def _end(self, kind: str, end: str | None, node: Any) -> Event | None:
        if end == Bifurcation.BOGDANOV_TAKENS:
            return merge(self.events, Event(end, node), 1e-2)
        if end != SHRUNK:
            return None
        point = node.extremes.mean(axis=0) if kind == FOLD else node.ends[0].point
        return nearest([e for e in self.events if _BORN.get(e.kind) == kind], node, point)

    def _nurse(self, event: Event) -> None:
        """Slice ever nearer to a point, until the curve that it gives birth to is found."""
        box, kind = self.box, _BORN[event.kind]
        for distance in (0.5, 0.1, 0.02):
            for k, value in self._beside(event, distance):
                if any(
                    (p, side) in self.ends and self.ends[p, side] is event
                    for c, p in self.curves
                    if c == kind
                    for side in (0, 1)
                ):
                    return
                if box.low[k] < value < box.high[k]:
                    self._cut(k, value, True)
        label = Bifurcation(event.kind).label
        self.doubts.append(
            f"no {kind} curve was found from the {label} point {shown(event.node.values)}"
        )

    def _beside(self, event: Event, distance: float) -> Iterator[tuple[int, float]]:
        """Slices that cross the Hopf curve on either side of a point, some steps away."""
        for kind, path in self.curves:
            if kind == Bifurcation.HOPF and not path.face:
                centre = event.node.marks
                for node in path.where(lambda n: abs(n.marks - centre).max() - distance):  # noqa: B023
                    k = int(np.argmax(abs(node.q - event.node.q)))
                    yield k, rounded(node.values[k], 0.1 * abs(node.values - event.node.values)[k])
        yield 0, np.nan
