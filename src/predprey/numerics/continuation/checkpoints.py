"""Holding the branches of a slice against the analyses of single values of the parameter.

At a checkpoint the equilibria are found afresh, exactly if that is possible, and the cycles by
`cycles.search`. Whatever lies on no branch is followed from there, or else leaves a reason.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from predprey.analysis.equilibria.survey import Equilibria
from predprey.analysis.kinds import Kind
from predprey.errors import ModelError, because
from predprey.model import Model
from predprey.numerics.continuation.arclength import Lost
from predprey.numerics.continuation.box import rounded
from predprey.numerics.continuation.events import exact_events
from predprey.numerics.continuation.slices import Slice
from predprey.numerics.continuation.solutions.connections import ConnectingOrbit
from predprey.numerics.continuation.solutions.periodic import through
from predprey.numerics.continuation.solutions.steady import EquilibriumSolution
from predprey.numerics.equilibria.at_point import fixed_equilibria
from predprey.numerics.equilibria.roots import searched_equilibria
from predprey.numerics.equilibria.singular_points import coordinates
from predprey.numerics.planar.cycles import search
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import shown
from predprey.runtime.budget import check_time

_MOST_EXACT = 8  # states; the exact analysis goes through every subset of them
_GRID = 8
_ROUNDS = 4  # how often new bifurcations may call for new checkpoints
_HALVINGS = 8  # towards the value at which a pair of cycles comes nearest to being born


def equilibria_of(model: Model) -> Equilibria:
    """The equilibria at one value. With many states they are searched, to keep this quick."""
    if len(model.states) > _MOST_EXACT:
        return searched_equilibria(model, None, None)
    return fixed_equilibria(model)


class Checkpoints:
    """The values at which the branches of a slice have been checked."""

    def __init__(self, work: Slice) -> None:
        self.work, self.box = work, work.box
        self._found: dict[float, tuple[Model, Equilibria]] = {}
        self._bottlenecks: dict[float, float] = {}

    def _edges(self) -> list[float]:
        """A value just within each end of the range. A branch that has no other end passes one."""
        low, high = self.box.low[self.work.k], self.box.high[self.work.k]
        found = []
        for end, sense in ((low, 1), (high, -1)):
            gap = 1e-4 * min(high - low, end if low > 0 else math.inf)
            found.append(rounded(end + sense * gap, 0.5 * gap))
        return self.work.admitted(found)

    def _unchecked(self, done: Any) -> list[float]:
        """A value between any two bifurcations that have none of those `done` well between them."""
        found = []
        for a, b in pairwise(self.work.cuts()):
            margin = 0.02 * (b - a)
            if not any(a + margin < value < b - margin for value in done):
                found.append(rounded((a + b) / 2, 0.2 * (b - a)))
        return self.work.admitted(found)

    def _leave_open(self, value: float, reason: str) -> None:
        where = f"at {self.work.name} = {shown(value)}"
        self.work.reasons.append(because(where + ", {}", reason))

    def _analysed(self, value: float) -> Iterator[EquilibriumSolution]:
        """The isolated equilibria at a value that is new."""
        if value in self._found:
            return
        with suppress(ModelError):
            model = self.box.model.at({self.work.name: value})
            self._found[value] = model, equilibria_of(model)
        check_time()
        if value in self._found:
            found = self._found[value][1]
            if found.own_reason:
                self._leave_open(
                    value, because("the equilibria are incomplete: {}", found.own_reason)
                )
            for e in found:
                if e.kind != Kind.NON_ISOLATED:
                    yield EquilibriumSolution.near(
                        self.box, coordinates(e), self.work.values(value)
                    )

    def _hold(self, values: list[float]) -> None:
        """Follow each equilibrium at some values, unless it is on a branch."""
        work, stuck = self.work, []
        for value in values:
            stuck += [(value, node) for node in self._analysed(value) if not work.extend(node)]
        for value, node in stuck:  # where two branches cross, neither has a tangent
            for other in work.admitted([value + 1e-3 * (abs(value) or self.box.widths[0])]):
                for near in self._analysed(other):
                    work.extend(near)
            if not work.holds(node):
                self._leave_open(value, f"the equilibrium {shown(node.point)} was not followed")

    def follow_equilibria(self) -> None:
        """Follow the equilibria at the checkpoints, and the branches that leave theirs."""
        work = self.work
        work.events += exact_events(self.box)
        self._hold(work.samples(1, 1 if work.events else 5) + self._edges())
        for _ in range(_ROUNDS):
            self._hold(self._unchecked(self._found))
        work.complete_events()

    def _search(self, value: float) -> None:
        """Follow each cycle at a value, unless it is on a branch."""
        work, values = self.work, self.work.values(value)
        if value in self._bottlenecks:
            return
        self._bottlenecks[value] = math.inf
        if all(e.face for e in work.equilibria_near(self.box.coordinates(values))):
            return
        self._hold([value])
        if value not in self._found:
            return
        found = search(PhasePlane(*self._found[value]))
        check_time()
        self._bottlenecks[value] = found.bottleneck
        if found.contradiction:
            self._leave_open(value, found.contradiction)
        for cycle in found:
            if not work.has_cycle(value, cycle):
                try:
                    work.extend_cycles(through(self.box, values, cycle))
                except Lost:
                    self._leave_open(value, f"the {cycle.name} was not followed")

    def _beside_loops(self) -> list[float]:
        """Values on both sides of each loop at which no branch ends: a loop gives birth to one."""
        work, found = self.work, []
        for event in work.events:
            if isinstance(event.node, ConnectingOrbit) and event not in work.ends.values():
                value = event.node.values[work.k]
                gap = 0.02 * min(
                    abs(c - value) for c in work.cuts() if abs(c - value) > 1e-8 * abs(value)
                )
                found += [rounded(value + sense * gap, 0.3 * gap) for sense in (1, -1)]
        return work.admitted(found)

    def _approach_bottlenecks(self) -> None:
        """Close in on where orbits nearly close, as they do beside a closed branch of cycles."""
        for _ in range(_HALVINGS):
            values = sorted(self._bottlenecks)
            gaps = [self._bottlenecks[value] for value in values]
            cuts, wanted = self.work.cuts(), []
            for k in range(len(values)):
                near = slice(max(k - 1, 0), k + 2)
                explained = any(values[near][0] < cut < values[near][-1] for cut in cuts)
                # Unless it falls by a good part of itself, it will not come down to zero.
                if gaps[k] == min(gaps[near]) < 0.8 * max(gaps[near]) and not explained:
                    wanted += [
                        rounded((a + b) / 2, 0.1 * (b - a)) for a, b in pairwise(values[near])
                    ]
            for value in self.work.admitted(wanted):
                self._search(value)

    def check_cycles(self, *, thorough: bool) -> None:
        """Search at the edges, between any two bifurcations, and beside loops.

        If `thorough`, also at bottlenecks, and on a grid if no cycle is known yet.
        """
        grid = _GRID if thorough and not self.work.periodic else 1
        for value in self.work.samples(1, grid) + self._edges():
            self._search(value)
        for value in self._beside_loops():
            self._search(value)
        if thorough:
            self._approach_bottlenecks()
        for _ in range(_ROUNDS):
            for value in self._unchecked(self._bottlenecks):
                self._search(value)
