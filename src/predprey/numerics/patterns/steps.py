"""Time steps of a reaction-diffusion system in a box with no flux through its sides.

Space is a cosine series on the cells' centres. The step is the second-order exponential one of
S. M. Cox and P. C. Matthews ("Exponential time differencing for stiff systems", 2002), with the
whole linearisation about the mean state as its linear part. So small modes grow at their exact
rates, and steady states do not depend on the step.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy import fft

from predprey.algebra.decimals import approximate
from predprey.errors import Undecided
from predprey.model import Model
from predprey.runtime.budget import check_time

_TOLERANCE = 3e-3  # for the first-order step's error, which the step taken then removes
_RESOLUTION = 1e-9  # the part of a state's size below which a deviation is rounding
_ON_AXIS = 1e-200  # stands for a population of zero, by which a rate may divide
_DRIFT = 0.2  # the part of its size by which a state's mean moves before the linear part follows
_GONE = 1e-150  # a population that is no longer followed to relative accuracy
_RUNGS = 2  # step sizes to each doubling; their coefficients are kept


class Kinetics:
    """The rates and the Jacobian of a model on arrays, whose first axis is the state."""

    def __init__(self, model: Model) -> None:
        self.signed = model.domain == "plane"
        self._floor = -math.inf if self.signed else _ON_AXIS
        self._rates = self._function(model, list(model.field))
        self._slopes = self._function(model, list(model.field.jacobian(model.states)))

    @staticmethod
    def _function(model: Model, formulas: list[sp.Expr]) -> Callable[..., Any]:
        # The states become dummies and the numbers floats, so no text of the model is compiled.
        dummies = {x: sp.Dummy() for x in model.states}
        plain = [e.xreplace({r: approximate(r) for r in e.atoms(sp.CRootOf)}) for e in formulas]
        return sp.lambdify(
            list(dummies.values()), [e.xreplace(dummies) for e in plain], "numpy", cse=True
        )

    def rates(self, u: np.ndarray) -> np.ndarray:
        found = np.empty_like(u)
        found[0], found[1] = self._rates(*np.maximum(u, self._floor))
        return found

    def jacobian(self, point: np.ndarray) -> np.ndarray:
        return np.array(self._slopes(*np.maximum(point, self._floor)), dtype=float).reshape(2, 2)


class Habitat:
    """An interval or a rectangle, its cells, and the squared wavenumber of each cosine."""

    def __init__(self, lengths: Sequence[float], points: Sequence[int]) -> None:
        self.lengths, self.shape = tuple(lengths), tuple(points)
        sides = list(zip(lengths, points, strict=True))
        self.grid = tuple((np.arange(n) + 0.5) * length / n for length, n in sides)
        waves = np.meshgrid(*(np.arange(n) * np.pi / length for length, n in sides), indexing="ij")
        self.squares: np.ndarray = np.sum(np.square(waves), axis=0)
        self.axes = tuple(range(-len(sides), 0))

    def modes(self, u: np.ndarray) -> np.ndarray:
        return fft.dctn(u, axes=self.axes, norm="ortho")

    def values(self, modes: np.ndarray) -> np.ndarray:
        return fft.idctn(modes, axes=self.axes, norm="ortho")


def sizes(u: np.ndarray) -> np.ndarray:
    """The root mean square of each state; or of its modes, which is the same."""
    flat = u.reshape(2, -1)
    return np.sqrt(np.einsum("ij,ij->i", flat, flat) / flat.shape[1])


def _times(matrix: np.ndarray, u: np.ndarray) -> np.ndarray:
    """The product of a 2 by 2 matrix and a vector, at each cell or mode."""
    return np.einsum("ij...,j...->i...", matrix, u)


def _phi(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(exp(z) - 1)/z and (exp(z) - 1 - z)/z²."""
    small = abs(z) < 0.05
    safe = np.where(small, 1.0, z)
    series = np.polyval([1 / math.factorial(k) for k in range(9, 1, -1)], z)
    first = np.where(small, 1 + z * series, np.expm1(safe) / safe)
    return first, np.where(small, series, (first - 1) / safe)


class Stepper:
    """The solution at the time `t`, as `u` and as `modes`. `uniform` is the mean of the start."""

    def __init__(
        self,
        kinetics: Kinetics,
        habitat: Habitat,
        diffusion: np.ndarray,
        start: np.ndarray,
        uniform: np.ndarray,
    ) -> None:
        self._kinetics, self._habitat = kinetics, habitat
        self._spread = (..., *[None] * len(habitat.shape))
        self._uniform, self._damping = (
            uniform[self._spread],
            diffusion[self._spread] * habitat.squares,
        )
        self._coefficients: dict[float, list[np.ndarray]] = {}
        self._linearise(uniform)
        self._wanted = 0.1 / (float(abs(np.linalg.eigvals(self._jacobian)).max()) or 1.0)
        self.t, self.u, self.modes = 0.0, start, habitat.modes(start)
        self._rates = habitat.modes(kinetics.rates(start))

    def _linearise(self, point: np.ndarray) -> None:
        self._centre = point
        if np.isfinite(jacobian := self._kinetics.jacobian(point)).all():
            self._jacobian = jacobian
            self._linear = jacobian[self._spread] - np.eye(2)[self._spread] * self._damping
            self._coefficients.clear()

    def _weights(self, h: float) -> list[np.ndarray]:
        """h φ(h L) for both functions φ, by interpolation at each matrix's two eigenvalues."""
        if h not in self._coefficients:
            (a, b), (c, d) = matrix = h * self._linear
            middle, gap = (a + d) / 2, np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
            gap = np.where(abs(gap) < 1e-5, 1e-5, gap)
            one = np.eye(2).reshape(2, 2, *[1] * middle.ndim)
            if len(self._coefficients) > 16:
                del self._coefficients[next(iter(self._coefficients))]
            self._coefficients[h] = [
                h * ((p + q).real / 2 * one + ((p - q) / gap).real / 2 * (matrix - middle * one))
                for p, q in zip(_phi(middle + gap), _phi(middle - gap), strict=True)
            ]
        return self._coefficients[h]

    def _attempt(self, h: float) -> float:
        """Take the step if it is accurate. Returns its error over what is allowed."""
        habitat, (first, second) = self._habitat, self._weights(h)
        change = _times(first, self._rates - self._damping * self.modes)
        rates = habitat.modes(self._kinetics.rates(habitat.values(self.modes + change)))
        correction = _times(second, rates - self._rates - _times(self._jacobian, change))
        whole = sizes(self.u) + _GONE
        # Errors count against the departure from the start's mean, while that is small.
        scale = whole * np.clip((sizes(self.u - self._uniform) / whole).max(), _RESOLUTION, 1)
        # An error as large as the step's own change is an instability, however small both are.
        allowed = min(_TOLERANCE, 0.6 * (sizes(change) / scale).max() + 1e-4 * _TOLERANCE)
        error = float((sizes(correction) / scale).max() / allowed)
        if not error <= 1:
            return error if math.isfinite(error) else 100.0
        modes = self.modes + change + correction
        u = habitat.values(modes)
        rates = habitat.modes(self._kinetics.rates(u))
        if not np.isfinite(rates).all():
            return 100.0
        self.u, self.modes, self._rates = u, modes, rates
        # A stale linear part would feed errors of one state into the other, however rare that is.
        mean = modes.reshape(2, -1)[:, 0] / math.sqrt(u[0].size)
        if (abs(mean - self._centre) > _DRIFT * whole + _GONE).any():
            self._linearise(mean)
        return error

    def steps(self, span: float) -> Iterator[float]:
        """Move on by that time, giving each step. Raises `Undecided` if the solution is lost."""
        left = span
        while left > 1e-9 * span:
            check_time()
            # The span is cut into equal steps, whose number is taken from a geometric ladder.
            rung = max(math.ceil(_RUNGS * math.log2(span / self._wanted)), 0)
            h = span / math.ceil(2 ** (rung / _RUNGS))
            h = left if h > left * (1 + 1e-9) else h
            if self._wanted < 1e-12 * max(self.t, 1e-6 * span):
                raise Undecided(
                    f"the solution blows up, or meets a point where the field is undefined, near "
                    f"the time {self.t:.6g}"
                )
            error = self._attempt(h)
            if error <= 1:
                self.t, left = self.t + h, left - h
                self._wanted = max(self._wanted, h) * min(2.0, 0.8 / math.sqrt(error + 1e-9))
                self._wanted = min(self._wanted, 4 * span)
                yield h
            else:
                self._wanted = h * max(0.2, 0.8 / math.sqrt(error))
