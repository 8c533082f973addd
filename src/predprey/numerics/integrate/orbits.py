"""The orbit of a point."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from predprey.errors import ModelError, Reason, Stopped, Undecided
from predprey.model import Model
from predprey.numerics.arguments import Name, PerState, Real
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import CrossSection, Flow, Run
from predprey.numerics.reading import (
    read_point,
    read_real,
    read_state,
    read_times,
    require_numbers,
    shown,
)
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax.limits import MAX_ORBIT_NUMBERS, MAX_ORBIT_STEPS

ENDINGS = {
    kernel.SECTION: "boundary",
    kernel.POLE: "pole",
    kernel.EXTINCTION: "extinction",
    kernel.BLOW_UP: "blow-up",
    kernel.OVERFLOW: "overflow",
}
_PER_STEP = 6
_DEARER = 10  # times as many steps as the orbit took may a run at a finer tolerance take


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Orbit(Result):
    """The orbit of a point, in floating point.

    Attributes:
        t: The times: those that were asked for, or else several in each step.
        states: A row for each time in `t`, with a column for each state.
        ending: None if the whole time was covered. Otherwise why the orbit stops: `"blow-up"`,
            `"pole"`, `"extinction"` (in finite time), `"boundary"` (it leaves the domain),
            `"overflow"` or `"underflow"`.
        end_time: The time at which it stops.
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
    _steps: int
    end_point: np.ndarray  # at `end_time`, which need not be one of the times asked for

    # The model that was integrated.
    @property
    def model(self) -> Model:
        return self._flow.model

    # The point that it starts from.
    @property
    def start_point(self) -> np.ndarray:
        return self._flow.natural(self._start)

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

    def at(self, times: ArrayLike) -> np.ndarray:
        """The states at any times that the orbit covers.

        Args:
            times: A time, or an array of times in any order.

        Returns:
            An array of that shape, with one more axis for the state.
        """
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
        self, state: Name, level: Real, *, rising: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """Where a state passes a level: a Poincaré section.

        Args:
            state: The name of the state.
            level: Its value on the section.
            rising: Whether to list the passages upward, or else those downward.

        Returns:
            The times of the passages, and a row of states for each.
        """
        flow = self._flow
        k = read_state(state, flow.model)
        height = flow.working([read_real(level, "the level")] * flow.n)[k]
        section = CrossSection(
            k, height, math.copysign(1, self.end_time - self._began) * (1 if rising else -1)
        )
        t, z, found = self._began, self._start, []
        while t != self.end_time:
            run = flow.run(
                z, self.end_time, [section], t=t, tolerance=self._tolerance, steps=math.inf
            )
            if run.stop != kernel.SECTION:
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
    """Refuse a start from which no step can be taken."""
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
    if run.stop == kernel.SECTION:
        k = flow.walls[run.which].state
        if not flow.rates(np.where(flow.logs, z, z.clip(0)))[k] < 0:
            return "underflow"
    if run.stop == kernel.POLE and (flow.logs & (z < -600) & np.isfinite(z)).any():
        return "underflow"
    return ENDINGS.get(run.stop)


def orbit(
    model: Model,
    start: PerState,
    time: Real | ArrayLike,
    *,
    tolerance: float = 1e-13,
    timeout: float | None = None,
) -> Orbit:
    """Integrate a model from a start.

    The method is a Taylor series (À. Jorba and M. Zou, "A software package for the numerical
    integration of ODEs by means of high-order Taylor methods", 2005), and Radau IIA where the model
    is stiff (E. Hairer and G. Wanner, "Solving Ordinary Differential Equations II", 1996). A
    population whose axis is invariant is integrated by its logarithm, so it stays positive.

    Args:
        model: A model with any number of states, and a value for every parameter.
        start: A value for each state, in order or by name.
        time: How long, backwards if negative; or a tuple (first, last); or a list or array of the
            times to return, of which the first is that of the start.
        tolerance: The relative error of each step, from 1e-16 to 1e-3.
        timeout: The seconds after which the result is undecided; None for no limit.

    Returns:
        The orbit, as far as it could be followed.

    Examples:
        >>> from predprey import Model
        >>> orbit(Model({"x": "x*(1 - x)"}), [0.5], [0, 1, 2]).states.round(6).tolist()
        [[0.5], [0.731059], [0.880797]]
        >>> orbit(Model({"x": "x**2"}), [1], 5).ending
        'blow-up'
    """
    point = read_point(start, require_numbers(model, "orbit"))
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
        reason = Reason(
            "it takes millions of steps; pass an array of the times wanted", Stopped.TOO_LARGE
        )
    if times is None:
        rows[-1] = [last.t, *last.z]
        rows = rows[np.append(np.diff(rows[:, 0]) != 0, True)] if last.stop > kernel.STEPS else rows
    states = flow.natural(rows[:, 1:])
    states[0] = point
    if model.domain == "quadrant":
        np.maximum(states, 0, out=states)
    if last.stop == kernel.SECTION and times is None:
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
        end_point=states[-1] if covered else flow.natural(last.z),
        _steps=record.steps,
        _reason=reason,
    ).stamped(timeout)
