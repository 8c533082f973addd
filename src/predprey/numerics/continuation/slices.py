"""Everything that happens as one parameter changes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from predprey.algebra.budget import check_time
from predprey.analysis.bifurcation_points import BifurcationPoint, bifurcation_points
from predprey.analysis.kinds import Bifurcation, Kind
from predprey.errors import ModelError
from predprey.model import Model
from predprey.numerics.continuation.arclength import BOUNDARY, Lost, Node, Path, walk
from predprey.numerics.continuation.box import Box, rounded
from predprey.numerics.continuation.connections import Connection, connections_near, loops_near
from predprey.numerics.continuation.periodic import (
    CENTRE,
    ENDLESS,
    SHRUNK,
    Periodic,
    born_at,
    through,
)
from predprey.numerics.continuation.steady import (
    AT_INFINITY,
    AT_POLE,
    BRANCH_POINT,
    Condition,
    Steady,
    conditions,
    crossing,
)
from predprey.numerics.cycles import search
from predprey.numerics.equilibria import equilibria
from predprey.numerics.landscape import INFINITY, Landscape
from predprey.numerics.reading import shown
from predprey.numerics.rests import coordinates
from predprey.system import System

FOLD, LOOP = "fold of cycles", "saddle-node loop"

_PATIENCE = 10.0  # seconds for the exact points of one kind, after which sign changes must do


@dataclass(eq=False)
class Event:
    """A bifurcation at a node, with its `exact` form and its `condition` where they are known."""

    kind: str
    node: Any
    condition: Condition | None = None
    exact: BifurcationPoint | None = None


def exact_points(model: Model) -> Iterator[tuple[BifurcationPoint, np.ndarray, np.ndarray]]:
    """The isolated bifurcation points that algebra gives, each with its state and values."""
    if not isinstance(model._rational, System) or len(model.states) != 2:
        return
    for kind in Bifurcation:
        if kind.codimension == len(model._names):
            with suppress(ModelError):
                for point in bifurcation_points(model, kind, timeout=_PATIENCE):
                    numbers = np.array([float(x) for x in point._numbers])
                    yield point, numbers[:2], numbers[2 : 2 + len(model._names)]
            check_time()


def exact_events(box: Box) -> Iterator[Event]:
    for point, state, own in exact_points(box.model):
        values = box.held.copy()
        values[box.free] = own
        if (values > 0)[box.low > 0].all() and box.margin(box.coordinates(values)) >= 0:
            yield Event(point.kind, Steady.near(box, state, values), exact=point)


def merge(events: list[Event], new: Event, within: float = 1e-4) -> Event:
    """Add an event unless it is listed. Returns the one that is."""
    for event in events:
        a, b = event.node.marks, new.node.marks
        if event.kind == new.kind and len(a) == len(b) and abs(a - b).max() < within:
            event.condition = event.condition or new.condition
            return event
    events.append(new)
    return new


class Slice:
    """The `steady` and `periodic` paths in a box with one free parameter, and their `events`."""

    def __init__(self, box: Box) -> None:
        self.box, [self.k] = box, box.free
        self.name = box.field.model._names[self.k]
        self.steady: list[Path] = []
        self.periodic: list[Path] = []
        self.events: list[Event] = []
        self.ends: dict[tuple[Path, int], Event] = {}
        self.doubts: list[str] = []

    def place(self, node: Node) -> str:
        return f"{self.name} = {shown(node.values[self.k])}"

    def _samples(self, least: int, grid: int) -> list[float]:
        """Short decimals: `least` between any two events, and enough to make up a `grid`."""
        box, k = self.box, self.k
        cuts = sorted({box.low[k], box.high[k], *(e.node.values[k] for e in self.events)})
        found = []
        for a, b in pairwise(cuts):
            count = max(least, round(grid * (b - a) / (box.high[k] - box.low[k])))
            gap = (b - a) / count
            if gap > 1e-9 * abs(b):
                found += [rounded(a + (j + 0.5) * gap, 0.2 * gap) for j in range(count)]
                if grid > 1 and 0 < 30 * a < gap:
                    found += [rounded(x, 0.2 * x) for x in np.geomspace(a, gap / 2, 4)[1:3]]
        return [x for x in sorted(found) if box.admits(self._values(x)) > 0]

    def _values(self, value: float) -> np.ndarray:
        return self.box.holding(self.k, value).held

    def follow_equilibria(self) -> None:
        """Every path has a point between any two exact events, so samples there find them all."""
        self.events += exact_events(self.box)
        samples = self._samples(1, 1 if self.events else 5)
        pending = list(samples)
        for value in pending:
            for seed in self._seeds(value):
                if not any(path.face == seed.face and path.holds(seed) for path in self.steady):
                    path = Path.through(seed)
                    if path.ends == (None, None) and value in samples:
                        pending.append(value + 1e-3 * (abs(value) or 1))  # two branches cross there
                        continue
                    self.steady.append(path)
                    for level in samples:
                        path.mark(lambda node, level=level: node.values[self.k] - level, 1e-9)
                    self._detect(path)
        for path in self.steady:
            self._detect_exits(path)
        # Algebra lists every double equilibrium among the saddle-nodes, a pitchfork too.
        crossings = [e.node.q for e in self.events if e.kind == BRANCH_POINT]
        self.events = [
            e
            for e in self.events
            if e.kind != Bifurcation.SADDLE_NODE
            or e.condition
            or all(abs(e.node.q - q) > 1e-5 for q in crossings)
        ]

    def _seeds(self, value: float) -> Iterator[Steady]:
        try:
            found = equilibria(self.box.model.at({self.name: value}))
        except ModelError:
            return
        check_time()
        for e in found:
            if e.kind != Kind.NON_ISOLATED:
                try:
                    yield Steady.near(self.box, coordinates(e), self._values(value)).settled()
                except Lost:
                    self.doubts.append(f"the equilibrium {shown(coordinates(e))} was not followed")

    def _detect(self, path: Path) -> None:
        field = self.box.field
        for condition in conditions(field, path.seed.face):
            for node in path.mark(lambda n, c=condition: n.test(c.register), 1e-9):
                kind = condition.kind
                if node.margins().get(BOUNDARY, 1.0) < 1e-4:
                    continue  # it is the end of the path that makes the test zero
                if kind == Bifurcation.SADDLE_NODE and not path.turns_at(node):
                    merge(
                        self.events,
                        Event(BRANCH_POINT, node, crossing(field, path.face, self.k)),
                        1e-2,
                    )
                elif all(node.test(guard) > 1e-9 for _, guard in condition.guards):
                    merge(self.events, Event(kind, node, condition))

    def _detect_exits(self, path: Path) -> None:
        """Where an equilibrium leaves the domain, other than through one on an invariant axis."""
        box = self.box
        for end, node in zip(path.ends, (path.nodes[0], path.nodes[-1]), strict=True):
            sizes = np.ma.array(
                abs(node.point) / box.size, mask=np.isin(range(box.field.n), path.face)
            )
            if end == INFINITY and abs(node.tangent[-1]) < 1e-3:
                self.events.append(
                    Event(AT_INFINITY, node, node.pinned(AT_INFINITY, int(sizes.argmax())))
                )
            elif (
                end == BOUNDARY
                and not box.field.invariant[k := int(sizes.argmin())]
                and sizes[k] < 1e-9
            ):
                kind = Bifurcation.TRANSCRITICAL
                merge(self.events, Event(kind, node, Condition(kind, k)))
            elif end == BOUNDARY and not any(abs(e.node.q - node.q) < 1e-5 for e in self.events):
                near = path.where(lambda n, k=k: n.point[k] - 1e-7 * box.size[k])
                node = min(near, key=lambda n: abs(n.q - node.q), default=node)
                self.events.append(Event(AT_POLE, node, node.pinned(AT_POLE, k)))

    def _equilibria_near(self, q: np.ndarray) -> list[Steady]:
        """The equilibria at a parameter, roughly."""
        found = []
        for path in self.steady:
            rows = np.array([node.u for node in path.nodes])
            gaps = rows[:, -1] - q
            for j in np.flatnonzero((gaps[1:] > 0) != (gaps[:-1] > 0)):
                part = gaps[j] / (gaps[j] - gaps[j + 1])
                found.append(path.seed.moved(rows[j] + part * (rows[j + 1] - rows[j])))
        return found

    def _listed(self, found: Iterable[Connection]) -> list[Event]:
        check_time()
        inside = (node for node in found if min(node.margins().values()) >= 0)
        return [merge(self.events, Event(node.kind, node), node.blur) for node in inside]

    def seek_connections(self, grid: int) -> None:
        places = [
            self.box.coordinates(self._values(x))
            for x in self._samples(3 if grid > 10 else 2, grid)
        ]
        edges = [self.box.edges[0], *places, self.box.edges[1]]
        for before, q, after in zip(edges, places, edges[2:], strict=False):
            reach = 2 * max(q - before, after - q)[0]
            self._listed(connections_near(self._equilibria_near(q), reach))

    @property
    def hopf_points(self) -> list[Event]:
        return [e for e in self.events if e.kind == Bifurcation.HOPF and e.condition]

    def follow_cycles(self) -> None:
        for hopf in self.hopf_points:
            if hopf not in self.ends.values():
                try:
                    first = born_at(hopf.node)
                except Lost:
                    self.doubts.append(
                        f"no cycle was found near the Hopf point at {self.place(hopf.node)}"
                    )
                    continue
                stretches, end = walk(first, first.outward)
                if end == CENTRE:
                    self.events.append(Event(CENTRE, hopf.node))
                    continue
                path = Path(stretches, (SHRUNK, end), first)
                self.ends[path, 0] = hopf
                self._add(path)

    def seek_cycles(self) -> None:
        """Follow the cycles that a search between the events finds on no path yet."""
        for value in self._samples(1, 1):
            if any(
                not e.face for e in self._equilibria_near(self.box.coordinates(self._values(value)))
            ):
                for cycle in search(Landscape(self.box.model.at({self.name: value}))):
                    try:
                        node = through(self.box, self._values(value), cycle)
                    except Lost:
                        self.doubts.append(f"a cycle at {self.name} = {value} was not followed")
                        continue
                    if not any(path.holds(node) for path in self.periodic):
                        self._add(Path.through(node))
                check_time()

    def _add(self, path: Path) -> None:
        self.periodic.append(path)
        self.events += [Event(FOLD, node) for node in path.mark(lambda n: n.exponent, 1e-9)]
        for side in (0, -1):
            node = path.nodes[side]
            if path.ends[side] == ENDLESS:
                loop = self._loop(node)
                self.ends[path, -side] = loop or merge(self.events, Event(ENDLESS, node), 3.0)
            elif path.ends[side] is None and (loop := self._loop(node)):
                self.ends[path, -side] = loop  # too slow to be followed all the way to it
            elif path.ends[side] == SHRUNK and (
                hopf := nearest(self.hopf_points, node, node.extremes.mean(axis=0))
            ):
                self.ends.setdefault((path, -side), hopf)

    def _loop(self, node: Periodic) -> Event | None:
        """The connection that a cycle has all but become."""
        orbit = node.flow.natural(node.course.z)

        def touches(point: np.ndarray, within: float = 0.01) -> bool:
            return bool(abs((orbit - point) / np.ptp(orbit, axis=0)).max(axis=1).min() < within)

        near = connections_near(self._equilibria_near(node.q), 1e-3)
        for event in self._listed(chain(loops_near(node), near)):
            rows = event.node.orbit
            if touches(rows[0]) and touches(rows[-1]) and all(touches(p, 0.2) for p in rows[::8]):
                return event
        for event in self.events:
            fold = event.kind == Bifurcation.SADDLE_NODE
            if fold and abs(event.node.q - node.q) < 1e-6 and touches(event.node.point):
                return merge(self.events, Event(LOOP, event.node))
        return None


def nearest(events: list[Event], node: Node, point: np.ndarray) -> Event | None:
    """The event, if any, within a step of a node that has shrunk to a point."""
    here = Steady.near(node.box, point, node.values).marks
    gaps = [abs(e.node.marks - here).max() if len(e.node.marks) == len(here) else 9 for e in events]
    return events[int(np.argmin(gaps))] if events and min(gaps) < 1 else None
