"""Time series."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from predprey.errors import ModelError
from predprey.numerics.integrate.orbits import Orbit
from predprey.plot import style

# Their number shares no factor with that of the colours, so that many states stay apart.
_DASHES = "-", (0, (5, 1.5)), "-.", ":", (0, (5, 1.2, 1, 1.2, 1, 1.2))


def time_series(
    orbit: Orbit, *, log: bool = False, legend: bool = True, ax: Axes | None = None
) -> Axes:
    """Each state of an orbit against time.

    Args:
        orbit: The result of `predprey.orbit`.
        log: Whether the states have a logarithmic scale.
        legend: Whether to add a legend.
        ax: The axes to draw on; by default those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> from predprey import Model, orbit
        >>> len(time_series(orbit(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}), (2, 1), 20)).lines)
        2
    """
    if not isinstance(orbit, Orbit):
        raise ModelError(
            f"plot.time_series takes the result of orbit(model, start, time), not a "
            f"{type(orbit).__name__}."
        )
    ax, model = style.axes(ax, (7.2, 3.4)), orbit.model
    looks = zip(cycle(style.COLOURS), cycle(_DASHES))
    for state, values, (colour, dashes) in zip(model.states, orbit.states.T, looks, strict=False):
        ax.plot(orbit.t, values, color=colour, ls=dashes, lw=1.3, label=style.name(state))
    if orbit.ending:
        ax.axvline(orbit.end_time, color="black", linewidth=0.8, label=orbit.ending)
    if log:
        ax.set_yscale("log")
    elif orbit.ending in ("blow-up", "overflow"):
        before = orbit.states[abs(orbit.t - orbit.t[0]) <= 0.98 * abs(orbit.end_time - orbit.t[0])]
        ax.set_ylim(1.1 * np.min(before, initial=0), 1.1 * np.max(before, initial=0))
    elif model.domain == "quadrant":
        ax.set_ylim(bottom=0)
    ax.margins(x=0.02 if orbit.ending else 0)
    ax.set_xlabel("$t$", fontsize=13, math_fontfamily="cm")
    style.add_reason(ax, orbit.reason)
    if legend:
        style.add_legend(ax)
    return ax
