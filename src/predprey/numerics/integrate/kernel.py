"""The compiled integrator: Taylor steps, implicit ones where they are faster, and the stops."""

from __future__ import annotations

import math

import numpy as np
from numba import boolean, float64, int64, uint32

from predprey.numerics.integrate import radau, tape
from predprey.numerics.integrate.compilation import compiled, load
from predprey.numerics.integrate.series import FLOOR, execute, expand

TIME, STEPS, SECTION, BALL, POLE, EXTINCTION, BLOW_UP, OVERFLOW = range(8)
BUSY, FULL = -1, -2  # pauses: much work is done, or there is no room for more samples

_PROBES = 6  # places in a step at which a section is looked for
_STRIDE = 7.0  # the most that a logarithm may move in a step: a tiny population hides its growth
_WORTHWHILE = 30.0  # |hλ| from which an implicit step is cheaper than the Taylor steps it replaces
_WORK = 2e8  # multiplications, roughly, between two looks at the time limit and the keyboard


@compiled
def _change(poly: np.ndarray, i: int, degree: int, theta: float) -> float:
    """How far entry i has moved after the fraction `theta` of a step."""
    total = 0.0
    for k in range(degree, 0, -1):
        total = (total + poly[i, k]) * theta
    return total


@compiled
def _crossing(
    poly: np.ndarray, degree: int, z: np.ndarray, section: np.ndarray, end: float
) -> float:
    """The first fraction of the step, up to `end`, at which the orbit passes a section; else 2."""
    i, sense = int(section[0]), section[2]
    gap, reach = z[i] - section[1], 0.0
    for k in range(1, degree + 1):
        reach += abs(poly[i, k])
    if not abs(gap) <= reach:
        return 2.0
    low, below = 0.0, sense * gap
    for probe in range(1, _PROBES + 1):
        high = end * probe / _PROBES
        above = sense * (gap + _change(poly, i, degree, high))
        if below < 0 <= above:
            a, b, theta = low, high, low + (high - low) * below / (below - above)
            for _ in range(60):
                value, slope = 0.0, 0.0
                for k in range(degree, 0, -1):
                    slope = slope * theta + k * poly[i, k]
                    value = (value + poly[i, k]) * theta
                a, b = (theta, b) if sense * (gap + value) < 0 else (a, theta)
                move = (gap + value) / slope
                if abs(move) < 1e-15:
                    break
                theta = theta - move if a < theta - move < b else (a + b) / 2
            j = 1 - i if len(z) > 1 and i < 2 else i
            if not (z[j] + _change(poly, j, degree, theta) < section[3]) and not (
                z[j] + _change(poly, j, degree, theta) > section[4]
            ):
                return theta
        low, below = high, above
    return 2.0


@compiled
def _before_kink(code: np.ndarray, w: np.ndarray, degree: int, fraction: float) -> float:
    """The step, cut just past any zero of a root: its series would go on to the negative branch."""
    for row in range(len(code)):
        root = code[row, 1]
        if code[row, 0] == tape.POWER and w[root, 0] > 0:
            for probe in range(1, _PROBES + 1):
                low, high = fraction * (probe - 1) / _PROBES, fraction * probe / _PROBES
                if w[root, 0] + _change(w, root, degree, high) < -1e-9 * w[root, 0]:
                    while high - low > 1e-9 * high:
                        middle = (low + high) / 2
                        above = w[root, 0] + _change(w, root, degree, middle) > 0
                        low, high = (middle, high) if above else (low, middle)
                    fraction = high * (1 + 1e-8)
                    break
    return fraction


@compiled
def _singularity(code: np.ndarray, w: np.ndarray, fraction: float) -> int:
    """Why the steps have collapsed: a divisor that shrinks as fast as they do, or else growth."""
    found = BLOW_UP
    for row in range(len(code)):
        op, b = code[row, 0], code[row, 3]
        if (op == tape.DIVIDE or op == tape.QUOTIENT) and not w[b, 1] / w[b, 0] * fraction > -1e-3:
            if op == tape.DIVIDE:
                return POLE
            found = EXTINCTION
    return found


@compiled
def _undefined(code: np.ndarray, values: np.ndarray, outputs: np.ndarray, n: int) -> int:
    """Why no step can start here, or TIME if one can."""
    for row in range(len(code)):
        if code[row, 0] == tape.DIVIDE and abs(values[code[row, 3]]) < 1e-280:
            return POLE
        if abs(values[code[row, 1]]) > 1e300:
            return OVERFLOW
    for i in range(n):
        if not math.isfinite(values[outputs[i]]):
            return POLE
    return TIME


def fresh_memory() -> np.ndarray:
    """The step size, whether steps are implicit, and the steps to and between tests of that."""
    return np.array((0.0, 0.0, 8.0, 8.0))


@compiled
def integrate(
    whole: np.ndarray,
    constant: int,
    initial: np.ndarray,
    outputs: np.ndarray,
    floors: np.ndarray,
    states: int,
    z: np.ndarray,
    t: float,
    end: float,
    tolerance: float,
    sections: np.ndarray,
    balls: np.ndarray,
    times: np.ndarray,
    per_step: int,
    steps: int,
    samples: np.ndarray,
    memory: np.ndarray,
    outside: np.ndarray,
) -> tuple[int, int, float, int, int]:
    """Advance z in place from t towards `end`, and fill the first rows of `samples`.

    Returns why it stopped, at what, when, and the numbers of samples and of steps. `memory` and
    `outside` (for each ball) let a call go on after a pause as if there had been none.

    The first `states` entries of z are the model's. The error of an entry is measured against its
    size, but no less than its floor; a floor of 0 marks a logarithm. A section is a row (state,
    level, sense of crossing, and the range of the other state); a ball is a centre and a radius for
    each state, in natural units, and stops an orbit that enters it. Samples are rows (t, z), at
    `times` or else `per_step` in each step.
    """
    n, values, code = len(z), initial.copy(), whole[constant:]
    execute(whole[:constant], values)
    order = min(max(int(2.5 - 0.5 * math.log(tolerance)), radau.STAGES + 1), 24)
    w, poly = np.zeros((len(values), order + 1)), np.zeros((n, order + 1))
    scale, change = np.empty(n), np.empty(n)
    sense, count, work = 1.0 if end > t else -1.0, 0, 0.0
    unit, stiff, due, wait = memory[0], memory[1] > 0, int(memory[2]), int(memory[3])
    taylor_work = (len(code) + n) * order * order / 2
    radau_work = (radau.STAGES * n) ** 3 / 3 + 100.0 * len(code)
    for number in range(steps):
        if work > _WORK or count + per_step > len(samples):
            memory[0], memory[1], memory[2], memory[3] = unit, stiff, due - number, wait
            return BUSY if work > _WORK else FULL, 0, t, count, number
        work += taylor_work
        for i in range(n):
            values[i] = z[i]
            rounding = abs(z[i]) * 1e-15 / tolerance if z[i] > -np.inf else 1e200
            scale[i] = max(abs(z[i]), floors[i]) if floors[i] else max(rounding, 1.0)
        execute(code, values)
        for ball in range(len(balls)):
            inside = True
            for i in range(states):
                x = z[i] if floors[i] else math.exp(z[i])
                inside = inside and abs(x - balls[ball, i]) <= balls[ball, states + i]
            if inside and outside[ball]:
                return BALL, ball, t, count, number
            outside[ball] = not inside
        fault = _undefined(code, values, outputs, n)
        for i in range(states):
            fault = OVERFLOW if z[i] > (1e300 if floors[i] else -FLOOR) else fault
        if fault != TIME:
            return fault, 0, t, count, number
        if not unit:
            for i in range(states):
                unit = max(unit, abs(values[outputs[i]]) / scale[i])
            unit = min(1 / unit, abs(end - t), 1e6)

        h, degree, left = 0.0, order, abs(end - t)
        if stiff or number >= due:
            linear = radau.jacobian(code, values, outputs, z, scale)
            trial, stiff = min(unit if stiff else 10 * unit, left), False
            for i in range(states):
                if not floors[i] and z[i] + sense * trial * values[outputs[i]] > FLOOR:
                    trial = min(trial, 50 / max(sense * values[outputs[i]], 1e-300))
            for _ in range(4):
                radius, damped = radau.spectrum(linear, states, sense * trial)
                work += float(states) ** 4
                if not radius > _WORTHWHILE:
                    break
                error = np.inf
                if damped:
                    work += radau_work
                    error = radau.step(
                        code,
                        values,
                        outputs,
                        z,
                        scale,
                        linear,
                        sense * trial,
                        tolerance,
                        poly,
                        change,
                    )
                factor = min(max(0.8 * error ** (-1 / radau.STAGES), 0.3), 6.0)
                if error <= 1:
                    h, unit, degree, stiff, wait = trial, trial * factor, radau.STAGES, True, 4
                    break
                trial *= factor
            if not stiff:
                due, wait = number + wait, min(2 * wait, 128)
        while not h:
            expand(code, values, outputs, w, sense * unit)
            last, before = 0.0, 0.0
            for i in range(n):
                last += abs(w[i, order]) / scale[i]
                before += abs(w[i, order - 1]) / scale[i]
            if not last + before < 1e300:
                unit *= 1e-4
                if unit < 1e-290:
                    return POLE, 0, t, count, number
                continue
            fraction = min((tolerance / last) ** (1 / order), 100.0, left / unit)
            if before * fraction ** (order - 1) > 8 * tolerance:
                fraction = (8 * tolerance / before) ** (1 / (order - 1))
            for i in range(states):
                while not floors[i] and z[i] > -np.inf:
                    moved = _change(w, i, order, fraction)
                    if not (abs(moved) > _STRIDE and z[i] + max(moved, 0.0) > FLOOR - _STRIDE):
                        break
                    fraction *= 0.7
            fraction = _before_kink(code, w, order - 1, fraction)
            if unit * fraction < 2e-16 * abs(t) and fraction < left / unit:
                return _singularity(code, w, fraction), 0, t, count, number
            for i in range(n):
                power = 1.0
                for k in range(1, order + 1):
                    power *= fraction
                    poly[i, k] = w[i, k] * power
                change[i] = _change(poly, i, order, 1.0)
            h = unit = left if fraction == left / unit else unit * fraction

        theta, hit = 1.0, -1
        for section in range(len(sections)):
            where = _crossing(poly, degree, z, sections[section], theta)
            if where <= theta:
                theta, hit = where, section
        reached = end if h == left and hit < 0 else t + sense * h * theta
        first = count
        while count - first < per_step or (
            count < len(times) and sense * times[count] <= sense * reached
        ):
            part = theta * (count - first + 1) / per_step if per_step else abs(times[count] - t) / h
            samples[count, 0] = t + sense * h * part
            for i in range(n):
                samples[count, i + 1] = z[i] + _change(poly, i, degree, part)
            count += 1
        for i in range(n):
            z[i] += change[i] if hit < 0 else _change(poly, i, degree, theta)
        t = reached
        if hit >= 0:
            z[int(sections[hit, 0])] = sections[hit, 1]
            return SECTION, hit, t, count, number + 1
        if t == end:
            return TIME, 0, t, count, number + 1
    return STEPS, 0, t, count, steps


_VECTOR, _MATRIX = float64[::1], float64[:, ::1]
_INTEGRATE = (
    *(uint32[:, ::1], int64, _VECTOR, uint32[::1], _VECTOR, int64, _VECTOR),  # from whole to z
    *(float64, float64, float64, _MATRIX, _MATRIX, _VECTOR, int64, int64),  # from t to steps
    *(_MATRIX, _VECTOR, boolean[::1]),
)


def load_integrator() -> None:
    """Make `integrate` ready. Raises `Undecided` if the time limit falls in its compilation."""
    load(integrate, _INTEGRATE)
