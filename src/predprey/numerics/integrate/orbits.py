"""The orbit of a point."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from predprey.derivation import Recorder, Words, words
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import CrossSection, Flow, Run, fixed
from predprey.numerics.reading import read_point, read_real, read_state, read_times, shown
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax.limits import MAX_ORBIT_NUMBERS, MAX_ORBIT_STEPS

ENDINGS = {
    kernel.GATE: "boundary",
    kernel.POLE: "pole",
    kernel.EXTINCTION: "extinction",
    kernel.BLOW_UP: "blow-up",
    kernel.OVERFLOW: "overflow",
}
_SENTENCES = {
    None: "reaches",
    "boundary": "leaves the domain through",
    "pole": "runs into a point where the field is undefined, near",
    "extinction": "loses a species in finite time, near",
    "blow-up": "blows up in finite time, after passing",
    "underflow": "has a population too small for floating point, near",
    "overflow": "outgrows floating point, after passing",
}
_PER_STEP = 6
_DEARER = 10  # times as many steps as the orbit took may a run at a finer tolerance take


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Orbit(Result):
    """The `states` of an orbit, a row for each time in `t`.

    `ending` is None if the whole time was covered. Otherwise the orbit stops at `end_time` with
    `"blow-up"`, `"pole"`, `"extinction"` (in finite time), `"boundary"` (it leaves the domain),
    `"overflow"` or `"underflow"`.
    """

    _numerical = True
    t: np.ndarray
    states: np.ndarray
    ending: str | None
    end_time: float
    _flow: Flow
    _start: np.ndarray
    _began: float
    _tolerance: float
    _rows: np.ndarray
    _last: np.ndarray
    _steps: int

    def _again(self, end: float, flow: Flow | None = None, more: Any = (), **options: Any) -> Run:
        options = {"tolerance": self._tolerance, "t": self._began, "steps": math.inf} | options
        return (flow or self._flow).run([*self._start, *more], end, **options)

    @property
    def logarithms(self) -> np.ndarray:
        """The natural logarithms of `states`, which stay accurate where those underflow."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self._flow.logs, self._rows, np.log(self._rows))

    @cached_property
    def error(self) -> float:
        """The largest difference from a run at another tolerance, relative to each state's size.

        Before an `ending`, the last hundredth of the time is left out. The error is NaN if the
        orbit's `timeout` is too short for that run.
        """
        span = abs(self.end_time - self._began) * (0.99 if self.ending else 1)
        kept = abs(self.t - self._began) <= span
        if not span or not kept.any():
            return 0.0
        try:
            with time_limit(self.time_allowed):
                rows = self._comparison(self.t[kept])
        except Undecided:
            return math.nan
        own = self._rows[kept][: len(rows)]
        sizes = np.where(self._flow.logs, 1.0, np.maximum(abs(own).max(axis=0), 1e-300))
        with np.errstate(invalid="ignore"):
            rows -= own
            largest = np.fmax.reduce(np.abs(rows, out=rows), axis=0) / sizes
        return max(float(np.nan_to_num(largest).max()), self._tolerance)

    def _comparison(self, times: np.ndarray) -> np.ndarray:
        """The rows at a finer tolerance; or at a coarser one, where rounding stalls the steps."""
        end = times[-1] + math.copysign(1e-300, self.end_time - self._began)
        if self._tolerance >= 1e-14:
            steps = _DEARER * self._steps + 1000
            run = self._again(end, times=times, tolerance=0.01 * self._tolerance, steps=steps)
            if run.stop != kernel.STEPS:
                return run.samples[:, 1:]
        return self._again(end, times=times, tolerance=100 * self._tolerance).samples[:, 1:]

    def at(self, times: Any) -> np.ndarray:
        """The states at a time, or at any times, that the orbit covers."""
        wanted = read_times(times)
        sense = math.copysign(1, self.end_time - self._began)
        flat = sense * wanted.ravel()
        if not np.all((flat >= sense * self._began) & (flat <= sense * self.end_time)):
            raise ModelError(
                f"The orbit covers the times {self._began:g} to {self.end_time:g} only."
            )
        order, rows = np.argsort(flat), np.tile(self._start, (len(flat), 1))
        if self.end_time != self._began:
            run = self._again(self.end_time, times=sense * flat[order])
            rows[order] = run.z
            rows[order[: len(run.samples)]] = run.samples[:, 1:]
        return self._flow.natural(rows).reshape(*wanted.shape, self._flow.n)

    def crossings(
        self, state: Any, level: Any, *, rising: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The times at which a state passes a level, rising or falling, and the states there."""
        flow = self._flow
        k = read_state(state, flow.model)
        height = flow.working([read_real(level, "the level")] * flow.n)[k]
        gate = CrossSection(
            k, height, math.copysign(1, self.end_time - self._began) * (1 if rising else -1)
        )
        t, z, found = self._began, self._start, []
        while t != self.end_time:
            run = flow.run(z, self.end_time, [gate], t=t, tolerance=self._tolerance, steps=math.inf)
            if run.stop != kernel.GATE:
                break
            t, z = run.t, run.z
            found.append([t, *z])
        rows = np.reshape(found, (-1, flow.n + 1))
        return rows[:, 0], flow.natural(rows[:, 1:])

    @cached_property
    def sensitivity(self) -> np.ndarray:
        """The derivatives of the last row of `states` by the start, by variational equations."""
        start, n = self._flow.natural(self._start), self._flow.n
        if self.t[-1] == self._began:
            return np.eye(n)
        flow = Flow(self._flow.model, "tangents", self._flow.logs & (start > 0))
        first, tolerance = [*flow.working(start), *np.eye(n).ravel()], min(self._tolerance, 1e-13)
        with time_limit(self.time_allowed):
            z = flow.run(first, self.t[-1], t=self._began, tolerance=tolerance, steps=math.inf).z
        ends = np.where(flow.logs, flow.natural(z), 1), np.where(flow.logs, start, 1)
        return ends[0][:, None] * z[n:].reshape(n, n) / ends[1]

    def _sentence(self) -> Words:
        start, last = shown(self._flow.natural(self._start)), shown(self._last)
        verb, end = _SENTENCES[self.ending], shown(self.end_time)
        return words("The orbit of {} {} {} at time {}.", start, verb, last, end)

    def _summary(self) -> list[Words]:
        lines = [self._sentence()]
        if self.reason is None and math.isnan(self.error):
            lines.append(words("Its error was not estimated within the time limit."))
        elif self.reason is None and self.error > 1e-6:
            lines.append(words("It is sensitive: the estimated error is {}.", shown(self.error, 1)))
        return lines

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("{}", self._sentence())
        if self.reason is not None or math.isnan(self.error):
            recorder.say("This is numerical: by a Taylor method, with no estimate of the error.")
            return
        recorder.say(
            "This is numerical: by a Taylor method, with an estimated relative error of {}.",
            shown(self.error, 1),
        )


def _read_span(time: Any) -> tuple[float, float, np.ndarray | None]:
    """The first and last time, and those at which states are wanted."""
    if isinstance(time, str) or not np.iterable(time):
        return 0.0, read_real(time, "the time"), None
    times = read_times(time)
    flat = times.ravel()
    ordered = (flat[1:] > flat[:-1]).all() or (flat[1:] < flat[:-1]).all()
    if times.ndim != 1 or not len(times) or not np.isfinite(times).all() or not ordered:
        raise ModelError(
            "time must be a number, a pair (first, last), or finite times in strict order."
        )
    if isinstance(time, tuple) and len(times) == 2:
        return times[0], times[1], None
    return times[0], times[-1], times


class _Recording:
    """The rows (t, z) of an orbit as its stretches come in, and the `last` of those.

    Rows at times that were not asked for are halved whenever they would fill too much memory.
    """

    def __init__(self, first: Run, *, thinned: bool) -> None:
        self.last, self.steps, self.parts = first, 0, [first.samples]
        self._thinned, self._seen, self._stride = thinned, 1, 1

    def add(self, run: Run) -> None:
        self.last, self.steps = run, self.steps + run.steps
        self.parts.append(run.samples[-self._seen % self._stride :: self._stride].copy())
        self._seen += len(run.samples)
        while self._thinned and self._seen / self._stride * (len(run.z) + 1) > MAX_ORBIT_NUMBERS:
            self.parts, self._stride = [self.rows()[::2].copy()], 2 * self._stride

    def rows(self) -> np.ndarray:
        self.parts = [np.concatenate(self.parts)]
        return self.parts[0]


def _check_start(flow: Flow, z: np.ndarray, began: float, end: float) -> None:
    if flow.run(z, 1e-300, steps=1, tolerance=1e-3).stop == kernel.POLE:
        point = shown(flow.natural(z))
        raise ModelError(f"The field is not smooth at {point}. Start from another point.")
    if began and end != began:
        # Steps that are lost in the rounding of the time would be taken for a blow-up.
        first = flow.run(z, float(end) - float(began), steps=1)
        if first.stop == kernel.STEPS and abs(first.t) < 1e-14 * abs(began):
            raise ModelError(
                f"The first time, {began:g}, is too large for steps of {abs(first.t):.1g}. Count "
                "the time from 0: the equations do not depend on it."
            )


def _ending(flow: Flow, run: Run) -> str | None:
    """Why an orbit stopped early. Only a rate that points outward takes it out of the domain."""
    z = run.z[: flow.n]
    if run.stop == kernel.GATE:
        k = flow.walls[run.which].state
        if not flow.rates(np.where(flow.logs, z, z.clip(0)))[k] < 0:
            return "underflow"
    if run.stop == kernel.POLE and (flow.logs & (z < -600) & np.isfinite(z)).any():
        return "underflow"
    return ENDINGS.get(run.stop)


def orbit(
    model: Model,
    start: Mapping[Any, Any] | Any,
    time: Any,
    *,
    tolerance: float = 1e-13,
    timeout: float | None = None,
) -> Orbit:
    """Integrate a model with fixed parameters, and any number of states, from a start.

    `time` is how long, backwards if negative; or a tuple (first, last); or a list or array of the
    times to return, of which the first is that of the start. `tolerance` is that of each step.

    >>> from predprey import Model
    >>> orbit(Model({"x": "x*(1 - x)"}), [0.5], [0, 1, 2]).states.round(6).tolist()
    [[0.5], [0.731059], [0.880797]]
    >>> orbit(Model({"x": "x**2"}), [1], 5).ending
    'blow-up'
    """
    point = read_point(start, fixed(model, "orbit", planar=False))
    began, end, times = _read_span(time)
    tolerance = read_real(tolerance, "the tolerance")
    if not 1e-16 <= tolerance <= 1e-3:
        raise ModelError(f"tolerance must lie between 1e-16 and 1e-3, not {tolerance!r}.")
    flow = Flow(model, logs=(point >= 0).tolist())
    flow = flow if flow.logs.all() else flow.sized(1e-3 * (abs(point).max() or 1e-3))
    z = flow.working(point)
    reason: str | None = None
    record = _Recording(
        Run(kernel.TIME, 0, began, z, np.array([[began, *z]])), thinned=times is None
    )
    sampling: dict[str, Any] = (
        {"times": times[1:]} if times is not None else {"per_step": _PER_STEP}
    )
    steps = MAX_ORBIT_STEPS if times is None else math.inf
    with time_limit(timeout):
        try:
            _check_start(flow, z, began, end)
            if end != began:
                for run in flow.stretches(
                    z, end, flow.walls, t=began, tolerance=tolerance, steps=steps, **sampling
                ):
                    record.add(run)
        except Undecided as error:
            reason = error.reason
    rows, last = record.rows(), record.last
    if last.stop == kernel.STEPS:
        reason = "it takes millions of steps; pass an array of the times wanted"
    if times is None:
        rows[-1] = [last.t, *last.z]
        rows = rows[np.append(np.diff(rows[:, 0]) != 0, True)] if last.stop > kernel.STEPS else rows
    states = flow.natural(rows[:, 1:])
    states[0] = point
    if model.domain == "quadrant":
        np.maximum(states, 0, out=states)
    if last.stop == kernel.GATE and times is None:
        states[-1, flow.walls[last.which].state] = 0
    covered = times is None or times[len(rows) - 1] == last.t
    return Orbit(
        t=rows[:, 0] if times is None else times[: len(rows)],
        states=states,
        ending=_ending(flow, last),
        end_time=last.t,
        _flow=flow,
        _start=z,
        _began=began,
        _tolerance=tolerance,
        _rows=rows[:, 1:],
        _last=states[-1] if covered else flow.natural(last.z),
        _steps=record.steps,
        _reason=reason,
    ).stamped(timeout)
