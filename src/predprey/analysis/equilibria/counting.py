"""How many positive equilibria there are, and for which parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any

import sympy as sp

from predprey.algebra import interruptible
from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, coefficients, degree, primitive, product
from predprey.algebra.presentation import factored
from predprey.algebra.rings import Ring
from predprey.analysis.equilibria.families import Decomposition, Family, interior_families
from predprey.analysis.equilibria.family_equilibrium import parametrisation
from predprey.analysis.equilibria.points import locate
from predprey.analysis.transforms.powers import exact
from predprey.derivation import Recorder, Words
from predprey.errors import Undecided
from predprey.exposition.equilibria import counting
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.model.system import System
from predprey.progress import working
from predprey.result import Collection
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort_limit, time_limit
from predprey.semialgebraic.cases import Leaf, ParametricSigns, explore
from predprey.semialgebraic.charts import charts
from predprey.semialgebraic.conditions import ALWAYS, Condition, grouped
from predprey.semialgebraic.regions import NULL, Constraint, Region, relation
from predprey.semialgebraic.roots.counting import sign_changes
from predprey.semialgebraic.search import Point, find, height, samples
from predprey.syntax.names import fresh_name


@dataclass(frozen=True)
class CountCase:
    """A number of positive equilibria (`sympy.oo` for a curve), when it occurs, and an example.

    `witness` is None only where it was not decided whether the count occurs.
    """

    count: Any
    condition: sp.Basic
    witness: Mapping[str, sp.Expr] | None


@dataclass(frozen=True)
class DescartesRow:
    """Signs of the coefficients, highest power first, and the numbers of positive roots allowed.

    `counts` is what Descartes' rule leaves possible, roots counted with multiplicity.
    """

    signs: tuple[int, ...]
    changes: int
    counts: tuple[int, ...]
    condition: sp.Basic
    witness: Mapping[str, sp.Expr] | None


@dataclass(frozen=True)
class Deflation:
    """The polynomial divided by a known root, with one parameter expressed through that root."""

    root: sp.Symbol
    parameter: sp.Symbol
    value: sp.Expr
    quotient: sp.Expr
    discriminant: sp.Expr


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Counts(Collection[CountCase]):
    """The numbers of distinct positive equilibria. Iterating gives the `CountCase`s."""

    _system: System
    _found: Decomposition
    _conditions: Mapping[float, Condition]

    @property
    def cases(self) -> Mapping[Any, CountCase]:
        """Each count that occurs, with its condition and a witness."""
        return MappingProxyType({case.count: case for case in self})

    @cached_property
    def _root(self) -> int:
        return next((1 - step.state for step in self._found.eliminations), 0)

    @cached_property
    def _ring(self) -> Ring:
        ring, sheared = self._system.ring, any(s.shear for s in self._found.eliminations[:1])
        return ring.renamed({0: fresh_name(("z", "w"), ring.names)}) if sheared else ring

    @cached_property
    def _eliminant(self) -> Poly:
        steps = self._found.eliminations
        alike = [s for s in steps if (s.state, s.shear) == (steps[0].state, steps[0].shear)]
        return primitive(product((s.eliminant for s in alike if s.eliminant), self._ring.one))

    @property
    def variable(self) -> sp.Symbol:
        """The unknown of `polynomial`: the first state, if it tells the equilibria apart."""
        return self._ring.symbols[self._root]

    @cached_property
    def polynomial(self) -> sp.Expr:
        """A squarefree polynomial that vanishes at `variable` for each positive equilibrium."""
        return self._ring.expr(product(self._ring.irreducibles(self._eliminant), self._ring.one))

    @cached_property
    def _discriminant(self) -> Poly:
        p = self._eliminant
        return (
            interruptible.discriminant(p, self._root)
            if degree(p, self._root) > 1
            else self._ring.one
        )

    @cached_property
    def discriminant(self) -> sp.Expr:
        """The discriminant, with repeated factors counted: 0 at fixed parameters on a fold."""
        return factored(self._ring, self._discriminant)

    @cached_property
    def descartes(self) -> tuple[DescartesRow, ...]:
        """The sign patterns of the coefficients that are not proved impossible."""
        terms, system = coefficients(self._eliminant, self._root)[::-1], self._system
        with time_limit(self._timeout):
            leaves = explore(system.admissible, lambda oracle: tuple(map(oracle.sign, terms)))
        rows = []
        for signs in sorted({leaf.value for leaf in leaves if leaf.value}, reverse=True):
            own = [leaf for leaf in leaves if leaf.value == signs]
            constraints = (Constraint(c, frozenset({s})) for c, s in zip(terms, signs, strict=True))
            open_ones = (c for c in constraints if system.admissible.definite(c.poly) is None)
            condition = sp.And(*(relation(self._ring, c) for c in open_ones))
            point = _simplest(system, [leaf.witness for leaf in own])
            changes = sign_changes(signs)
            witness = None if point is None else system.values(point)
            rows.append(
                DescartesRow(
                    signs, changes, tuple(range(changes % 2, changes + 1, 2)), condition, witness
                )
            )
        return tuple(rows)

    @cached_property
    def _deflation(self) -> tuple[Ring, int, Frac, Frac] | None:
        """The ring that names the known root, the parameter solved for, its value, the quotient."""
        family = next((f for f in self._found.families if f.polynomial == self._eliminant), None)
        if (
            family is None
            or degree(family.polynomial, family.root) < 3
            or family.root != self._root
        ):
            return None
        for parameter, value in parametrisation(family).items():
            ring, known = self._ring, 1 - self._root
            value = value.subs({self._root: Frac(ring.gens[known])})
            quotient = Frac(self._eliminant).subs({parameter: value})
            quotient = quotient / (ring.gens[self._root] - ring.gens[known])
            name = fresh_name(("H", "Z", "U", "xi"), self._system.ring.names)
            return ring.renamed({known: name}), parameter, value, quotient
        return None

    @cached_property
    def deflation(self) -> Deflation | None:
        """The papers' device: for degree 3 or more, divide out one root H. None if no parameter
        serves.
        """
        if self._deflation is None:
            return None
        ring, parameter, value, quotient = self._deflation
        terms = [Frac(c, quotient.den) for c in coefficients(quotient.num, self._root)]
        discriminant = Frac(
            interruptible.discriminant(quotient.num, self._root),
            quotient.den ** (2 * len(terms) - 4),
        )
        return Deflation(
            ring.symbols[1 - self._root],
            ring.symbols[parameter],
            factored(ring, value),
            sp.Add(*(factored(ring, c) * self.variable**k for k, c in enumerate(terms))),
            factored(ring, discriminant),
        )

    def _explain(self, recorder: Recorder) -> None:
        counting.explain(recorder, self)

    def _summary(self) -> list[Words]:
        return counting.summary(self)


def _simplest(system: System, points: list[Point | None]) -> Point | None:
    return min(
        filter(None, points), key=lambda p: height([p[k] for k in system.parameters]), default=None
    )


def _seeds(families: list[Family], tries: int) -> Iterator[Point]:
    """Rational points with double and triple roots, which a search in the parameters never hits."""
    for family in families:
        region, p = family.region, family.polynomial
        for _ in range(min(degree(p, family.root), 3) - 1):
            p = p.derivative(family.root)
            region = region.where((p, NULL))
            generic = islice(charts(region, keep={family.root: 1}), 2)
            found = [q for chart in generic for q in islice(samples(chart, tries), tries // 10)]
            try:
                yield from found or filter(None, [find(region, efforts.FIRST_TRY)])
            except Undecided:
                check_time()


def _settled(leaves: list[Leaf[float]]) -> list[Leaf[float]]:
    """The leaves after a longer search in those whose count has no witness."""
    known = {leaf.value for leaf in leaves if leaf.witness}
    result = []
    with effort_limit(efforts.COUNTS):
        for leaf in sorted(leaves, key=lambda leaf: len(leaf.region.equations)):
            if leaf.value not in known and leaf.reason is None:
                try:
                    leaf = replace(leaf, witness=find(leaf.region, efforts.COUNTS / 4))
                except Undecided:
                    result.append(leaf)
                    continue
                if leaf.witness is None:
                    continue
                known.add(leaf.value)
            result.append(leaf)
    return result


def count_leaves(system: System, region: Region | None = None) -> list[Leaf[float]]:
    """The cases of the number of positive equilibria, over all parameters or a region of them."""
    if region is None:
        return system.once(count_leaves, lambda: count_leaves(system, system.admissible))
    found = interior_families(system, disjoint=True)

    def total(oracle: ParametricSigns) -> float:
        for doubt in found.doubts:
            if oracle.is_zero(doubt.polynomial):
                raise Undecided(doubt.reason)
        return sum(family.count(oracle) for family in found.families)

    return _settled(explore(region, total, list(_seeds(found.families, 120))))


@exact()
def count_equilibria(model: Model, *, timeout: float | None = None) -> Counts:
    """For each number of positive equilibria that occurs, its exact condition and a witness.

    >>> from predprey import Model
    >>> count_equilibria(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})).cases[1].condition
    c < 1
    """
    system = planar_system(model, "count_equilibria")
    found, cases, reason = Decomposition(), [], None
    conditions: dict[float, Condition] = {}
    try:
        with working("Counting the equilibria", timeout):
            found = interior_families(system, disjoint=True)
            if system.fixed:
                sites = [site for site in locate(system) if not site.local().zeros]
                number = math.inf if any(site.curve is not None for site in sites) else len(sites)
                leaves = [Leaf((), system.admissible, system.ring.point({}), number)]
                conditions = {number: ALWAYS}
            else:
                leaves = count_leaves(system)
                conditions = grouped(system.admissible, leaves, lambda number: number)
            reason = next((leaf.reason for leaf in leaves if leaf.reason), None)
            for number, condition in sorted(conditions.items()):
                point = _witness(system, found, condition, [x for x in leaves if x.value == number])
                count = sp.oo if math.isinf(number) else int(number)
                if point is None:
                    reason = f"it was not decided whether the count {count} occurs"
                witness = None if point is None else system.values(point)
                cases.append(CountCase(count, condition.to_sympy(system.ring), witness))
    except Undecided as error:
        reason = error.reason
    return Counts(
        _items=tuple(cases),
        _reason=reason,
        _system=system,
        _found=found,
        _conditions=conditions,
        _timeout=timeout,
    )


def _witness(
    system: System, found: Decomposition, condition: Condition, leaves: list[Leaf[float]]
) -> Point | None:
    """The simplest point known: off every boundary if possible, and rational if a chart allows."""
    generic = [leaf for leaf in leaves if not leaf.region.equations]
    points = [leaf.witness for leaf in generic or leaves]
    if not any(points):
        points = [leaf.witness for leaf in leaves]
    if not generic:
        points += [p for p in _seeds(found.families, 1200) if condition.holds(p)]
    return _simplest(system, points)
