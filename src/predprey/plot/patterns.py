"""Pictures of a simulated pattern, and of the dispersion relation."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle

import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from predprey.analysis.diffusion.coefficients import read_size
from predprey.analysis.diffusion.onsets import Onset
from predprey.analysis.diffusion.turing import Turing
from predprey.errors import ModelError
from predprey.numerics.arguments import Name, Real
from predprey.numerics.patterns.kinds import FLAT
from predprey.numerics.patterns.simulation import Pattern
from predprey.numerics.reading import read_real, read_state, shown
from predprey.plot import style

_MOST_MARKS = 3000  # modes of a habitat, beyond which they would merge with the curve


def pattern(result: Pattern, state: Name | None = None, *, ax: Axes | None = None) -> Axes:
    """The last state of a simulation: profiles on an interval, or a map on a rectangle.

    Args:
        result: The result of `predprey.pattern`.
        state: The state to draw. By default that is both profiles, or the first state's map.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.
    """
    if not isinstance(result, Pattern):
        raise ModelError(
            f"plot.pattern takes the result of pattern, not a {type(result).__name__}."
        )
    states = result.model.states
    chosen = range(2) if state is None else [read_state(state, result.model)]
    ax = style.axes(ax)
    if len(result.size) == 1:
        for k in chosen:
            ax.plot(
                result.grid[0],
                result.states[:, k],
                label=style.name(states[k]),
                color=style.COLOURS[k],
            )
        ax.set(xlim=(0, result.size[0]), xlabel="position", ylabel="density")
        style.add_legend(ax)
    else:
        values = result.states[..., chosen[0]].T
        low, high = values.min(), values.max()
        # What is left of the noise on a uniform state must not look like a pattern.
        margin = 0.1 * abs(high) if high - low < 100 * FLAT * abs(high) else 0.0
        image = ax.imshow(
            values,
            origin="lower",
            extent=(0, result.size[0], 0, result.size[1]),
            interpolation="bicubic",
            vmin=low - margin,
            vmax=high + margin,
        )
        ax.figure.colorbar(image, ax=ax, label=style.name(states[chosen[0]]))
    whose = f" of {style.name(states[0])}" if result.kind in ("spots", "holes") else ""
    room = "\n\n" if result.reason else ""
    ax.set_title(f"{result.kind}{whose}, at the time {result.t[-1]:.5g}{room}")
    style.add_reason(ax, result.reason)
    return ax


def dispersion(
    result: Turing | Onset, size: Real | Iterable[Real] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The growth rate of a small wave against its wavenumber.

    Args:
        result: The result of `turing`, or one of its items, with numbers for all parameters and for
            the diffusion.
        size: A length, or the two sides of a rectangle. The modes of that habitat are marked.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.
    """
    if not isinstance(result, Turing | Onset):
        raise ModelError(
            f"plot.dispersion takes the result of turing, not a {type(result).__name__}."
        )
    items = list(result) if isinstance(result, Turing) else [result]
    if not items:
        raise ModelError("There is no stable positive equilibrium, and so no curve to draw.")
    reach = 0.0
    for item in items:
        band, det = item.band(), float(item.fixed_state("plot.dispersion").det)
        natural = (det / float(sp.Mul(*item.diffusion))) ** 0.25
        reach = max(reach, 1.5 * float(band[1]) if band else 2 * natural or 1.0)
    steps = (
        []
        if size is None
        else [np.pi / read_real(length, "a side of the habitat") for length in read_size(size)]
    )
    marks = np.empty(0)
    if steps and np.prod(reach / np.array(steps) + 1) < _MOST_MARKS:
        grids = np.meshgrid(*(np.arange(0, reach, step) for step in steps))
        marks = np.unique(np.sqrt(np.sum(np.square(grids), axis=0)))
    ax, k = style.axes(ax), np.linspace(0, reach, 400)
    ax.axhline(0, color="0.6", linewidth=0.8)
    for item, colour in zip(items, cycle(style.COLOURS)):
        ax.plot(k, item.growth_rate(k), color=colour, label=shown(np.array(item.point, float), 3))
        if len(inside := marks[marks <= reach]):
            ax.plot(inside, item.growth_rate(inside), "o", color=colour, markersize=4)
    ax.set(xlim=(0, reach), xlabel="wavenumber", ylabel="growth rate")
    if len(items) > 1:
        ax.legend(title="equilibrium")
    return ax
