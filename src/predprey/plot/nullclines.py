"""The zero sets in a portrait: nullclines, and curves of equilibria."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from predprey.model.system import System
from predprey.numerics.integrate.fields import ON_AXIS, Field
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.plot import style
from predprey.plot.scenes import Map
from predprey.syntax.parsing import parse_formula

_GRID = 400


def _register(field: Field, expression: Any) -> int:
    """The register of a formula in the states."""
    return field.tape.read(parse_formula(expression, "a curve"), field.registers)


def _factors(field: Field, k: int) -> list[int]:
    """Registers whose sign changes show a nullcline. A squared factor would show none."""
    system = field.model.rational
    if not isinstance(system, System):
        return [field.growths[k]]
    factors = system.ring.irreducibles(system.rates[k].num)
    return [_register(field, system.ring.expr(factor)) for factor in factors]


def _zero_lines(field: Field, register: int, box: np.ndarray, states: Map) -> Iterator[np.ndarray]:
    """The curves on the page on which a register changes sign, other than through a pole."""
    x, y = (np.linspace(low or ON_AXIS, high, _GRID) for low, high in box)
    evaluated = field.function([register])

    def function(page: np.ndarray) -> np.ndarray:
        return evaluated(states(page))

    heights = np.ma.masked_invalid(function(np.stack(np.meshgrid(x, y), axis=-1))[..., 0])
    cell = np.diag([x[1] - x[0], y[1] - y[0]])
    for line in contour_generator(x, y, heights).lines(0.0):
        rows = np.array(line)
        beside = np.fmax.reduce([abs(function(rows + step)) for step in (*cell, *-cell)])
        rows[(abs(function(rows)) > 0.4 * beside)[:, 0]] = np.nan
        if np.isfinite(rows).sum() > 4:
            yield rows


def draw_nullclines(ax: Axes, phase_plane: PhasePlane, box: np.ndarray) -> None:
    """The nullclines within a window, and any curves of equilibria."""
    field = phase_plane.field
    for k, (colour, dashes) in enumerate([(style.GREEN, (5, 2)), (style.PURPLE, (4, 1.5, 1, 1.5))]):
        lines = [
            line for f in _factors(field, k) for line in _zero_lines(field, f, box, np.asarray)
        ]
        if field.invariant[k] and box[k, 0] == 0:
            lines.append(box.T * (np.arange(2) != k))
        name = f"{style.name(phase_plane.model.states[k])}-nullcline"
        for line in lines:
            ax.plot(
                *line.T, color=colour, dashes=dashes, lw=1.3, zorder=2, label=name, clip_on=False
            )
    draw_equilibrium_curves(ax, phase_plane, box, np.asarray)


def draw_equilibrium_curves(
    ax: Axes, phase_plane: PhasePlane, box: np.ndarray, states: Map
) -> None:
    """The curves of equilibria, on a page whose points stand for some `states`."""
    field = phase_plane.field
    for curve in (e.curve for e in phase_plane.equilibria if e.curve is not None):
        lines = list(_zero_lines(field, _register(field, curve), box, states))
        for k, state in enumerate(phase_plane.model.states):
            if curve == state and box[k, 0] == 0:
                lines.append(box.T * (np.arange(2) != k))
        for line in lines:
            ax.plot(*line.T, color=style.GREY, lw=4, zorder=4, label="curve of equilibria")
