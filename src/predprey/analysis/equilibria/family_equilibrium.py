"""A family of equilibria, classified for all parameters at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, ClassVar, Self

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import degree, divides
from predprey.algebra.rings import Ring
from predprey.analysis.equilibria.base_points import BasePoint
from predprey.analysis.equilibria.equilibrium import ExactEquilibrium
from predprey.analysis.equilibria.families import Family
from predprey.analysis.kinds import ATTRACTORS, REPELLERS, Kind
from predprey.analysis.local.classification import Classification, classify, is_stable
from predprey.analysis.local.germs import Local
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.equilibria import stability
from predprey.runtime import efforts
from predprey.runtime.budget import effort_limit
from predprey.semialgebraic.cases import Leaf, ParametricSigns, explore
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition, case, grouped
from predprey.semialgebraic.regions import NONZERO, NULL, POSITIVE, Constraint, Region, relation
from predprey.semialgebraic.search import find, is_empty
from predprey.syntax.names import fresh_name


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FamilyEquilibrium(ExactEquilibrium):
    """A family of equilibria, over the parameters in `_region` after the substitution `_solved`."""

    _family: Family
    _solved: Mapping[int, Frac]
    _region: Region
    _exists: Condition
    _leaves: list[Leaf[Classification]]
    _cases: Mapping[Kind, Condition]

    _kinds: ClassVar[tuple[Kind, ...]] = tuple(Kind)  # in the order of the cases
    _linearised: ClassVar[type[Local]] = Local

    @staticmethod
    def _parametrisation(family: Family) -> dict[int, Frac]:
        return parametrisation(family)

    @staticmethod
    def _classify(local: Any, oracle: ParametricSigns) -> Any:
        return classify(local, oracle)

    @staticmethod
    def _kind_of(found: Any) -> Kind:
        """The kind in what `_classify` gives."""
        return found.kind

    @classmethod
    def _of(cls, family: Family) -> Iterator[Self]:
        """The family's isolated points, classified; then the curve that it may become."""
        if is_empty(family.region, efforts.SIDE_CONDITION):
            return
        system, ring = family.system, root_ring(family)
        counts = explore(system.admissible, partial(family.count, just_one=True))
        finite = case(system.admissible, counts, lambda n: 0 < n < math.inf)
        reason = next((leaf.reason for leaf in counts if leaf.reason), None)
        if finite != NEVER or reason:
            solved, region = cls._parametrisation(family), family.isolated
            for variable, value in solved.items():
                region = region.substitute(variable, value)
            local = cls._linearised(system, partial(family.at, solved=solved), family.face)
            leaves = explore(region, partial(cls._classify, local))
            gave_up = next((leaf.reason for leaf in leaves if leaf.reason), None)
            by_kind = grouped(region, leaves, cls._kind_of)
            cases = {kind: by_kind[kind] for kind in cls._kinds if kind in by_kind}
            yield cls(
                _local=local,
                _ring=region.oriented(ring),
                kind=next(iter(cases)) if len(cases) == 1 and not gave_up else None,
                _family=family,
                _solved=solved,
                _region=region,
                _exists=finite,
                _leaves=leaves,
                _reason=reason or gave_up,
                _cases=cases,
            )
        endless = case(system.admissible, counts, math.isinf)
        if endless != NEVER:
            yield cls(
                _local=cls._linearised(system, family.at, family.face),
                _ring=ring,
                kind=Kind.NON_ISOLATED,
                _family=family,
                _solved={},
                _region=family.region,
                _exists=endless,
                _leaves=[],
                _cases={Kind.NON_ISOLATED: ALWAYS},
            )

    @property
    def is_hyperbolic(self) -> bool:
        return all(leaf.value and leaf.value.method == "linear" for leaf in self._leaves)

    @property
    def base_point(self) -> BasePoint:
        return BasePoint(self._local, self._ring, self._region, None, self.admissible)

    @property
    def _explicit(self) -> bool:
        return self._family.root in self._solved

    def _reduced(self, value: Any) -> Any:
        """Zero in the place of a multiple of the root's polynomial."""
        implicit = isinstance(value, Frac) and self._family.polynomial and not self._solved
        return 0 * value if implicit and divides(self._family.polynomial, value.num) else value

    def _show(self, value: Any) -> sp.Expr:
        return super()._show(self._reduced(value))

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        solved = self._solved if self._explicit else {}
        return tuple(
            self._show(self._family.at(g).subs(solved)) for g in self._ring.gens[: self._dimension]
        )

    @cached_property
    def stable(self) -> bool | None:
        kinds = set(self._cases)
        if not kinds or self.reason or (kinds & ATTRACTORS and kinds & {*REPELLERS, Kind.SADDLE}):
            return None
        if kinds <= ATTRACTORS or kinds <= {*REPELLERS, Kind.CENTRE, Kind.NON_ISOLATED}:
            return kinds <= ATTRACTORS
        try:
            with effort_limit(efforts.KINDS):
                answers = {
                    part.value
                    for leaf in self._leaves
                    if (found := leaf.value)
                    for part in explore(leaf.region, partial(is_stable, self._local, found.kind))
                }
        except Undecided:
            return None
        return answers.pop() if len(answers) == 1 else None

    @property
    def curve(self) -> sp.Expr | None:
        if self.kind != Kind.NON_ISOLATED:
            return None
        ring, family = self._family.system.ring, self._family
        return ring.expr(
            family.elimination.curves[0] if family.elimination else ring.gens[family.face[0]]
        )

    @property
    def root(self) -> sp.Symbol:
        return self._ring.symbols[self._family.root]

    @cached_property
    def polynomial(self) -> sp.Expr:
        if self.kind == Kind.NON_ISOLATED:
            return sp.S.Zero
        return self._ring.expr(self._family.polynomial)

    @cached_property
    def exists_if(self) -> sp.Basic:
        return self._exists.to_sympy(self._ring)

    @cached_property
    def admissible(self) -> sp.Basic:
        """The condition for the point to be an equilibrium of the domain."""
        if self._explicit:
            return self.exists_if
        family = self._family
        constraints = list(family.constraints)
        if family.root in family.region.positive:
            constraints.append(Constraint(self._ring.gens[family.root], POSITIVE))
        if self.kind != Kind.NON_ISOLATED:
            constraints.append(Constraint(family.collapse, NONZERO))
        alive = self.exists_if if self.kind == Kind.NON_ISOLATED else sp.true
        return sp.And(alive, *(relation(self._ring, c, family.region) for c in constraints))

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        return MappingProxyType(self._shown_cases)

    @cached_property
    def _shown_cases(self) -> dict[Kind, sp.Basic]:
        return {k: sp.And(self.admissible, c.to_sympy(self._ring)) for k, c in self._cases.items()}

    @property
    def witnesses(self) -> Mapping[Kind, Mapping[str, sp.Expr] | None]:
        """For each of the `cases`, parameters that meet it; None if it is not known to occur."""
        return MappingProxyType(self._witnesses)

    @cached_property
    def _witnesses(self) -> dict[Kind, Mapping[str, sp.Expr] | None]:
        found: dict[Kind, Mapping[str, sp.Expr] | None] = {}
        for kind, condition in self._cases.items():
            point = condition.witness
            if point is None and condition.always:
                whole = self._region
                if self.kind == Kind.NON_ISOLATED:
                    whole = whole.where((self._family.collapse, NULL))
                with suppress(Undecided):
                    point = find(whole)
            found[kind] = None if point is None else self.base_point.parameters_at(point)
        return found

    def _explain(self, recorder: Recorder) -> None:
        if self.kind == Kind.NON_ISOLATED:
            stability.curve(recorder, self)
        else:
            stability.families(recorder, [self])

    def _summary(self) -> list[Words]:
        return stability.family_summary(self)


def root_ring(family: Family) -> Ring:
    """The ring in which the family's unknown has a name of its own."""
    ring = family.system.ring
    return ring.renamed({family.root: fresh_name(("H", "Z", "U", "xi"), ring.names)})


def parametrisation(family: Family) -> dict[int, Frac]:
    """The root in terms of the parameters or else, as the papers do, a parameter in terms of it."""
    p, system = family.polynomial, family.system
    if degree(p, family.root) == 1:
        return {family.root: solve_linear(p, family.root)}
    other = family.at(system.ring.gens[1 - family.root])

    def length(k: int) -> tuple[bool, int]:
        """A parameter that leaves the point as it is comes first, then short formulas."""
        moved = [e.subs({k: solve_linear(p, k)}) for e in (*family.invariants, other)]
        factors = system.ring.irreducibles(*(e.signed for e in moved))
        return moved[-1] != other, sum(map(len, factors))

    linear = [k for k in system.parameters if degree(p, k) == 1]
    for k in sorted(linear, key=length):
        if is_empty(family.isolated.where((p.derivative(k), NULL))):
            return {k: solve_linear(p, k)}
    return {}


def of_family(family: Family) -> Iterator[FamilyEquilibrium]:
    """The equilibria of a planar family. Several analyses of one model share the work."""
    if family.face:
        return FamilyEquilibrium._of(family)
    found = family.system.once(family, lambda: list(FamilyEquilibrium._of(family)))
    return (replace(e) for e in found)  # each result keeps the timeout of its own call
