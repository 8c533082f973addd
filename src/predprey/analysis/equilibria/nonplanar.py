"""The equilibria of a model that has other than two states."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.numbers import top_field
from predprey.algebra.polynomials import Poly, degree, evaluate
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.equilibrium import Equilibrium, ExactEquilibrium
from predprey.analysis.equilibria.families import Family
from predprey.analysis.equilibria.family_equilibrium import FamilyEquilibrium
from predprey.analysis.equilibria.location import Spot, families, spots
from predprey.analysis.equilibria.spectrum import Linearisation, classify, is_stable
from predprey.analysis.kinds import Kind
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.equilibria import nonplanar
from predprey.model.domain import faces
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.runtime.budget import effort_limit
from predprey.semialgebraic.cases import Leaf, ParametricSigns, explore
from predprey.semialgebraic.regions import NULL
from predprey.semialgebraic.search import is_empty


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Point(ExactEquilibrium):
    """An equilibrium at fixed parameters, or a continuum of them with one of its points."""

    _local: Linearisation
    _spot: Spot
    _stable: bool | None = None

    @property
    def stable(self) -> bool | None:
        return self._stable

    @property
    def sectors(self) -> None:
        """Sectors exist only in the plane."""

    @property
    def curve(self) -> sp.Expr | None:
        equations = self._spot.equations
        return None if equations is None else _vanishing(self._local.system, equations)

    def _explain(self, recorder: Recorder) -> None:
        nonplanar.points(recorder, self._local.system, [self])

    def _summary(self) -> list[Words]:
        return [nonplanar.headline(self)]


def _vanishing(system: System, equations: tuple[Poly, ...]) -> sp.Expr:
    """One expression whose real zeros are the common zeros of some polynomials."""
    parts = list(map(system.ring.expr, equations))
    return parts[0] if len(parts) == 1 else sp.Add(*(p**2 for p in parts))


def linearised(system: System, spot: Spot) -> Linearisation:
    zeros = [k for k in system.bounded if not spot.point[k]]
    return Linearisation(system, partial(evaluate, point=spot.point), zeros)


def isolated_and_continua(system: System) -> Iterator[tuple[Spot, Linearisation]]:
    """The spots, less the singular points that a continuum holds."""
    found = spots(system)
    for spot in found:
        local = linearised(system, spot)
        if spot.equations is not None or not any(s.covers(spot.point) for s in found) or local.det:
            yield spot, local


def _points(system: System) -> Iterator[Point]:
    for spot, local in isolated_and_continua(system):
        result = partial(Point, _local=local, _ring=system.ring, _spot=spot)
        if spot.equations is not None:
            yield result(kind=Kind.NON_ISOLATED, _stable=False, _reason=spot.doubt)
            continue
        judge = NumericSigns(top_field(spot.point))
        kind = classify(local, judge)
        try:
            yield result(kind=kind, _stable=is_stable(local, kind, judge))
        except Undecided as error:
            yield result(kind=kind, _reason=error.reason)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Branch(FamilyEquilibrium):
    """A family of equilibria of a model with free parameters."""

    _local: Linearisation
    _leaves: list[Leaf[Any]]

    _kinds = (Kind.SINK, Kind.SOURCE, Kind.SADDLE, Kind.DEGENERATE)
    _linearised = Linearisation

    @staticmethod
    def _parametrisation(family: Family) -> dict[int, Frac]:
        return parametrisation(family)

    @staticmethod
    def _classify(local: Any, oracle: ParametricSigns) -> Kind:
        return classify(local, oracle)

    @staticmethod
    def _kind_of(found: Kind) -> Kind:
        return found

    @property
    def sectors(self) -> None:
        """Sectors exist only in the plane."""

    @cached_property
    def stable(self) -> bool | None:
        kinds = set(self._cases)
        if not kinds or self.reason or (Kind.SINK in kinds and kinds & {Kind.SOURCE, Kind.SADDLE}):
            return None
        if Kind.DEGENERATE not in kinds:
            return Kind.SINK in kinds
        try:
            with effort_limit(efforts.KINDS):
                answers = {
                    case.value
                    for leaf in self._leaves
                    if (kind := leaf.value)
                    for case in explore(leaf.region, partial(is_stable, self._local, kind))
                }
        except Undecided:
            return None
        return answers.pop() if len(answers) == 1 else None

    @property
    def _equations(self) -> tuple[Poly, ...]:
        """Those of the curve that the family fills, if it does."""
        family = self._family
        gens = family.system.ring.gens[: len(family.system.rates)]
        return tuple(p for g in gens if (p := (Frac(g) - family.at(g)).num))

    @property
    def curve(self) -> sp.Expr | None:
        if self.kind != Kind.NON_ISOLATED:
            return None
        return _vanishing(self._family.system, self._equations)

    def _explain(self, recorder: Recorder) -> None:
        nonplanar.branches(recorder, [self])

    def _summary(self) -> list[Words]:
        return nonplanar.branch_summary(self)


def parametrisation(family: Family) -> dict[int, Frac]:
    """The root in terms of the parameters, or else a parameter in terms of the root."""
    p, system = family.polynomial, family.system
    if degree(p, family.root) == 1:
        return {family.root: solve_linear(p, family.root)}
    point = [family.at(g).signed for g in system.ring.gens[: len(system.rates)]]

    def cost(k: int) -> tuple[bool, int]:
        return any(degree(c, k) > 0 for c in point), solve_linear(p, k).size

    for k in sorted((k for k in system.parameters if degree(p, k) == 1), key=cost):
        if is_empty(family.isolated.where((p.derivative(k), NULL))):
            return {k: solve_linear(p, k)}
    return {}


def nonplanar_equilibria(system: System) -> Iterator[Equilibrium]:
    """The equilibria as they are found. Raises `Undecided` at the end if some may be missing."""
    if system.fixed:
        yield from _points(system)
        return
    doubts = []
    for face in (*faces(system), ()):
        found = families(system, face)
        doubts += found.doubts
        yield from (branch for family in found.families for branch in Branch._of(family))
    if doubts:
        raise Undecided(doubts[0].reason)
