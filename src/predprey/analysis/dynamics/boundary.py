"""What the flow on the axes and near their equilibria says about the open quadrant."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from predprey.algebra import interruptible
from predprey.algebra.fractions import solve_linear
from predprey.algebra.numbers import sign
from predprey.algebra.polynomials import coefficients, degree, resultant
from predprey.algebra.signs import NumericSigns
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.equilibria.counting import count_leaves
from predprey.analysis.equilibria.families import Family, face_families
from predprey.analysis.equilibria.points import locate
from predprey.analysis.local.germs import Local
from predprey.analysis.local.sectors import Circuit
from predprey.derivation import Recorder, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.equilibria.counting import how_many
from predprey.exposition.notation import TRACE, readable
from predprey.model.domain import faces
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition, where
from predprey.semialgebraic.quantifiers import satisfied, when
from predprey.semialgebraic.regions import POSITIVE
from predprey.semialgebraic.search import is_empty

Point = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class BoundaryEquilibrium:
    """A zero of the polynomial field on the axes: a point of a `family`, or one with a `judge`."""

    point: Point
    local: Local | None  # None where it has no formula, or is not isolated
    family: Family | None = None
    judge: NumericSigns | None = None

    def present(self, oracle: ParametricSigns) -> bool:
        count = 1 if self.family is None else self.family.count(oracle, just_one=True)
        if count and (self.local is None or math.isinf(count)):
            raise Undecided("an equilibrium on the axes has no formula, or is not isolated")
        return bool(count)

    def circuit(self, oracle: ParametricSigns) -> Circuit:
        assert self.local is not None
        return Circuit(self.local.germ(self.judge or oracle), self.judge or oracle)

    def reached(self, oracle: ParametricSigns, direction: int) -> bool:
        """Whether an orbit of the open quadrant tends to the point (-1) or comes from it (+1)."""
        assert self.local is not None
        return self.circuit(oracle).is_reached(self.local.zeros, direction)


def rests(setting: ProofContext) -> Iterator[BoundaryEquilibrium]:
    system = setting.validity.polynomial
    if system.fixed:
        for site in locate(system):
            if site.curve is not None or site.local().zeros:
                point = tuple(map(setting.show, site.point[:2]))
                yield BoundaryEquilibrium(
                    point, None if site.curve is not None else site.local(), judge=site.judge
                )
        return
    for family in (f for face in faces(system) for f in face_families(system, face)):
        if degree(family.polynomial, family.root) != 1:
            yield BoundaryEquilibrium((), None, family)
            continue
        solved = {family.root: solve_linear(family.polynomial, family.root)}
        explicit = replace(family, steps=(*family.steps, solved))
        local = Local(system, explicit.at, family.face)
        yield BoundaryEquilibrium(
            tuple(setting.show(explicit.at(g)) for g in system.ring.gens[:2]), local, family
        )


def _named(found: list[BoundaryEquilibrium]) -> Words:
    return listing([sp.Tuple(*map(readable, rest.point)) for rest in found if rest.point])


@dataclass(frozen=True)
class Unreached(Hypothesis):
    """No orbit of the open quadrant tends to (-1) or comes from (+1) a `point` of the axes."""

    point: Point
    direction: int

    def derive(self, setting: ProofContext) -> Condition:
        own = [rest for rest in rests(setting) if rest.point == self.point]
        return when(
            setting.admissible,
            lambda o: any(r.present(o) and not r.reached(o, self.direction) for r in own),
        )

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        recorder.say(
            "By the eigenvalues at {}, or by a blow-up where one is zero, any orbit of the "
            "quadrant that {} the point lies on an axis.",
            sp.Tuple(*map(readable, self.point)),
            "tends to" if self.direction < 0 else "comes from",
        )


@dataclass(frozen=True)
class Repelling(Hypothesis):
    """No orbit of the open quadrant tends to a point of the axes, other than to a stable `sink`."""

    sink: Point | None = None

    def derive(self, setting: ProofContext) -> Condition:
        found = list(rests(setting))

        def test(oracle: ParametricSigns) -> bool:
            present = [rest for rest in found if rest.present(oracle)]
            sinks = [rest for rest in present if rest.point == self.sink]
            if self.sink and not any(
                r.local and r.circuit(oracle).attracts(r.local.zeros) for r in sinks
            ):
                return False
            return not any(rest.reached(oracle, -1) for rest in present if rest not in sinks)

        return when(setting.admissible, test)

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        others = [rest for rest in rests(setting) if rest.point != self.sink]
        if self.sink:
            recorder.say(
                "The point {} attracts its neighbourhood in the quadrant.",
                sp.Tuple(*map(readable, self.sink)),
            )
        if not _named(others):
            recorder.say("The field has no {}zero on the axes.", "other " * bool(self.sink))
            return
        recorder.say(
            "The {}zeros of the field on the axes, once its denominators are cleared, are among "
            "{}. By their eigenvalues, or by a blow-up where one is zero, no orbit of the open "
            "quadrant tends to any of them. "
            "A limit set that held one would, by the Butler–McGehee lemma, hold an endless "
            "chain of orbits on the axes, and a line has no such chain.",
            "other " * bool(self.sink),
            _named(others),
        )


@dataclass(frozen=True)
class Count(Hypothesis):
    """There are exactly `number` positive equilibria; with `sources`, of positive trace."""

    number: int
    sources: bool = False

    def derive(self, setting: ProofContext) -> Condition:
        system, inside = setting.system, setting.inside
        if system.fixed:
            sites = [site for site in locate(system) if not site.local().zeros]
            repel = all(sign(site.local().trace) > 0 for site in sites)
            right = len(sites) == self.number and all(s.curve is None for s in sites)
            return ALWAYS if right and (repel or not self.sources) else NEVER
        if not self.sources:
            return where(setting.admissible, count_leaves(system), lambda n: n == self.number)
        counted = setting.condition(Count(self.number))
        rising = [
            (f, replace(f, region=f.region.where((f.invariants[0].signed, POSITIVE))))
            for f in inside.families
        ]
        rising = [(whole, part) for whole, part in rising if not is_empty(part.region)]

        def test(oracle: ParametricSigns) -> bool:
            return (
                satisfied(oracle, counted)
                and sum(_has_point(oracle, *pair) for pair in rising) == self.number
            )

        return when(setting.admissible, test) if rising else NEVER

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        repels = words(", and there {}", sp.Gt(TRACE, 0)) if self.sources else ()
        recorder.say(
            "{}ounting roots shows that there is {}{}{}.",
            "C" if setting.condition(self).always else "Under the condition for that, c",
            "exactly " * bool(self.number),
            how_many(self.number, bool(setting.system.bounded)),
            repels,
        )


def _has_point(oracle: ParametricSigns, whole: Family, rising: Family) -> bool:
    """Whether a family is shown to have a point of positive trace, by a condition worth reading."""
    p, root = whole.polynomial, whole.root
    if degree(p, root) < 3:
        return rising.count(oracle, just_one=True) > 0
    if (
        degree(p, root) > 3
        or not oracle.is_negative(interruptible.discriminant(p, root))
        or not whole.count(oracle, just_one=True)
    ):
        return False
    # The cubic has one real root, so a resultant has the sign of the other polynomial there.
    lead, value = oracle.sign(coefficients(p, root)[-1]), 1
    constant, factors = whole.region.split(whole.invariants[0].signed)
    for factor, exponent in factors:
        value *= (
            oracle.sign(resultant(p, factor, root)) * lead ** degree(factor, root)
        ) ** exponent
    return bool(lead) and constant * value > 0
