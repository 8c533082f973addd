"""The separatrices of a planar model, and where each ends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.analysis.kinds import Kind
from predprey.analysis.singularities.blow_up import blow_up
from predprey.analysis.transforms.powers import substitution
from predprey.errors import Undecided
from predprey.model import Model
from predprey.model.requirements import is_exact
from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import COARSE, CrossSection, Flow
from predprey.numerics.planar.limit_sets import LimitSet, LimitSets, public
from predprey.numerics.planar.periodic_orbits import LimitCycle
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import require_numbers
from predprey.result import Collection, Result
from predprey.runtime.budget import time_limit

_OFFSET = 1e-5  # how far from a saddle a separatrix starts, as a part of its reach
_SMOOTH = {Kind.CENTRE, Kind.CENTRE_OR_FOCUS}


class Departure(NamedTuple):
    """The `start` of a separatrix, a `nearer` one, and the `sense` of time that leads away."""

    singular: SingularPoint
    sense: int
    start: np.ndarray
    nearer: np.ndarray


def eigenvector(jacobian: np.ndarray, sense: int, unit: np.ndarray) -> np.ndarray:
    """A saddle's unstable (1) or stable (-1) direction, of length 1 in the given units."""
    (a, b), (c, d) = jacobian * unit / unit[:, None]
    half, root = (a - d) / 2, sense * np.sqrt((a - d) ** 2 / 4 + b * c)
    vector = np.array([half + root, c] if half * root > 0 else [b, root - half])
    return unit * vector / np.hypot(*vector)


def _linear(phase_plane: PhasePlane, singular: SingularPoint) -> Iterator[Departure]:
    """The starts along a saddle's eigenvectors that lie in the domain."""
    reach, bounded = phase_plane.reach(singular), phase_plane.model.domain == "quadrant"
    for sense in (1, -1):
        vector = _OFFSET * eigenvector(singular.jacobian, sense, reach)
        for step in (vector, -vector):
            if not bounded or (singular.point + step).min() >= 0:
                yield Departure(singular, sense, singular.point + step, singular.point + step / 4)


def _blown_up(phase_plane: PhasePlane, singular: SingularPoint) -> Iterator[Departure]:
    """The starts that a blow-up gives. With rational powers, it is made in the states' roots."""
    change = substitution(phase_plane.model)
    exact = is_exact(phase_plane.model)
    found = blow_up(phase_plane.model, singular.source.point) if exact else None
    if found is None or found.separatrices is None:
        raise Undecided(f"the separatrices of {singular} are not known")
    degrees = np.array(change.degrees if change else (1, 1))
    centre, reach = np.array(found.point, dtype=float), phase_plane.reach(singular) ** (1 / degrees)
    for branch in found.separatrices:
        terms = [
            (x - x0).as_coeff_exponent(branch.parameter)
            for x, x0 in zip(branch.curve, found.point, strict=True)
        ]
        factors, powers = np.array(terms, dtype=float).T
        with np.errstate(divide="ignore"):
            r = ((10 * _OFFSET * reach / abs(factors)) ** (1 / powers.clip(1))).min()
        starts = [(centre + factors * s**powers) ** degrees for s in (r, r / 4)]
        if branch.in_domain and np.isfinite(phase_plane.field.jacobian(starts[0])).all():
            yield Departure(singular, -1 if branch.stable else 1, *starts)


def departures(phase_plane: PhasePlane, singular: SingularPoint) -> list[Departure]:
    """The start of each separatrix of a singular point. Raises `Undecided` if they are unknown."""
    if singular.saddle:
        return list(_linear(phase_plane, singular))
    return (
        []
        if singular.settles or singular.kind in _SMOOTH
        else list(_blown_up(phase_plane, singular))
    )


def across(flow: Flow, z: np.ndarray, unit: Any = 1.0) -> CrossSection:
    """The line through a point that the flow crosses most squarely, forward in time."""
    rates = flow.rates(z) / unit
    k = int(np.argmax(abs(rates)))
    return CrossSection(k, z[k], np.sign(rates[k]))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Separatrix(Result):
    """An orbit that tends to a saddle, a degenerate point or a pole, or that comes from one.

    Attributes:
        stable: Whether it tends to the `point`; if not, it comes from there.
        orbit: Rows of states along it, leading away from the `point`.
    """

    _numerical = True
    stable: bool
    orbit: np.ndarray
    departure: Departure  # the singular point that it leaves, and how
    limit_set: LimitSet  # the `end`, as the numerical methods know it
    _phase_plane: PhasePlane
    _rows: np.ndarray

    @property
    def point(self) -> tuple[float, ...]:
        """The coordinates of the point whose separatrix it is."""
        return tuple(self.departure.singular.point.tolist())

    @property
    def equilibrium(self) -> Equilibrium | None:
        """The equilibrium at that point; None at a pole."""
        singular = self.departure.singular
        return None if singular.pole else singular.source

    # The sign of each state's change as it leaves the point.
    @property
    def heading(self) -> tuple[int, ...]:
        step = (self.departure.start - self.departure.singular.point) / self._phase_plane.size
        return tuple(int(np.sign(x)) if abs(x) > 1e-3 * abs(step).max() else 0 for x in step)

    @property
    def end(self) -> Equilibrium | LimitCycle | str | None:
        """The other end; None if it was not found.

        It is an equilibrium, a limit cycle, or one of `"infinity"`, `"boundary"`, `"pole"`,
        `"closed orbit"` and `"curve of equilibria"`. It is a saddle if the orbit comes within a
        millionth of one.
        """
        return public(self.limit_set)

    @cached_property
    def error(self) -> float:
        """How far a nearer start and coarser steps move the curve, relative to the model's size."""
        (singular, sense, _, nearer), phase_plane = self.departure, self._phase_plane
        z = self._rows[:, 1:]
        away = abs(
            (phase_plane.flow.natural(z) - singular.point) / phase_plane.reach(singular)
        ).max(axis=1)
        there = z[np.argmax(away >= min(0.3, 0.5 * away.max()))]
        if np.isinf(there).any():
            return 0.0
        section = across(
            phase_plane.flow, there, np.where(phase_plane.flow.logs, 1, phase_plane.size)
        )
        sections = [section._replace(sense=sense * section.sense)]
        run = phase_plane.flow.run(
            phase_plane.flow.working(nearer),
            sense * phase_plane.horizon,
            sections,
            tolerance=COARSE,
        )
        moved = abs(
            (phase_plane.flow.natural(run.z) - phase_plane.flow.natural(there)) / phase_plane.size
        ).max()
        return max(float(moved), 1e-15) if run.stop == kernel.SECTION else np.inf


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Separatrices(Collection[Separatrix]):
    """The separatrices that lie in the domain."""

    _numerical = True


def _reachable(phase_plane: PhasePlane, singular: SingularPoint, sense: int) -> bool:
    """Whether a saddle has a separatrix off the invariant axes by which an orbit can come to it."""
    return singular.saddle and any(
        d.sense == -sense and np.isfinite(phase_plane.flow.working(d.start)).all()
        for d in _linear(phase_plane, singular)
    )


def trace(limit_sets: LimitSets) -> Separatrices:
    """The separatrices of a phase plane, within the running time limit."""
    phase_plane, found, reason = (
        limit_sets.phase_plane,
        list[Separatrix](),
        limit_sets.cycles.own_reason,
    )
    saddles = {
        s: tuple(r for r in phase_plane.singular_points if _reachable(phase_plane, r, s))
        for s in (1, -1)
    }
    for singular in phase_plane.singular_points:
        try:
            for d in departures(phase_plane, singular):
                limit_set, rows = limit_sets.traced(
                    phase_plane.flow.working(d.start), d.sense, saddles[d.sense]
                )
                points = np.vstack([singular.point, phase_plane.flow.natural(rows[:, 1:])])
                found.append(
                    Separatrix(
                        stable=d.sense < 0,
                        orbit=points,
                        departure=d,
                        limit_set=limit_set,
                        _phase_plane=phase_plane,
                        _rows=rows,
                        _reason=None
                        if limit_set
                        else f"the end of a separatrix of {singular} was not found",
                    )
                )
        except Undecided as error:
            reason = reason or error.reason
    reason = reason or next((s.reason for s in found if s.reason), None)
    return Separatrices(_items=tuple(found), _reason=reason)


def separatrices(model: Model, *, timeout: float | None = None) -> Separatrices:
    """Follow the separatrices of the saddles, degenerate points and poles to their other ends.

    They start along the eigenvectors of a saddle, and else along the curves that `blow_up` finds.

    Args:
        model: A model with two states, and a value for every parameter.
        timeout: The seconds after which the result is undecided; None for no limit.

    Returns:
        The separatrices that lie in the domain.

    Examples:
        >>> from predprey import Model
        >>> found = separatrices(Model({"x": "x*(1 - x - y)", "y": "y*(x - 1/2)"}))
        >>> [s.end for s in found if s.point == (1, 0) and not s.stable]
        [(1/2, 1/2): stable focus]
    """
    require_numbers(model, "separatrices", planar=True)
    with time_limit(timeout):
        return trace(LimitSets(PhasePlane(model)))
