"""The Poincaré disc."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from predprey.analysis.singularities.infinity import Infinity, infinity
from predprey.errors import ModelError
from predprey.model import Model
from predprey.numerics.arguments import PerState
from predprey.numerics.equilibria.singular_points import typical_sizes
from predprey.numerics.reading import require_numbers, shown
from predprey.plot import style
from predprey.plot.nullclines import draw_equilibrium_curves
from predprey.plot.portraits import read_starts
from predprey.plot.scenes import Scene, draw_flow, draw_objects, draw_separatrix
from predprey.runtime.budget import time_limit


class _Disc:
    """The map z / sqrt(1 + |z|²), where z is the state in units of its `size`."""

    def __init__(self, scene: Scene) -> None:
        points = [singular.point for singular in scene.phase_plane.singular_points]
        self.scene, self.size = scene, typical_sizes(points, 2)
        self.quarter = scene.model.domain == "quadrant"

    def __call__(self, points: np.ndarray) -> np.ndarray:
        z = points / self.size
        return z / np.hypot(1, np.hypot(z[..., :1], z[..., 1:]))

    def states(self, page: np.ndarray) -> np.ndarray:
        return self.size * page / np.sqrt(1 - (page * page).sum(axis=-1, keepdims=True))

    def direction(self, page: np.ndarray) -> np.ndarray:
        """The direction of the flow at points of the page."""
        f = self.scene.rates(self.states(page)) / self.size
        return f - page * (page * f).sum(axis=-1, keepdims=True)


def _from_infinity(scene: Scene, far: Infinity) -> Iterator[tuple[np.ndarray, bool]]:
    """The separatrices of the points at infinity that leave the equator, and which are stable."""
    phase_plane = scene.phase_plane
    for point in far:
        if not point.local_blow_up:
            continue
        for branch in point.local_blow_up.separatrices or ():
            curve = dict(zip(point.chart.variables, branch.curve, strict=True))
            if not branch.in_domain or branch.curve[1] == 0:
                continue
            states = [point.chart.substitution[x].subs(curve) for x in scene.model.states]
            for s in 0.5 ** np.arange(1, 60):
                start = np.array([float(x.subs(branch.parameter, s)) for x in states])
                if abs(start / phase_plane.size).max() > 300:
                    break
            factor = far.time_factor.subs(dict(zip(scene.model.states, start, strict=True)))
            if factor != 0 and np.isfinite(scene.rates(start)).all():
                stable = branch.stable == bool(factor > 0)
                rows = scene.limit_sets.traced(
                    phase_plane.flow.working(start), -1 if stable else 1, ()
                )[1]
                yield phase_plane.flow.natural(rows[:, 1:]), stable


def _draw_equator(ax: Axes, page: _Disc, far: Infinity) -> None:
    """The circle at infinity, its equilibria, and the flow along it."""
    turn = np.pi / 2 if page.quarter else 2 * np.pi

    def circle(angles: Any) -> np.ndarray:
        return np.stack([np.cos(angles), np.sin(angles)], axis=-1)

    ax.plot(*circle(np.linspace(0, turn, 400)).T, color="black", lw=1.1, zorder=4)
    angles = []
    for point in far:
        x, y = np.array(point.direction, dtype=float) / page.size
        angles.append(np.arctan2(y, x) % (2 * np.pi))
        ax.plot(*circle(angles[-1]), **style.equilibrium_marker(point.kind))
    cuts = np.unique(
        [0, *angles, turn] if page.quarter or not angles else [*angles, min(angles) + turn]
    )
    for low, high in pairwise(cuts):
        arc = circle(np.linspace(low, high, 101))
        x, y = arc[50]
        u, v = page.direction(arc[50] * (1 - 1e-12))
        if abs(x * v - y * u) > 1e3 * abs(x * u + y * v):  # the equator is made of orbits
            style.arrowhead(ax, arc if x * v > y * u else arc[::-1], "black")


def _draw_frame(ax: Axes, page: _Disc, names: Any) -> None:
    """The names of the states and, on a quarter of the disc, their scales."""
    ax.set_aspect("equal")
    for side, spine in ax.spines.items():
        spine.set_visible(page.quarter and side in ("left", "bottom"))
        spine.set_position(("data", 0))
        spine.set_bounds(0, 1)
    for k, axis in enumerate((ax.xaxis, ax.yaxis)):
        values = [float(shown(page.size[k] * part, 1)) for part in (0.25, 0.55, 1, 2.2)]
        ticks = [0, *(page(np.eye(2)[k] * value)[k] for value in values), 1]
        texts = ["0", *map(shown, values), "∞"]
        if page.quarter:
            axis.set_ticks(ticks, texts)
        else:
            axis.set_ticks([], [])
    if page.quarter:
        style.name_axes(ax, *names)
        return
    for k, (x, y) in enumerate([(1.09, 0), (0, 1.09)]):
        ax.text(x, y, style.name(names[k]), size=13, math_fontfamily="cm", ha="center", va="center")


def disc(
    model: Model,
    *,
    starts: Iterable[PerState] = (),
    legend: bool = True,
    ax: Axes | None = None,
    timeout: float | None = None,
) -> Axes:
    """The phase portrait on the Poincaré disc, or on its first quarter.

    The circle is infinity. Each state is measured in units of its largest equilibrium value.

    Args:
        model: A rational model with two states, and a value for every parameter.
        starts: Points whose orbits are drawn too.
        legend: Whether to add a legend.
        ax: The axes to draw on; by default those of a new figure.
        timeout: The seconds after which the picture goes without what is unfinished, and says so.

    Returns:
        The axes.

    Examples:
        >>> from predprey import Model
        >>> ax = disc(Model({"x": "x*(1 - x - y)", "y": "y*(x - 1/2)"}))
    """
    if isinstance(require_numbers(model, "plot.disc", planar=True).rational, str):
        raise ModelError("plot.disc needs rational equations. Use plot.portrait.")
    with np.errstate(all="ignore"), time_limit(timeout):
        far, scene = infinity(model), Scene(model)
        orbits, outer = scene.orbits(read_starts(starts)), list[tuple[np.ndarray, bool]]()
        with scene.layer():
            for separatrix in _from_infinity(scene, far):
                outer.append(separatrix)
        ax, page = style.axes(ax, (6.8, 4.8)), _Disc(scene)
        limits = (-0.01, 1.03) if page.quarter else (-1.14, 1.14)
        ax.set(xlim=limits, ylim=limits)
        x = np.linspace(1e-9 if page.quarter else -1, 1, 200)
        draw_flow(ax, x, x, page.direction(np.stack(np.meshgrid(x, x), axis=-1)), 1.0)
        for rows, stable in outer:
            draw_separatrix(ax, page(rows), stable)
        draw_objects(ax, scene, page, orbits)
        with scene.layer():
            box = np.array([[0.0 if page.quarter else -1.0, 1.0]] * 2)
            draw_equilibrium_curves(ax, scene.phase_plane, box, page.states)
        with scene.layer():
            _draw_equator(ax, page, far)
    _draw_frame(ax, page, model.states)
    style.add_reason(ax, scene.reason or far.reason)
    if legend:
        style.add_legend(ax)
    return ax
