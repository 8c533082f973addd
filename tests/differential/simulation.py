"""Orbits and equilibria of a model in floating point, by scipy alone."""

import functools
import math
import warnings

import numpy as np
import sympy as sp
from scipy.integrate import odeint

FLOOR, ROOF = -120.0, 18.0  # the logarithms beyond which an orbit is stopped
SPANS = (150, 1500, 3e4, 1e7)


def _cushioned(rate, logarithm):
    """A fall comes gently to a halt just below the floor."""
    return rate * (logarithm - FLOOR + 1) if rate < 0 and logarithm < FLOOR else rate


class Field:
    """The user's own rates at fixed parameters."""

    def __init__(self, model, values):
        self.states = model.states
        numbers = {sp.Symbol(name): sp.Rational(value) for name, value in values.items()}
        self.exact = model.field.xreplace(numbers)
        self.rates = self.function(list(self.exact))
        self.orbit = functools.cache(self._orbit)

    def function(self, expression):
        return sp.lambdify(self.states, expression, "math", docstring_limit=0)

    def per_head(self, z):
        x = math.exp(min(max(z[0], FLOOR - 5), ROOF + 5))
        y = math.exp(min(max(z[1], FLOOR - 5), ROOF + 5))
        try:
            p, q = self.rates(x, y)
        except ZeroDivisionError:
            return 0.0, 0.0
        return p / x, q / y

    def _orbit(self, start, span, direction=1):
        def moving(z, _):
            u, v = z
            if max(u, v) > ROOF or (min(u, v) < FLOOR and self.plunges(z)):
                return 0.0, 0.0
            p, q = self.per_head(z)
            p, q = _cushioned(direction * p, u), _cushioned(direction * q, v)
            slow = 1 + math.hypot(p, q)
            return p / slow, q / slow

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            times = np.linspace(0, span, 601)
            rows, report = odeint(
                moving, np.log(start), times, rtol=1e-7, atol=1e-8, mxstep=400, full_output=True
            )
        late = np.flatnonzero(~(report["tcur"] >= times[1:]))
        return Orbit(self, rows[: late[0] + 1] if len(late) else rows, finished=not len(late))

    def plunges(self, z):
        """Whether a state is falling to zero faster than any exponential, in a bounded set."""
        fast = [v < -30 and rate < -1e9 for v, rate in zip(z, self.per_head(z), strict=True)]
        # One state may fall that fast, and yet take forever, because the other is dying out.
        return max(z) < 5 and (all(fast) or (any(fast) and max(z) > -10))

    def eventually(self, start, test):
        """Whether the orbit passes a test once it has run for long enough; None if it is lost."""
        for span in SPANS:
            orbit = self.orbit(start, span)
            if test(orbit):
                return True
            if not orbit.finished:
                return False if span > SPANS[1] and not orbit.creeps() else None
        return None if orbit.creeps() else False

    @functools.cached_property
    def equilibria(self):
        """Rows of x, y, trace and det at the clearly simple positive equilibria."""
        both = sp.lambdify(self.states, [*self.exact, *self.exact.jacobian(self.states)], "numpy")
        grid = np.geomspace(0.02, 20, 8)
        x, y = (a.ravel() for a in np.meshgrid(grid, 1.1 * grid))
        with np.errstate(all="ignore"):
            for _ in range(40):
                f, g, a, b, c, d = (v + 0 * x for v in both(x, y))
                det = a * d - b * c
                dx, dy = (d * f - b * g) / det, (a * g - c * f) / det
                x, y = np.maximum(x - dx, x / 5), np.maximum(y - dy, y / 5)
            good = (np.hypot(dx, dy) < 1e-11) & (np.hypot(f, g) < 1e-9) & (np.minimum(x, y) > 1e-4)
            rows = np.array([x, y, a + d, det]).T[good & (abs(det) > 1e-6) & (abs(det) < 1e8)]
        return [
            r for k, r in enumerate(rows) if not any(np.allclose(r[:2], s[:2]) for s in rows[:k])
        ]


class Orbit:
    """An orbit at equal steps of a time that is slowed where the logarithms move fast."""

    def __init__(self, field, logs, finished):
        self.field, self.logs, self.finished = field, logs, finished
        self.points = np.exp(logs)

    @property
    def reaches_an_axis(self):
        return any(map(self.field.plunges, self.logs[self.logs.min(axis=1) < -30]))

    @property
    def escapes(self):
        return self.logs.max() > ROOF - 1

    def creeps(self, direction=1):
        """Whether it is still on its way, as beside a degenerate point that takes ages to pass."""
        pairs = list(zip(self.logs[-1], self.field.per_head(self.logs[-1]), strict=True))
        speed = max((abs(rate) for v, rate in pairs if v > FLOOR), default=0)
        return 1e-9 < speed < 1e-5 or any(v < -8 and direction * r > -1e-12 for v, r in pairs)

    @property
    def tail(self):
        return self.points[2 * len(self.points) // 3 :]

    def stays_near(self, point):
        return self.finished and abs(self.tail - point).max() < 0.01 * (1 + max(point))

    @property
    def oscillates(self):
        """Whether it swings to the end without dying down."""
        if not self.finished or self.escapes or self.logs.min() < FLOOR:
            return False
        middle, last = self.logs[200:400], self.logs[400:]
        turns = np.count_nonzero(np.diff(np.sign(last[:, 0] - last[:, 0].mean())))
        return turns > 3 and np.ptp(last[:, 0]) > max(0.98 * np.ptp(middle[:, 0]), 1e-3)
