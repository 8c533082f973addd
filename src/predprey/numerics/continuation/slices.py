"""Everything that happens as one parameter changes."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, pairwise

import numpy as np

from predprey.analysis.kinds import Bifurcation
from predprey.numerics.continuation.arclength import CurvePoint, Lost, SolutionPath, walk
from predprey.numerics.continuation.box import ParameterBox, rounded
from predprey.numerics.continuation.detection import bifurcations, exits, sharpened, side_seeds
from predprey.numerics.continuation.events import FOLD, LOOP, Event, merge, nearest
from predprey.numerics.continuation.solutions.connections import (
    ConnectingOrbit,
    connections_near,
    loops_near,
)
from predprey.numerics.continuation.solutions.periodic import (
    CENTRE,
    ENDLESS,
    SHRUNK,
    PeriodicSolution,
    born_at,
)
from predprey.numerics.continuation.solutions.steady import BRANCH_POINT, EquilibriumSolution
from predprey.numerics.planar.periodic_orbits import Cycle
from predprey.numerics.reading import shown
from predprey.runtime.budget import check_time


class Slice:
    """The `steady` and `periodic` paths in a box with one free parameter, and their `events`."""

    def __init__(self, box: ParameterBox) -> None:
        self.box, [self.k] = box, box.free
        self.name = box.field.model.parameter_names[self.k]
        self.steady: list[SolutionPath] = []
        self.periodic: list[SolutionPath] = []
        self.events: list[Event] = []
        self.ends: dict[tuple[SolutionPath, int], Event] = {}
        self.reasons: list[str] = []

    def location(self, node: CurvePoint) -> str:
        return f"{self.name} = {shown(node.values[self.k])}"

    def values(self, value: float) -> np.ndarray:
        """The values of all the parameters, given that of the free one."""
        return self.box.holding(self.k, value).held

    def admitted(self, values: Iterable[float]) -> list[float]:
        """Those values that lie in the range and meet the assumptions."""
        low, high = self.box.low[self.k], self.box.high[self.k]
        return [x for x in values if low <= x <= high and self.box.admits(self.values(x)) > 0]

    def cuts(self) -> list[float]:
        """The ends of the range, and the distinct values of the events."""
        low, high = self.box.low[self.k], self.box.high[self.k]
        cuts = sorted({low, high, *(e.node.values[self.k] for e in self.events)})
        apart = (b for a, b in pairwise(cuts) if b - a > 1e-9 * (b if low > 0 else high - low))
        return [cuts[0], *apart]

    def samples(self, least: int, grid: int) -> list[float]:
        """Short decimals: `least` between any two events, and enough to make up a `grid`."""
        found = []
        for a, b in pairwise(self.cuts()):
            count = max(least, round(grid * (b - a) / self.box.widths[0]))
            gap = (b - a) / count
            found += [rounded(a + (j + 0.5) * gap, 0.2 * gap) for j in range(count)]
            if grid > 1 and 0 < 30 * a < gap:
                found += [rounded(x, 0.2 * x) for x in np.geomspace(a, gap / 2, 4)[1:3]]
        return self.admitted(sorted(found))

    def complete_events(self) -> None:
        """Once the equilibria are followed, match the exact events to them and add their exits."""
        for event in self.events:
            if event.exact and not event.condition:
                self._reconcile(event)
        for path in self.steady:
            for event in exits(path, self.steady, self.events):
                merge(self.events, event)
        # Algebra lists every double equilibrium among the saddle-nodes, a pitchfork too.
        crossings = [e.node.q for e in self.events if e.kind == BRANCH_POINT]
        self.events = [
            e
            for e in self.events
            if e.kind != Bifurcation.SADDLE_NODE
            or e.condition
            or all(abs(e.node.q - q) > 1e-5 for q in crossings)
        ]

    def _reconcile(self, event: Event) -> None:
        """An exact bifurcation of a positive equilibrium must lie on a branch."""
        node = event.node
        if event.kind in (Bifurcation.SADDLE_NODE, Bifurcation.HOPF) and not self.extend(node):
            self.reasons.append(
                f"no branch was found through the bifurcation at {self.location(node)}"
            )

    def holds(self, node: EquilibriumSolution) -> bool:
        return any(path.face == node.face and path.holds(node) for path in self.steady)

    def extend(self, node: EquilibriumSolution) -> bool:
        """Follow an equilibrium unless it is on a branch. Returns whether it is on one now."""
        try:
            seed = node.settled()
        except Lost:
            return self.holds(node)
        if self.holds(seed):
            return True
        path = SolutionPath.through(seed)
        if path.ends == (None, None) and len(path.stretches) < 3:
            return False
        self.steady.append(path)
        earlier, forks = list(self.events), []
        for event in bifurcations(path):
            node, fork = event.node, event.kind == BRANCH_POINT
            event.node = sharpened(node) if fork else node
            # Another path may show a point less sharply than one path shows it twice.
            new = merge(list(earlier), event, 1e-3 if fork else 1e-4) is event
            if new and merge(self.events, event, 1e-6) is event:
                forks += [node] if fork else []
        for node in forks:
            self._switch(path, node)
        return True

    def _switch(self, path: SolutionPath, node: EquilibriumSolution) -> None:
        """Follow the branches that leave a path at a branch point."""
        try:
            stuck = [side for side in side_seeds(path, node) if not self.extend(side)]
        except Lost:
            stuck = [node]
        if stuck:
            self.reasons.append(f"a branch that begins at {self.location(node)} was not followed")

    def equilibria_near(self, q: np.ndarray) -> list[EquilibriumSolution]:
        """The equilibria at a parameter, roughly."""
        found = []
        for path in self.steady:
            rows = np.array([node.u for node in path.nodes])
            gaps = rows[:, -1] - q
            for j in np.flatnonzero((gaps[1:] > 0) != (gaps[:-1] > 0)):
                part = gaps[j] / (gaps[j] - gaps[j + 1])
                found.append(path.seed.moved(rows[j] + part * (rows[j + 1] - rows[j])))
        return found

    def _listed(self, found: Iterable[ConnectingOrbit]) -> list[Event]:
        check_time()
        inside = (node for node in found if min(node.margins().values()) >= 0)
        return [merge(self.events, Event(node.kind, node), node.blur) for node in inside]

    def seek_connections(self, grid: int) -> None:
        qs = [
            self.box.coordinates(self.values(x)) for x in self.samples(3 if grid > 10 else 2, grid)
        ]
        edges = [self.box.edges[0], *qs, self.box.edges[1]]
        for before, q, after in zip(edges, qs, edges[2:], strict=False):
            reach = 2 * max(q - before, after - q)[0]
            self._listed(connections_near(self.equilibria_near(q), reach))

    @property
    def hopf_points(self) -> list[Event]:
        return [e for e in self.events if e.kind == Bifurcation.HOPF and e.condition]

    def follow_cycles(self) -> None:
        for hopf in self.hopf_points:
            if hopf not in self.ends.values():
                try:
                    first = born_at(hopf.node)
                except Lost:
                    self.reasons.append(
                        f"no cycle was found near the Hopf point at {self.location(hopf.node)}"
                    )
                    continue
                stretches, end = walk(first, first.outward)
                if end == CENTRE:
                    self.events.append(Event(CENTRE, hopf.node))
                    continue
                path = SolutionPath(stretches, (SHRUNK, end), first)
                self.ends[path, 0] = hopf
                self._add(path)

    def has_cycle(self, value: float, cycle: Cycle) -> bool:
        """Whether a branch has this cycle's stability, period and extent at a value."""
        own = np.array([cycle.orbit.min(axis=0), cycle.orbit.max(axis=0)])
        for a, b in (pair for path in self.periodic for pair in pairwise(path.nodes)):
            if (a.values[self.k] - value) * (b.values[self.k] - value) < 0:
                part = (value - a.values[self.k]) / (b.values[self.k] - a.values[self.k])
                extent = (1 - part) * a.extremes + part * b.extremes
                period = (1 - part) * a.period + part * b.period
                close = (abs(extent - own) < 0.01 * (own[1] - own[0])).all()
                alike = min(a.exponent * cycle.exponent, b.exponent * cycle.exponent) > 0
                if close and alike and abs(period / cycle.period - 1) < 0.01:
                    return True
        return False

    def extend_cycles(self, node: PeriodicSolution) -> None:
        """Follow a cycle unless it is on a branch."""
        if any(path.holds(node) for path in self.periodic):
            return
        new = SolutionPath.through(node)
        # A seed that is all but a connection is hard to recognise, but the rest of its path is not.
        probes = [new.nodes[k * len(new.nodes) // 4] for k in (1, 2, 3)]
        if not any(all(map(path.holds, probes)) for path in self.periodic):
            self._add(new)

    def _add(self, path: SolutionPath) -> None:
        self.periodic.append(path)
        path.refine(lambda n: n.exponent, 1e-9, ends=False)
        for node in path.mark(lambda n: n.exponent, 1e-9):
            merge(self.events, Event(FOLD, node))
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

    def _loop(self, node: PeriodicSolution) -> Event | None:
        """The connection that a cycle has all but become."""
        orbit = node.flow.natural(node.samples.z)

        def touches(point: np.ndarray, within: float = 0.01) -> bool:
            return bool(abs((orbit - point) / np.ptp(orbit, axis=0)).max(axis=1).min() < within)

        near = connections_near(self.equilibria_near(node.q), 1e-3)
        known = [e for e in self.events if isinstance(e.node, ConnectingOrbit)]
        known = [e for e in known if abs(e.node.q - node.q) < 1e-3]
        for event in self._listed(chain(loops_near(node), near)) + known:
            rows = event.node.orbit
            if touches(rows[0]) and touches(rows[-1]) and all(touches(p, 0.2) for p in rows[::8]):
                return event
        for event in self.events:
            fold = event.kind == Bifurcation.SADDLE_NODE
            if fold and abs(event.node.q - node.q) < 1e-6 and touches(event.node.point):
                return merge(self.events, Event(LOOP, event.node))
        return None
