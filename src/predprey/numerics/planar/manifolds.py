"""The separatrices of a planar model, and where each ends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from predprey.analysis.kinds import Kind
from predprey.analysis.singularities.blow_up import blow_up
from predprey.analysis.transforms.powers import substitution
from predprey.derivation import Recorder, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import COARSE, CrossSection, Flow, fixed
from predprey.numerics.planar.limit_sets import LimitSet, LimitSets, described, public
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.result import Collection, Result
from predprey.runtime.budget import time_limit

_OFFSET = 1e-5  # how far from a saddle a separatrix starts, as a part of its reach
_SMOOTH = {Kind.CENTRE, Kind.CENTRE_OR_FOCUS}


class Departure(NamedTuple):
    """The `start` of a separatrix, a `nearer` one, and the `sense` of time that leads away."""

    rest: SingularPoint
    sense: int
    start: np.ndarray
    nearer: np.ndarray


def eigenvector(jacobian: np.ndarray, sense: int, unit: np.ndarray) -> np.ndarray:
    """A saddle's unstable (1) or stable (-1) direction, of length 1 in the given units."""
    (a, b), (c, d) = jacobian * unit / unit[:, None]
    half, root = (a - d) / 2, sense * np.sqrt((a - d) ** 2 / 4 + b * c)
    vector = np.array([half + root, c] if half * root > 0 else [b, root - half])
    return unit * vector / np.hypot(*vector)


def _linear(land: PhasePlane, rest: SingularPoint) -> Iterator[Departure]:
    reach, bounded = land.reach(rest), land.model.domain == "quadrant"
    for sense in (1, -1):
        vector = _OFFSET * eigenvector(rest.jacobian, sense, reach)
        for step in (vector, -vector):
            if not bounded or (rest.point + step).min() >= 0:
                yield Departure(rest, sense, rest.point + step, rest.point + step / 4)


def _blown_up(land: PhasePlane, rest: SingularPoint) -> Iterator[Departure]:
    """The starts that a blow-up gives. With rational powers, it is made in the states' roots."""
    change = substitution(land.model)
    exact = change is not None or not isinstance(land.model.rational, str)
    found = blow_up(land.model, rest.source.point) if exact else None
    if found is None or found.separatrices is None:
        raise Undecided(f"the separatrices of {rest} are not known")
    degrees = np.array(change.degrees if change else (1, 1))
    centre, reach = np.array(found.point, dtype=float), land.reach(rest) ** (1 / degrees)
    for branch in found.separatrices:
        terms = [
            (x - x0).as_coeff_exponent(branch.parameter)
            for x, x0 in zip(branch.curve, found.point, strict=True)
        ]
        factors, powers = np.array(terms, dtype=float).T
        with np.errstate(divide="ignore"):
            r = ((10 * _OFFSET * reach / abs(factors)) ** (1 / powers.clip(1))).min()
        starts = [(centre + factors * s**powers) ** degrees for s in (r, r / 4)]
        if branch.in_domain and np.isfinite(land.field.jacobian(starts[0])).all():
            yield Departure(rest, -1 if branch.stable else 1, *starts)


def departures(land: PhasePlane, rest: SingularPoint) -> list[Departure]:
    if rest.saddle:
        return list(_linear(land, rest))
    return [] if rest.settles or rest.kind in _SMOOTH else list(_blown_up(land, rest))


def across(flow: Flow, z: np.ndarray, unit: Any = 1.0) -> CrossSection:
    """The line through a point that the flow crosses most squarely, forward in time."""
    rates = flow.rates(z) / unit
    k = int(np.argmax(abs(rates)))
    return CrossSection(k, z[k], np.sign(rates[k]))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Separatrix(Result):
    """An orbit that tends to a `point` if it is `stable`, and else comes from it.

    `orbit` has a row for each point, leading away from the `equilibrium`, which is None at a pole.
    The other `end` is an equilibrium, a limit cycle, or one of `"infinity"`, `"boundary"`,
    `"pole"`, `"closed orbit"` and `"curve of equilibria"`; None if it was not found. It is a saddle
    if the orbit comes within a millionth of one.
    """

    _numerical = True
    stable: bool
    orbit: np.ndarray
    _departure: Departure
    _fate: LimitSet
    _land: PhasePlane
    _rows: np.ndarray

    @property
    def point(self) -> tuple[float, ...]:
        return tuple(self._departure.rest.point.tolist())

    @property
    def equilibrium(self) -> Any:
        rest = self._departure.rest
        return None if rest.pole else rest.source

    @property
    def end(self) -> Any:
        return public(self._fate)

    @cached_property
    def error(self) -> float:
        """How far a nearer start and coarser steps move the curve, relative to the model's size."""
        (rest, sense, _, nearer), land = self._departure, self._land
        z = self._rows[:, 1:]
        away = abs((land.flow.natural(z) - rest.point) / land.reach(rest)).max(axis=1)
        there = z[np.argmax(away >= min(0.3, 0.5 * away.max()))]
        if np.isinf(there).any():
            return 0.0
        gate = across(land.flow, there, np.where(land.flow.logs, 1, land.size))
        gates = [gate._replace(sense=sense * gate.sense)]
        run = land.flow.run(
            land.flow.working(nearer), sense * land.horizon, gates, tolerance=COARSE
        )
        moved = abs((land.flow.natural(run.z) - land.flow.natural(there)) / land.size).max()
        return max(float(moved), 1e-15) if run.stop == kernel.GATE else np.inf

    def _summary(self) -> list[Words]:
        rest, _, start, _ = self._departure
        step = (start - rest.point) / self._land.size
        signs = np.sign(step) * (abs(step) > 1e-3 * abs(step).max())
        heading = ["south", "", "north"][int(signs[1]) + 1], ["west", "", "east"][int(signs[0]) + 1]
        sentence = "{} of {}, to the {}, {} {}"
        kind, verb = ("stable", "comes from") if self.stable else ("unstable", "goes to")
        side = "-".join(filter(None, heading))
        return [
            words(sentence, f"the {kind} separatrix", str(rest), side, verb, described(self._fate))
        ]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("Numerically, {}.", self._summary()[0])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Separatrices(Collection[Separatrix]):
    """The separatrices that lie in the domain."""

    _numerical = True

    def _summary(self) -> list[Words]:
        return [line for s in self for line in s._summary()] or [words("No separatrix was found.")]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say(
            "The separatrices were followed numerically." if self else "No separatrix was found."
        )
        for separatrix in self:
            recorder.paragraph()
            [(first, *others)] = separatrix._summary()
            recorder.say("{}{}.", first[0].upper() + first[1:], tuple(others))


def _reachable(land: PhasePlane, rest: SingularPoint, sense: int) -> bool:
    """Whether a saddle has a separatrix off the invariant axes by which an orbit can come to it."""
    return rest.saddle and any(
        d.sense == -sense and np.isfinite(land.flow.working(d.start)).all()
        for d in _linear(land, rest)
    )


def trace(fates: LimitSets) -> Separatrices:
    """The separatrices of a landscape, within the running time limit."""
    land, found, reason = fates.land, list[Separatrix](), fates.cycles.own_reason
    saddles = {s: tuple(r for r in land.rests if _reachable(land, r, s)) for s in (1, -1)}
    for rest in land.rests:
        try:
            for d in departures(land, rest):
                fate, rows = fates.traced(land.flow.working(d.start), d.sense, saddles[d.sense])
                points = np.vstack([rest.point, land.flow.natural(rows[:, 1:])])
                found.append(
                    Separatrix(
                        stable=d.sense < 0,
                        orbit=points,
                        _departure=d,
                        _fate=fate,
                        _land=land,
                        _rows=rows,
                        _reason=None
                        if fate
                        else f"the end of a separatrix of {rest} was not found",
                    )
                )
        except Undecided as error:
            reason = reason or error.reason
    reason = reason or next((s.reason for s in found if s.reason), None)
    return Separatrices(_items=tuple(found), _reason=reason)


def separatrices(model: Model, *, timeout: float | None = None) -> Separatrices:
    """Follow the separatrices of the saddles, degenerate points and poles to their other ends.

    >>> from predprey import Model
    >>> found = separatrices(Model({"x": "x*(1 - x - y)", "y": "y*(x - 1/2)"}))
    >>> [s.end for s in found if s.point == (1, 0) and not s.stable]
    [(1/2, 1/2): stable focus]
    """
    fixed(model, "separatrices")
    with time_limit(timeout):
        return trace(LimitSets(PhasePlane(model)))
