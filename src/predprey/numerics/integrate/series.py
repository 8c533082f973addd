"""Compiled evaluation of a tape: values, and the Taylor coefficients of an orbit.

The recurrences are those of automatic differentiation (À. Jorba and M. Zou, "A software package
for the numerical integration of ODEs by means of high-order Taylor methods", 2005).
"""

from __future__ import annotations

import math

import numpy as np
from numba import float64, uint32, uint64

from predprey.numerics.integrate import tape
from predprey.numerics.integrate.compilation import compiled, load_here

# Below e**FLOOR a population acts on the others as e**FLOOR, while its logarithm stays exact.
FLOOR = -690.0


@compiled
def _function(op: int, a: float, b: float) -> float:
    """The value of an elementary function at a. Only a power uses b."""
    if op == tape.EXP:
        return math.exp(a)
    if op == tape.EXPM1:
        return math.expm1(a)
    if op == tape.LOG:
        return math.log(a)
    if op == tape.LOG1P:
        return math.log1p(a)
    if op == tape.POWER:
        return math.pow(a, b)
    if op == tape.SIN:
        return math.sin(a)
    if op == tape.COS:
        return math.cos(a)
    if op == tape.TAN:
        return math.tan(a)
    if op == tape.SINH:
        return math.sinh(a)
    if op == tape.COSH:
        return math.cosh(a)
    return math.tanh(a) if op == tape.TANH else math.atan(a)


@compiled
def execute(code: np.ndarray, values: np.ndarray) -> None:
    """Run the instructions on one number for each register."""
    for row in range(len(code)):
        op, a, b = code[row, 0], values[code[row, 2]], values[code[row, 3]]
        if op == tape.ADD:
            value = a + b
        elif op == tape.SUBTRACT:
            value = a - b
        elif op < tape.DIVIDE:
            value = a * b
        elif op < tape.POPULATION:
            value = a / b
        elif op == tape.POPULATION:
            value = math.exp(max(a, FLOOR))
        else:
            value = _function(op, a, b)
        values[code[row, 1]] = value


@compiled
def _evaluate(
    code: np.ndarray, values: np.ndarray, outputs: np.ndarray, points: np.ndarray, found: np.ndarray
) -> None:
    """Fill each row of `found` with the outputs at that row of `points`."""
    work = values.copy()
    for row in range(len(points)):
        for i in range(points.shape[1]):
            work[i] = points[row, i]
        execute(code, work)
        for i in range(len(outputs)):
            found[row, i] = work[outputs[i]]


_EVALUATE = uint32[:, ::1], float64[::1], uint32[::1], float64[:, ::1], float64[:, ::1]


def evaluate(
    code: np.ndarray, values: np.ndarray, outputs: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """The outputs at each row of `points`, which fills the first registers."""
    load_here(_evaluate, _EVALUATE)
    found = np.empty((len(points), len(outputs)))
    _evaluate(code, values, outputs, points, found)
    return found


@compiled
def expand(
    code: np.ndarray, values: np.ndarray, outputs: np.ndarray, w: np.ndarray, unit: float
) -> None:
    """Fill row i of `w` with the series of register i, in powers of time over `unit`."""
    # The terms of the newest order come last in each sum, so that the rest need not wait for them.
    one, size = uint64(1), uint64(w.shape[1])
    for i in range(len(values)):
        w[i, 0] = values[i]
    for k in range(one, size):
        inverse = 1.0 / k
        for i in range(len(outputs)):
            w[i, k] = w[outputs[i], k - one] * (unit * inverse)
        if k + one == size:
            return
        for row in range(len(code)):
            op, out, a, b = code[row, 0], code[row, 1], code[row, 2], code[row, 3]
            if op == tape.SCALE:
                total = w[a, 0] * w[b, k]
            elif op == tape.ADD:
                total = w[a, k] + w[b, k]
            elif op == tape.SUBTRACT:
                total = w[a, k] - w[b, k]
            elif op == tape.SQUARE:
                total, half = 0.0, (k + one) >> one
                for j in range(half):
                    total += w[a, j] * w[a, k - j]
                total += total if k & one else total + w[a, half] * w[a, half]
            elif op < tape.DIVIDE:
                total = 0.0
                for j in range(one, k):
                    total += w[a, j] * w[b, k - j]
                total += w[a, 0] * w[b, k] + w[a, k] * w[b, 0]
            elif op < tape.POPULATION:
                total = 0.0
                for j in range(one, k):
                    total += w[out, j] * w[b, k - j]
                total = w[a, k] - (total + w[out, 0] * w[b, k])
                total *= 1.0 / w[b, 0]
            elif op == tape.POPULATION and w[a, 0] < FLOOR:
                total = 0.0
            else:
                slope, total, weight = code[row, 4], 0.0, 0.0
                for j in range(one, k):
                    weight += 1.0
                    total += weight * w[a, j] * w[slope, k - j]
                total = total * inverse + w[a, k] * w[slope, 0]
            w[out, k] = total
