"""The basins of attraction of a planar model, on a grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.numerics.arguments import PerState, Ranges
from predprey.numerics.planar.limit_sets import LimitSet, LimitSets, public
from predprey.numerics.planar.periodic_orbits import LimitCycle
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import read_point, read_ranges, require_numbers
from predprey.progress import tracked
from predprey.result import Collection, Result
from predprey.runtime.budget import time_limit

_COARSEST = 24  # about how many points to a side are always followed


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Basin(Result):
    """The starts that tend to one attractor.

    Attributes:
        share: The part of the window that they fill.
        error: About how far the `share` may be off.
    """

    _numerical = True
    share: float
    error: float
    limit_set: LimitSet  # the `attractor`, as the numerical methods know it

    @property
    def attractor(self) -> Equilibrium | LimitCycle | str | None:
        """An equilibrium, a limit cycle, or a word as in `Separatrix.end`."""
        return public(self.limit_set)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Basins(Collection[Basin]):
    """The basins that meet a window, the largest first.

    Attributes:
        window: The range of each state.
        x: The values of the first state on the grid.
        y: Those of the second.
        labels: At `[j, i]`, the number of the basin that holds `(x[i], y[j])`; -1 if it is unknown.
    """

    _numerical = True
    window: dict[str, tuple[float, float]]
    x: np.ndarray
    y: np.ndarray
    labels: np.ndarray
    _limit_sets: LimitSets

    def attractor_of(self, start: PerState) -> Equilibrium | LimitCycle | str | None:
        """What the orbit of any start tends to.

        Args:
            start: A value for each state, in order or by name. It need not lie in the window.

        Returns:
            An equilibrium, a limit cycle, or a word as in `Separatrix.end`; None if unknown.
        """
        phase_plane = self._limit_sets.phase_plane
        return public(
            self._limit_sets.of(phase_plane.flow.working(read_point(start, phase_plane.model)))
        )


def natural_window(limit_sets: LimitSets, *curves: np.ndarray) -> np.ndarray:
    """A range for each state that holds the singular points, the cycles and some more curves."""
    phase_plane = limit_sets.phase_plane
    points = (
        [singular.point for singular in phase_plane.singular_points]
        + [c.orbit for c in limit_sets.cycles]
        + list(curves)
    )
    rows = np.vstack(points or [phase_plane.size])
    low, high = rows.min(axis=0), rows.max(axis=0)
    bare = not len(limit_sets.cycles) and not curves
    if phase_plane.model.domain == "quadrant":
        top = np.where(high > 0, high, phase_plane.size)
        inner = [singular.point for singular in phase_plane.anchors]
        top = np.max([top * 1.12, *(p * (2.0 if bare else 1.3) for p in inner)], axis=0)
        return np.column_stack([np.zeros(2), top])
    span = np.where(
        high - low > 1e-9 * phase_plane.size, high - low, 2 * (max(high - low) or phase_plane.size)
    )
    margin = span * (0.5 if bare else 0.2)
    return np.column_stack([low - margin, high + margin])


def read_window(window: Any, model: Model, default: np.ndarray) -> np.ndarray:
    """A row (low, high) for each state: the ranges that were given, and else the `default`."""
    names = model.definition.states
    given = read_ranges(window, names, "state")
    box = np.array([given.get(name, own) for name, own in zip(names, default, strict=True)])
    if model.domain == "quadrant" and box[:, 1].min() <= 0:
        raise ModelError("The window lies outside the quadrant. Give ranges with positive ends.")
    return box.clip(0) if model.domain == "quadrant" else box


def _edges(labels: np.ndarray) -> np.ndarray:
    """Where a label differs from a neighbour."""
    padded = np.pad(labels, 1, mode="edge")
    sides = padded[2:, 1:-1], padded[:-2, 1:-1], padded[1:-1, 2:], padded[1:-1, :-2]
    return np.any([labels != side for side in sides], axis=0)


def survey(limit_sets: LimitSets, box: np.ndarray, resolution: int) -> Basins:
    """Follow a coarse grid, and of each finer one only the points next to another basin."""
    x, y = (low + (high - low) * (np.arange(resolution) + 0.5) / resolution for low, high in box)
    starts = limit_sets.phase_plane.flow.working(np.stack(np.meshgrid(x, y), axis=-1))
    labels, followed = np.zeros(starts.shape[:2], int), np.zeros(starts.shape[:2], bool)
    numbers: dict[LimitSet, int] = {None: 0}
    strides = [2**k for k in range(max(resolution // _COARSEST, 1).bit_length())][::-1]
    reason = limit_sets.cycles.own_reason
    try:
        for stride in tracked(strides, "Basins"):
            view, done = labels[::stride, ::stride], followed[::stride, ::stride]
            pending = ~done & (_edges(view) | (stride == strides[0]))
            while pending.any():
                for j, i in np.argwhere(pending):
                    limit_set = limit_sets.of(starts[j * stride, i * stride])
                    view[j, i], done[j, i] = numbers.setdefault(limit_set, len(numbers)), True
                pending = ~done & _edges(view)
            labels[:] = view.repeat(stride, 0).repeat(stride, 1)[:resolution, :resolution]
    except Undecided as error:
        reason = error.reason
    shares, edges = (
        np.bincount(labels.ravel(), minlength=len(numbers)) / labels.size,
        _edges(labels),
    )
    found = sorted(
        (f for f in numbers if f and shares[numbers[f]]), key=lambda f: -shares[numbers[f]]
    )
    order = np.array(
        [found.index(limit_set) if limit_set in found else -1 for limit_set in numbers]
    )
    if shares[0] > 1e-3:
        reason = reason or f"the fate of {shares[0]:.1%} of the window was not found"
    basins = (
        Basin(
            share=float(shares[k]),
            error=float((edges & (labels == k)).mean()) / 2,
            limit_set=limit_set,
        )
        for limit_set in found
        for k in [numbers[limit_set]]
    )
    names = limit_sets.phase_plane.model.definition.states
    return Basins(
        _items=tuple(basins),
        window={name: (low, high) for name, (low, high) in zip(names, box.tolist(), strict=True)},
        x=x,
        y=y,
        labels=order[labels],
        _limit_sets=limit_sets,
        _reason=reason,
    )


def basins(
    model: Model,
    window: Ranges | None = None,
    *,
    resolution: int = 200,
    timeout: float | None = None,
) -> Basins:
    """Map the basins of attraction on a grid.

    A coarse grid is refined where neighbours differ. So a basin can be missed if it is thinner
    than a 24th of the window and touches no other boundary.

    Args:
        model: A model with two states, and a value for every parameter.
        window: A range for each state. By default it holds every equilibrium and cycle.
        resolution: The number of points to a side, from 2 to 4000.
        timeout: The seconds after which the result is undecided; None for no limit.

    Returns:
        The basins, and the grid that shows them.

    Examples:
        >>> from predprey import Model
        >>> rivals = Model({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"})
        >>> basins(rivals, resolution=20).attractor_of((0.3, 0.2))
        (1, 0): stable node
    """
    require_numbers(model, "basins", planar=True)
    if not isinstance(resolution, int | np.integer) or not 2 <= resolution <= 4000:
        raise ModelError(f"resolution must be a whole number from 2 to 4000, not {resolution!r}.")
    with time_limit(timeout):
        limit_sets = LimitSets(PhasePlane(model))
        return survey(
            limit_sets, read_window(window, model, natural_window(limit_sets)), int(resolution)
        )
