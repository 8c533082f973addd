"""Continuation in one or two parameters, with no starting guess."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from predprey.derivation import Recorder, Table, Words, listing, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.model.requirements import checked
from predprey.numerics.continuation.arclength import Path
from predprey.numerics.continuation.box import ParameterBox
from predprey.numerics.continuation.planes import ParameterPlane
from predprey.numerics.continuation.ranges import choose_box
from predprey.numerics.continuation.results import (
    BifurcationCurve,
    CycleBranch,
    EquilibriumBranch,
    label,
    special,
)
from predprey.numerics.continuation.slices import Slice
from predprey.numerics.reading import shown
from predprey.progress import working
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax.names import ByName


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Continuation(Result):
    """What was found within the `ranges`.

    With one parameter there are branches of `equilibria`, `branches` of cycles and their
    bifurcation `points`. With two there are bifurcation `curves`, and `points` of codimension two.
    A point that algebra gives is exact.
    """

    _numerical = True
    ranges: Mapping[str, tuple[float, float]]
    points: tuple[Any, ...]
    equilibria: tuple[EquilibriumBranch, ...] = ()
    branches: tuple[CycleBranch, ...] = ()
    curves: tuple[BifurcationCurve, ...] = ()
    _box: ParameterBox

    @property
    def reason(self) -> str | None:
        parts = *self.equilibria, *self.branches, *self.curves
        return self._reason or next((part.reason for part in parts if part.reason), None)

    def _searched(self) -> Words:
        ranges = [f"{name} from {low:g} to {high:g}" for name, (low, high) in self.ranges.items()]
        planar = "" if self._box.flow else " Cycles are followed only in the plane."
        return words("Followed numerically, with {}.{}", listing(ranges), planar)

    def _summary(self) -> list[Words]:
        parts = *self.points, *self.branches, *self.curves
        lines = [part._summary()[0] for part in parts] or [words("No bifurcation was found.")]
        return [*lines, self._searched()]

    def _explain(self, recorder: Recorder) -> None:
        names = self._box.field.model.parameters
        header = ("bifurcation",), *((name,) for name in names), ("error",)
        rows = tuple(
            (
                (label(point.kind),),
                *((shown(point.values[name], 8),) for name in names),
                (shown(point.error, 1) if point.evidence == "numerical" else "rounding",),
            )
            for point in self.points
        )
        recorder.say(
            "{} The search is no proof that nothing else happens.",
            self._searched(),
            table=Table(header, rows) if rows else None,
        )
        for part in (*self.branches, *self.curves):
            recorder.say("There is a {}.", part._summary()[0])


def _follow(work: Slice | ParameterPlane, cycles: bool) -> None:
    if isinstance(work, ParameterPlane):
        work.follow(cycles=cycles)
        return
    work.follow_equilibria()
    if cycles:
        work.follow_cycles()
        work.seek_connections(24)
        work.checkpoints.check_cycles(thorough=True)


def explore(model: Model, ranges: Any, diffusion: Any, caller: str) -> Continuation:
    with np.errstate(all="ignore"), working("Continuation"):
        box, chosen = choose_box(checked(model, caller), ranges, diffusion, caller)
        work = Slice(box) if len(chosen) == 1 else ParameterPlane(box)
        try:
            _follow(work, box.flow is not None)
        except Undecided as error:
            work.doubts.insert(0, error.reason)
    points = {
        event: special(event) for event in sorted(work.events, key=lambda e: e.node.values[0])
    }

    def followed(path: Path) -> dict[str, Any]:
        ends = (work.ends.get((path, side)) for side in (0, 1))
        both = tuple(points[e] if e else word for e, word in zip(ends, path.ends, strict=True))
        return {"_path": path, "ends": both}

    parts: dict[str, Any]
    if isinstance(work, ParameterPlane):
        parts = {
            "curves": tuple(
                BifurcationCurve(kind=kind, **followed(path)) for kind, path in work.curves
            )
        }
    else:
        parts = {
            "equilibria": tuple(EquilibriumBranch(**followed(path)) for path in work.steady),
            "branches": tuple(CycleBranch(**followed(path)) for path in work.periodic),
        }
    return Continuation(
        ranges=ByName(chosen),
        points=tuple(points.values()),
        _box=box,
        _reason=next(iter(work.doubts), None),
        **parts,
    )


def continuation(model: Model, ranges: Any = None, *, timeout: float | None = None) -> Continuation:
    """Follow equilibria, cycles and connections as the model's one or two parameters change.

    `ranges` maps a parameter to its `(low, high)`; by default they hold every local bifurcation.

    >>> from predprey import Model
    >>> model = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})
    >>> [branch] = continuation(model, {"K": (0, 5)}).branches
    >>> branch
    branch of cycles from the Hopf point at K = 3 to the edge of the range at K = 5
    >>> [cycle] = branch.at(K=4)
    >>> round(cycle.period, 6)
    18.436294
    """
    with time_limit(timeout):
        return explore(model, ranges, None, "continuation")
