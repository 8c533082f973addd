"""Users' points and ranges as floats, and floats as text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from predprey.algebra.decimals import to_float
from predprey.errors import LimitError, ModelError
from predprey.model import Model
from predprey.model.requirements import require
from predprey.syntax import expression as ex
from predprey.syntax.limits import MAX_STATES, MAX_TIMES
from predprey.syntax.names import normal_name, unknown_name
from predprey.syntax.parsing import parse_formula

_COEFFICIENT = "each number in the equations, with the parameters put in,"


def read_real(value: Any, what: str) -> float:
    """A number that floating point can hold, without overflow or underflow."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return _as_float(value, what)
    node = parse_formula(value, what)
    if not ex.is_constant(node):
        raise ModelError(f"{what.capitalize()} must be a number, not {value!r}.")
    return _as_float(node.value, what)


def _as_float(exact: Any, what: str) -> float:
    """The float of a number, or the error that says that there is none."""
    try:
        found = float(exact)
    except OverflowError:
        found = math.inf
    if not math.isfinite(found) or (found == 0 and exact != 0):
        raise ModelError(
            f"{what[0].upper()}{what[1:]} must be a finite number that floating point can hold: "
            "zero, or from 1e-308 to 1e308 in size. Choose other units."
        )
    return found


def _count(values: Any) -> float:
    """How many numbers an array of the values would hold, judged by its first row."""
    if isinstance(values, np.ndarray):
        return values.size
    if isinstance(values, range) and values[MAX_TIMES:]:
        return math.inf  # its length may be more than `len` can tell
    if isinstance(values, list | tuple | range) and values:
        return len(values) * _count(values[0])
    return 1


def read_times(times: Any) -> np.ndarray:
    """Times as an array of the same shape. If they are not numbers, it holds one NaN."""
    if _count(times) > MAX_TIMES:
        raise LimitError(f"An orbit is sampled at up to {MAX_TIMES:,} times. Ask for fewer.")
    try:
        return np.array(times, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.array([math.nan])


def at_most(items: Iterable[Any], most: int, complaint: str) -> list[Any]:
    """The items, of which one more than `most` is the last that is ever drawn."""
    found = list(islice(items, most + 1))
    if len(found) > most:
        raise LimitError(complaint)
    return found


def _is_ordinary(node: ex.Node) -> bool:
    """A quick test for a fraction that is far from both ends of floating point."""
    if node.op != "number":
        return False
    return max(node.value.numerator.bit_length(), node.value.denominator.bit_length()) < 1000


def read_coefficient(node: ex.Node) -> float:
    """A constant of a model. One that is too small for floating point counts as zero."""
    if _is_ordinary(node) or abs(node.value) <= 1:
        return float(node.value)
    return _as_float(node.value, _COEFFICIENT)


def require_numbers(model: Model, analysis: str, *, planar: bool = False) -> Model:
    """The model, if every parameter has a value and floating point can hold its numbers.

    A `planar` analysis needs two states. It also refuses a number that would underflow, since an
    equilibrium may lie at its reciprocal.
    """
    require(model, analysis, states=2 if planar else None, fixed=True)
    for node in filter(ex.is_constant, ex.walk(*model.definition.rates)):
        if not _is_ordinary(node) and (planar or abs(node.value) > 1):
            _as_float(node.value, _COEFFICIENT)
    return model


def read_state(state: Any, model: Model) -> int:
    """The index of the state that a user names."""
    states, name = model.definition.states, normal_name(state)
    if name not in states:
        unknown_name(name, states, "state")
    return states.index(name)


def read_point(point: Any, model: Model) -> np.ndarray:
    """A point of the domain, from a sequence or from a mapping by state."""
    states = model.definition.states
    if isinstance(point, Mapping):
        given = {read_state(name, model): value for name, value in point.items()}
        point = [given[k] for k in sorted(given)]
    elif isinstance(point, str) or not np.iterable(point):
        point = [point]
    point = list(islice(point, MAX_STATES + 1))
    found = np.array([read_real(value, "a coordinate of the start") for value in point])
    if len(found) != len(states):
        count = len(found) if len(found) <= MAX_STATES else f"more than {MAX_STATES}"
        raise ModelError(
            f"The start needs a number for each of {', '.join(states)}, but has {count}."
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
        if high - low == math.inf:
            raise ModelError(f"The range of {name} is wider than floating point can hold.")
        found[name] = low, high
    return found


def shown(value: Any, digits: int = 6) -> str:
    """A number or a point, to some significant digits."""
    if np.ndim(value):
        return f"({', '.join(shown(v, digits) for v in value)})"
    return f"{to_float(value) + 0.0:.{digits}g}"
