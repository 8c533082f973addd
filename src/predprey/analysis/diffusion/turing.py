"""Turing's instability: diffusion destabilises an equilibrium that is stable without it.

See A. M. Turing, "The chemical basis of morphogenesis", 1952.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.analysis.bifurcations.thresholds import Requirement, Rows, SpectralEvent, Threshold
from predprey.analysis.diffusion.coefficients import read_pair
from predprey.analysis.diffusion.onsets import Onset, onsets
from predprey.analysis.diffusion.steady import Steady, surface_of
from predprey.derivation import Label
from predprey.errors import Undecided
from predprey.model import Model
from predprey.progress import working
from predprey.result import Collection, explain
from predprey.semialgebraic.regions import NEGATIVE, NULL, POSITIVE
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name

WEIGHTED, GAP = Label(r"\mathsf{M}"), Label(r"\mathsf{G}")
_TRACE = Label(r"\operatorname{tr} J")


class DoubleRoot(NamedTuple):
    """The argument that a threshold is where det(J - k² D) has a positive double root in k²."""

    diffusion: tuple[sp.Expr, ...]


def _at_threshold(
    diffusion: list[Frac], jacobian: Rows, lift: Callable[[Frac], Any]
) -> list[list[Requirement]]:
    """What the Jacobian of a sink must satisfy at its threshold."""
    ((a, b), (c, d)), (p, q) = jacobian, map(lift, diffusion)
    weighted = q * a + p * d
    return [
        [
            Requirement(GAP, weighted * weighted - 4 * p * q * (a * d - b * c), NULL),
            Requirement(WEIGHTED, weighted, POSITIVE),
            Requirement(_TRACE, a + d, NEGATIVE),
        ]
    ]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Turing(Collection[Onset]):
    """The thresholds of the stable positive equilibria: a list of `Onset`."""

    model: Model
    _diffusion: tuple[Node, ...]
    is_exact: bool = True

    @property
    def complete(self) -> bool:
        return self._reason is None and self.is_exact

    @property
    def evidence(self) -> str:
        return super().evidence if self.is_exact or self.reason else "numerical"

    @property
    def reason(self) -> str | None:
        return self._reason or next((item.reason for item in self if item.reason), None)

    @property
    def diffusion(self) -> tuple[sp.Expr, ...]:
        """The two diffusion coefficients."""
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
                partial(explain, value=DoubleRoot(self.diffusion)),
            )

        return surface_of(self.model, "turing", self._diffusion, event, self._timeout)


def thresholds_of(
    model: Model,
    states: Iterable[Steady],
    diffusion: Any,
    timeout: float | None,
    *,
    exact: bool = True,
) -> Turing:
    """The thresholds of some uniform states, for the coefficients as the user gave them."""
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
        model=model,
        _diffusion=nodes,
        is_exact=exact,
    ).stamped(timeout)
