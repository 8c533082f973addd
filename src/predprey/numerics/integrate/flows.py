"""A model's flow in working coordinates: the logarithm of each state whose axis is invariant."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from predprey.model import Model
from predprey.numerics.integrate import kernel, series
from predprey.numerics.integrate.tape import POPULATION, Program, Tape
from predprey.runtime.budget import check_time

FINE, COARSE = 1e-15, 1e-12  # the tolerance of the searches, and that which estimates their error

_TINY = 1e-270
_NONE = np.empty(0)
_NO_ROWS = np.empty((0, 5))
_FIRST_ROOM, _LAST_ROOM = 256, 16_384  # steps whose samples one call of the integrator may hold


class CrossSection(NamedTuple):
    """The line `state = level`, crossed in one `sense`, within a range of the other state."""

    state: int
    level: float
    sense: float
    low: float = -math.inf
    high: float = math.inf


class Run(NamedTuple):
    """Why an integration stopped, at which section or ball, when and where; rows (t, z); steps."""

    stop: int
    which: int
    t: float
    z: np.ndarray
    samples: np.ndarray
    steps: int = 0


class Flow:
    """The field of a model, and its integration at some `values` of the free parameters.

    `extra` adds variational equations after the states. With `"divergence"` there is the integral
    of the divergence; with `"parameters"`, that and for each parameter the wedge product of the
    field with the orbit's derivative by it; with `"tangents"`, the derivatives by the start.
    `"exponent"` adds the integral, and then the derivatives of the states and the integral by one
    displacement of the start and by each parameter.
    """

    def __init__(self, model: Model, extra: str = "", logs: Sequence[bool] | None = None) -> None:
        """`logs` says which states may be taken by their logarithms; by default, populations."""
        d, names = model.definition, model.parameter_names
        self.model, self.n = model, len(d.states)
        n, free = self.n, len(names)
        sizes = {"divergence": 1, "parameters": 1 + free, "exponent": 4 + 3 * free}
        added = (sizes | {"": 0, "tangents": n * n})[extra]
        self.size = n + added
        wanted = [d.domain == "quadrant"] * n if logs is None else list(logs)
        while True:
            tape = Tape(self.size, free)
            own = [tape.call(POPULATION, k) if log else k for k, log in enumerate(wanted)]
            registers = dict(
                zip((*d.states, *names), (*own, *range(self.size, self.size + free)), strict=True)
            )
            rates = [tape.read(rate, registers) for rate in d.rates]
            found = [
                tape.per_head(f, x) if log else f
                for f, x, log in zip(rates, own, wanted, strict=True)
            ]
            if None not in found:
                break
            wanted = [log and f is not None for log, f in zip(wanted, found, strict=True)]
        self.logs, self._tape = np.array(wanted), tape
        self._rates = [f for f in found if f is not None]
        self._program = tape.program([*self._rates, *self._variations(extra)])
        # A population keeps its relative accuracy, or rounding could carry it out of the quadrant.
        floor = _TINY if d.domain == "quadrant" else 1.0
        self._floors = np.array([0.0 if log else floor for log in wanted] + [1.0] * added)
        if extra in ("parameters", "exponent"):  # derivatives that only steer Newton's method
            self._floors[n + 1 :] = 1e5 if extra == "parameters" else 1e2
        self.values = np.ones(free)
        self._shared: dict[str, Program] = {}

    def _variations(self, extra: str) -> list[int]:
        tape, f, n = self._tape, self._rates, self.n
        times, slope = tape.multiply, tape.derivative
        if extra == "tangents":
            return [
                reduce(tape.add, (times(slope(f[i], k), n + n * k + j) for k in range(n)))
                for i in range(n)
                for j in range(n)
            ]
        if not extra:
            return []
        divergence = reduce(tape.add, map(slope, f, range(n)))
        if extra == "exponent":
            found = [divergence]
            for p, k in enumerate(range(3, self.size, 3), self.size - 1):
                for g in (*f, divergence):
                    linear = tape.add(times(slope(g, 0), k), times(slope(g, 1), k + 1))
                    found.append(linear if k == 3 else tape.add(linear, slope(g, p)))
            return found
        # (f ∧ δ)' = div f (f ∧ δ) + f ∧ ∂f/∂p
        return [divergence] + [
            tape.add(
                times(divergence, k),
                tape.subtract(times(f[0], slope(f[1], p)), times(f[1], slope(f[0], p))),
            )
            for p, k in enumerate(range(n + 1, self.size), self.size)
        ]

    def at(self, values: Any) -> Flow:
        """The same flow at other values of the parameters."""
        other = object.__new__(Flow)
        other.__dict__ = self.__dict__ | {"values": np.asarray(values, dtype=float)}
        other.__dict__.pop("_initial", None)
        return other

    def sized(self, sizes: Any) -> Flow:
        """The flow that measures the errors of states of either sign by these sizes."""
        if self.model.domain == "quadrant":
            return self
        other = copy(self)
        other._floors = self._floors.copy()
        other._floors[: self.n] = sizes
        return other

    def _loaded(self, program: Program) -> np.ndarray:
        values = program.values.copy()
        values[self.size : self.size + len(self.values)] = self.values
        return values

    @cached_property
    def _initial(self) -> np.ndarray:
        return self._loaded(self._program)

    def working(self, points: Any) -> np.ndarray:
        points = np.asarray(points, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.logs, np.log(points), points)

    def natural(self, z: np.ndarray) -> np.ndarray:
        found = np.array(z[..., : self.n])
        return np.exp(found, out=found, where=self.logs)

    def rates(self, z: np.ndarray) -> np.ndarray:
        """The field at a point or at rows of them, all in working coordinates."""
        code, _, _, outputs = self._program
        rows = np.ascontiguousarray(z, dtype=float).reshape(-1, z.shape[-1])
        return series.evaluate(code, self._initial, outputs[: self.n], rows).reshape(
            *z.shape[:-1], self.n
        )

    def linearised(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The field at a point or at rows, and its derivatives by the states and parameters."""
        n = self.n
        if "jacobian" not in self._shared:
            by = [*range(n), *range(self.size, self.size + len(self.values))]
            entries = [self._tape.derivative(f, k) for f in self._rates for k in by]
            self._shared["jacobian"] = self._tape.program([*self._rates, *entries])
        program = self._shared["jacobian"]
        rows = np.ascontiguousarray(z, dtype=float).reshape(-1, n)
        found = series.evaluate(program.code, self._loaded(program), program.outputs, rows)
        return found[:, :n].reshape(z.shape), found[:, n:].reshape(*z.shape, -1)

    @property
    def walls(self) -> list[CrossSection]:
        """The axes through which an orbit can leave the domain."""
        bounded = self.model.domain == "quadrant"
        return [
            CrossSection(k, -_TINY, -1) for k, log in enumerate(self.logs) if bounded and not log
        ]

    def run(self, start: Any, end: float, sections: Any = (), **options: Any) -> Run:
        """Follow the orbit of a point to its end. The arguments are those of `stretches`."""
        *earlier, last = self.stretches(start, end, sections, **options)
        if not earlier:
            return last
        runs = [*earlier, last]
        samples = np.concatenate([run.samples for run in runs])
        return last._replace(samples=samples, steps=sum(run.steps for run in runs))

    def stretches(
        self,
        start: Any,
        end: float,
        sections: Any = (),
        *,
        balls: np.ndarray | None = None,
        tolerance: float = FINE,
        times: np.ndarray | None = None,
        per_step: int = 0,
        steps: float = 20_000,
        t: float = 0.0,
    ) -> Iterator[Run]:
        """The orbit of a point in working coordinates, piece by piece within the time limit.

        Missing entries of the start are zero. Every piece but the last ends in a pause.
        """
        kernel.load_integrator()
        z = np.zeros(self.size)
        z[: len(start)] = start
        code, constant, _, outputs = self._program
        rows = np.asarray(sections, dtype=float) if len(sections) else _NO_ROWS
        balls = _NO_ROWS if balls is None else balls
        left, room = _NONE if times is None else times, _FIRST_ROOM
        memory, outside = kernel.fresh_memory(), np.zeros(len(balls), bool)
        while True:
            samples = np.empty((len(left) + room * per_step, self.size + 1))
            stop, which, t, count, taken = kernel.integrate(
                *(code, constant, self._initial, outputs, self._floors, self.n, z, float(t)),
                *(float(end), tolerance, rows, balls, left, per_step, int(min(steps, 2**62))),
                *(samples, memory, outside),
            )
            filled = samples if count == len(samples) else samples[:count].copy()
            yield Run(stop, which, t, z, filled, taken)
            if stop not in (kernel.BUSY, kernel.FULL):
                return
            if stop == kernel.BUSY or room == _LAST_ROOM:
                check_time()
            z, steps, left = z.copy(), steps - taken, left[count:]
            room = min(4 * room, _LAST_ROOM)
