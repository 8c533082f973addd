"""What continuation returns: branches, curves and points."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from predprey.analysis.kinds import Bifurcation
from predprey.derivation import Recorder, Words, words
from predprey.errors import ModelError
from predprey.numerics.continuation.arclength import CurvePoint, Path
from predprey.numerics.continuation.connections import Connection
from predprey.numerics.continuation.events import LOOP, Event
from predprey.numerics.continuation.folds import UNRESOLVED, Lasting
from predprey.numerics.continuation.periodic import ENDLESS, SHRUNK, Periodic
from predprey.numerics.continuation.steady import AT_INFINITY, AT_POLE, BRANCH_POINT
from predprey.numerics.planar.cycles import Cycle
from predprey.numerics.reading import read_real, shown
from predprey.result import Result
from predprey.syntax.names import ByName, normal_name, unknown_name

_ROUGH = {LOOP: 1e-6, BRANCH_POINT: 1e-6, AT_POLE: 1e-5, AT_INFINITY: 1e-3}  # errors of the values
_ENDS = {
    "range": "the edge of the range",
    "boundary": "the boundary of the domain",
    "infinity": "infinity",
    UNRESOLVED: "where the period is no longer as good as infinite",
    "connection": "where it cannot be told from a connection",
    SHRUNK: "an equilibrium",
    ENDLESS: "an orbit of infinite period",
    "degenerate saddle": "a saddle that is about to vanish",
    "another saddle": "where it cannot be told from two connections in a row",
    None: "a point where it was lost",
}


def label(kind: str) -> str:
    """A kind as it is written in a sentence."""
    return kind.label if isinstance(kind, Bifurcation) else kind.replace("turing", "Turing")


def named(values: Mapping[str, Any], digits: int = 8) -> str:
    return ", ".join(f"{name} = {shown(x, digits)}" for name, x in values.items())


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumericalResult(Result):
    """A numerical result whose derivation is its summary."""

    _numerical = True

    def _explain(self, recorder: Recorder) -> None:
        recorder.say("Numerically, there is one {}.", self._summary()[0])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SpecialPoint(NumericalResult):
    """A bifurcation of some `kind` at some `values`, whose relative `error` is estimated.

    `point` is the equilibrium, the saddle that a connection leaves, or a point of the cycle. A
    connection and a fold of cycles have an `orbit`, and the fold a `period`.
    """

    kind: str
    values: Mapping[str, float]
    point: tuple[float, ...]
    error: float
    orbit: np.ndarray | None = None
    period: float | None = None

    def _summary(self) -> list[Words]:
        noun = "equilibrium" if self.orbit is None else "saddle"
        detail = f"{noun} {shown(self.point)}"
        if self.kind == AT_INFINITY:
            detail = "where it grows without bound"
        elif self.period is not None:
            detail = f"period {shown(self.period, 8)}"
        digits = int(np.clip(-np.log10(self.error), 3, 10))
        return [words("{} at {}, {}", label(self.kind), named(self.values, digits), detail)]


def special(event: Event) -> Any:
    """An event as users see it."""
    node = event.node
    if event.exact:
        return event.exact
    more: dict[str, Any]
    if isinstance(node, Periodic):
        orbit = node.flow.natural(node.course.z)
        period, error = (np.inf, 1e-6) if event.kind == ENDLESS else (node.period, node.error)
        error = max(error, node.shortfall) if isinstance(node, Lasting) else error
        more = {"point": orbit[np.argmin(node.course.speed)], "orbit": orbit, "period": period}
    elif isinstance(node, Connection):
        more, error = {"point": node.ends[0].point, "orbit": node.orbit}, max(node.error, 1e-10)
    else:
        more, error = {"point": node.point}, _ROUGH.get(event.kind, 1e-10)
    # A parameter of either sign is known only to a part of its range.
    noise = 1e-11 * (node.box.high - node.box.low) * (node.box.low <= 0)
    values = np.where(abs(node.values) < noise, 0.0, node.values)
    return SpecialPoint(
        kind=event.kind,
        values=ByName(zip(node.box.field.model.parameter_names, values.tolist(), strict=True)),
        error=max(error, 1e-12),
        point=tuple(more.pop("point").tolist()),
        **more,
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Followed(NumericalResult):
    """A curve of solutions. `values` has an array for each parameter.

    Each of its two `ends` is a point of the continuation, a word such as `"range"`, `"boundary"`,
    `"infinity"` or `"closed"`, or None where the curve was lost. `error` is the largest residual.
    """

    ends: tuple[Any, Any]
    _path: Path

    @cached_property
    def _nodes(self) -> list[Any]:
        return self._path.nodes

    @cached_property
    def values(self) -> Mapping[str, np.ndarray]:
        rows = np.array([node.values for node in self._nodes])
        return ByName(zip(self._path.seed.box.field.model.parameter_names, rows.T, strict=True))

    @property
    def error(self) -> float:
        return max(node.error for node in self._nodes)

    @property
    def reason(self) -> str | None:
        lost = [self._nodes[side] for side in (0, -1) if self.ends[side] in (None, UNRESOLVED)]
        for node in lost + self._path.lapses:
            place = named(dict(zip(self.values, node.values, strict=True)), 6)
            return f"the {self._noun} was lost at {place}"
        return None

    @property
    def _noun(self) -> str:
        raise NotImplementedError

    def _end(self, side: int) -> str:
        end = self.ends[side]
        place = named({name: values[side] for name, values in self.values.items()}, 6)
        if isinstance(end, Result):
            return f"the {label(end.kind)} point at {named(end.values, 6)}"  # type: ignore[attr-defined]
        return f"{_ENDS.get(end, end)} at {place}"

    def _summary(self) -> list[Words]:
        if self.ends[0] == "closed":
            place = named({name: values[0] for name, values in self.values.items()}, 6)
            return [words("closed {} through {}", self._noun, place)]
        return [words("{} from {} to {}", self._noun, self._end(0), self._end(-1))]

    def _at(self, mapping: Mapping[Any, Any] | None, values: Mapping[str, Any]) -> list[CurvePoint]:
        given, names = {**(mapping or {}), **values}, list(self.values)
        if len(given) != 1:
            raise ModelError(f"at needs the value of one parameter, as in at({names[0]}=1).")
        [(key, value)] = given.items()
        if (name := normal_name(key)) not in names:
            unknown_name(name, names, "parameter")
        with np.errstate(all="ignore"):
            return self._path.at(names.index(name), read_real(value, f"the value of {name}"))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class EquilibriumBranch(Followed):
    """Equilibria: a row of `states` for each value, and whether it is linearly `stable`."""

    @cached_property
    def states(self) -> np.ndarray:
        return np.array([node.point for node in self._nodes])

    @cached_property
    def stable(self) -> np.ndarray:
        return np.array([node.growth < -1e-9 for node in self._nodes])

    @property
    def _noun(self) -> str:
        return f"branch of {'boundary ' * bool(self._path.face)}equilibria"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CycleBranch(Followed):
    """Cycles: for each value a `period`, an `exponent`, and rows `minimum` and `maximum`."""

    _noun = "branch of cycles"

    @cached_property
    def period(self) -> np.ndarray:
        return np.array([node.period for node in self._nodes])

    @cached_property
    def exponent(self) -> np.ndarray:
        return np.array([node.exponent for node in self._nodes])

    @property
    def multiplier(self) -> np.ndarray:
        with np.errstate(over="ignore"):
            return np.exp(self.exponent)

    @property
    def stable(self) -> np.ndarray:
        return self.exponent < -1e-11

    @cached_property
    def minimum(self) -> np.ndarray:
        return np.array([node.extremes[0] for node in self._nodes])

    @cached_property
    def maximum(self) -> np.ndarray:
        return np.array([node.extremes[1] for node in self._nodes])

    def at(self, mapping: Mapping[Any, Any] | None = None, /, **values: Any) -> tuple[Cycle, ...]:
        """The cycles of the branch at a value of the parameter."""
        return tuple(map(_cycle, self._at(mapping, values)))


def _cycle(node: Any) -> Cycle:
    # Where the branch is steep, the last digit of the parameter moves the cycle a long way.
    error = max(node.error, 1e-12) / max(abs(node.tangent[-1]), 1e-12)
    return Cycle(
        period=node.period,
        exponent=node.exponent,
        stable=node.exponent < 0 if abs(node.exponent) > 1e-11 else None,
        t=node.course.rows[:, 0],
        orbit=node.flow.natural(node.course.z),
        error=min(error, 1.0),
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BifurcationCurve(Followed):
    """The values of two parameters at which a bifurcation of one `kind` happens."""

    kind: str

    @property
    def _noun(self) -> str:
        return f"{label(self.kind).replace(' ', '-')} curve"

    def at(
        self, mapping: Mapping[Any, Any] | None = None, /, **values: Any
    ) -> tuple[SpecialPoint, ...]:
        """The points of the curve at which one parameter has a value."""
        return tuple(special(Event(self.kind, node)) for node in self._at(mapping, values))
