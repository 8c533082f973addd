"""Turing's instability: diffusion destabilises an equilibrium that is stable without it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.analysis.bifurcations.thresholds import Requirement, Rows, SpectralEvent, Threshold
from predprey.analysis.diffusion.coefficients import read_pair
from predprey.analysis.diffusion.onsets import Onset, onsets
from predprey.analysis.diffusion.steady import Steady, surface_of
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.diffusion import turing
from predprey.exposition.notation import TRACE
from predprey.model import Model
from predprey.progress import working
from predprey.result import Collection
from predprey.semialgebraic.regions import NEGATIVE, NULL, POSITIVE
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name


def _at_threshold(
    diffusion: list[Frac], jacobian: Rows, lift: Callable[[Frac], Any]
) -> list[list[Requirement]]:
    ((a, b), (c, d)), (p, q) = jacobian, map(lift, diffusion)
    weighted = q * a + p * d
    return [
        [
            Requirement(turing.GAP, weighted * weighted - 4 * p * q * (a * d - b * c), NULL),
            Requirement(turing.WEIGHTED, weighted, POSITIVE),
            Requirement(TRACE, a + d, NEGATIVE),
        ]
    ]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Turing(Collection[Onset]):
    """The thresholds of the stable positive equilibria."""

    _model: Model
    _diffusion: tuple[Node, ...]
    _exact: bool = True

    @property
    def complete(self) -> bool:
        return self._reason is None and self._exact

    @property
    def evidence(self) -> str:
        return super().evidence if self._exact or self.reason else "numerical"

    @property
    def reason(self) -> str | None:
        return self._reason or next((item.reason for item in self if item.reason), None)

    @property
    def diffusion(self) -> tuple[sp.Expr, ...]:
        """The two coefficients."""
        return tuple(map(ex.to_sympy, self._diffusion))

    @property
    def possible(self) -> bool | None:
        """Whether some parameters and diffusion give the instability; None if undecided."""
        if any(item.faster is not None and not item.reason for item in self):
            return True
        return None if self.reason else False

    @cached_property
    def surface(self) -> Threshold:
        """The parameters, those in `diffusion` too, at which a sink is at its threshold."""

        def event(diffusion: list[Frac]) -> SpectralEvent:
            return SpectralEvent(
                "is a sink at its Turing threshold",
                "T",
                partial(_at_threshold, diffusion),
                partial(turing.why_threshold, diffusion=self.diffusion),
            )

        return surface_of(self._model, "turing", self._diffusion, event, self._timeout)

    def _explain(self, recorder: Recorder) -> None:
        if len(self):
            turing.criterion(recorder, self._model, self[0].variables)
        for item in self:
            turing.onset(recorder, item)
        if not len(self) and not self.reason:
            recorder.say("{}", self._summary()[0])

    def _summary(self) -> list[Words]:
        none = "No positive equilibrium is stable" if self._exact else "No positive sink was found"
        none = "No positive equilibrium is a sink" if self._model.parameters else none
        empty = [(f"{none}, so there is no Turing instability.",)] * (not self.reason)
        return [line for item in self for line in item._summary()] or empty


def thresholds_of(
    model: Model,
    states: Iterable[Steady],
    diffusion: Any,
    timeout: float | None,
    *,
    exact: bool = True,
) -> Turing:
    if diffusion is None:
        diffusion = 1, fresh_name(("D", "rho"), (*model.definition.states, *model.parameter_names))
    nodes = read_pair(model, diffusion, "diffusion coefficient")
    items: list[Onset] = []
    reason = None
    try:
        with working("Turing thresholds", timeout):
            for state in states:
                items += onsets(state, tuple(map(ex.to_sympy, nodes)))
    except Undecided as error:
        reason = error.reason
    return Turing(
        _items=tuple(items),
        _reason=reason,
        _model=model,
        _diffusion=nodes,
        _exact=exact,
    ).stamped(timeout)
