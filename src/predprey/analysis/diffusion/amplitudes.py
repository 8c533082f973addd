"""The amplitude equations of stripes and hexagons at a Turing threshold.

They are the cubic normal form on the hexagonal lattice (R. Hoyle, "Pattern Formation", 2006),
computed in the number field of the threshold.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from types import MappingProxyType
from typing import Any

import sympy as sp

from predprey.algebra.numbers import ONE, ZERO, Number, compare, sign
from predprey.algebra.symbolic import number_from_sympy
from predprey.analysis.diffusion.onsets import AtSteady, Onset
from predprey.analysis.diffusion.steady import Fixed
from predprey.analysis.diffusion.turing import Turing
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError
from predprey.exposition.diffusion import amplitudes
from predprey.result import Collection
from predprey.syntax import expression as ex
from predprey.syntax.parsing import parse_formula

Vector = Sequence[Number]
Range = tuple[Number, "Number | None"]  # an open interval; None is infinity


class Expansion:
    """The critical mode `right`, its adjoint `left`, the modes that it drives, and the result."""

    def __init__(self, state: Fixed, ratio: Number, square: Number) -> None:
        self.state, self.ratio, self.square = state, ratio, square
        taylor = {
            (row, i, n - i): state.derivative(row, i, n - i)
            for row in (0, 1)
            for n in (2, 3)
            for i in range(n + 1)
        }

        def form(*vectors: Vector) -> Vector:
            """The second or third derivative of the field, applied to as many vectors."""
            totals: list[Number] = [ZERO, ZERO]
            for row, picks in product((0, 1), product((0, 1), repeat=len(vectors))):
                term = taylor[row, picks.count(0), picks.count(1)]
                for vector, k in zip(vectors, picks, strict=True):
                    term = term * vector[k]
                totals[row] += term
            return totals

        (a, b), (_, d) = self.matrix(1)
        self.right = right = ONE, -a / b
        self.left = left = d / (a + d), -b / (a + d)

        def along(vector: Vector) -> Number:
            return left[0] * vector[0] + left[1] * vector[1]

        forcing = form(right, right)
        h = along(forcing)
        self.driven = {m: self._solve(m, forcing) for m in (0, 3, 4)}
        self.driven[1] = [(h * r - f) / (a + d) for r, f in zip(right, forcing, strict=True)]
        back = {m: along(form(right, w)) for m, w in self.driven.items()}
        cubic = along(form(right, right, right))
        self.coefficients = {
            "slope": -square * left[1] * right[1],
            "h": h,
            "g1": -(back[0] + (back[4] + cubic) / 2),
            "g2": -(back[0] + back[1] + back[3] + cubic),
        }

    def matrix(self, multiple: int) -> Any:
        """J - k² D, where k² is a multiple of the critical one."""
        (a, b), (c, d) = self.state.jacobian
        return (a - multiple * self.square, b), (c, d - multiple * self.square * self.ratio)

    def _solve(self, multiple: int, forcing: Vector) -> Vector:
        ((a, b), (c, d)), (f, g) = self.matrix(multiple), forcing
        det = a * d - b * c
        return (b * g - d * f) / det, (c * f - a * g) / det

    @cached_property
    def ranges(self) -> dict[str, Range]:
        """The growth rates at which each pattern is stable, for those that ever are."""
        h, g1, g2 = (self.coefficients[name] for name in ("h", "g1", "g2"))
        found: dict[str, Range] = {}
        rivalry, whole = g2 - g1, g1 + 2 * g2
        if sign(g1) > 0 and sign(rivalry) > 0:
            found["stripes"] = h * h * g1 / (rivalry * rivalry), None
        if sign(whole) > 0 and sign(rivalry) <= 0 and (h or rivalry):
            found["hexagons"] = -h * h / (4 * whole), None
        elif sign(whole) > 0 and h and sign(g1 + g2) > 0:
            found["hexagons"] = -h * h / (4 * whole), h * h * (2 * g1 + g2) / (rivalry * rivalry)
        return found


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Amplitudes(AtSteady):
    """The equations of three modes at 120° to each other, at one equilibrium's threshold."""

    _onset: Onset
    _expansion: Expansion | None = None
    convention = (
        "A1' = σ A1 + h conj(A2 A3) - (g1 |A1|² + g2 |A2|² + g2 |A3|²) A1, where σ = slope "
        "(ratio - critical_ratio) and the first state deviates by the sum of 2 Re(Aj exp(i kj x))"
    )

    @property
    def critical_ratio(self) -> sp.Expr | None:
        return self._onset.critical_ratio

    @property
    def wavenumber(self) -> sp.Expr | None:
        return self._onset.wavenumber

    @property
    def _numbers(self) -> dict[str, Number]:
        return self._expansion.coefficients if self._expansion else {}

    @cached_property
    def coefficients(self) -> Mapping[str, sp.Expr]:
        """`slope`, `h`, `g1` and `g2`, as in the `convention`."""
        return MappingProxyType({k: self._state.show(v) for k, v in self._numbers.items()})

    @property
    def eigenvector(self) -> tuple[sp.Expr, ...] | None:
        """The critical mode. Its second entry is positive when the two species peak together."""
        return tuple(map(self._state.show, self._expansion.right)) if self._expansion else None

    @property
    def type(self) -> str | None:
        """How stripes branch off: `"supercritical"`, `"subcritical"` or `"degenerate"`."""
        if not self._numbers:
            return None
        return ("degenerate", "supercritical", "subcritical")[sign(self._numbers["g1"])]

    @property
    def hexagon_kind(self) -> str | None:
        """Whether the first state's hexagons are `"spots"` or `"holes"`; None if h is zero."""
        return (None, "spots", "holes")[sign(self._numbers.get("h", ZERO))]

    def _ratios(self, name: str) -> tuple[Number | None, Number | None] | None:
        """A pattern's range of growth rates, as ratios. None at an end stands for no bound."""
        if self._expansion is None or name not in self._expansion.ranges:
            return None
        ratio, slope = self._expansion.ratio, self._numbers["slope"]
        ends = [None if e is None else ratio + e / slope for e in self._expansion.ranges[name]]
        low, high = ends[:: sign(slope)]
        if high is not None and sign(high) <= 0:
            return None
        return low if low is not None and sign(low) > 0 else None, high

    def _interval(self, name: str) -> sp.Set:
        if (ends := self._ratios(name)) is None:
            return sp.S.EmptySet
        low, high = (None if end is None else self._state.show(end) for end in ends)
        return sp.Interval.open(0 if low is None else low, sp.oo if high is None else high)

    @cached_property
    def stripes(self) -> sp.Set:
        """The ratios at which the equations have stable stripes."""
        return self._interval("stripes")

    @cached_property
    def hexagons(self) -> sp.Set:
        """The ratios at which the equations have stable hexagons."""
        return self._interval("hexagons")

    def stable(self, ratio: Any) -> tuple[str, ...]:
        """Which of `"stripes"` and `"hexagons"` are stable at a ratio near the threshold."""
        value = _read_ratio(ratio)

        def within(name: str) -> bool:
            if (ends := self._ratios(name)) is None:
                return False
            sides = zip(ends, (1, -1), strict=True)
            return all(end is None or compare(value, end) == side for end, side in sides)

        return tuple(filter(within, ("stripes", "hexagons")))

    def amplitude(self, ratio: Any) -> float | None:
        """Half the range of the first state across stripes; None where there are no small ones."""
        value = _read_ratio(ratio)
        if self._expansion is None or not self._numbers["g1"]:
            return None
        factor = self._numbers["slope"] / self._numbers["g1"]
        if compare(value, self._expansion.ratio) * sign(factor) < 0:
            return None
        return 2 * math.sqrt(abs(float(factor) * (float(value) - float(self._expansion.ratio))))

    def _explain(self, recorder: Recorder) -> None:
        amplitudes.explain(recorder, self)

    def _summary(self) -> list[Words]:
        return amplitudes.summary(self)


def _read_ratio(ratio: Any) -> Number:
    node = parse_formula(ratio, "the ratio")
    if not ex.is_constant(node) or sign(value := number_from_sympy(ex.to_sympy(node))) <= 0:
        raise ModelError(
            f"The ratio of the diffusion coefficients must be positive, not {ratio!r}."
        )
    return value


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AmplitudeEquations(Collection[Amplitudes]):
    """One item for each stable positive equilibrium that has a Turing threshold."""

    _turing: Turing

    @property
    def complete(self) -> bool:
        return self._turing.complete and not (self._reason or self._turing.reason)

    @property
    def evidence(self) -> str:
        return "undecided" if self.reason else self._turing.evidence

    @property
    def reason(self) -> str | None:
        own = (item.reason for item in self if item.reason)
        return self._reason or self._turing.reason or next(own, None)

    def _explain(self, recorder: Recorder) -> None:
        for item in self:
            item._explain(recorder)
        if not len(self) and not self.reason:
            recorder.say("{}", self._summary()[0])

    def _summary(self) -> list[Words]:
        empty = [("There is no Turing threshold to expand about.",)] * (not self.reason)
        return [line for item in self for line in item._summary()] or empty


def _expanded(onset: Onset) -> Amplitudes:
    state = onset._state
    assert isinstance(state, Fixed)
    if not (state.trace and state.det):
        reason = "the uniform mode is critical too, so stripes and hexagons do not suffice"
        return Amplitudes(_state=state, _onset=onset, _reason=reason)
    return Amplitudes(_state=state, _onset=onset, _expansion=Expansion(state, *onset._critical))


def amplitudes_of(found: Turing) -> AmplitudeEquations:
    """The equations at each threshold of a model with no free parameter."""
    items = tuple(_expanded(onset) for onset in found if onset.faster is not None)
    return AmplitudeEquations(_items=items, _turing=found)
