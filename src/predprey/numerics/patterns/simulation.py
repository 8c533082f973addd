"""The pattern that a planar model with diffusion settles into."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any, cast

import numpy as np

from predprey.analysis.diffusion.coefficients import read_pair, read_size
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.errors import LimitError, ModelError, Undecided
from predprey.model import Model
from predprey.numerics.arguments import PerState, Real
from predprey.numerics.patterns.kinds import FLAT, PatternKind, contrast, ring
from predprey.numerics.patterns.runs import Simulation
from predprey.numerics.patterns.starts import default_size, read_start
from predprey.numerics.patterns.steps import Habitat, Kinetics
from predprey.numerics.reading import read_real, require_numbers
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.syntax import expression as ex
from predprey.syntax.limits import MAX_CELLS

_TAIL = 2e-2  # the part of the contrast that the highest quarter of the modes may hold


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Pattern(Result):
    """The end of a simulation with diffusion, and its history.

    Attributes:
        model: The model that was simulated.
        diffusion: The two coefficients.
        states: The last values on the cells of the `grid`. The last axis is the state.
        kind: The name of the pattern.
        settled: Whether it had stopped changing.
        t: The times at which the history was recorded.
        means: For each time in `t`, the mean of each state over the habitat.
        contrasts: For each time in `t`, the standard deviation of each state over the habitat.
    """

    _numerical = True
    model: Model
    diffusion: tuple[float, ...]
    states: np.ndarray
    kind: PatternKind
    settled: bool
    t: np.ndarray
    means: np.ndarray
    contrasts: np.ndarray
    habitat: Habitat  # the cells and their cosines

    @property
    def size(self) -> tuple[float, ...]:
        """The length of the interval, or of each side of the rectangle."""
        return self.habitat.lengths

    @property
    def grid(self) -> tuple[np.ndarray, ...]:
        """For each side, the coordinates of the centres of the cells."""
        return self.habitat.grid

    @property
    def amplitude(self) -> np.ndarray:
        """Half the range of each state over the habitat."""
        return np.ptp(self.states.reshape(-1, 2), axis=0) / 2

    @cached_property
    def spectrum(self) -> np.ndarray:
        """The coefficient of cos(mπx/L) cos(nπy/M) at [m, n]; the last axis is the state."""
        habitat = self.habitat
        modes = habitat.modes(np.moveaxis(self.states, -1, 0))
        for axis, n in enumerate(habitat.shape, 1):
            weights = np.sqrt(np.where(np.arange(n), 2, 1) / n)
            modes *= np.expand_dims(weights, [k for k in range(modes.ndim) if k != axis])
        return np.moveaxis(modes, 0, -1)

    @cached_property
    def wavenumber(self) -> float | None:
        """The dominant one; None for a state that is uniform in space."""
        varies = self.contrasts[-1] > FLAT * abs(self.means).max(axis=0)
        if self.kind == PatternKind.HOMOGENEOUS or not varies.any():
            return None
        return ring(self.habitat, self.habitat.modes(self.states[..., varies.argmax()]))[0]


def _whole(value: Any, least: int) -> bool:
    """Whether a value is a whole number from `least` on."""
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def _read_points(points: Any, dimension: int) -> tuple[int, ...]:
    """The number of cells along each side."""
    counts = tuple(islice(points, dimension + 1)) if np.iterable(points) else (points,) * dimension
    if len(counts) != dimension or not all(_whole(n, 4) for n in counts):
        raise ModelError(
            f"points must be a whole number from 4 on, or one for each of the {dimension} sides "
            f"in size, not {points!r}."
        )
    if math.prod(map(int, counts)) > MAX_CELLS:
        raise LimitError(f"The grid may have up to {MAX_CELLS} cells. Ask for fewer points.")
    return tuple(map(int, counts))


def _too_coarse(model: Model, habitat: Habitat, run: Simulation) -> str | None:
    """Why the last state cannot be trusted, if the grid is too coarse for it."""
    u, modes = run.stepper.u, run.stepper.modes
    coarse = np.zeros(habitat.shape, dtype=bool)
    for index, n in zip(np.indices(habitat.shape), habitat.shape, strict=True):
        coarse |= index >= 0.75 * n
    tail = np.sqrt((modes[:, coarse] ** 2).sum(axis=1) / coarse.size)
    flat = u.reshape(2, -1)
    negative = model.domain == "quadrant" and (flat.min(axis=1) < -1e-2 * run.scale).any()
    if (
        run.kind != PatternKind.HOMOGENEOUS
        and (tail > _TAIL * contrast(u) + 1e-6 * run.scale).any()
    ):
        return "the grid is too coarse for the pattern; pass more points or a smaller size"
    if negative:
        return "a population became negative, through the model itself or too coarse a grid"
    if run.unresolved:
        return "modes finer than the grid would grow; pass more points or a smaller size"
    return None


def pattern(
    model: Model,
    diffusion: PerState,
    size: Real | Iterable[Real] | None = None,
    *,
    points: int | Iterable[int] | None = None,
    start: PerState | Equilibrium | Callable[..., object] | np.ndarray | Pattern | None = None,
    noise: float = 0.01,
    seed: int = 0,
    time: float | None = None,
    timeout: float | None = None,
) -> Pattern:
    """Simulate the model with diffusion and no flux through the boundary, and name the outcome.

    Space is a cosine series, and the steps are those of S. M. Cox and P. C. Matthews, "Exponential
    time differencing for stiff systems", 2002.

    Args:
        model: A model with two states, and a value for every parameter.
        diffusion: The two coefficients, as a pair or by state.
        size: A length, or the two sides of a rectangle. By default the habitat is a square of
            eight wavelengths.
        points: The number of cells to a side, or one number for each side; by default 128.
        start: A point, a function of the coordinates, an array or an earlier `Pattern`. By default
            it is a positive equilibrium.
        noise: The relative size of the random disturbance of the start, from 0 to 1.
        seed: The seed from which the noise is drawn.
        time: How long the run lasts. By default it goes on until it has settled.
        timeout: The seconds after which the result is undecided; None for no limit.

    Returns:
        The last state. It is undecided if the grid is too coarse for it.

    Examples:
        >>> brusselator = Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"})
        >>> found = pattern(brusselator, (1, 4.2), size=6 * np.pi, points=32)
        >>> found.kind, round(found.wavenumber, 2)
        ('stripes', 1.0)
    """
    require_numbers(model, "pattern", planar=True)
    nodes = read_pair(model, diffusion, "diffusion coefficient")
    if ex.names_in(*nodes):
        raise ModelError(f"The diffusion coefficients must be numbers, not {diffusion!r}.")
    speeds = np.array([read_real(ex.to_sympy(node), "a diffusion coefficient") for node in nodes])
    kinetics = Kinetics(model)
    noise = read_real(noise, "the noise")
    end = None if time is None else read_real(time, "the time")
    if not 0 <= noise <= 1:
        raise ModelError(f"The noise is a part of each state, from 0 to 1, not {noise:g}.")
    if end is not None and end <= 0:
        raise ModelError(f"The time must be positive, not {end:g}.")
    if not _whole(seed, 0):
        raise ModelError(f"The seed must be a whole number from 0 on, not {seed!r}.")
    if isinstance(start, Pattern):
        size, start = start.size if size is None else size, start.states
    if not isinstance(start, Mapping) and getattr(start, "ndim", 0) > 1 and points is None:
        points = cast("np.ndarray", start).shape[:-1]
    with time_limit(timeout), np.errstate(all="ignore"):
        fill, uniform = read_start(start, model, kinetics, speeds)
        lengths = default_size(kinetics, speeds, uniform) if size is None else read_size(size)
        counts = _read_points(128 if points is None else points, len(lengths))
        habitat = Habitat(
            [read_real(length, "a side of the habitat") for length in lengths], counts
        )
        if not np.isfinite(habitat.squares * speeds.max()).all():
            raise ModelError("The habitat is too small for floating point. Choose other units.")
        run = Simulation(kinetics, habitat, speeds, fill(habitat), noise, seed)
        try:
            run.go(end)
            reason = _too_coarse(model, habitat, run)
        except Undecided as error:
            reason = error.reason
        t, means, contrasts = map(np.array, zip(*run.history, strict=True))
        return Pattern(
            model=model,
            diffusion=tuple(speeds.tolist()),
            states=np.moveaxis(np.maximum(run.stepper.u, -np.inf if kinetics.signed else 0), 0, -1),
            kind=run.kind,
            settled=run.settled,
            t=t,
            means=means,
            contrasts=contrasts,
            habitat=habitat,
            _reason=reason,
        )
