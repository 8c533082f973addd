"""A model's formulas in floating point, as functions of a row of states and then parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import combinations

import numpy as np

from predprey.model import Model
from predprey.numerics.integrate import series
from predprey.numerics.integrate.tape import Program, Tape
from predprey.syntax.expression import Node

ON_AXIS = 1e-200  # stands for a population of zero, by which a rate per head may divide
MOST_AXES = 9  # invariant ones, for which every face is searched

Equations = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


def _evaluate(program: Program, width: int, rows: np.ndarray) -> np.ndarray:
    """The outputs of a program at a row of that width, or at an array of rows."""
    flat = np.ascontiguousarray(rows, dtype=float).reshape(-1, width)
    found = series.evaluate(program.code, program.values, program.outputs, flat)
    return found.reshape(*rows.shape[:-1], len(program.outputs))


def _with_derivatives(
    program: Program, width: int, count: int, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first `count` outputs of a program, and the others as their matrix of derivatives."""
    found = _evaluate(program, width, rows)
    return found[..., :count], found[..., count:].reshape(*rows.shape[:-1], count, width)


class Field:
    """The registers of a model's `rates`, and of its `growths`.

    A growth is the rate per head of a state whose axis is `invariant`, and else the rate itself.
    """

    def __init__(self, model: Model, diffusion: Sequence[Node] = ()) -> None:
        d = model.definition
        self.model, self.n, self.width = (
            model,
            len(d.states),
            len(d.states) + len(model.parameter_names),
        )
        self.tape = tape = Tape(self.n, len(model.parameter_names))
        self.registers = {name: k for k, name in enumerate((*d.states, *model.parameter_names))}
        self.rates = [tape.read(rate, self.registers) for rate in d.rates]
        found = [
            tape.per_head(f, k) if d.domain == "quadrant" else None
            for k, f in enumerate(self.rates)
        ]
        self.invariant = np.array([g is not None for g in found])
        self.growths = [f if g is None else g for f, g in zip(self.rates, found, strict=True)]
        self._systems: dict[tuple[int, ...], Equations] = {}
        self.turing: list[int] = []  # with diffusion, both are positive where waves grow on a sink
        if diffusion:
            first, second = (tape.read(node, self.registers) for node in diffusion)
            a, b = (tape.derivative(f, k) for k, f in enumerate(self.rates))
            drive = tape.add(tape.multiply(second, a), tape.multiply(first, b))
            bar = reduce(
                tape.multiply,
                [tape.number(4), first, second, self._minor(self.rates, (0, 1), (0, 1))],
            )
            self.turing = [tape.subtract(tape.multiply(drive, drive), bar), drive]

    @property
    def faces(self) -> list[tuple[int, ...]]:
        """The invariant parts of the domain, each as the states that are zero on it.

        If there are too many, only those on which at most one population is present, or absent.
        """
        axes = np.flatnonzero(self.invariant).tolist()
        sizes = [
            k
            for k in range(len(axes), -1, -1)
            if len(axes) <= MOST_AXES or min(k, len(axes) - k) < 2
        ]
        return [face for size in sizes for face in combinations(axes, size)]

    def noise(self, registers: Sequence[int]) -> Callable[[np.ndarray], np.ndarray]:
        """The function that estimates the rounding errors of some registers; 0 where it cannot."""
        variances = self.function([self.tape.variance(w) for w in registers])
        return lambda rows: 2e-16 * np.sqrt(np.nan_to_num(variances(rows), posinf=0))

    def function(self, registers: Sequence[int]) -> Callable[[np.ndarray], np.ndarray]:
        """The function that gives the registers. It is no closure, so that it can be pickled."""
        return partial(_evaluate, self.tape.program(registers), self.width)

    def system(self, registers: Sequence[int]) -> Equations:
        """The function that gives the registers, and their derivatives by each entry of a row."""
        if (key := tuple(registers)) not in self._systems:
            slopes = [self.tape.derivative(f, k) for f in key for k in range(self.width)]
            program = self.tape.program([*key, *slopes])
            self._systems[key] = partial(_with_derivatives, program, self.width, len(key))
        return self._systems[key]

    def jacobian(self, rows: np.ndarray) -> np.ndarray:
        return self.system(self.rates)(rows)[1][..., : self.n]

    def criteria(self, states: tuple[int, ...]) -> tuple[int, int, int]:
        """Registers for the Jacobian of some states: a fold test, a Hopf test and ω².

        The first is the determinant for the growths, which unlike that for the rates is not zero
        wherever a population is. The second is the last but one Hurwitz determinant: zero where two
        eigenvalues sum to zero. There they are imaginary if the third, with the sign of ω², is > 0.
        The formulas are those for up to four states.
        """
        tape, n = self.tape, len(states)
        times, minus = tape.multiply, tape.subtract
        minor, fold = partial(self._minor, self.rates), self._minor(self.growths, states, states)
        minors = (reduce(tape.add, map(minor, both, both)) for both in _subsets(states))
        a = [tape.one, *minors]  # the characteristic polynomial's coefficients, up to their signs
        if n < 3:
            return fold, a[1], fold
        test = minus(times(a[1], a[2]), a[3])
        if n == 3:
            return fold, test, a[2]
        return fold, minus(times(test, a[3]), times(times(a[1], a[1]), a[4])), times(a[1], a[3])

    def _minor(self, f: list[int], rows: tuple[int, ...], columns: tuple[int, ...]) -> int:
        tape, total = self.tape, self.tape.zero if rows else self.tape.one
        for j, column in enumerate(columns):
            rest = self._minor(f, rows[1:], columns[:j] + columns[j + 1 :])
            term = tape.multiply(tape.derivative(f[rows[0]], column), rest)
            total = (tape.subtract if j % 2 else tape.add)(total, term)
        return total


def _subsets(states: tuple[int, ...]) -> list[list[tuple[int, ...]]]:
    """The subsets of the states that are not empty, in a list for each size."""
    return [list(combinations(states, size + 1)) for size in range(len(states))]
