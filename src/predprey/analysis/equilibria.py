"""Every equilibrium of the closed domain, classified."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import sympy as sp

from predprey.algebra.budget import time_limit
from predprey.algebra.cases import Leaf, explore
from predprey.algebra.conditions import ALWAYS, NEVER, Condition, grouped, where
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import degree
from predprey.algebra.presentation import factored
from predprey.algebra.regions import NONZERO, NULL, POSITIVE, Constraint, Region, relation
from predprey.algebra.rings import Ring
from predprey.algebra.search import is_empty
from predprey.analysis.classification import SECTORS, Classification, classify, is_stable
from predprey.analysis.families import Elimination, Family, face_families, interior_families
from predprey.analysis.germs import Local
from predprey.analysis.kinds import ATTRACTORS, REPELLERS, Kind
from predprey.analysis.lemmas import location, stability
from predprey.analysis.planar import faces, planar_system
from predprey.analysis.points import Site, branches, locate
from predprey.analysis.sectors import Circuit
from predprey.derivation import Recorder, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.names import fresh_name
from predprey.result import Collection, Result
from predprey.system import System


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Equilibrium(Result):
    """An equilibrium; with free parameters, a family of them; or a curve of them.

    `cases` maps each kind to the condition under which the point is an equilibrium of the domain
    and has that kind. `kind`, `stable` and `sectors` are None unless all cases agree.
    """

    _local: Local
    _ring: Ring
    kind: Kind | None

    @property
    def _variables(self) -> tuple[str, ...]:
        return self._ring.names[:2]

    def _show(self, value: Any) -> sp.Expr:
        return factored(self._ring, value)

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        """The coordinates, which may use `root`. On a curve, those of one of its points."""
        return tuple(self._show(self._local.value(g)) for g in self._ring.gens[:2])

    @property
    def positive(self) -> bool:
        """Whether the point lies off the boundary of the domain."""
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
    def stable(self) -> bool | None:
        """Asymptotic stability within the domain."""
        raise NotImplementedError

    @property
    def sectors(self) -> tuple[str, ...] | None:
        """The sectors round the point in the full plane, in turn. A focus or centre has none."""
        return SECTORS.get(self.kind) if self.kind else None

    @property
    def curve(self) -> sp.Expr | None:
        """For a curve of equilibria, the polynomial in the states that vanishes on it."""
        raise NotImplementedError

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
        return MappingProxyType({self.kind: sp.true} if self.kind else {})


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FixedEquilibrium(Equilibrium):
    """An equilibrium of a model with no free parameter."""

    _site: Site
    _classification: Classification | None
    _stable: bool | None
    _sectors: tuple[str, ...] | None = None

    @property
    def stable(self) -> bool | None:
        return self._stable

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return super().sectors if self._sectors is None else self._sectors

    @property
    def curve(self) -> sp.Expr | None:
        return None if self._site.curve is None else self._ring.expr(self._site.curve)

    def _explain(self, recorder: Recorder) -> None:
        stability.fixed(recorder, self._local.system, [self])

    def _summary(self) -> list[Words]:
        return [stability.headline(self)]


def at_site(site: Site) -> FixedEquilibrium:
    """Classify an equilibrium that has been located."""
    local, judge, ring = site.local(), site.judge, site.system.ring
    found, kind, stable, sectors, reason = None, Kind.NON_ISOLATED, False, None, None
    try:
        shared = (
            []
            if local.det
            else ring.irreducibles(site.system.rates[0].num.gcd(site.system.rates[1].num))
        )
        if site.curve is None and not any(branches(site, h) for h in shared):
            kind, stable = Kind.DEGENERATE, None
            found = classify(local, judge)
            kind = found.kind
            stable = is_stable(local, kind, judge)
            sectors = (
                Circuit(local.germ(judge), judge).sectors() if kind == Kind.DEGENERATE else None
            )
        elif site.curve is None:
            stable, reason = (
                None,
                "the point lies on a curve of equilibria that is outside the domain",
            )
        if stable is None and reason is None:
            reason = "neither a non-zero focal value nor a first integral was found"
    except Undecided as error:
        reason = str(error)
    return FixedEquilibrium(
        _local=local,
        _ring=ring,
        kind=kind,
        _site=site,
        _classification=found,
        _stable=stable,
        _sectors=sectors,
        _reason=reason,
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FamilyEquilibrium(Equilibrium):
    """A family of equilibria, over the parameters in `_region` after the substitution `_solved`."""

    _family: Family
    _solved: Mapping[int, Frac]
    _region: Region
    _exists: Condition
    _leaves: list[Leaf[Classification]]
    _cases: Mapping[Kind, Condition]

    @property
    def _explicit(self) -> bool:
        return self._family.root in self._solved

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        solved = self._solved if self._explicit else {}
        return tuple(self._show(self._family.at(g).subs(solved)) for g in self._ring.gens[:2])

    @cached_property
    def stable(self) -> bool | None:
        kinds = set(self._cases)
        if not kinds or self.reason or (kinds & ATTRACTORS and kinds & {*REPELLERS, Kind.SADDLE}):
            return None
        if kinds <= ATTRACTORS or kinds <= {*REPELLERS, Kind.CENTRE, Kind.NON_ISOLATED}:
            return kinds <= ATTRACTORS
        try:
            with time_limit(10):
                answers = {
                    case.value
                    for leaf in self._leaves
                    if (found := leaf.value)
                    for case in explore(
                        leaf.region, lambda o, k=found.kind: is_stable(self._local, k, o)
                    )  # type: ignore[misc]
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
    def _admissible(self) -> sp.Basic:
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

    @cached_property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        return MappingProxyType(
            {k: sp.And(self._admissible, c.to_sympy(self._ring)) for k, c in self._cases.items()}
        )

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
    """The family's isolated points, classified; then the curve that it may become."""
    if is_empty(family.region, 1.5):
        return
    admissible, ring = family.system.admissible, root_ring(family)
    counts = explore(admissible, partial(family.count, just_one=True))
    finite = where(admissible, counts, lambda n: 0 < n < math.inf)
    reason = next((leaf.reason for leaf in counts if leaf.reason), None)
    if finite != NEVER or reason:
        solved, region = parametrisation(family), family.isolated
        for variable, value in solved.items():
            region = region.substitute(variable, value)
        local = Local(family.system, lambda p: family.at(p).subs(solved), family.face)
        leaves = explore(region, lambda oracle: classify(local, oracle))
        by_kind = grouped(region, leaves, lambda found: found.kind)
        cases = {kind: by_kind[kind] for kind in Kind if kind in by_kind}
        yield FamilyEquilibrium(
            _local=local,
            _ring=region.oriented(ring),
            kind=next(iter(cases)) if len(cases) == 1 else None,
            _family=family,
            _solved=solved,
            _region=region,
            _exists=finite,
            _leaves=leaves,
            _reason=reason,
            _cases=cases,
        )
    endless = where(admissible, counts, math.isinf)
    if endless != NEVER:
        yield FamilyEquilibrium(
            _local=Local(family.system, family.at, family.face),
            _ring=ring,
            kind=Kind.NON_ISOLATED,
            _family=family,
            _solved={},
            _region=family.region,
            _exists=endless,
            _leaves=[],
            _cases={Kind.NON_ISOLATED: ALWAYS},
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Equilibria(Collection[Equilibrium]):
    """The equilibria of a model. `complete` says that none is missing."""

    _system: System
    _eliminations: tuple[Elimination, ...] = ()

    @property
    def complete(self) -> bool:
        return self._reason is None

    @property
    def reason(self) -> str | None:
        return self._reason or next((e.reason for e in self if e.reason), None)

    def _explain(self, recorder: Recorder) -> None:
        location.explain(recorder, self)
        stability.explain(recorder, self)

    def _summary(self) -> list[Words]:
        empty = [words("There is no equilibrium.")] * self.complete
        return [line for item in self for line in item._summary()] or empty


def equilibria(model: Model, *, timeout: float | None = None) -> Equilibria:
    """Find and classify the equilibria in the model's closed domain.

    >>> from predprey import Model
    >>> equilibria(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}))
    (0, 0): saddle
    (1, 1): centre
    """
    system = planar_system(model, "equilibria")
    items: list[Equilibrium] = []
    steps: list[Elimination] = []
    reason = None
    try:
        with time_limit(timeout):
            if system.fixed:
                items += map(at_site, locate(system))
            else:
                for face in faces(system):
                    items += (
                        e for family in face_families(system, face) for e in of_family(family)
                    )
                inside = interior_families(system)
                steps = inside.eliminations
                items += (e for family in inside.families for e in of_family(family))
                reason = next((doubt.reason for doubt in inside.doubts), None)
    except Undecided as error:
        reason = str(error)
    return Equilibria(
        _items=tuple(items), _reason=reason, _system=system, _eliminations=tuple(steps)
    )
