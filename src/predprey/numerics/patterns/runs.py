"""Following a simulation, window by window, until it has settled."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from predprey.analysis.diffusion.dispersion import growth_rates
from predprey.errors import ModelError
from predprey.numerics.patterns.kinds import FLAT, PatternKind, contrast, is_flat, shape_of
from predprey.numerics.patterns.starts import fastest_mode
from predprey.numerics.patterns.steps import Habitat, Kinetics, Stepper, sizes
from predprey.progress import tracked

_FRAMES = 16  # to a window
_WINDOWS = 150  # after which a run that has not settled ends
_STILL = 5e-3  # the part of its contrast by which a settled pattern moves in one e-folding time


class Motion(NamedTuple):
    """For each state, its standard deviation over a window of time, and its change across it."""

    spread: np.ndarray
    shift: np.ndarray
    turning: bool  # whether the solution's path doubles back


class Simulation:
    """A simulation with its `history`, and what its last windows say about it."""

    def __init__(
        self,
        kinetics: Kinetics,
        habitat: Habitat,
        diffusion: np.ndarray,
        start: np.ndarray,
        noise: float,
        seed: int,
    ) -> None:
        self._kinetics, self._habitat, self._diffusion = kinetics, habitat, diffusion
        uniform = start.reshape(2, -1).mean(axis=1)
        jacobian = kinetics.jacobian(uniform)
        if not (np.isfinite(kinetics.rates(start)).all() and np.isfinite(jacobian).all()):
            raise ModelError("The field is undefined at the start. Choose another start.")
        draws = np.random.default_rng(seed).uniform(-noise, noise, start.shape)
        signed = kinetics.signed and not uniform.all()
        start = start + draws * (np.where(start == 0, 1, start) if signed else start)
        self.stepper = Stepper(kinetics, habitat, diffusion, start, uniform)
        self.scale = sizes(start)
        self.history: list[tuple[float, np.ndarray, np.ndarray]] = []
        self.settled = self._oscillating = False
        self._record()
        square, rate = fastest_mode(jacobian, diffusion)
        finest = min(
            n * np.pi / length for n, length in zip(habitat.shape, habitat.lengths, strict=True)
        )
        self.unresolved = rate > 0 and square > finest**2
        eigenvalues = np.linalg.eigvals(jacobian)
        quickest = (
            abs(eigenvalues).max() or diffusion.min() * habitat.squares[habitat.squares > 0].min()
        )
        self._unit = 1 / max(abs(self._growth(jacobian)), 1e-4 * quickest)  # the e-folding time
        turning = abs(eigenvalues.imag).max()
        periods = 6 * math.pi / turning if eigenvalues.real.max() > -turning / 3 < 0 else 0
        self._window = max(2 * self._unit, periods)
        if eigenvalues.real.max() > -1e-4 * quickest and turning:
            self._window = min(self._window, 10 * periods)

    def _growth(self, jacobian: np.ndarray) -> float:
        return float(growth_rates(jacobian, self._diffusion, self._habitat.squares).max())

    def _record(self) -> None:
        u = self.stepper.u
        self.scale = np.maximum(self.scale, sizes(u))
        self.history.append((self.stepper.t, u.reshape(2, -1).mean(axis=1), contrast(u)))

    @property
    def kind(self) -> PatternKind:
        if self._oscillating:
            return PatternKind.OSCILLATING
        if is_flat(self.stepper.u, self.scale):
            return PatternKind.HOMOGENEOUS
        varying = (contrast(self.stepper.u) > FLAT * self.scale).argmax()
        return shape_of(self._habitat, self.stepper.modes[varying])

    def _at_sink(self) -> bool:
        """Whether the state is uniform, and at an equilibrium that every mode returns to."""
        mean = self.history[-1][1]
        jacobian = self._kinetics.jacobian(mean)
        if not (is_flat(self.stepper.u, self.scale) and self._growth(jacobian) < 0):
            return False
        distance = np.linalg.solve(jacobian, self._kinetics.rates(mean))
        return bool((abs(distance) <= FLAT * self.scale).all())

    def _state(self, now: Motion, before: Motion | None, window: float) -> str | None:
        """What one window suggests: that the solution is steady, or oscillates, or neither."""
        u = self.stepper.u
        lively = (now.spread > np.maximum(0.02 * contrast(u), FLAT * self.scale)).any()
        self._oscillating = bool(now.turning and lively)
        if self._at_sink():
            self._oscillating = False
            return "steady"
        if self._oscillating:
            kept = before and (abs(now.spread - before.spread) <= 0.1 * now.spread).all()
            return "oscillation" if kept else None
        allowed = _STILL * contrast(u) * window / self._unit + 1e-9 * self.scale
        still = (now.shift <= allowed).all() and (
            now.spread <= 0.1 * contrast(u) + 1e-9 * self.scale
        ).all()
        return "steady" if still and not is_flat(u, self.scale) else None

    def _follow(self, window: float) -> Motion:
        """Run through one window. Moments are summed over all steps, as frames would alias."""
        first = frame = self.stepper.u
        mean, square, path = np.zeros_like(first), np.zeros(2), np.zeros(2)
        for _ in range(_FRAMES):
            for h in self.stepper.steps(window / _FRAMES):
                change = self.stepper.u - first
                mean += h / window * change
                square += h / window * sizes(change) ** 2
            path, frame = path + sizes(self.stepper.u - frame), self.stepper.u
            self._record()
        spread, shift = np.sqrt(np.maximum(square - sizes(mean) ** 2, 0)), sizes(frame - first)
        return Motion(spread, shift, bool((path > 3 * shift).all()))

    def go(self, end: float | None) -> None:
        """Run to the time `end`, or until the solution has settled."""
        count, window = _WINDOWS, self._window
        if end is not None:
            count = min(max(int(end / window), 1), _WINDOWS)
            window = end / count
        before, streak = None, list[str | None]()
        try:
            for _ in tracked(range(count), "Simulating"):
                now = self._follow(window)
                streak, before = [*streak[-2:], self._state(now, before, window)], now
                self.settled = streak[-2:] == ["steady"] * 2 or streak == ["oscillation"] * 3
                if end is None and self.settled:
                    return
                if end is None and streak[-1] is None and self._travels(now):
                    window = min(1.25 * window, 30 * self._window)
        finally:
            if self.stepper.t > self.history[-1][0]:
                self._record()

    def _travels(self, now: Motion) -> bool:
        """Whether the whole habitat moves, so that a window may be short of a period."""
        means = np.array([mean for _, mean, _ in self.history[-_FRAMES:]])
        return bool((means.std(axis=0) > 0.5 * now.spread).any())
