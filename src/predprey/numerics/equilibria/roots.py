"""The equilibria of a model that is not rational, by Newton's method from a grid over a window."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from predprey.analysis.kinds import Kind
from predprey.errors import Reason, Stopped, Undecided
from predprey.model import Model
from predprey.numerics.arguments import Ranges
from predprey.numerics.equilibria.results import NumericalEquilibria, NumericalEquilibrium
from predprey.numerics.integrate.fields import MOST_AXES, ON_AXIS, Equations, Field
from predprey.numerics.reading import read_ranges, require_numbers, shown
from predprey.runtime.budget import check_time, time_limit

_REACH = 1e6  # the least edge of the default window
_SEEDS = 3000
_MOST_ENTRIES = 200_000  # of the Jacobians at all the seeds together
_MOST_ROOTS = 200
_ROUNDS = 8  # of seeds on one face
_MARGIN = 1e-6  # the part of the Jacobian's norm below which a real part counts as zero


def reach_of(field: Field) -> float:
    """A size well beyond the model's numbers and their reciprocals. Seeds go down to 1/that."""
    numbers = abs(field.tape.program(field.rates).values)
    decades = abs(np.log10(numbers[(numbers > 0) & np.isfinite(numbers)])).max(initial=0)
    return max(_REACH, 10 ** min(np.ceil(decades) + 3, 40))


def _grid(low: float, high: float, least: float, count: int) -> np.ndarray:
    """Values in a range: about `count` on a logarithmic scale, and a third as many evenly."""
    edge = max(abs(low), abs(high))
    sizes = np.geomspace(least * min(edge, 1), edge, count // 2 if low < 0 else count)
    found = np.concatenate([sizes, -sizes, np.linspace(low, high, count // 3 + 2)[1:-1]])
    return found[(found >= low) & (found <= high)]


def _first_seeds(box: np.ndarray, least: float, rng: np.random.Generator) -> np.ndarray:
    """A grid over the ranges, or points scattered about its diagonal if it would be too coarse."""
    n = len(box)
    if n <= 4:
        count = min(int(0.75 * _SEEDS ** (1 / n)), 300)
        axes = np.meshgrid(*(_grid(low, high, least, count) for low, high in box))
        return np.stack(axes, axis=-1).reshape(-1, n)
    count = min(_SEEDS, _MOST_ENTRIES // n**2)
    sizes = np.geomspace(least**0.5, least**-0.5, count)[:, None]
    sizes = sizes * np.exp(rng.normal(size=(count, n)) * rng.uniform(0, 3, (count, 1)))
    signs = np.where(box[:, 0] < 0, rng.choice([-1, 1], (count, n)), 1)
    return np.clip(signs * sizes, *box.T)


def _more_seeds(box: np.ndarray, known: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Points over the ranges, over the span of the known roots, and round each at many scales."""
    count = min(60 * len(known), _SEEDS, _MOST_ENTRIES // len(box) ** 2 // 3)
    shape, span = (count, len(box)), np.ptp(known, axis=0)
    low, high = np.clip([known.min(axis=0) - span, known.max(axis=0) + span], *box.T)
    centres = known[rng.integers(len(known), size=count)]
    scales = (abs(centres) + span * (centres == 0)) * 10 ** rng.uniform(-4, 0.5, (count, 1))
    around = centres + scales * rng.normal(size=shape)
    seeds = np.vstack(
        [rng.uniform(box[:, 0], box[:, 1], shape), rng.uniform(low, high, shape), around]
    )
    return seeds[((box[:, 0] <= seeds) & (seeds <= box[:, 1])).all(axis=1)]


class _NewtonSearch:
    """The `points` that have been found in a box, and the relative `errors` of their states."""

    def __init__(self, field: Field, box: np.ndarray) -> None:
        self.field, self.box, self.least = field, box, 1 / reach_of(field)
        self.points, self.errors = np.empty((0, field.n)), np.empty((0, field.n))
        self._rates, self._rng = field.function(field.rates), np.random.default_rng(0)

    def cover(self, face: tuple[int, ...]) -> None:
        """Search a face, and then again among the roots found, until no new one comes."""
        free = [k for k in range(self.field.n) if k not in face]
        if not free:
            self._add(np.zeros(self.field.n), np.zeros(self.field.n))
            return
        first, seeds = len(self.points), _first_seeds(self.box[free], self.least, self._rng)
        for _ in range(_ROUNDS):
            before = len(self.points)
            for point, error in self._zeros(free, seeds):
                self._add(point, error)
            if len(self.points) == before:
                return
            seeds = _more_seeds(self.box[free], self.points[first:, free], self._rng)
        raise Undecided(
            "each finer search found more equilibria; pass a smaller window", Stopped.TOO_LARGE
        )

    def _unit(self, x: np.ndarray, free: Any = slice(None)) -> np.ndarray:
        """The size by which each state's error is measured."""
        floor = 1e3 * self.least * np.minimum(abs(self.box).max(axis=1), 1)
        return abs(x) + np.where(self.field.invariant, 0, floor)[free]

    def _add(self, point: np.ndarray, error: np.ndarray) -> None:
        point[~self.field.invariant & (abs(point) < 1e-8 * self.least)] = 0
        inside = ((self.box[:, 0] <= point) & (point <= self.box[:, 1])).all()
        if inside and not self._repeats(point, error) and np.isfinite(self._rates(point)).all():
            self.points = np.vstack([self.points, point])
            self.errors = np.vstack([self.errors, error])
        if len(self.points) > _MOST_ROOTS:
            raise Undecided(
                "there are hundreds of equilibria, or a curve of them; pass a smaller window",
                Stopped.TOO_LARGE,
            )

    def _repeats(self, point: np.ndarray, error: np.ndarray) -> bool:
        """Whether a point is a known one, or only creeps towards a degenerate one on an axis."""
        points = self.points
        close = abs(points - point) <= (1e-6 + 3 * (error + self.errors)) * self._unit(point)
        if close.all(axis=1).any():
            return True
        creeping = (close | ((points == 0) & (point < 1e-6 * point.max()))).all(axis=1)
        others = zip(points[creeping], self.errors[creeping], strict=True)
        return any(_kind(self.field, *other) is None for other in others)

    def _zeros(self, free: list[int], seeds: np.ndarray) -> Iterator[tuple[Any, Any]]:
        """The equilibria at which only some states are not zero, many times over, with errors."""
        field, least = self.field, self.least
        rows = np.full((len(seeds), field.n), ON_AXIS)
        rows[:, free] = seeds
        growths = [field.growths[k] for k in free]
        equations, noise, positive = (
            field.system(growths),
            field.noise(growths),
            field.invariant[free],
        )
        edge = abs(self.box).max(axis=1)[free]
        for turn in range(80):
            check_time()
            if not len(rows):
                return
            x, (values, slopes) = rows[:, free], equations(rows)
            unit = self._unit(x, free)
            slopes = slopes[:, :, free] * unit[:, None]
            norms = abs(slopes).max(axis=2) + 1e-300  # squares could overflow
            values, slopes = values / norms, slopes / norms[..., None]
            kept = np.isfinite(slopes).all(axis=(1, 2)) & (abs(values) < 1e100).all(axis=1)
            rows, x, unit, values, slopes, norms = (
                a[kept] for a in (rows, x, unit, values, slopes, norms)
            )
            turned = slopes.transpose(0, 2, 1)
            normal = turned @ slopes + 1e-15 * np.eye(len(free))
            step = np.linalg.solve(normal, -turned @ values[..., None])[..., 0]
            size = np.maximum(abs(step), abs(values)).max(axis=1, initial=0)
            rows[:, free] = x + unit * np.clip(step, np.where(positive, -0.8, -4), 4)
            # At a multiple root the steps never fall below the root of the rounding error.
            done = (size < (1e-13 if turn < 79 else 1e-2)) & slopes.any(axis=2).all(axis=1)
            if done.any():
                blur = np.minimum((noise(rows[done]) / norms[done]).max(axis=1), 1e-2)
                true = _confirmed(equations, rows[done], free, unit[done], blur)
                true &= size[done] < 1e-7 + 3 * blur
                errors = np.maximum(size[done], blur)[true, None] * (rows[done][true] != ON_AXIS)
                found = np.where(rows[done][true] == ON_AXIS, 0, rows[done][true])
                _, distinct = np.unique(found.astype(np.float32), axis=0, return_index=True)
                yield from zip(found[distinct], errors[distinct], strict=True)
            near = (abs(x) < 1e3 * edge) & ((x > 1e-9 * least * np.minimum(edge, 1)) | ~positive)
            rows = rows[~done & near.all(axis=1)]


def _confirmed(
    equations: Equations, rows: np.ndarray, free: list[int], unit: Any, blur: Any
) -> np.ndarray:
    """Whether Newton's undamped step is short too, whatever stands for a population of zero.

    Where one huge term swamps all the equations, the damped step is short far from any root.
    `blur` is the rounding error of the equations.
    """
    values, slopes = equations(np.where(rows == ON_AXIS, 1e-50 * ON_AXIS, rows))
    slopes = slopes[:, :, free] * unit[:, None]
    norms = abs(slopes).max(axis=2, initial=1e-300)
    scaled = np.nan_to_num(slopes / norms[..., None], posinf=0, neginf=0)
    # With many states the determinant is tiny however well the root is determined.
    many = len(free) > 4
    volume = np.linalg.svd(scaled, compute_uv=False)[:, -1] if many else abs(np.linalg.det(scaled))
    return abs(values / norms).max(axis=1, initial=0) <= (1e-6 + 3 * blur) * volume


def linear_kind(jacobian: np.ndarray, margin: float = _MARGIN) -> Kind | None:
    """The kind that the eigenvalues give; None unless they are clear of the imaginary axis."""
    if not np.isfinite(jacobian).all():
        return None
    values = np.linalg.eigvals(jacobian)
    if abs(values.real).min() <= margin * np.sqrt(abs(jacobian * jacobian.T).sum()):
        return None
    falling = int((values.real < 0).sum())
    if 0 < falling < len(values):
        return Kind.SADDLE
    if len(values) != 2:
        return Kind.SINK if falling else Kind.SOURCE
    return Kind(f"{'' if falling else 'un'}stable {'focus' if values.imag.any() else 'node'}")


def _kind(field: Field, point: np.ndarray, error: np.ndarray) -> Kind | None:
    """The linear kind. A real part may be tiny if no error of rounding or position moves it."""
    jacobian = field.jacobian(point)
    if (kind := linear_kind(jacobian)) or not np.isfinite(jacobian).all():
        return kind
    entries = [field.tape.derivative(f, k) for f in field.rates for k in range(field.n)]
    sizes = abs(point) + 1e-3 * ~field.invariant
    moved = field.jacobian(point + np.diag(100 * np.maximum(error, 1e-15) * sizes))
    spread = abs(moved - jacobian).sum(axis=0) + 1e-15 * abs(jacobian)
    spread += 100 * field.noise(entries)(point).reshape(jacobian.shape)
    if not np.isfinite(spread).all():
        return None
    signs = np.random.default_rng(0).choice([-1, 1], (16, *jacobian.shape))
    parts = np.sort(np.linalg.eigvals(jacobian + signs * spread).real)
    clear = (np.ptp(parts, axis=0) < 0.5 * abs(parts).min(axis=0)).all()
    return linear_kind(jacobian, 1e-15) if clear else None


def _classified(field: Field, point: np.ndarray, error: np.ndarray) -> NumericalEquilibrium:
    """The result for a root, given the relative error of each of its states."""
    jacobian, kind, reason = field.jacobian(point), _kind(field, point, error), None
    if not np.isfinite(jacobian).all():
        reason = f"the field is not smooth at {shown(point)}"
    elif kind is None:
        reason = f"an eigenvalue at {shown(point)} is too near the imaginary axis for a float"
        turning = (
            field.n == 2 and np.linalg.det(jacobian) > _MARGIN * abs(jacobian * jacobian.T).sum()
        )
        kind = Kind.CENTRE_OR_FOCUS if turning else None
    return NumericalEquilibrium(
        point=tuple(point.tolist()),
        jacobian=jacobian,
        kind=kind or Kind.DEGENERATE,
        positive=field.model.domain == "plane" or bool(point.min() > 0),
        error=max(float(error.max()), 1e-15),
        _reason=reason,
    )


def searched_equilibria(
    model: Model, window: Ranges | None, timeout: float | None
) -> NumericalEquilibria:
    """The equilibria of a model with no free parameter, sought on each invariant face in turn.

    For damped Newton methods see P. Deuflhard, "Newton Methods for Nonlinear Problems", 2004.
    """
    states = require_numbers(model, "equilibria of a model that is not rational").states
    names, field = list(map(str, states)), Field(model)
    reach = reach_of(field)
    whole = 0.0 if model.domain == "quadrant" else -reach, reach
    ranges = dict.fromkeys(names, whole) | read_ranges(window, names, "state")
    box = np.array(list(ranges.values()))
    search = _NewtonSearch(field, np.maximum(box, 0) if model.domain == "quadrant" else box)
    reason = None
    if field.invariant.sum() > MOST_AXES:
        reason = Reason(
            f"with more than {MOST_AXES} populations, equilibria are sought only where at most one "
            "is present or at most one is absent",
            Stopped.TOO_LARGE,
        )
    with np.errstate(all="ignore"):
        try:
            with time_limit(timeout):
                for face in field.faces:
                    search.cover(face)
        except Undecided as error:
            reason = error.reason
        pairs = zip(search.points, search.errors, strict=True)
        found = sorted((_classified(field, *pair) for pair in pairs), key=lambda e: e.point)
    return NumericalEquilibria(_items=tuple(found), window=ranges, _reason=reason)
