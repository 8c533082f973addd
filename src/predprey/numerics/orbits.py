"""The orbit of a point."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from predprey.algebra.budget import check_time, time_limit
from predprey.derivation import Recorder, Words, words
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.numerics import kernel
from predprey.numerics.flows import Flow, Gate, Run, fixed
from predprey.numerics.reading import read_point, read_real, read_state, shown
from predprey.result import Result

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
_MOST_STEPS = 5_000_000  # where each step is returned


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

        Before an `ending`, the last hundredth of the time is left out.
        """
        span = abs(self.end_time - self._began) * (0.99 if self.ending else 1)
        kept = abs(self.t - self._began) <= span
        if not span or not kept.any():
            return 0.0
        other = self._tolerance * (0.01 if self._tolerance >= 1e-14 else 100)
        rows = self._again(
            self.t[kept][-1] + math.copysign(1e-300, self.end_time - self._began),
            times=self.t[kept],
            tolerance=other,
        ).samples[:, 1:]
        own = self._rows[kept][: len(rows)]
        sizes = np.where(self._flow.logs, 1.0, np.maximum(abs(own).max(axis=0), 1e-300))
        with np.errstate(invalid="ignore"):
            return max(
                float(np.nan_to_num(abs(rows - own) / sizes).max(initial=0)), self._tolerance
            )

    def at(self, times: Any) -> np.ndarray:
        """The states at a time, or at any times, that the orbit covers."""
        wanted = np.asarray(times, dtype=float)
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
        return self._flow.natural(rows).reshape(*wanted.shape, -1)

    def crossings(
        self, state: Any, level: Any, *, rising: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The times at which a state passes a level, rising or falling, and the states there."""
        flow = self._flow
        k = read_state(state, flow.model)
        height = flow.working([read_real(level, "the level")] * flow.n)[k]
        gate = Gate(
            k, height, math.copysign(1, self.end_time - self._began) * (1 if rising else -1)
        )
        t, z, found = self._began, self._start, []
        while t != self.end_time:
            stop, _, t, z, _ = flow.run(
                z, self.end_time, [gate], t=t, tolerance=self._tolerance, steps=math.inf
            )
            if stop != kernel.GATE:
                break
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
        z = flow.run(
            [*flow.working(start), *np.eye(n).ravel()], self.t[-1], t=self._began, steps=math.inf
        ).z
        ends = np.where(flow.logs, flow.natural(z), 1), np.where(flow.logs, start, 1)
        return ends[0][:, None] * z[n:].reshape(n, n) / ends[1]

    def _summary(self) -> list[Words]:
        last = (
            self.states[-1]
            if len(self.t) and self.t[-1] == self.end_time
            else self.at(self.end_time)
        )
        start = shown(self._flow.natural(self._start))
        verb, end = _SENTENCES[self.ending], shown(self.end_time)
        lines = [words("The orbit of {} {} {} at time {}.", start, verb, shown(last), end)]
        doubt = words("It is sensitive: the estimated error is {}.", shown(self.error, 1))
        return lines + [doubt] * (self.error > 1e-6)

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("{}", self._summary()[0])
        recorder.say(
            "This is numerical: by a Taylor method, with an estimated relative error of {}.",
            shown(self.error, 1),
        )


def _read_times(time: Any) -> tuple[float, float, np.ndarray | None]:
    """The first and last time, and those at which states are wanted."""
    if isinstance(time, str) or not np.ndim(time):
        return 0.0, read_real(time, "the time"), None
    try:
        times = np.array(time, dtype=float)
    except (TypeError, ValueError):
        times = np.array([math.nan])
    gaps = np.diff(times.ravel())
    if (
        times.ndim != 1
        or not len(times)
        or not np.isfinite(times).all()
        or (gaps.min(initial=1) <= 0 <= gaps.max(initial=-1))
    ):
        raise ModelError(
            "time must be a number, a pair (first, last), or finite times in strict order."
        )
    if isinstance(time, tuple) and len(times) == 2:
        return times[0], times[1], None
    return times[0], times[-1], times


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
    began, end, times = _read_times(time)
    if not 1e-16 <= read_real(tolerance, "the tolerance") <= 1e-3:
        raise ModelError(f"tolerance must lie between 1e-16 and 1e-3, not {tolerance!r}.")
    flow = Flow(model, logs=(point >= 0).tolist())
    flow = flow if flow.logs.all() else flow.sized(1e-3 * (abs(point).max() or 1e-3))
    z, reason = flow.working(point), None
    if flow.run(z, 1e-300, steps=1, tolerance=1e-3).stop == kernel.POLE:
        raise ModelError(f"The field is not smooth at {shown(point)}. Start from another point.")
    runs = [Run(kernel.TIME, 0, began, z, np.array([[began, *z]]))]
    with time_limit(timeout):
        try:
            while runs[-1].t != end and runs[-1].stop in (kernel.TIME, kernel.STEPS):
                done = sum(len(run.samples) for run in runs)
                if times is None and done > _MOST_STEPS * _PER_STEP:
                    raise Undecided("it takes millions of steps; pass an array of the times wanted")
                if len(runs) > 1:
                    check_time()
                runs.append(
                    flow.run(
                        *(runs[-1].z, end, flow.walls),
                        t=runs[-1].t,
                        tolerance=tolerance,
                        times=None if times is None else times[done:],
                        per_step=_PER_STEP * (times is None),
                        steps=100_000,
                    )
                )
        except Undecided as error:
            reason = str(error)
    rows, last = np.concatenate([run.samples for run in runs]), runs[-1]
    del runs
    if times is None:
        rows[-1] = [last.t, *last.z]
        rows = rows[np.append(np.diff(rows[:, 0]) != 0, True)] if last.stop > kernel.STEPS else rows
    states = flow.natural(rows[:, 1:])
    states[0] = point
    if model.domain == "quadrant":
        np.maximum(states, 0, out=states)
    if last.stop == kernel.GATE and times is None:
        states[-1, flow.walls[last.which].state] = 0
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
        _reason=reason,
    )
