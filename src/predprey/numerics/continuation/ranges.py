"""The box to continue in: the ranges that were given, and else ones that hold what happens."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from predprey.analysis.diffusion.coefficients import holding, read_pair
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.model.system import System
from predprey.numerics.continuation.box import ParameterBox, rounded
from predprey.numerics.continuation.checkpoints import Checkpoints, equilibria_of
from predprey.numerics.continuation.events import exact_points
from predprey.numerics.continuation.slices import Slice
from predprey.numerics.equilibria.roots import reach_of
from predprey.numerics.equilibria.singular_points import coordinates, typical_sizes
from predprey.numerics.integrate.fields import Field
from predprey.numerics.reading import read_ranges
from predprey.runtime import efforts
from predprey.runtime.budget import effort_limit

_DEPTH = 3e-3  # a range from zero begins at this part of its end


def _sized(field: Field, low: np.ndarray, high: np.ndarray) -> ParameterBox:
    """The box with the sizes of the equilibria at an admissible point near its middle."""
    box, model = ParameterBox.of(field, low, high, np.ones(field.n)), field.model
    grid = _grid(low, high)
    grid = grid[box.admits(grid) > 0]
    if not len(grid):
        raise ModelError("No point of the ranges meets the model's assumptions. Widen them.")
    middle = grid[np.argmin(abs((grid - low) / (high - low) - 0.4).sum(axis=1))]
    values = [rounded(x, 1e-3 * width) for x, width in zip(middle, high - low, strict=True)]
    points = []
    with suppress(ModelError, Undecided), effort_limit(efforts.KINDS):
        found = equilibria_of(model.at(dict(zip(model.parameter_names, values, strict=True))))
        points = [coordinates(e) for e in found if e.curve is None]
    sizes = abs(np.reshape(points, (-1, field.n)))
    least = sizes.min(axis=0, where=sizes > 0, initial=np.inf)
    return ParameterBox.of(field, low, high, typical_sizes(points, field.n), least)


def _grid(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Rows of values, 101 along each range."""
    axes = np.meshgrid(*np.linspace(low, high, 101).T)
    return np.stack(axes, axis=-1).reshape(-1, len(low))


def _special(model: Model) -> list[np.ndarray]:
    """Values at which something happens. With two parameters and no such point, those of slices."""
    names = model.parameter_names
    found = [values for _, _, values in exact_points(model)]
    if len(names) == 1 and not (isinstance(model.rational, System) and len(model.states) == 2):
        reach = 1e-3 * reach_of(Field(model))
        low = -reach if names[0] in model.definition.real else 1 / reach
        with suppress(ModelError):
            wide = Slice(_sized(Field(model), np.array([low]), np.array([reach])))
            Checkpoints(wide).follow_equilibria()
            found = [event.node.values for event in wide.events]
            found = [v if low > 0 or abs(v[0]) > 1e-12 * reach else 0 * v for v in found]
    for k, name in enumerate(names if len(names) == 2 and not found else ()):
        for value in [float(model.defaults[name])] if name in model.defaults else [0.5, 1, 0.1, 3]:
            with suppress(ModelError):
                if line := _special(model.at({name: value})):
                    found += [np.insert(values, k, value) for values in line]
                    break
    return found


def _around(values: list[float], real: bool) -> tuple[float, float]:
    """A round range that holds some values with room to spare. Unless `real`, it begins at 0."""
    low, high = min(values, default=0.0), max(values, default=0.0 if real else 1.0)
    if not real:
        return 0.0, rounded(1.8 * high, 0.2 * high)
    margin = 0.7 * (high - low or abs(high) or 2.0)
    return rounded(low - margin, 0.2 * margin), rounded(high + margin, 0.2 * margin)


def _check_count(names: tuple[str, ...], caller: str) -> None:
    """Refuse other than one or two free parameters."""
    if len(names) not in (1, 2):
        many = f"Fix all but two of {', '.join(names)} with at()."
        raise ModelError(
            f"{caller} needs one or two free parameters, but the model has {len(names)}. "
            + (many if names else "Use limit_cycles or plot.portrait.")
        )


def choose_box(
    model: Model, ranges: Any, diffusion: Any, caller: str
) -> tuple[ParameterBox, dict[str, tuple[float, float]]]:
    """The box, and its ranges as users see them, which may begin at zero."""
    pair = () if diffusion is None else read_pair(model, diffusion, "diffusion coefficient")
    whole = holding(model, pair)
    names, real, field = whole.parameter_names, whole.definition.real, Field(whole, pair)
    _check_count(names, caller)
    given = dict.fromkeys(set(names) - set(model.parameter_names), (0.01, 100.0))
    given |= read_ranges(ranges, names, "parameter")
    special = []
    with suppress(Undecided):  # the continuation will say that time ran out
        if len(given) < len(names):
            special = _special(model)
        elif any(low == 0 and name not in real for name, (low, _) in given.items()):
            # They tell how near to zero the range must begin.
            exact = (values for _, _, values in exact_points(model))
            special = _special(model) if len(names) == 1 else list(exact)
    chosen, ends = {}, np.empty((2, len(names)))
    for k, name in enumerate(names):
        values = [
            float(v[model.parameter_names.index(name)])
            for v in special
            if name in model.parameter_names
        ]
        values = [v for v in values if v > 0 or name in real]
        values += [float(model.defaults[name])] if name in model.defaults else []
        low, high = chosen[name] = given.get(name) or _around(values, name in real)
        if name not in real and low < 0:
            raise ModelError(
                f"The range of {name} begins below zero, but {name} is positive. Begin at 0, or "
                f"build the model with real=['{name}']."
            )
        least = min([_DEPTH * high] + [0.1 * v for v in values if v > 0])
        ends[:, k] = low if low or name in real else least, high
    box, grid = _sized(field, *ends), _grid(*ends)
    allowed = grid[box.admits(grid) > 0]
    for k, name in enumerate(names):
        step = (ends[1, k] - ends[0, k]) / 100
        if name not in given and allowed[:, k].max() + step < ends[1, k]:
            ends[1, k] = rounded(allowed[:, k].max() + 1.5 * step, step / 2)
            chosen[name] = chosen[name][0], float(ends[1, k])
    return ParameterBox.of(field, ends[0], ends[1], box.size, box.small), chosen
