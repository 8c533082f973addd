"""The equilibria, cycles and attractors at one point of a sweep, as plain data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from predprey.analysis.kinds import Kind
from predprey.errors import LimitError, PredpreyError, Reason, Stopped, Undecided
from predprey.model import Model
from predprey.numerics.arguments import Real
from predprey.numerics.equilibria.at_point import fixed_equilibria
from predprey.numerics.equilibria.singular_points import coordinates
from predprey.numerics.planar.limit_sets import LimitSets
from predprey.numerics.planar.periodic_orbits import STABILITY
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import shown
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax.names import ByName


class EquilibriumRecord(NamedTuple):
    """An equilibrium at one point of a sweep.

    Attributes:
        point: The coordinates.
        kind: The local phase portrait; None if it is undecided.
        stable: Asymptotic stability within the domain; None if it is undecided.
        positive: Whether it lies off the boundary of the domain.
    """

    point: tuple[float, ...]
    kind: Kind | None
    stable: bool | None
    positive: bool

    def __str__(self) -> str:
        return f"{self.kind or 'undecided'} {shown(self.point, 8)}"


class CycleRecord(NamedTuple):
    """A limit cycle at one point of a sweep.

    Attributes:
        period: The time of one lap.
        multiplier: The Floquet multiplier.
        stable: Whether it attracts; None if it seems semi-stable.
        minimum: The least value of each state.
        maximum: The greatest value of each state.
    """

    period: float
    multiplier: float
    stable: bool | None
    minimum: tuple[float, ...]
    maximum: tuple[float, ...]

    def __str__(self) -> str:
        return f"{STABILITY[self.stable]} cycle of period {shown(self.period, 8)}"


class PoleRecord(NamedTuple):
    """A point where the field is undefined, to which an open set of orbits tends.

    Attributes:
        point: The coordinates.
    """

    point: tuple[float, ...]

    def __str__(self) -> str:
        return f"pole {shown(self.point, 8)}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SweepPoint(Result):
    """What was found at one point of a sweep. If it has a `reason`, something may be missing.

    Attributes:
        values: The value of each parameter, as it was given.
        equilibria: The equilibria.
        cycles: The limit cycles; None if they were not sought.
    """

    _numerical = True
    values: Mapping[str, Real]
    equilibria: tuple[EquilibriumRecord, ...] = ()
    cycles: tuple[CycleRecord, ...] | None = None
    _poles: tuple[PoleRecord, ...] = ()

    @property
    def attractors(self) -> tuple[EquilibriumRecord | CycleRecord | PoleRecord, ...]:
        """The stable equilibria and cycles, and the poles that attract, as in ratio dependence."""
        found: list[Any] = [*self.equilibria, *(self.cycles or ())]
        return *(item for item in found if item.stable), *self._poles


def failed(values: Mapping[str, Any], error: BaseException) -> SweepPoint:
    """The result at a point whose analysis raised an error."""
    if isinstance(error, Undecided):
        reason = error.reason
    elif isinstance(error, PredpreyError):
        stopped = Stopped.TOO_LARGE if isinstance(error, LimitError) else Stopped.NO_METHOD
        reason = Reason(str(error).rstrip("."), stopped)
    else:
        reason = Reason(f"{type(error).__name__}: {error}")
    return SweepPoint(values=ByName(values), _reason=reason)


def _attracting_poles(limit_sets: LimitSets) -> Iterator[PoleRecord]:
    """The poles to which two neighbours in a fan of near points both tend."""
    phase_plane = limit_sets.phase_plane
    slopes = np.geomspace(1e-3, 1e3, 13)
    fan = np.column_stack([np.ones(13), slopes]) / np.hypot(1, slopes)[:, None]
    for singular in (singular for singular in phase_plane.singular_points if singular.pole):
        rays = np.vstack([fan * signs for signs in ((1, 1), (-1, 1), (-1, -1), (1, -1))])
        starts = phase_plane.flow.working(
            singular.point + 1e-4 * phase_plane.reach(singular) * rays
        )
        drawn = np.array([limit_sets.of(z) is singular for z in starts if np.isfinite(z).all()])
        if (drawn[1:] & drawn[:-1]).any():
            yield PoleRecord(tuple(singular.point.tolist()))


def _analysed(model: Model, values: Mapping[str, Any], cycles: bool) -> SweepPoint:
    """The result at one point, as plain data that is cheap to send between processes."""
    fixed = model.at(values)
    limit_sets = LimitSets(PhasePlane(fixed)) if cycles else None
    found = limit_sets.phase_plane.equilibria if limit_sets else fixed_equilibria(fixed)
    loops = limit_sets.cycles if limit_sets else None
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
        _poles=tuple(_attracting_poles(limit_sets)) if limit_sets else (),
        _reason=found.reason or (None if loops is None else loops.own_reason),
    )


def analyse_points(
    model: Model, points: Sequence[Mapping[str, Any]], cycles: bool, timeout: float | None
) -> list[SweepPoint]:
    """A worker's job. A point that fails, for whatever reason, does not take the others with it."""
    found = []
    for values in points:
        try:
            with time_limit(timeout), np.errstate(all="ignore"):
                found.append(_analysed(model, values, cycles))
        except Exception as error:
            found.append(failed(values, error))
    return found
