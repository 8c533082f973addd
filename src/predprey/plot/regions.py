"""The regions of a two-parameter diagram: numbers in the wide ones, and insets on the thin ones.

Regions get the same number when their portraits have the same equilibria, cycles and separatrices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import ndimage

from predprey.algebra.budget import check_time
from predprey.numerics.continuation.box import rounded
from predprey.numerics.continuation.regimes import Regime, regime
from predprey.numerics.continuation.survey import Continuation
from predprey.plot.curves import line_look, place

_PIXELS = 400
_ROOM = 6.0  # pixels from its edge that the middle of a region needs for a number
_INSET = 0.27  # the side of an inset, as a part of the axes
_MOST_INSETS, _MOST_TRIES = 3, 7


class Regions:
    """Draws the numbers. `regimes` lists what they stand for."""

    def __init__(self, ax: Axes, found: Continuation, lines: list[np.ndarray]) -> None:
        self.ax, self.found, self.regimes = ax, found, list[Regime]()
        self._page = ax.transScale + ax.transLimits
        self._lines = [self._page.transform(rows) for rows in lines]
        self._ink = np.zeros((_PIXELS, _PIXELS), bool)
        for line in self._lines:
            s = np.append(0, np.cumsum(np.hypot(*np.diff(line.clip(-1, 2), axis=0).T)))
            fine = np.arange(0, s[-1], 0.3 / _PIXELS)
            i, j = (
                (np.interp(fine, s, c) * _PIXELS).astype(int).clip(0, _PIXELS - 1) for c in line.T
            )
            self._ink[i, j] = True
        centres = (np.stack(np.indices(self._ink.shape), axis=-1) + 0.5) / _PIXELS
        self._values = (
            self._page.inverted().transform(centres.reshape(-1, 2)).reshape(centres.shape)
        )
        box = found._box
        self._barred = ~(box.admits(self._values) > 0)
        # The curves begin a little way from zero, and regions must not join round their ends.
        self._ink |= (self._values <= box.low).any(axis=-1) | self._barred
        self._busy = np.zeros_like(self._ink)
        for point in found.points:
            self._occupy(self._page.transform(place(point, found)) - 0.04, 0.08)

    def _occupy(self, corner: np.ndarray, side: float) -> None:
        (i, j), n = (corner * _PIXELS).astype(int), int(side * _PIXELS)
        self._busy[max(i, 0) : i + n, max(j, 0) : j + n] = True

    def _number(self, values: np.ndarray, slack: np.ndarray) -> str:
        check_time()
        found = regime(
            self.found._box, [rounded(*pair) for pair in zip(values, slack, strict=True)]
        )
        if found is None:
            return "?"
        keys = [other.key for other in self.regimes]
        self.regimes += [found] * (found.key not in keys)
        return str([*keys, found.key].index(found.key) + 1)

    def _depth(self, walls: np.ndarray) -> np.ndarray:
        return ndimage.distance_transform_edt(np.pad(~walls, 1))[1:-1, 1:-1]

    def draw(self) -> None:
        if self._barred.any():
            x, y = self._values[:, 0, 0], self._values[0, :, 1]
            self.ax.contourf(x, y, self._barred.T, [0.5, 1.5], colors="0.9", zorder=1)
            self.ax.fill([], [], color="0.9", label="excluded by the assumptions")
        cells, count = ndimage.label(~self._ink)
        depth, numbers = self._depth(self._ink), {}
        middles = ndimage.maximum_position(depth, cells, range(1, count + 1))
        for cell, (i, j) in sorted(enumerate(middles, 1), key=lambda pair: -depth[pair[1]]):
            if depth[i, j] >= 2.5:
                slack = 0.5 * abs(self._values[i + 1, j + 1] - self._values[i, j])
                numbers[cell] = self._number(self._values[i, j], slack), (i, j)
        self._draw_insets(cells)
        room = self._depth(self._ink | self._busy)
        wide = {n for n, middle in numbers.values() if depth[middle] >= _ROOM}
        for cell, (number, middle) in numbers.items():
            best = ndimage.maximum_position(room, cells, cell)
            if room[best] >= _ROOM:
                _write(self.ax, number, self._values[best])
            elif number not in wide:
                self._point_at(number, middle)
                wide.add(number)

    def _point_at(self, number: str, pixel: tuple[int, int]) -> None:
        """A number in the nearest free space, with a line to its narrow region."""
        free = np.argwhere(self._depth(self._ink | self._busy) > 1.6 * _ROOM)
        spot = free[np.argmin(abs(np.hypot(*(free - pixel).T) - 25))] if len(free) else pixel
        self._occupy(np.array(spot) / _PIXELS - 0.03, 0.06)
        _write(self.ax, number, self._values[pixel], self._values[tuple(spot)])

    def _bundles(self) -> list[tuple[int, float, float, float, set[int]]]:
        """Places where curves run side by side: a parameter, its level, a range, and the curves."""
        seen = defaultdict(list)
        special = [self._page.transform(place(point, self.found)) for point in self.found.points]
        for k in (0, 1):
            marks = sorted({0.0, 1.0, *(spot[k] for spot in special)})
            for level in (*np.linspace(0.04, 0.96, 24), *(sum(m) / 2 for m in pairwise(marks))):
                hits = sorted(hit for hit in self._crossings(k, level) if hit[2])
                breaks = np.flatnonzero(np.diff([hit[0] for hit in hits]) > 6 / _PIXELS) + 1
                for group in np.split(np.array(hits).reshape(-1, 3), breaks):
                    if len(group) > 1:
                        curves = tuple(sorted(group[:, 1].astype(int)))
                        seen[curves].append((k, level, group[0, 0], group[-1, 0], set(curves)))
        ranked = sorted(seen.values(), key=lambda places: -len(places) * len(places[0][-1]))
        return [places[len(places) // 2] for places in ranked]

    def _crossings(self, k: int, level: float) -> Iterator[tuple[float, int, bool]]:
        """Where the curves cross a line, their numbers, and whether they cross it squarely."""
        for number, line in enumerate(self._lines):
            for j in np.flatnonzero(np.diff(line[:, k] > level)):
                step = line[j + 1] - line[j]
                height = line[j, 1 - k] + (level - line[j, k]) / step[k] * step[1 - k]
                yield height, number, abs(step[1 - k]) < 1.5 * abs(step[k]) and 0 < height < 1

    def _draw_insets(self, cells: np.ndarray) -> None:
        drawn = 0
        for k, level, low, high, numbers in self._bundles()[:_MOST_TRIES]:
            ends = np.array([[level, low - 0.01], [level, high + 0.01]])[:, :: 1 - 2 * k]
            low, high = self._page.inverted().transform(ends)
            value, curves = rounded(low[k], 1e-4 * abs(low[k]) + 1e-12), self.found.curves
            nodes = [(n, curves[c]) for c in numbers for n in curves[c]._path.at(k, value)]
            nodes = [pair for pair in nodes if low[1 - k] < pair[0].values[1 - k] < high[1 - k]]
            heights, known = sorted(node.values[1 - k] for node, _ in nodes), len(self.regimes)
            gaps = []
            for a, b in pairwise(heights):
                if b - a > 1e-7 * abs(b):
                    middle, slack = np.array([[value, (a + b) / 2], [1e-14, (b - a) / 9]])[
                        :, :: 1 - 2 * k
                    ]
                    gaps.append((self._number(middle, slack), middle, (b - a) / np.ptp(heights)))
            if len(self.regimes) > known:
                self._draw_inset(k, nodes, gaps)
                if (drawn := drawn + 1) == _MOST_INSETS:
                    return

    def _free_corner(self, near: np.ndarray) -> np.ndarray:
        side, cost = int((_INSET + 0.1) * _PIXELS), {}
        for i, j in product(range(8, _PIXELS - side, 8), repeat=2):
            window = np.s_[i : i + side, j : j + side]
            distance = np.hypot(*(np.array([i, j]) + side / 2 - near * _PIXELS))
            cost[i, j] = self._ink[window].sum() + 5 * self._busy[window].sum() + 0.05 * distance
        corner = np.array(min(cost, key=cost.__getitem__)) / _PIXELS
        self._occupy(corner, _INSET + 0.1)
        return corner + (0.09, 0.07)

    def _draw_inset(self, k: int, nodes: list[Any], gaps: list[Any]) -> None:
        """So near, the curves are straight."""
        points = np.array([node.values for node, _ in nodes])
        slopes = np.array([node.tangent[-2:] * node.box.stretch(node.values) for node, _ in nodes])
        slopes /= slopes[:, [k]]
        centre, half = (points.min(axis=0) + points.max(axis=0)) / 2, np.empty(2)
        half[1 - k] = np.ptp(points[:, 1 - k])
        half[k] = min(0.4 * half[1 - k] / abs(slopes[:, 1 - k]).max(), 0.01 * abs(centre[k]))
        spot = self._page.transform(centre)
        corner = self._free_corner(spot)
        inset = self.ax.inset_axes((*corner, _INSET, _INSET), zorder=8)
        for point, slope, (_, curve) in zip(points, slopes, nodes, strict=True):
            inset.plot(*(point + np.outer([-1, 1], half[k] * slope)).T, **line_look(curve))
        for j, (number, middle, share) in enumerate(gaps):
            aside = np.roll([0.5 * (-1) ** j, 0.8 * np.sign(middle - centre)[1 - k]], k)
            _write(inset, number, middle, None if share > 0.3 else centre + aside * half)
        inset.set(
            xlim=centre[0] + half[0] * np.array([-1, 1]),
            ylim=centre[1] + half[1] * np.array([-1, 1]),
        )
        for axis, middle, reach in zip((inset.xaxis, inset.yaxis), centre, half, strict=True):
            ticks = [rounded(middle + side * 0.65 * reach, 0.25 * reach) for side in (-1, 1)]
            axis.set_ticks(ticks, [f"{tick:.10g}" for tick in ticks], size=6.5)
        inset.tick_params(length=2, pad=1.5)
        inset.tick_params(axis="y", labelrotation=60)
        edge = np.clip(spot, corner, corner + _INSET)
        self.ax.plot(*np.transpose([spot, edge]), color="0.4", lw=0.6, transform=self.ax.transAxes)
        self.ax.plot(*centre, "s", color="0.4", markerfacecolor="none", markeredgewidth=0.6)


def _write(ax: Axes, number: str, at: np.ndarray, aside: np.ndarray | None = None) -> None:
    ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": "0.35", "lw": 0.6}
    line = None if aside is None else {"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
    text = at if aside is None else aside
    ax.annotate(
        number, at, text, size=8.5, ha="center", va="center", bbox=ring, arrowprops=line, zorder=7
    )
