"""A model's formulas as a list of instructions, which the compiled kernel takes as data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from predprey.numerics.reading import read_coefficient
from predprey.syntax.expression import Node

# SCALE has a constant first factor. QUOTIENT divides by a population, which is no pole. From
# POPULATION on, an operation is a function w(a), and its last operand holds the derivative w'(a).
INPUT, ADD, SUBTRACT, SCALE, MULTIPLY, SQUARE, DIVIDE, QUOTIENT = range(8)
POPULATION, EXP, EXPM1, LOG, LOG1P, POWER, SIN, COS, TAN, SINH, COSH, TANH, ATAN = range(8, 21)

_CALLS = {"exp": EXP, "log": LOG, "sin": SIN, "cos": COS, "tan": TAN}
_CALLS |= {"sinh": SINH, "cosh": COSH, "tanh": TANH, "atan": ATAN}
_AT_ZERO = {EXP: 1.0, COS: 1.0, COSH: 1.0} | dict.fromkeys(
    (EXPM1, LOG1P, SIN, TAN, SINH, TANH, ATAN), 0.0
)


class _Logarithmic(ZeroDivisionError):
    """A formula grows no faster than a power of log x as x falls to zero."""


class Program(NamedTuple):
    """Rows (operation, result, first, second, derivative) over registers that start at `values`.

    The first `constant` rows do not depend on the states.
    """

    code: np.ndarray
    constant: int
    values: np.ndarray
    outputs: np.ndarray


class Tape:
    """Builds formulas, each of which is the number of a register. Equal ones share a register."""

    def __init__(self, states: int, parameters: int) -> None:
        """The first registers are the states, and the next the parameters."""
        self._rows = [(INPUT, 0, 0)] * (states + parameters)
        self._varies = [True] * states + [False] * parameters
        self._known: dict[tuple[int, int, int] | float, int] = {}
        self._numbers: dict[int, float] = {}
        self._slopes: dict[int, int] = {}
        self._derivatives: dict[tuple[int, int], int] = {}
        self._variances: dict[int, int] = {}
        self.zero, self.one = self.number(0.0), self.number(1.0)

    def number(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = len(self._rows)
            self._numbers[len(self._rows)] = value
            self._rows.append((INPUT, 0, 0))
            self._varies.append(False)
        return self._known[value]

    def _emit(self, op: int, a: int, b: int) -> int:
        row = op, a, b
        if row not in self._known:
            self._known[row] = len(self._rows)
            self._rows.append(row)
            self._varies.append(self._varies[a] or self._varies[b])
        return self._known[row]

    def add(self, a: int, b: int) -> int:
        if a in self._numbers and b in self._numbers:
            return self.number(self._numbers[a] + self._numbers[b])
        if self.zero in (a, b):
            return a + b - self.zero
        for first, second in ((a, b), (b, a)):
            op, factor, rest = self._rows[second]
            if op == SCALE and self._numbers.get(factor) == -1:
                return self.zero if first == rest else self._emit(SUBTRACT, first, rest)
        return self._emit(ADD, min(a, b), max(a, b))

    def subtract(self, a: int, b: int) -> int:
        return self.add(a, self.multiply(self.number(-1.0), b))

    def multiply(self, a: int, b: int) -> int:
        if a in self._numbers and b in self._numbers:
            return self.number(self._numbers[a] * self._numbers[b])
        if self.zero in (a, b):
            return self.zero
        if self.one in (a, b):
            return a + b - self.one
        if (self._varies[a] and not self._varies[b]) or b in self._numbers:
            a, b = b, a
        op, factor, rest = self._rows[b]
        if not self._varies[a]:
            if op == SCALE and self._varies[b]:
                return self.multiply(self.multiply(a, factor), rest)
            return self._emit(SCALE, a, b)
        # Constants move outward, where they merge and leave equal products to be shared.
        if op == SCALE:
            return self.multiply(factor, self.multiply(a, rest))
        if self._rows[a][0] == SCALE:
            return self.multiply(b, a)
        return self._emit(SQUARE if a == b else MULTIPLY, min(a, b), max(a, b))

    def divide(self, a: int, b: int, op: int = DIVIDE) -> int:
        if b == self.zero:
            raise ZeroDivisionError
        if b in self._numbers:
            return self.multiply(self.number(1 / self._numbers[b]), a)
        if a == self.zero:
            return a
        if not self._varies[b] and a != self.one:
            return self.multiply(self._emit(op, self.one, b), a)
        inner, factor, rest = self._rows[a]
        if inner == SCALE and self._varies[a]:
            return self.multiply(factor, self._emit(op, rest, b))
        return self._emit(op, a, b)

    def power(self, a: int, b: int) -> int:
        n = self._numbers.get(b, math.nan)
        if n < 0:
            return self.divide(self.one, self.power(a, self.number(-n)))
        if n in (0, 1):
            return a if n else self.one
        if n.is_integer():
            half = self.power(a, self.number(n // 2))
            return self.multiply(self.multiply(half, half), a if n % 2 else self.one)
        if a == self.zero:
            return a
        if self._varies[b]:
            return self.call(EXP, self.multiply(b, self.call(LOG, a)))
        return self.call(POWER, a, b)

    def call(self, op: int, a: int, b: int | None = None) -> int:
        if a == self.zero and op == LOG:
            raise ZeroDivisionError
        if a == self.zero and op in _AT_ZERO:
            return self.number(_AT_ZERO[op])
        if a == self.one and op in (LOG, POWER):
            return self.zero if op == LOG else self.one
        w = self._emit(op, a, a if b is None else b)
        if w not in self._slopes:
            self._slopes[w] = w
            self._slopes[w] = self._slope(op, w, a, self._rows[w][2])
        return w

    def _lowered(self, w: int, a: int, b: int) -> int:
        """The power w of a, over a. Above the first power that has a value where a is zero."""
        n = self._numbers.get(b, 0.0)
        return self.power(a, self.number(n - 1)) if 1 < n < 20 else self.divide(w, a, QUOTIENT)

    def _slope(self, op: int, w: int, a: int, b: int) -> int:
        one, times = self.one, self.multiply
        slopes: dict[int, Callable[[], int]] = {
            EXPM1: lambda: self.call(EXP, a),
            LOG: lambda: self.divide(one, a),
            LOG1P: lambda: self.divide(one, self.add(one, a)),
            POWER: lambda: times(b, self._lowered(w, a, b)),
            SIN: lambda: self.call(COS, a),
            COS: lambda: self.subtract(self.zero, self.call(SIN, a)),
            TAN: lambda: self.add(one, times(w, w)),
            SINH: lambda: self.call(COSH, a),
            COSH: lambda: self.call(SINH, a),
            TANH: lambda: self.subtract(one, times(w, w)),
            ATAN: lambda: self.divide(one, self.add(one, times(a, a))),
        }
        return slopes[op]() if op in slopes else w

    def read(self, node: Node, names: Mapping[str, int]) -> int:
        """The register of a syntax tree, given those of its names."""
        if node.op == "name":
            return names[node.value]
        if not node.args:
            return self.number(read_coefficient(node))
        if node.op == "*":
            above, below = self.one, self.one
            for factor in node.args:
                base, exponent = factor.args if factor.op == "^" else (factor, factor)
                if factor.op == "^" and exponent.op == "number" and exponent.value < 0:
                    size = self.number(-float(exponent.value))
                    below = self.multiply(below, self.power(self.read(base, names), size))
                else:
                    above = self.multiply(above, self.read(factor, names))
            return self.divide(above, below)
        args = [self.read(argument, names) for argument in node.args]
        if node.op == "+":
            args = self._without_cancellation(node, args)
        if node.op == "call":
            return self.call(_CALLS[node.value], args[0])
        return reduce(self.add if node.op == "+" else self.power, args)

    def _without_cancellation(self, node: Node, terms: list[int]) -> list[int]:
        """The terms of a sum, with c exp(a) - c as c expm1(a), which is accurate at small a."""
        numbers = [k for k, term in enumerate(node.args) if term.op == "number"]
        for k, term in enumerate(terms if len(numbers) == 1 else ()):
            op, factor, rest = self._rows[term]
            c, inner = (self._numbers.get(factor, 0.0), rest) if op == SCALE else (1.0, term)
            if self._rows[inner][0] != EXP or not math.isfinite(c):
                continue
            left = float(node.args[numbers[0]].value + Fraction(repr(c)))
            if abs(left) < 0.5 * abs(c):
                changed = self.multiply(self.number(c), self.call(EXPM1, self._rows[inner][1]))
                others = (w for j, w in enumerate(terms) if j not in (k, numbers[0]))
                return [changed, *others, self.number(left)]
        return terms

    def variance(self, w: int) -> int:
        """The square of a formula's rounding error, in units of the machine's precision."""
        op, a, b = self._rows[w]
        if op == INPUT:
            return self.zero
        if w not in self._variances:
            times = self.multiply
            slopes = {ADD: (self.one, self.one), SUBTRACT: (self.one, self.one)}.get(op, (b, a))
            if op in (DIVIDE, QUOTIENT):
                slopes = self.divide(self.one, b), self.divide(w, b)
            elif op >= POPULATION:
                slopes = self._slopes[w], self.zero
            inherited = (
                times(times(self.variance(x), s), s) for x, s in zip((a, b), slopes, strict=True)
            )
            self._variances[w] = reduce(self.add, inherited, times(w, w))
        return self._variances[w]

    def derivative(self, w: int, by: int) -> int:
        """The derivative by a state or a parameter."""
        op, a, b = self._rows[w]
        if op == INPUT:
            return self.one if w == by else self.zero
        if (w, by) not in self._derivatives:
            da, db, times = self.derivative(a, by), self.derivative(b, by), self.multiply
            if op in (ADD, SUBTRACT):
                found = (self.add if op == ADD else self.subtract)(da, db)
            elif op in (DIVIDE, QUOTIENT):
                found = self.divide(self.subtract(da, times(w, db)), b, op)
            elif op < DIVIDE:
                found = self.add(times(da, b), times(a, db))
            else:
                found = times(self._slopes[w], da)
                if op == POWER and db != self.zero:
                    found = self.add(found, times(db, times(w, self.call(LOG, a))))
            self._derivatives[w, by] = found
        return self._derivatives[w, by]

    def per_head(self, w: int, x: int) -> int | None:
        """w/x, free of cancellation however small x is; None unless w vanishes with x."""
        try:
            at_zero, quotient = self._split(w, x, {x: (self.zero, self.one)})
        except ZeroDivisionError:
            return None
        return quotient if at_zero == self.zero else None

    def _split(self, w: int, x: int, done: dict[int, tuple[int, int]]) -> tuple[int, int]:
        """(c, q) with w = c + x q, where c is free of x."""
        if w in done:
            return done[w]
        op, a, b = self._rows[w]
        if op in (POPULATION, INPUT) or not self._varies[w]:
            return w, self.zero
        try:
            (a0, qa), (b0, qb) = self._split(a, x, done), self._split(b, x, done)
            if op == LOG and a0 == self.zero:
                raise ZeroDivisionError
        except ZeroDivisionError as error:
            return self._damped(w, x, done, error)
        times = self.multiply
        if qa == qb == self.zero:
            found = w, self.zero
        elif op in (ADD, SUBTRACT):
            combine = self.add if op == ADD else self.subtract
            found = combine(a0, b0), combine(qa, qb)
        elif op in (DIVIDE, QUOTIENT):
            c = self.divide(a0, b0, op)
            found = c, self.divide(self.subtract(qa, times(c, qb)), b, op)
        elif op < DIVIDE and b0 == self.zero:
            found = b0, times(a, qb)
        elif op < DIVIDE:
            found = times(a0, b0), self.add(times(qa, b), times(a0, qb))
        else:
            c = self.power(a0, b) if op == POWER else self.call(op, a0)
            if op == EXP:
                change = times(c, self.call(EXPM1, times(x, qa)))
            elif op in (LOG, POWER) and a0 != self.zero:
                change = self.call(LOG1P, self.divide(times(x, qa), a0))
                change = change if op == LOG else times(c, self.call(EXPM1, times(b, change)))
            else:
                change = self.subtract(w, c)
            found = c, self.divide(change, x, QUOTIENT)
        done[w] = found
        return found

    def _damped(
        self, w: int, x: int, done: dict[int, tuple[int, int]], error: ZeroDivisionError
    ) -> tuple[int, int]:
        """The split where an operand has no value at x = 0. Still x log x vanishes there."""
        op, a, b = self._rows[w]
        if op == LOG:
            raise _Logarithmic
        if op >= DIVIDE or not isinstance(error, _Logarithmic):
            raise ZeroDivisionError
        for factor, other in ((a, b), (b, a)) if op not in (ADD, SUBTRACT) else ():
            with suppress(_Logarithmic):
                if (found := self._split(factor, x, done))[0] == self.zero:
                    return self.zero, self.multiply(found[1], other)
        raise error

    def program(self, outputs: Sequence[int]) -> Program:
        """The instructions that the outputs need."""
        needed, pending = {}, list(outputs)
        while pending:
            w = pending.pop()
            op, a, b = self._rows[w]
            if op != INPUT and w not in needed:
                needed[w] = op, w, a, b, self._slopes.get(w, 0)
                pending += (a, b, self._slopes[w]) if op >= POPULATION else (a, b)
        order = sorted(sorted(needed), key=self._varies.__getitem__)
        return Program(
            np.array([entry for w in order for entry in needed[w]], dtype=np.uint32).reshape(-1, 5),
            sum(not self._varies[w] for w in order),
            np.array([self._numbers.get(w, 0.0) for w in range(len(self._rows))], dtype=float),
            np.array(outputs, dtype=np.uint32),
        )
