"""The limit cycles of a planar model with fixed parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from predprey.analysis.kinds import Kind
from predprey.derivation import Recorder, Table, Words, listing, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.numerics.equilibria.roots import NumericalEquilibria
from predprey.numerics.equilibria.singular_points import coordinates
from predprey.numerics.integrate.flows import COARSE, fixed
from predprey.numerics.planar.consistency import contradictions, lacks_attractor, theorems
from predprey.numerics.planar.phase_plane import REACH, PhasePlane
from predprey.numerics.planar.returns import FixedPoint, ReturnMap
from predprey.numerics.reading import shown
from predprey.result import Collection, Result
from predprey.runtime.budget import check_time, time_limit

_FURTHER = 1e30  # the reach of a second search, in units of the model's size
STABILITY = {True: "stable", False: "unstable", None: "semi-stable"}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Cycle(Result):
    """A limit cycle. `orbit` has a row for each time in `t`, and ends where it begins.

    `exponent` is the logarithm of the `multiplier`, which can underflow. `stable` is None for a
    cycle that is semi-stable as far as floating point can tell: it may be two cycles, or none.
    `error` estimates the relative error of the orbit, the period and the exponent.
    """

    _numerical = True
    period: float
    exponent: float
    stable: bool | None
    t: np.ndarray
    orbit: np.ndarray
    error: float

    @property
    def multiplier(self) -> float:
        return math.exp(self.exponent) if self.exponent < 700 else math.inf

    @property
    def _digits(self) -> int:
        return int(np.clip(-np.log10(self.error), 2, 8))

    @property
    def _name(self) -> str:
        return f"{STABILITY[self.stable]} cycle through {shown(self.orbit[0])}"

    @property
    def _cells(self) -> tuple[str, ...]:
        numbers = (shown(x, self._digits) for x in (self.orbit[0], self.period, self.multiplier))
        return STABILITY[self.stable], *numbers, shown(self.error, 1)

    def _summary(self) -> list[Words]:
        numbers = shown(self.period, self._digits), shown(self.multiplier, self._digits)
        return [words("{}: period {}, multiplier {}", self._name, *numbers)]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say(
            "Numerically, with an estimated error of {}, there is one {}.",
            shown(self.error, 1),
            self._summary()[0],
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LimitCycle(Cycle):
    """A cycle and the equilibria that it `encloses`. It begins straight above one of them."""

    encloses: tuple[Any, ...]
    _crossings: dict[int, float]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LimitCycles(Collection[LimitCycle]):
    """The limit cycles that were found, from the inside out.

    `searched` lists the segments whose return maps were scanned, each as its two ends. An empty
    result is exact, and `complete`, only if it has a `certificate`.
    """

    searched: tuple[tuple[tuple[float, ...], tuple[float, ...]], ...]
    _model: Model
    _neutral: bool = False
    _bottleneck: float = math.inf  # how nearly the orbits close where they do not
    _contradiction: str | None = None  # why there must be other cycles
    _window: Words = ()  # where the equilibria were sought, unless they are exact

    @cached_property
    def certificate(self) -> Any:
        """The theorem of `global_dynamics` that rules limit cycles out, sought on first use."""
        return None if len(self) else _exclusion(self._model)

    @property
    def reason(self) -> str | None:
        return self._reason if self._reason and self.certificate is None else None

    @property
    def evidence(self) -> str:
        return "undecided" if self.reason else "exact" if self.complete else "numerical"

    @property
    def complete(self) -> bool:
        return self.certificate is not None

    def _search(self) -> Words:
        if not self.searched:
            return words("No equilibrium was found that a cycle could surround.{}", self._window)
        segments = [f"from {shown(low)} to {shown(high)}" for low, high in self.searched]
        return words(
            "Searched numerically along the segment{} {}.{}",
            "s" * (len(segments) > 1),
            listing(segments),
            " Some orbits there seem closed but not isolated." * self._neutral,
        )

    def _summary(self) -> list[Words]:
        if self.complete:
            return [words("There is no limit cycle.")]
        found = [line for cycle in self for line in cycle._summary()]
        return [*(found or [words("No limit cycle was found.")]), self._search()]

    def _explain(self, recorder: Recorder) -> None:
        if self.complete:
            recorder.include(self.certificate.derivation)
            return
        header = ("cycle",), ("through",), ("period",), ("multiplier",), ("error",)
        rows = tuple(tuple((cell,) for cell in cycle._cells) for cycle in self)
        recorder.say(
            "{} {} This is no proof.",
            self._search(),
            "The return maps have the fixed points in the table."
            if rows
            else "No cycle was found.",
            table=Table(header, rows) if rows else None,
        )


def _exclusion(model: Model) -> Any:
    """A theorem by which a model has no limit cycle, if one is found."""
    found = theorems(model)
    if found is None:
        return None
    return next(filter(None, (found.no_cycles, found.first_integral)), None)


def winding(orbit: np.ndarray, point: np.ndarray) -> int:
    """How often a closed polygon turns round a point."""
    angles = np.unwrap(np.arctan2(*((orbit - point) / (np.ptp(orbit, axis=0) + 1e-300)).T))
    return round((angles[-1] - angles[0]) / (2 * math.pi))


def _cycle(returns: ReturnMap, found: FixedPoint) -> LimitCycle:
    land, section, (lap, stable, spread) = returns.land, returns.section, found
    start = [section.gate.level, lap.height]
    parts = [np.array([[0, *start, 0]])]
    for run, end in land.travel(start, lap.sense, per_step=10):
        parts.append(run.samples)
        if end == returns.number:
            break
    rows = np.concatenate(parts)[:: lap.sense]
    rows[0, 1:3] = rows[-1, 1:3] = start
    others = [returns.follow(lap.height + gap, lap.sense, COARSE / 10) for gap in (-spread, spread)]
    unit = 1.0 if land.flow.logs[1] else abs(rows[:, 2]).max()
    errors = [spread / unit, abs(lap.drift) / unit, 1e-14]
    errors += [abs(other.period / lap.period - 1) for other in others]
    errors += [abs(other.exponent - lap.exponent) / max(1, abs(lap.exponent)) for other in others]
    inside = (r for r in land.rests if r.source.positive and not r.pole)
    return LimitCycle(
        period=float(lap.period),
        exponent=float(lap.exponent),
        stable=stable,
        t=rows[:, 0] - rows[0, 0],
        orbit=land.flow.natural(rows[:, 1:3]),
        error=float(np.nanmax(errors)),
        encloses=tuple(
            r.source for r in inside if winding(rows[:, 1:3], land.flow.working(r.point))
        ),
        _crossings=dict(lap.route) | {returns.number: lap.height},
    )


def _repeats(cycle: LimitCycle, other: LimitCycle, land: PhasePlane) -> bool:
    """Whether a cycle is one that an earlier section has shown."""
    mine, theirs = cycle._crossings, other._crossings
    if mine.keys() != theirs.keys() or cycle.stable != other.stable or len(mine) == 1:
        return False
    near = 1e-6 + 10 * (cycle.error + other.error)
    return any(abs(mine[k] - theirs[k]) < near * land.sections[k].unit for k in mine)


def _scan(land: PhasePlane) -> LimitCycles:
    """The fixed points of the return map of each section."""
    cycles: list[LimitCycle] = []
    doubts, neutral, bottleneck = [], False, math.inf
    if land.equilibria.own_reason:
        doubts.append(f"the equilibria are incomplete: {land.equilibria.own_reason}")
    if any(e.kind == Kind.NON_ISOLATED and e.positive for e in land.equilibria):
        doubts.append("cycles round a curve of equilibria are not searched for")
    try:
        for number in range(len(land.sections)):
            returns = ReturnMap(land, number)
            earlier = list(cycles)
            for point in returns.fixed_points():
                cycle = _cycle(returns, point)
                if not winding(cycle.orbit, returns.section.anchor.point) and not cycle.encloses:
                    doubts.append(f"the orbits near {shown(cycle.orbit[0])} cannot be resolved")
                elif not any(_repeats(cycle, c, land) for c in earlier):
                    cycles.append(cycle)
            doubts += returns.doubts
            neutral |= returns.neutral
            bottleneck = min(bottleneck, returns.bottleneck)
    except Undecided as error:
        doubts.insert(0, error.reason)
    cycles.sort(key=lambda c: (len(c.encloses), [tuple(coordinates(e)) for e in c.encloses]))
    tops = {s.anchor: land.flow.natural(np.array(s.gate[1::3])) for s in land.sections}
    return LimitCycles(
        _items=tuple(cycles),
        searched=tuple((tuple(a.point.tolist()), tuple(top.tolist())) for a, top in tops.items()),
        _model=land.model,
        _neutral=neutral,
        _bottleneck=bottleneck,
        _window=(" ", *found._searched())
        if isinstance(found := land.equilibria, NumericalEquilibria)
        else (),
        _reason=doubts[0] if doubts else None,
    )


def search(land: PhasePlane) -> LimitCycles:
    """The cycles of a landscape, within the running time limit, held against what is known.

    If orbits have nowhere to end, the search goes further out. A contradiction is a reason.
    """
    found = _scan(land)
    try:
        if len(found) and all(abs(c.exponent) < 1e-8 for c in found) and _exclusion(land.model):
            return replace(found, _items=())  # they were rounding errors
        if not found._neutral and lacks_attractor(land, list(found)):
            land.lay_out(_FURTHER)
            if len(further := _scan(land)) > len(found):
                found = further
            else:
                land.lay_out(REACH)
        check_time()
        wrong = None if found._neutral else next(contradictions(land, list(found)), None)
    except Undecided as error:
        return replace(found, _reason=error.reason)
    return replace(found, _contradiction=wrong, _reason=found.own_reason or wrong)


def limit_cycles(model: Model, *, timeout: float | None = None) -> LimitCycles:
    """Find the limit cycles, stable or not, of a planar model with fixed parameters.

    The search runs up from each equilibrium that a cycle can surround, from a hundred-thousandth
    of the model's size to a million times that size. It needs no starting guess.

    >>> from predprey import Model
    >>> model = Model({"x": "y", "y": "(1 - x**2)*y - x"}, domain="plane")
    >>> [cycle] = limit_cycles(model)
    >>> round(cycle.period, 8), cycle.stable
    (6.66328686, True)
    """
    fixed(model, "limit_cycles")
    with time_limit(timeout):
        return search(PhasePlane(model))
