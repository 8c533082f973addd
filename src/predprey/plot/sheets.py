"""Where a diagram has room for numbers and insets."""

from __future__ import annotations

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from scipy import ndimage

from predprey.numerics.continuation.survey import Continuation
from predprey.plot.curves import position_of

PIXELS = 400


def depth(walls: np.ndarray) -> np.ndarray:
    """For each pixel, the distance to a wall or to the frame."""
    return ndimage.distance_transform_edt(np.pad(~walls, 1))[1:-1, 1:-1]


class Sheet:
    """The axes as pixels: their `values`, the `ink` of the curves, and what is `busy` besides.

    `page` maps values to parts of the axes, in which `lines` are the curves and `positions` the
    points.
    """

    def __init__(self, ax: Axes, found: Continuation, lines: list[np.ndarray]) -> None:
        self.ax, self.page = ax, ax.transScale + ax.transLimits
        self.lines = [self.page.transform(rows) for rows in lines]
        self.positions = [self.page.transform(position_of(point, found)) for point in found.points]
        self.ink, self.busy = np.zeros((2, PIXELS, PIXELS), bool)
        for line in self.lines:
            s = np.append(0, np.cumsum(np.hypot(*np.diff(line.clip(-1, 2), axis=0).T)))
            fine = np.arange(0, s[-1], 0.3 / PIXELS)
            pixels = np.array([np.interp(fine, s, c) for c in line.T]) * PIXELS
            self.ink[tuple(pixels.astype(int).clip(0, PIXELS - 1))] = True
        centres = (np.indices(self.ink.shape).reshape(2, -1).T + 0.5) / PIXELS
        self.values = self.page.inverted().transform(centres).reshape(PIXELS, PIXELS, 2)
        self.barred = ~(found.box.admits(self.values) > 0)
        # The curves begin a little way from zero, and regions must not join round their ends.
        self.ink |= (self.values <= found.box.low).any(axis=-1) | self.barred
        for position in self.positions:
            self.occupy(position - 0.05, 0.12)

    def occupy(self, corner: np.ndarray, side: float) -> None:
        (i, j), n = (corner * PIXELS).astype(int), int(side * PIXELS)
        self.busy[max(i, 0) : i + n, max(j, 0) : j + n] = True

    def claim(self, near: np.ndarray, side: float) -> np.ndarray:
        """Occupy the emptiest square of some size, near a point if there is a choice."""
        n, cost = int(side * PIXELS), {}
        for i, j in product(range(4, PIXELS - n - 4, 6), repeat=2):
            window = np.s_[i : i + n, j : j + n]
            distance = np.hypot(*(np.array([i, j]) + n / 2 - near * PIXELS))
            cost[i, j] = self.ink[window].sum() + 5 * self.busy[window].sum() + 0.05 * distance
        corner = np.array(min(cost, key=cost.__getitem__)) / PIXELS
        self.occupy(corner, side)
        return corner


def write_number(ax: Axes, number: str, at: np.ndarray, aside: np.ndarray | None = None) -> None:
    """A number in a ring: at a point, or aside with a line to it."""
    ax.annotate(
        number,
        tuple(at),
        tuple(at if aside is None else aside),
        size=8.5,
        ha="center",
        va="center",
        bbox={"boxstyle": "circle,pad=0.2", "fc": "white", "ec": "0.35", "lw": 0.6},
        arrowprops=None if aside is None else {"arrowstyle": "-", "lw": 0.6, "shrinkB": 0},
        zorder=7,
    )
