"""Deciding a statement for all admissible parameters: a proof, or a counterexample."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from typing import Any

import sympy as sp

from predprey.algebra.numbers import compare
from predprey.algebra.roots import in_one_tower
from predprey.analysis.bifurcations.sets import BifurcationSet, bifurcation_set
from predprey.analysis.claims import language
from predprey.analysis.claims.language import Conjunction
from predprey.analysis.equilibria.counting import count_leaves
from predprey.analysis.equilibria.families import interior_families
from predprey.analysis.equilibria.points import EquilibriumPoint, locate
from predprey.analysis.equilibria.strata import Stratum
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.transforms.powers import Substitution, substitution
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError, Undecided
from predprey.exposition.claims import statements
from predprey.model import Model
from predprey.model.requirements import checked, planar_system
from predprey.result import Result
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, remaining, time_limit
from predprey.semialgebraic.regions import Constraint, Region
from predprey.semialgebraic.search import Point, find, simplest_point
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName, fresh_name


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ClaimVerdict(Result):
    """The `verdict` on a claim: `"holds"`, `"false"` or `"undecided"`. It is true only if it holds.

    A false claim has a `counterexample`, and the `point` of the equilibrium if one is at fault.
    """

    claim: sp.Basic
    given: sp.Basic
    counterexample: Mapping[str, sp.Expr] | None = None
    point: tuple[sp.Expr, ...] | None = None
    _model: Model
    _on: Bifurcation | None
    _pointwise: bool
    _facts: Mapping[str, sp.Expr] | None = None  # trace, det and count at the counterexample
    _undefined: bool = False  # whether the claim fails there only because a part has no meaning
    _told: ClaimVerdict | None = None  # the same proof in states that remove the model's roots

    @property
    def verdict(self) -> str:
        if self.counterexample is not None:
            return "false"
        return "holds" if self.reason is None else "undecided"

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def _explain(self, recorder: Recorder) -> None:
        statements.explain(recorder, self if self._told is None else self._told)

    def _summary(self) -> list[Words]:
        return statements.summary(self if self._told is None else self._told)


class _WitnessSearch:
    """Looks for parameters, and an equilibrium if one is wanted, that satisfy some relations."""

    def __init__(self, model: Model, on: Bifurcation | None) -> None:
        self.model, self.on = model, on
        self.system = planar_system(model, "prove")

    @cached_property
    def strata(self) -> list[Stratum]:
        """All the positive equilibria that are in question."""
        if self.on is not None:
            whole = bifurcation_set(self.model, self.on)
            if whole.incomplete:
                raise Undecided(whole.incomplete)
            return whole.strata
        found = interior_families(self.system)
        doubts = (Stratum(self.system, doubt.region, keep={0: 1}) for doubt in found.doubts)
        return [*(Stratum.on(family, family.region) for family in found.families), *doubts]

    def _constraints(self, relations: Conjunction, count: float = 0) -> list[Constraint]:
        return [
            c for r in relations for c in language.constraints(self.model, self.system, r, count)
        ]

    def _parameters(self, relations: Conjunction) -> Iterator[tuple[Region, float, Point | None]]:
        """Regions of parameters that cover the relations in them and `count`, with that count."""
        plain = [r for r in relations if not language.about_equilibria(self.model, r)]
        counted = tuple(r for r in plain if "count" in ex.names_in(r))
        region = self.system.admissible.where(
            *self._constraints(tuple(r for r in plain if r not in counted))
        )
        if "count" not in ex.names_in(*relations):
            yield region, 0, None
            return
        for leaf in count_leaves(self.system, region):
            if leaf.value is None:
                raise Undecided(leaf.reason)
            yield (
                leaf.region.where(*self._constraints(counted, leaf.value)),
                leaf.value,
                leaf.witness,
            )

    def _candidates(
        self, relations: Conjunction, *, pointwise: bool
    ) -> Iterator[tuple[Stratum, Point | None]]:
        local = tuple(r for r in relations if language.about_equilibria(self.model, r))
        for region, count, known in self._parameters(relations):
            if region.empty:
                continue
            if not pointwise:
                yield (
                    Stratum(self.system, region),
                    known if known and region.contains(known) else None,
                )
                continue
            wanted = [*region, *self._constraints(local, count)]
            for stratum in self.strata:
                try:
                    moved = [(stratum.at(p).signed, signs) for p, signs in wanted]
                except ZeroDivisionError:
                    continue
                yield from ((chart, None) for chart in stratum.where(*moved).charts())

    def find(self, options: list[Conjunction], *, pointwise: bool) -> Point | None:
        """A point that satisfies an option. Easy cases go first, so that a hard one hides none."""
        pending = [pair for o in options for pair in self._candidates(o, pointwise=pointwise)]
        pending.sort(key=lambda pair: (pair[1] is None, len(pair[0].region.equations)))
        limit = efforts.CLAIM if math.isinf(remaining()) else remaining()
        for seconds in (efforts.FIRST_TRY, efforts.THOROUGH, limit):
            stalled = []
            for stratum, known in pending:
                try:
                    point = known or find(stratum.region, seconds)
                except Undecided:
                    check_time()
                    stalled.append((stratum, None))
                    continue
                if point is not None:
                    return stratum.lift(simplest_point(stratum.region, point))
            pending = list(stalled)
        if pending:
            raise Undecided(
                "the solver did not decide in time; pass a timeout, or fix some parameters"
            )
        return None


def _confirmed(
    model: Model, options: list[Conjunction], values: Mapping[str, sp.Expr], near: Point | None
) -> ByName[sp.Expr]:
    """`count`, `trace` and `det`, once the exact classifier agrees with the search."""
    nodes = {name: ex.from_value(value) for name, value in values.items()}
    relations = [tuple(_fixed(r, nodes) for r in option) for option in options]
    fixed = model.at(values).replaced(constants=tuple(r for option in relations for r in option))
    system = planar_system(fixed, "prove")
    sites = [site for site in locate(system) if not site.local().zeros]
    count = math.inf if any(site.curve is not None for site in sites) else len(sites)
    facts = {"count": sp.oo if math.isinf(count) else sp.Integer(count)}
    point = system.ring.point({})
    if near is not None:
        here = [
            s.point
            for s in sites
            if not (compare(s.point[0], near[0]) or compare(s.point[1], near[1]))
        ]
        point = here[0] if here else [*in_one_tower(near[:2], system.ring.field), *point[2:]]
        local = EquilibriumPoint(system, point).local()
        facts |= {"trace": system.ring.expr(local.trace), "det": system.ring.expr(local.det)}
        if not here and not (math.isinf(count) and not any(map(local.value, system.numerators))):
            relations = []
    for option in relations:
        if all(
            c.holds(point) for r in option for c in language.constraints(fixed, system, r, count)
        ):
            return ByName(facts)
    raise Undecided("a counterexample was found, but the exact classifier did not confirm it")


def _fixed(relation: Node, values: Mapping[str, Node]) -> Node:
    try:
        return ex.substitute(relation, values)
    except (ZeroDivisionError, ModelError):  # a pole, or a root that is not real
        return Node("<", (ex.number(1), ex.number(0)))


def _prove_on_line(
    model: Model, claim: Any, given: Any, timeout: float | None, *, strict: bool
) -> ClaimVerdict:
    """One state, as the first of two: the second obeys y' = 1 - y, and so adds no equilibrium."""
    d = model.definition
    wanted, premise = (
        language.read_claim(model, source, place, {})
        for source, place in (
            (claim, "the claim"),
            ([] if given is None else given, "the given condition"),
        )
    )
    other = fresh_name(("y", "z"), {*d.states, *model.parameter_names})
    decay = ex.add(ex.number(1), ex.multiply(ex.MINUS_ONE, ex.name(other)))
    planar = model.replaced(states=(*d.states, other), rates=(*d.rates, decay), scales=None)
    moved = {"trace": ex.add(ex.name("trace"), ex.number(1))}
    moved["det"] = moved["trace"]
    conditions = [ex.substitute(premise, moved)] if premise.args else None
    proof = decide(planar, ex.substitute(wanted, moved), conditions, timeout, strict=strict)
    facts = dict(proof._facts or {})
    if "trace" in facts:
        facts["trace"] = facts["det"] = facts["trace"] + 1
    return replace(
        proof,
        claim=language.stated(model, wanted),
        given=language.stated(model, premise),
        point=proof.point and proof.point[:1],
        _model=model,
        _facts=ByName(facts),
    )


def _prove_without_roots(
    change: Substitution, claim: Any, given: Any, timeout: float | None, *, strict: bool
) -> ClaimVerdict:
    """In the states of a substitution, which keeps the trace, the determinant and the count."""
    items = _listed(given)
    sets = [item for item in items if isinstance(item, BifurcationSet)]
    names = sets[0].chart.definitions if sets and sets[0].chart else {}
    trees = [
        language.read_claim(change.original, source, place, names, change.model)
        for source, place in (
            (claim, "the claim"),
            ([item for item in items if item not in sets], "the given condition"),
        )
    ]
    wanted, premise = map(change.rewritten, trees)
    told = decide(change.model, wanted, [*sets, *premise.args], timeout, strict=strict)
    point = told.point and tuple(u**n for u, n in zip(told.point, change.degrees, strict=True))
    stated, assumed = (language.stated(change.original, tree) for tree in trees)
    proof = replace(told, claim=stated, given=assumed, point=point, _told=told)
    return proof.stamped(timeout, change)


def _listed(given: Any) -> list[Any]:
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def prove(
    model: Model, claim: Any, given: Any = None, *, timeout: float | None = None
) -> ClaimVerdict:
    """Decide a claim for all admissible parameters that satisfy `given`.

    A clause in the states, `trace` or `det` is about every positive equilibrium. One in `count` and
    the parameters is about every admissible parameter point. `given` is a condition, a list of
    them, or among them a bifurcation set, whose equilibria the claim is then about; it may then use
    the variables of the set's chart. With one state, `trace` and `det` are both the derivative of
    its rate.

    Where a denominator vanishes, neither a relation nor its negation is true. Such a point is a
    counterexample unless the rest of the claim holds there, or `given` excludes it.

    >>> from predprey import Model
    >>> model = Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})
    >>> prove(model, "trace < 0").verdict
    'holds'
    >>> prove(model, "count == 1", given="c <= 1").counterexample
    {'c': 1}
    """
    return decide(model, claim, given, timeout, strict=True)


def decide(
    model: Model, claim: Any, given: Any, timeout: float | None, *, strict: bool
) -> ClaimVerdict:
    """`prove`. Unless it is `strict`, a counterexample must make the claim's negation true."""
    if change := substitution(model):
        return _prove_without_roots(change, claim, given, timeout, strict=strict)
    if len(checked(model, "prove").states) == 1:
        return _prove_on_line(model, claim, given, timeout, strict=strict)
    planar_system(model, "prove")
    items = _listed(given)
    sets = [item for item in items if isinstance(item, BifurcationSet)]
    if sets and (sets[1:] or sets[0]._model != model or sets[0].kind.on_boundary):
        raise ModelError(
            "given takes one bifurcation set of positive equilibria, of the same model."
        )
    on = sets[0].kind if sets else None
    names = sets[0].chart.definitions if sets and sets[0].chart else {}
    wanted = language.read_claim(model, claim, "the claim", names)
    premise = language.read_claim(
        model, [item for item in items if item not in sets], "the given condition", names
    )
    model = model.replaced(constants=(wanted, premise))
    search, premises = _WitnessSearch(model, on), language.alternatives(premise)
    pointwise = on is not None or language.about_equilibria(model, premise)
    result = partial(
        ClaimVerdict,
        claim=language.stated(model, wanted),
        given=language.stated(model, premise),
        _model=model,
        _on=on,
        _timeout=timeout,
        _pointwise=pointwise or language.about_equilibria(model, wanted),
    )
    reason: str | None = None
    with time_limit(timeout):
        # A point at which the claim is plainly false makes the better counterexample.
        passes = (False, True) if strict else (False,)
        for undefined, clause in product(passes, language.conjuncts(wanted)):
            local = pointwise or language.about_equilibria(model, clause)
            ways = (
                language.gaps(clause) if undefined else language.alternatives(clause, negated=True)
            )
            options = [a + b for a, b in product(premises, ways)]
            try:
                if (point := search.find(options, pointwise=local)) is not None:
                    values, ring = search.system.values(point), search.system.ring
                    facts = _confirmed(model, options, values, point if local else None)
                    where = (ring.expr(point[0]), ring.expr(point[1])) if local else None
                    return result(
                        counterexample=values,
                        point=where,
                        _facts=facts,
                        _pointwise=local,
                        _undefined=undefined,
                    )
            except Undecided as error:
                reason = error.reason
        try:
            if reason is None and items and search.find(premises, pointwise=pointwise) is None:
                raise ModelError(
                    "Nothing satisfies the given condition, so any claim would hold. Weaken it."
                )
        except Undecided as error:
            reason = f"the given condition was not shown to be possible, as {error}"
    return result(_reason=reason)
