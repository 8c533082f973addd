"""Users' points and ranges as floats, and floats as text."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from predprey import expression as ex
from predprey.algebra.decimals import to_float
from predprey.errors import ModelError
from predprey.model import Model
from predprey.names import normal_name, unknown_name
from predprey.parsing import parse_formula


def read_real(value: Any, what: str) -> float:
    if isinstance(value, float | int) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    node = parse_formula(value, what)
    if not ex.is_constant(node):
        raise ModelError(f"{what.capitalize()} must be a number, not {value!r}.")
    return float(node.value)


def read_state(state: Any, model: Model) -> int:
    states, name = model._definition.states, normal_name(state)
    if name not in states:
        unknown_name(name, states, "state")
    return states.index(name)


def read_point(point: Any, model: Model) -> np.ndarray:
    """A point of the domain, from a sequence or from a mapping by state."""
    states = model._definition.states
    if isinstance(point, Mapping):
        given = {read_state(name, model): value for name, value in point.items()}
        point = [given[k] for k in sorted(given)]
    elif isinstance(point, str) or not np.iterable(point):
        point = [point]
    found = np.array([read_real(value, "a coordinate of the start") for value in point])
    if len(found) != len(states):
        raise ModelError(
            f"The start needs a number for each of {', '.join(states)}, but has {len(found)}."
        )
    if model.domain == "quadrant" and found.min() < 0:
        raise ModelError(
            f"The start {shown(found)} has a negative population. To allow that, build the model "
            "with domain='plane'."
        )
    return found


def read_ranges(ranges: Any, names: Sequence[str], role: str) -> dict[str, tuple[float, float]]:
    """Ranges by name, from a mapping or from one pair for each name."""
    if ranges is None:
        return {}
    form = (
        f"Give each {role} a range (low, high), such as {{'{names[0]}': (0, 2)}}, not {ranges!r}."
    )
    try:
        if not isinstance(ranges, Mapping):
            pairs = [ranges] if len(names) == 1 and not np.iterable(ranges[0]) else ranges
            ranges = dict(zip(names, pairs, strict=True))
        given = {key: (low, high) for key, (low, high) in ranges.items()}
    except (TypeError, ValueError, IndexError):
        raise ModelError(form) from None
    found = {}
    for key, ends in given.items():
        if (name := normal_name(key)) not in names:
            unknown_name(name, names, role)
        low, high = (read_real(end, f"an end of the range of {name}") for end in ends)
        if not low < high:
            raise ModelError(form)
        found[name] = low, high
    return found


def shown(value: Any, digits: int = 6) -> str:
    """A number or a point, to some significant digits."""
    if np.ndim(value):
        return f"({', '.join(shown(v, digits) for v in value)})"
    return f"{to_float(value) + 0.0:.{digits}g}"
