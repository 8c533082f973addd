"""One equilibrium, and its classification at fixed parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.algebra.rings import Ring
from predprey.analysis.equilibria.base_points import BasePoint
from predprey.analysis.equilibria.points import EquilibriumPoint, branches
from predprey.analysis.kinds import Kind
from predprey.analysis.local.classification import (
    SECTORS,
    Classification,
    classify,
    evident,
    is_stable,
)
from predprey.analysis.local.germs import Local
from predprey.analysis.local.sectors import Circuit
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.equilibria import stability
from predprey.result import Result


class Equilibrium(Result):
    """An equilibrium; with free parameters, a family of them; or a curve of them.

    Its values are sympy expressions, or floats where it was found numerically.

    Attributes:
        point: The coordinates, which may use `root`. On a curve, those of one of its points.
        kind: The local phase portrait in the full space. None unless all the `cases` agree.
        positive: Whether the point lies off the boundary of the domain.
        jacobian: The Jacobian matrix at the point. None where the field has no derivative.
    """

    # A subclass stores these as fields, or computes them on first use.
    point: tuple[sp.Expr, ...]
    kind: Kind | None
    positive: bool
    jacobian: sp.ImmutableMatrix

    @property
    def trace(self) -> sp.Expr:
        """The trace of the `jacobian`."""
        raise NotImplementedError

    @property
    def det(self) -> sp.Expr:
        """The determinant of the `jacobian`."""
        raise NotImplementedError

    @property
    def stable(self) -> bool | None:
        """Asymptotic stability within the domain. None if undecided, or if the `cases` differ."""
        raise NotImplementedError

    @property
    def is_hyperbolic(self) -> bool:
        """Whether the linear part decides the kind, for all parameters."""
        raise NotImplementedError

    @property
    def sectors(self) -> tuple[str, ...] | None:
        """The sectors round the point in the full plane, in turn. A focus or centre has none.

        None with other than two states, and unless all the `cases` agree.
        """
        return SECTORS.get(self.kind) if self.kind and len(self.point) == 2 else None

    @property
    def curve(self) -> sp.Expr | None:
        """For a curve of equilibria, the polynomial in the states that vanishes on it."""
        return None

    @property
    def root(self) -> sp.Symbol | None:
        """With free parameters, the unknown that describes the family."""
        return None

    @property
    def polynomial(self) -> sp.Expr | None:
        """With free parameters, the irreducible polynomial that `root` is a root of."""
        return None

    @property
    def exists_if(self) -> sp.Basic:
        """The condition on the parameters for the family to have a point in the domain."""
        return sp.true

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        """For each kind, the condition for the point to be an equilibrium of that kind."""
        return MappingProxyType({self.kind: sp.true} if self.kind else {})


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ExactEquilibrium(Equilibrium):
    """An equilibrium whose values lie in a number field, or are rational functions."""

    _local: Local
    _ring: Ring
    kind: Kind | None

    @property
    def _dimension(self) -> int:
        return len(self._local.system.rates)

    @property
    def ordering(self) -> tuple[str, ...]:
        return self._ring.names[: self._dimension]

    def _show(self, value: Any) -> sp.Expr:
        return factored(self._ring, value)

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        return tuple(self._show(self._local.value(g)) for g in self._ring.gens[: self._dimension])

    @cached_property
    def positive(self) -> bool:
        return not self._local.zeros

    @cached_property
    def jacobian(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix([[self._show(e) for e in row] for row in self._local.jacobian])

    @cached_property
    def trace(self) -> sp.Expr:
        return self._show(self._local.trace)

    @cached_property
    def det(self) -> sp.Expr:
        return self._show(self._local.det)

    @property
    def base_point(self) -> BasePoint:
        raise NotImplementedError


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FixedEquilibrium(ExactEquilibrium):
    """An equilibrium of a model with no free parameter."""

    _site: EquilibriumPoint
    _classification: Classification | None = None
    _stable: bool | None = None
    _sectors: tuple[str, ...] | None = None

    @property
    def stable(self) -> bool | None:
        return self._stable

    @property
    def is_hyperbolic(self) -> bool:
        return self._classification is not None and self._classification.method == "linear"

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return super().sectors if self._sectors is None else self._sectors

    @property
    def base_point(self) -> BasePoint:
        return BasePoint(self._local, self._ring, self._local.system.admissible, self._site.judge)

    @property
    def curve(self) -> sp.Expr | None:
        return None if self._site.curve is None else self._ring.expr(self._site.curve)

    def _explain(self, recorder: Recorder) -> None:
        stability.fixed(recorder, self._local.system, [self])

    def _summary(self) -> list[Words]:
        return [stability.headline(self)]


def at_site(site: EquilibriumPoint) -> FixedEquilibrium:
    """Classify an equilibrium that has been located."""
    local, judge, system = site.local(), site.judge, site.system
    result = partial(FixedEquilibrium, _local=local, _ring=system.ring, _site=site)
    if site.curve is not None:
        return result(kind=Kind.NON_ISOLATED, _stable=False)
    found = evident(site.enclosure()) if judge.field else None
    try:
        if found is None and not local.det:
            shared = system.ring.irreducibles(system.rates[0].num.gcd(system.rates[1].num))
            if any(branches(site, h) for h in shared):
                reason = "the point lies on a curve of equilibria that is outside the domain"
                return result(kind=Kind.NON_ISOLATED, _reason=reason)
        found = found or classify(local, judge)
        stable = is_stable(local, found.kind, judge)
        named = found.kind != Kind.DEGENERATE
        sectors = None if named else Circuit(local.germ(judge), judge).sectors()
    except Undecided as error:
        kind = found.kind if found else Kind.DEGENERATE
        return result(kind=kind, _classification=found, _reason=error.reason)
    turning = "the orbits turn round a point that was not shown to be a centre or a focus"
    return result(
        kind=found.kind,
        _classification=found,
        _stable=stable,
        _sectors=sectors,
        _reason=turning if stable is None else None,
    )
