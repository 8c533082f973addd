"""The equilibria of a model that is not rational, by Newton's method from a grid over a window."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from predprey.algebra.budget import check_time, time_limit
from predprey.analysis.classification import SECTORS
from predprey.analysis.kinds import ATTRACTORS, Kind
from predprey.derivation import Recorder, Table, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.numerics.fields import ON_AXIS, Equations, Field
from predprey.numerics.flows import fixed
from predprey.numerics.reading import read_ranges, shown
from predprey.result import Collection, Result

_REACH = 1e6  # the least edge of the default window
_SEEDS = 3000
_MARGIN = 1e-6  # the part of the Jacobian's norm below which a real part counts as zero


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumericalEquilibrium(Result):
    """An equilibrium in floating point. `error` estimates the relative error of its `point`."""

    _numerical = True
    point: tuple[float, ...]
    jacobian: np.ndarray
    kind: Kind
    positive: bool
    error: float
    curve: None = None

    @property
    def trace(self) -> float:
        return float(np.trace(self.jacobian))

    @property
    def det(self) -> float:
        return float(np.linalg.det(self.jacobian))

    @property
    def _hyperbolic(self) -> bool:
        return self.reason is None

    @property
    def stable(self) -> bool | None:
        return self.kind in (*ATTRACTORS, Kind.SINK) if self._hyperbolic else None

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return SECTORS.get(self.kind) if len(self.point) == 2 else None

    def _summary(self) -> list[Words]:
        return [words("{}: {}", shown(self.point), str(self.kind))]

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("Numerically, there is an equilibrium at {}.", self._summary()[0])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumericalEquilibria(Collection[NumericalEquilibrium]):
    """The equilibria that were found in the `window`, a range for each state."""

    _numerical = True
    window: dict[str, tuple[float, float]]

    @property
    def reason(self) -> str | None:
        return self._reason or next((e.reason for e in self if e.reason), None)

    def _searched(self) -> Words:
        ranges = (f"{x} from {low:g} to {high:g}" for x, (low, high) in self.window.items())
        return words("Searched numerically, with {}.", " and ".join(ranges))

    def _summary(self) -> list[Words]:
        return [line for e in self for line in e._summary()] + [self._searched()]

    def _explain(self, recorder: Recorder) -> None:
        rows = tuple(((shown(e.point, 8),), (str(e.kind),), (shown(e.error, 1),)) for e in self)
        recorder.say(
            "The equations are not rational, so Newton's method was run from a grid of points. "
            "{} It found {}",
            self._searched(),
            "these equilibria, and may have missed others." if rows else "no equilibrium.",
            table=Table((("equilibrium",), ("kind",), ("error",)), rows) if rows else None,
        )


def reach_of(field: Field) -> float:
    """A size well beyond the model's numbers and their reciprocals. Seeds go down to 1/that."""
    numbers = abs(field.tape.program(field.rates).values)
    decades = abs(np.log10(numbers[(numbers > 0) & np.isfinite(numbers)])).max(initial=0)
    return max(_REACH, 10 ** min(np.ceil(decades) + 3, 40))


def _grid(low: float, high: float, least: float, count: int) -> np.ndarray:
    edge = max(abs(low), abs(high))
    sizes = np.geomspace(least * min(edge, 1), edge, count // 2 if low < 0 else count)
    found = np.concatenate([sizes, -sizes, np.linspace(low, high, count // 3 + 2)[1:-1]])
    return found[(found >= low) & (found <= high)]


def _confirmed(equations: Equations, rows: np.ndarray, free: list[int], unit: Any) -> np.ndarray:
    """Whether Newton's undamped step is short too, whatever stands for a population of zero.

    Where one huge term swamps all the equations, the damped step is short far from any root.
    """
    values, slopes = equations(np.where(rows == ON_AXIS, 1e-50 * ON_AXIS, rows))
    slopes = slopes[:, :, free] * unit[:, None]
    norms = abs(slopes).max(axis=2, initial=1e-300)
    volume = abs(np.linalg.det(np.nan_to_num(slopes / norms[..., None])))
    return abs(values / norms).max(axis=1, initial=0) <= 1e-6 * volume


def _repeats(field: Field, point: np.ndarray, points: np.ndarray, least: float) -> bool:
    """Whether a point is a known one, or only creeps towards a degenerate one on an axis."""
    close = abs(points - point) <= 1e-6 * (abs(point) + 1e3 * least * ~field.invariant)
    creeping = (close | ((points == 0) & (point < 1e-6 * point.max()))).all(axis=1)
    degenerate = (linear_kind(field.jacobian(other)) is None for other in points[creeping])
    return bool(close.all(axis=1).any() or any(degenerate))


def _zeros(field: Field, face: tuple[int, ...], box: np.ndarray) -> Iterator[tuple[Any, float]]:
    """The equilibria on a face, many times over, each with its error."""
    free = [k for k in range(field.n) if k not in face]
    if not free:
        yield np.zeros(field.n), 0.0
        return
    least = 1 / reach_of(field)
    count = min(int(0.75 * _SEEDS ** (1 / len(free))), 300)
    axes = [
        [ON_AXIS] if k in face else _grid(box[k, 0], box[k, 1], least, count)
        for k in range(field.n)
    ]
    rows = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, field.n)
    equations, positive = field.system([field.growths[k] for k in free]), field.invariant[free]
    edge = abs(box).max(axis=1)[free]
    for turn in range(80):
        check_time()
        x, (values, slopes) = rows[:, free], equations(rows)
        unit = abs(x) + np.where(positive, 0, 1e3 * least * np.minimum(edge, 1))
        slopes = slopes[:, :, free] * unit[:, None]
        norms = abs(slopes).max(axis=2) + 1e-300  # squares could overflow
        values, slopes = values / norms, slopes / norms[..., None]
        kept = np.isfinite(slopes).all(axis=(1, 2)) & (abs(values) < 1e100).all(axis=1)
        rows, x, unit, values, slopes = (a[kept] for a in (rows, x, unit, values, slopes))
        turned = slopes.transpose(0, 2, 1)
        normal = turned @ slopes + 1e-15 * np.eye(len(free))
        step = np.linalg.solve(normal, -turned @ values[..., None])[..., 0]
        size = np.maximum(abs(step), abs(values)).max(axis=1, initial=0)
        rows[:, free] = x + unit * np.clip(step, np.where(positive, -0.8, -4), 4)
        # At a multiple root the steps never fall below the root of the rounding error.
        done = (size < (1e-13 if turn < 79 else 1e-7)) & slopes.any(axis=2).all(axis=1)
        true = np.flatnonzero(done)[_confirmed(equations, rows[done], free, unit[done])]
        yield from zip(np.where(rows[true] == ON_AXIS, 0, rows[true]), size[true], strict=True)
        near = (abs(x) < 1e3 * edge) & ((x > 1e-9 * least * np.minimum(edge, 1)) | ~positive)
        rows = rows[~done & near.all(axis=1)]


def linear_kind(jacobian: np.ndarray) -> Kind | None:
    """The kind that the eigenvalues give; None unless they are clear of the imaginary axis."""
    if not np.isfinite(jacobian).all():
        return None
    values = np.linalg.eigvals(jacobian)
    if abs(values.real).min() <= _MARGIN * np.sqrt(abs(jacobian * jacobian.T).sum()):
        return None
    falling = int((values.real < 0).sum())
    if 0 < falling < len(values):
        return Kind.SADDLE
    if len(values) != 2:
        return Kind.SINK if falling else Kind.SOURCE
    return Kind(f"{'' if falling else 'un'}stable {'focus' if values.imag.any() else 'node'}")


def _classified(field: Field, point: np.ndarray, error: float) -> NumericalEquilibrium:
    jacobian, reason = field.jacobian(point), None
    kind = linear_kind(jacobian)
    if not np.isfinite(jacobian).all():
        reason = f"the field is not smooth at {shown(point)}"
    elif kind is None:
        reason = f"an eigenvalue at {shown(point)} is too near the imaginary axis for a float"
        turning = field.n == 2 and np.linalg.det(jacobian) > _MARGIN * abs(jacobian).max() ** 2
        kind = Kind.CENTRE_OR_FOCUS if turning else None
    return NumericalEquilibrium(
        point=tuple(point.tolist()),
        jacobian=jacobian,
        kind=kind or Kind.DEGENERATE,
        positive=field.model.domain == "plane" or bool(point.min() > 0),
        error=max(float(error), 1e-15),
        _reason=reason,
    )


def searched_equilibria(model: Model, window: Any, timeout: float | None) -> NumericalEquilibria:
    states = fixed(model, "equilibria of a model that is not rational", planar=False).states
    names, field = list(map(str, states)), Field(model)
    reach = reach_of(field)
    whole = 0.0 if model.domain == "quadrant" else -reach, reach
    ranges = dict.fromkeys(names, whole) | read_ranges(window, names, "state")
    box = np.array(list(ranges.values()))
    box = np.maximum(box, 0) if model.domain == "quadrant" else box
    rates, reason = field.function(field.rates), None
    points, errors = np.empty((0, field.n)), list[float]()
    try:
        with time_limit(timeout), np.errstate(all="ignore"):
            for face in field.faces:
                for point, error in _zeros(field, face, box):
                    point[~field.invariant & (abs(point) < 1e-8 / reach)] = 0
                    fresh = not _repeats(field, point, points, 1 / reach)
                    inside = fresh and ((box[:, 0] <= point) & (point <= box[:, 1])).all()
                    if inside and np.isfinite(rates(point)).all():
                        points, errors = np.vstack([points, point]), [*errors, error]
                    if len(points) > 200:
                        raise Undecided(
                            "there are hundreds of equilibria, or a curve of them; pass a "
                            "smaller window"
                        )
    except Undecided as error:
        reason = str(error)
    with np.errstate(all="ignore"):
        found = [_classified(field, *pair) for pair in zip(points, errors, strict=True)]
    found.sort(key=lambda e: e.point)
    return NumericalEquilibria(_items=tuple(found), window=ranges, _reason=reason)
