"""The Turing threshold of one stable equilibrium, or of a family of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy as sp

from predprey.algebra.numbers import Number, sign
from predprey.algebra.roots import real_roots
from predprey.analysis.diffusion.coefficients import read_size
from predprey.analysis.diffusion.dispersion import growth_rates, modes_within, unstable_squares
from predprey.analysis.diffusion.steady import Along, Fixed, Steady
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError, Undecided
from predprey.exposition.diffusion import turing
from predprey.result import Result
from predprey.runtime import efforts
from predprey.runtime.budget import check_time
from predprey.semialgebraic.regions import POSITIVE, Constraint
from predprey.semialgebraic.search import Point, is_empty
from predprey.syntax.names import fresh_name


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class AtSteady(Result):
    """A result about one positive equilibrium. Its formulas may use `root`, as in `equilibria`."""

    _state: Steady

    @property
    def evidence(self) -> str:
        return super().evidence if self._state.exact or self.reason else "numerical"

    @property
    def equilibrium(self) -> Any:
        """The equilibrium of the model without movement."""
        return self._state.equilibrium

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        return self._state.point

    @property
    def root(self) -> sp.Symbol | None:
        """With free parameters, the unknown that describes the family."""
        state = self._state
        return state.ring.symbols[state.family.root] if isinstance(state, Along) else None

    @property
    def polynomial(self) -> sp.Expr | None:
        """With free parameters, the polynomial that `root` is a root of."""
        state = self._state
        return state.ring.expr(state.family.polynomial) if isinstance(state, Along) else None

    @property
    def ordering(self) -> tuple[str, ...]:
        return (self.root.name,) if self.root is not None else ()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Onset(AtSteady):
    """Where diffusion destabilises a stable equilibrium.

    That happens once the second diffusion coefficient over the first has passed `critical_ratio`,
    in the direction that makes the state `faster` the faster one. Both are None if it never does.
    """

    _diffusion: tuple[sp.Expr, ...]
    _faster: int | None = None
    _needs: list[Constraint] = field(default_factory=list)
    _witness: Point | None = None

    @property
    def faster(self) -> sp.Symbol | None:
        return None if self._faster is None else self._state.model.states[self._faster]

    @cached_property
    def _critical(self) -> tuple[Number, Number]:
        """At fixed parameters, the ratio and the first diffusion coefficient times k²."""
        state = self._state
        (a, _), (_, d) = state.jacobian
        ratio = real_roots([d * d, 2 * a * d - 4 * state.det, a * a])[-bool(self._faster)]
        return ratio, (ratio * a + d) / (2 * ratio)

    @cached_property
    def critical_ratio(self) -> sp.Expr | None:
        state = self._state
        if self._faster is None:
            return None
        if isinstance(state, Fixed):
            return state.show(self._critical[0])
        (a, b), (c, _) = state.jacobian
        roots = sp.sqrt(state.show(-b * c)), sp.sqrt(state.show(state.det))
        return (roots[0] + (1 if self._faster else -1) * roots[1]) ** 2 / state.show(a * a)

    @cached_property
    def wavenumber(self) -> sp.Expr | None:
        """That of the mode that loses stability first, for the given first coefficient."""
        state = self._state
        if self._faster is None:
            return None
        if isinstance(state, Fixed):
            return sp.sqrt(state.show(self._critical[1]) / self._diffusion[0])
        square = sp.sqrt(state.show(state.det) / self.critical_ratio)
        return sp.sqrt(square / self._diffusion[0])

    @cached_property
    def condition(self) -> sp.Basic:
        """When the point is a positive sink that has this threshold."""
        if self._faster is None:
            return sp.false
        return self._state.condition(self._needs) if isinstance(self._state, Along) else sp.true

    @property
    def witness(self) -> Mapping[str, sp.Expr] | None:
        """With free parameters, values at which the `condition` can be met."""
        state = self._state
        if isinstance(state, Fixed) or self._witness is None:
            return None
        return state.family.system.values(self._witness)

    @cached_property
    def variables(self) -> tuple[sp.Symbol, sp.Symbol]:
        """The growth rate and the wavenumber, as `dispersion` names them."""
        model = self._state.model
        symbols = {*model.states, *model.parameters, *sp.Tuple(*self._diffusion).free_symbols}
        taken = {*map(str, symbols), str(self.root)}
        rate = fresh_name(("lambda", "sigma", "mu"), taken)
        return sp.Symbol(rate), sp.Symbol(fresh_name(("k", "kappa", "q"), taken))

    @cached_property
    def dispersion(self) -> sp.Expr:
        """The polynomial det(λ - J + k² D), whose roots λ are the growth rates of cos(k x)."""
        state, (rate, k), (p, q) = self._state, self.variables, self._diffusion
        a, d = (state.show(state.jacobian[j][j]) for j in (0, 1))
        constant = p * q * k**4 - (q * a + p * d) * k**2 + state.show(state.det)
        return rate**2 + ((p + q) * k**2 - state.show(state.trace)) * rate + constant

    @property
    def _numeric(self) -> bool:
        return isinstance(self._state, Fixed) and all(p.is_number for p in self._diffusion)

    @cached_property
    def unstable(self) -> Any:
        """Whether the diffusion is past the threshold: a bool, or else a sympy condition."""
        if self._faster is None:
            return None if self.reason else False
        if self._numeric:
            return bool(self._ends("unstable"))
        ratio, side = self._diffusion[1] / self._diffusion[0], "<>"[self._faster]
        return sp.And(self.condition, sp.Rel(ratio, self.critical_ratio, side))

    def _fixed(self, what: str) -> Fixed:
        if not self._numeric:
            raise ModelError(
                f"{what} needs numbers. Fix every parameter with at(), and pass the coefficients "
                "as in turing(model, diffusion=(1, 10))."
            )
        assert isinstance(self._state, Fixed)
        return self._state

    def _ends(self, what: str) -> list[Number]:
        return unstable_squares(self._fixed(what), self._diffusion)

    def growth_rate(self, k: Any) -> Any:
        """The largest real part of λ, in floating point, for a wavenumber or an array of them."""
        jacobian = [list(map(float, row)) for row in self._fixed("growth_rate").jacobian]
        try:
            squares = np.asarray(k, dtype=float) ** 2
        except (TypeError, ValueError):
            raise ModelError(f"A wavenumber must be a real number, not {k!r}.") from None
        return growth_rates(jacobian, list(map(float, self._diffusion)), squares)

    def band(self) -> tuple[sp.Expr, ...] | None:
        """The wavenumbers between which modes grow; None if none does."""
        return tuple(sp.sqrt(self._state.show(end)) for end in self._ends("band")) or None

    def modes(self, size: Any) -> list[Any]:
        """The growing modes of a habitat with no flux through its boundary.

        For a length L they are the n of cos(nπx/L), and for two sides the pairs (m, n).
        """
        lengths, ends = read_size(size), self._ends("modes")
        found = modes_within(ends, lengths) if ends else []
        return found if len(lengths) == 2 else [n for (n,) in found]

    def _explain(self, recorder: Recorder) -> None:
        turing.criterion(recorder, self._state.model, self.variables)
        turing.onset(recorder, self)

    def _summary(self) -> list[Words]:
        return turing.onset_summary(self)


def onsets(state: Steady, diffusion: tuple[sp.Expr, ...]) -> Iterator[Onset]:
    """None for an unstable state. A family has two if either species can be the faster one."""
    result = partial(Onset, _state=state, _diffusion=diffusion)
    diagonal = [state.jacobian[k][k] for k in (0, 1)]
    if isinstance(state, Fixed):
        if state.equilibrium.stable is None:
            yield result(_reason="the stability of the equilibrium itself was not decided")
        elif state.equilibrium.stable:
            yield result(_faster=next((1 - k for k in (0, 1) if sign(diagonal[k]) > 0), None))
        return
    if is_empty(state.region.where(*state.sink), efforts.SIDE_CONDITION):
        return
    found = []
    for k, entry in enumerate(diagonal):
        wanted = [*state.sink, (entry.signed, POSITIVE)]
        try:
            point, reason = state.example(wanted), None
        except Undecided:
            check_time()
            point, reason = None, "it was not decided whether any parameters meet the condition"
        if point or reason:
            needs = state.needed(wanted)
            found.append(result(_faster=1 - k, _needs=needs, _witness=point, _reason=reason))
    yield from found or [result()]
