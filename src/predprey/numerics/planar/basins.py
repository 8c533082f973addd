"""The basins of attraction of a planar model, on a grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from predprey.derivation import Recorder, Words, words
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.numerics.integrate.flows import fixed
from predprey.numerics.planar.limit_sets import LimitSet, LimitSets, described, public
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.numerics.reading import read_point, read_ranges
from predprey.progress import tracked
from predprey.result import Collection, Result
from predprey.runtime.budget import time_limit

_COARSEST = 24  # about how many points to a side are always followed


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Basin(Result):
    """The starts that tend to an `attractor`: an equilibrium, a cycle, or a word.

    `share` is the part of the window that they fill, to within about `error`.
    """

    _numerical = True
    share: float
    error: float
    _fate: LimitSet

    @property
    def attractor(self) -> Any:
        return public(self._fate)

    def _summary(self) -> list[Words]:
        return [words("{} of the window goes to {}", f"{self.share:.1%}", described(self._fate))]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("Numerically, {}.", self._summary()[0])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Basins(Collection[Basin]):
    """The basins that meet a `window`, the largest first.

    `labels[j, i]` is the number of the basin that holds `(x[i], y[j])`, or -1 if that is unknown.
    """

    _numerical = True
    window: dict[str, tuple[float, float]]
    x: np.ndarray
    y: np.ndarray
    labels: np.ndarray
    _fates: LimitSets

    def attractor_of(self, start: Any) -> Any:
        """What the orbit of any start tends to; None if that was not found."""
        land = self._fates.land
        return public(self._fates.of(land.flow.working(read_point(start, land.model))))

    def _window(self) -> Words:
        ranges = (f"{x} from {low:g} to {high:g}" for x, (low, high) in self.window.items())
        return words("The window has {}.", " and ".join(ranges))

    def _summary(self) -> list[Words]:
        return [line for basin in self for line in basin._summary()] + [self._window()]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("{}", self._window())
        for basin in self:
            basin._explain(recorder)


def natural_window(fates: LimitSets, *curves: np.ndarray) -> np.ndarray:
    """A range for each state that holds the singular points, the cycles and some more curves."""
    land = fates.land
    points = [rest.point for rest in land.rests] + [c.orbit for c in fates.cycles] + list(curves)
    rows = np.vstack(points or [land.size])
    low, high = rows.min(axis=0), rows.max(axis=0)
    bare = not len(fates.cycles) and not curves
    if land.model.domain == "quadrant":
        top = np.where(high > 0, high, land.size)
        inner = [rest.point for rest in land.anchors]
        top = np.max([top * 1.12, *(p * (2.0 if bare else 1.3) for p in inner)], axis=0)
        return np.column_stack([np.zeros(2), top])
    span = np.where(high - low > 1e-9 * land.size, high - low, 2 * (max(high - low) or land.size))
    margin = span * (0.5 if bare else 0.2)
    return np.column_stack([low - margin, high + margin])


def read_window(window: Any, model: Model, default: np.ndarray) -> np.ndarray:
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


def survey(fates: LimitSets, box: np.ndarray, resolution: int) -> Basins:
    """Follow a coarse grid, and of each finer one only the points next to another basin."""
    x, y = (low + (high - low) * (np.arange(resolution) + 0.5) / resolution for low, high in box)
    starts = fates.land.flow.working(np.stack(np.meshgrid(x, y), axis=-1))
    labels, followed = np.zeros(starts.shape[:2], int), np.zeros(starts.shape[:2], bool)
    numbers: dict[LimitSet, int] = {None: 0}
    strides = [2**k for k in range(max(resolution // _COARSEST, 1).bit_length())][::-1]
    reason = fates.cycles.own_reason
    try:
        for stride in tracked(strides, "Basins"):
            view, done = labels[::stride, ::stride], followed[::stride, ::stride]
            pending = ~done & (_edges(view) | (stride == strides[0]))
            while pending.any():
                for j, i in np.argwhere(pending):
                    fate = fates.of(starts[j * stride, i * stride])
                    view[j, i], done[j, i] = numbers.setdefault(fate, len(numbers)), True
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
    order = np.array([found.index(fate) if fate in found else -1 for fate in numbers])
    if shares[0] > 1e-3:
        reason = reason or f"the fate of {shares[0]:.1%} of the window was not found"
    basins = (
        Basin(share=float(shares[k]), error=float((edges & (labels == k)).mean()) / 2, _fate=fate)
        for fate in found
        for k in [numbers[fate]]
    )
    names = fates.land.model.definition.states
    return Basins(
        _items=tuple(basins),
        window={name: (low, high) for name, (low, high) in zip(names, box.tolist(), strict=True)},
        x=x,
        y=y,
        labels=order[labels],
        _fates=fates,
        _reason=reason,
    )


def basins(
    model: Model, window: Any = None, *, resolution: int = 200, timeout: float | None = None
) -> Basins:
    """Map the basins of a planar model with fixed parameters.

    `window` gives a range for each state; by default it holds every equilibrium and cycle. The
    grid has `resolution` points to a side.

    >>> from predprey import Model
    >>> rivals = Model({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"})
    >>> basins(rivals, resolution=20).attractor_of((0.3, 0.2))
    (1, 0): stable node
    """
    fixed(model, "basins")
    if not isinstance(resolution, int | np.integer) or not 2 <= resolution <= 4000:
        raise ModelError(f"resolution must be a whole number from 2 to 4000, not {resolution!r}.")
    with time_limit(timeout):
        fates = LimitSets(PhasePlane(model))
        return survey(fates, read_window(window, model, natural_window(fates)), int(resolution))
