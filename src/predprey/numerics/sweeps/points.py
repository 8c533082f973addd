"""The equilibria, cycles and attractors at one point of a sweep, as plain data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from predprey.analysis.kinds import Kind
from predprey.derivation import Recorder, Words, words
from predprey.errors import PredpreyError, Undecided
from predprey.model import Model
from predprey.numerics.equilibria.choice import equilibria
from predprey.numerics.equilibria.singular_points import coordinates
from predprey.numerics.planar.cycles import STABILITY
from predprey.numerics.planar.limit_sets import LimitSets
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import shown
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax.names import ByName


class EquilibriumRecord(NamedTuple):
    """An equilibrium at one point of a sweep."""

    point: tuple[float, ...]
    kind: Kind | None
    stable: bool | None
    positive: bool

    def __str__(self) -> str:
        return f"{self.kind or 'undecided'} {shown(self.point, 8)}"


class CycleRecord(NamedTuple):
    """A limit cycle at one point of a sweep, with the least and greatest value of each state."""

    period: float
    multiplier: float
    stable: bool | None
    minimum: tuple[float, ...]
    maximum: tuple[float, ...]

    def __str__(self) -> str:
        return f"{STABILITY[self.stable]} cycle of period {shown(self.period, 8)}"


class PoleRecord(NamedTuple):
    """A point where the field is undefined, to which an open set of orbits tends."""

    point: tuple[float, ...]

    def __str__(self) -> str:
        return f"pole {shown(self.point, 8)}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SweepPoint(Result):
    """What was found at some `values`. `cycles` is None where they were not sought.

    A point that failed has a `reason`, and whatever was found before that.
    """

    _numerical = True
    values: Mapping[str, Any]
    equilibria: tuple[EquilibriumRecord, ...] = ()
    cycles: tuple[CycleRecord, ...] | None = None
    _poles: tuple[PoleRecord, ...] = ()

    @property
    def attractors(self) -> tuple[EquilibriumRecord | CycleRecord | PoleRecord, ...]:
        """The stable equilibria and cycles, and the poles that attract, as in ratio dependence."""
        found: list[Any] = [*self.equilibria, *(self.cycles or ())]
        return *(item for item in found if item.stable), *self._poles

    def _summary(self) -> list[Words]:
        place = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        found = "; ".join(map(str, self.attractors)) or "no attractor was found"
        return [words("{}: {}", place, found)]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("Numerically, at {}.", self._summary()[0])


def failed(values: Mapping[str, Any], error: BaseException) -> SweepPoint:
    own = isinstance(error, PredpreyError | Undecided)
    reason = str(error).rstrip(".") if own else f"{type(error).__name__}: {error}"
    return SweepPoint(values=ByName(values), _reason=reason)


def _attracting_poles(fates: LimitSets) -> Iterator[PoleRecord]:
    """The poles to which two neighbours in a fan of near points both tend."""
    land = fates.land
    slopes = np.geomspace(1e-3, 1e3, 13)
    fan = np.column_stack([np.ones(13), slopes]) / np.hypot(1, slopes)[:, None]
    for rest in (rest for rest in land.rests if rest.pole):
        rays = np.vstack([fan * signs for signs in ((1, 1), (-1, 1), (-1, -1), (1, -1))])
        starts = land.flow.working(rest.point + 1e-4 * land.reach(rest) * rays)
        drawn = np.array([fates.of(z) is rest for z in starts if np.isfinite(z).all()])
        if (drawn[1:] & drawn[:-1]).any():
            yield PoleRecord(tuple(rest.point.tolist()))


def _census(model: Model, values: Mapping[str, Any], cycles: bool) -> SweepPoint:
    fixed = model.at(values)
    fates = LimitSets(PhasePlane(fixed)) if cycles else None
    found = fates.land.equilibria if fates else equilibria(fixed)
    loops = fates.cycles if fates else None
    return SweepPoint(
        values=ByName(values),
        equilibria=tuple(
            EquilibriumRecord(tuple(coordinates(e).tolist()), e.kind, e.stable, e.positive)
            for e in found
        ),
        cycles=None
        if loops is None
        else tuple(
            CycleRecord(c.period, c.multiplier, c.stable, *map(tuple, ends.tolist()))
            for c in loops
            for ends in [np.array([c.orbit.min(axis=0), c.orbit.max(axis=0)])]
        ),
        _poles=tuple(_attracting_poles(fates)) if fates else (),
        _reason=found.reason or (None if loops is None else loops.own_reason),
    )


def censuses(
    model: Model, points: Sequence[Mapping[str, Any]], cycles: bool, timeout: float | None
) -> list[SweepPoint]:
    """A worker's job. A point that fails, for whatever reason, does not take the others with it."""
    found = []
    for values in points:
        try:
            with time_limit(timeout), np.errstate(all="ignore"):
                found.append(_census(model, values, cycles))
        except Exception as error:
            found.append(failed(values, error))
    return found
