"""Statements that are more than a condition: rescalings, lists of equilibria, bifurcations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from predprey.analysis.bifurcations.normal_forms import NormalForm, normal_form
from predprey.analysis.bifurcations.points import bifurcation_points
from predprey.analysis.dynamics.candidates import certify
from predprey.analysis.kinds import Bifurcation
from predprey.derivation import Prime, Words, listing, words
from predprey.errors import ModelError, Undecided
from predprey.exposition.notation import equal as shown_equal
from predprey.model import Model
from predprey.papers.statements.language import (
    ZERO,
    all_of,
    any_of,
    equal,
    has_words,
    negation,
    shown,
    spoken,
)
from predprey.papers.statements.quantified import Always
from predprey.papers.statements.scope import Instance, set_of
from predprey.papers.statements.statement import Assertion, Outcome
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName

_CANDIDATES = {
    "region": "no orbit leaves the region {}",
    "dulac": "{} is a Dulac function",
    "lyapunov": "{} never rises along an orbit",
    "first_integral": "{} is a first integral",
}
_NONE_ISOLATED = "count == 0 or count > 1000000"  # on a curve of equilibria it is infinite
# What a point of each set satisfies, and where to look for a point that only seems to be one.
_EVENTS = {
    Bifurcation.SADDLE_NODE: ("det == 0", "det == 0"),
    Bifurcation.HOPF: ("hopf", "trace == 0 and det < 0"),
    Bifurcation.BOGDANOV_TAKENS: ("bogdanov-takens", "trace == 0 and det != 0"),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Becomes(Always):
    """A change of states and time gives a system. The scope's point is the change of states.

    The sources are the new rates, and then dt/dτ.
    """

    _states: tuple[str, ...]

    @property
    def _trees(self) -> list[Node]:
        return list(map(self._scope.notation.read, self._sources))

    def _clauses(self) -> list[tuple[Node, Words]]:
        *rates, time = self._trees
        change = sp.Matrix([ex.to_sympy(value) for value in self._scope.coordinates.values()])
        slopes = change.jacobian(list(map(sp.Symbol, self._states)))
        if sp.cancel(slopes.det()) == 0:
            raise ModelError("The change of states cannot be inverted. Check its formulas.")
        true = (ex.multiply(time, ex.from_value(e)) for e in slopes.inv() * self._scope.model.field)
        named = (words("the equation for {}", sp.Symbol(x)) for x in self._states)
        equations = map(equal, true, rates)
        return [
            *zip(equations, named, strict=True),
            (Node(">", (time, ZERO)), ("the sign of time",)),
        ]

    def _sentence(self) -> Words:
        scope, (*rates, time) = self._scope, map(shown, self._trees)
        values = (shown(scope.notation.read(value)) for value in scope.point or ())
        change = [*map(shown_equal, scope.model.states, values)]
        change.append(shown_equal(Prime(*sp.symbols("t tau")), time))
        system = [
            shown_equal(Prime(sp.Symbol(x)), e) for x, e in zip(self._states, rates, strict=True)
        ]
        return words("With {}, the system becomes {}", listing(change), listing(system))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Boundary(Assertion):
    """The equilibria on the boundary of the domain are exactly some points."""

    @property
    def _trees(self) -> list[Node]:
        return [self._scope.notation.read(value) for point in self._sources for value in point]

    def _decide(self) -> Outcome:
        scope, listed = self._scope, []
        states = list(map(ex.name, self.ordering))
        for point in self._sources:
            there = replace(scope, point=point)
            listed.append(all_of(*map(equal, states, there.coordinates.values())))
            resting = Always(_scope=there, _sources=("equilibrium",))._outcome
            if resting.verdict != "holds":
                return replace(resting, say=words("{} is no equilibrium.", self._shown(point)))
        missed = all_of(equal(ex.multiply(*states), ZERO), negation(any_of(*listed)))

        def unlisted(*, sure: bool) -> Instance | None:
            premise = scope.decidable(scope.premise, sure=sure)
            return scope.solve(all_of(premise, missed), local=True, closed=True)

        if unlisted(sure=False) is None:
            return Outcome("holds")
        if (found := unlisted(sure=True)) is None:
            raise Undecided("the given conditions were not decided")
        return Outcome(
            "false", self._completed(found, scope), ("That equilibrium is not in the list.",)
        )

    def _shown(self, point: tuple[Any, ...]) -> Any:
        values = sp.Tuple(*(shown(self._scope.notation.read(value)) for value in point))
        return values if values[1:] else values[0]

    def _sentence(self) -> Words:
        points = listing(list(map(self._shown, self._sources))) or ("none",)
        opening = self._range("every", local=False)
        return words("{}: the equilibria on the boundary are {}", opening, points)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Certified(Assertion):
    """A candidate that `certify` checks."""

    _role: str

    @property
    def _trees(self) -> list[Node]:
        return [self._scope.notation.read(self._sources[0], condition=self._role == "region")]

    def _decide(self) -> Outcome:
        scope = self._scope
        premises = (ex.to_sympy(scope.decidable(p, sure=True)) for p in scope.premise.args)
        if has_words(scope.premise, *self._trees):
            raise ModelError("A certificate and its conditions are comparisons, without words.")
        candidate = {self._role: ex.to_sympy(scope.formula(self._trees[0]))}
        theorem = certify(scope.model.assuming(*premises), **candidate)
        if theorem.counterexample is None:
            return Outcome(theorem.verdict, reason=theorem.reason, support=(theorem,))
        found = Instance(ByName(theorem.counterexample), theorem.point)
        return Outcome("false", self._completed(found, scope))

    def _sentence(self) -> Words:
        body = words(_CANDIDATES[self._role], spoken(self._trees[0]))
        return words("{}: {}", self._range("every", local=False), body)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Locus(Assertion):
    """A bifurcation set is exactly where a condition on the parameters holds."""

    _kind: Bifurcation

    def _decide(self) -> Outcome:
        scope, (condition,) = self._scope, self._trees
        if scope.is_local(condition) or self._kind not in _EVENTS:
            raise ModelError(
                f"bifurcation takes one of the kinds {', '.join(_EVENTS)} and a condition on the "
                "parameters. For others, use on(kind).always(...)."
            )
        event, lookalike = (scope.notation.read(e, condition=True) for e in _EVENTS[self._kind])
        nowhere = scope.notation.read(_NONE_ISOLATED, condition=True)
        for part in self._scopes():
            if found := replace(part, kind=self._kind).refute(condition, local=True, sure=True):
                say = f"That is a {self._kind.label} point, and the condition fails."
                return Outcome("false", self._completed(found, part), (say,))
            doubtful = False
            for suspect in (nowhere, all_of(lookalike, negation(event)), negation(event)):
                claim = negation(all_of(condition, suspect))
                if found := part.refute(claim, local=suspect != nowhere, sure=True):
                    doubtful = True
                    if not set_of(part.model, self._kind).contains_point(found.values, {}):
                        say = f"The condition holds, but there is no {self._kind.label} point."
                        return Outcome(
                            "false", self._completed(found._replace(point=None), part), (say,)
                        )
        if doubtful:
            raise Undecided("it holds at the bifurcation, but the converse was not shown")
        return Outcome("holds")

    def _sentence(self) -> Words:
        opening, label = self._range("every", local=False), self._kind.label
        return words(
            "{}: there is a {} point exactly when {}", opening, label, spoken(self._trees[0])
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Unfolding(Assertion):
    """Members of the normal form at a point, or at all points of a bifurcation set."""

    _members: tuple[tuple[str, Any], ...]

    def _forms(self) -> Iterator[tuple[NormalForm, Instance | None]]:
        scope = self._scope
        if scope.premises or not (scope.kind or scope.point):
            raise ModelError("normal_form follows on(kind) or point(...), and takes no given(...).")
        if scope.kind is None:
            point = [ex.to_sympy(value) for value in scope.coordinates.values()]
            at = {name: ex.to_sympy(value) for name, value in scope.fixed}
            whole = scope.notation.model if not scope.model.parameters else scope.model
            yield normal_form(whole, point, at=at if whole is not scope.model else None), None
        elif len(scope.model.parameters) == scope.kind.codimension:
            points = bifurcation_points(scope.model, scope.kind)
            if points.reason:
                raise Undecided(points.reason)
            yield from ((p.form, Instance(ByName(p.values), p.point)) for p in points)
        else:
            found = set_of(scope.model, scope.kind)
            if found.reason or len(found.charts) != len(found.inhabited):  # type: ignore[arg-type]
                raise Undecided(found.reason or "a part of the set has no rational chart")
            yield from ((normal_form(scope.model, chart), None) for chart in found.charts)

    def _decide(self) -> Outcome:
        forms, reason = list(self._forms()), None
        if not forms:
            return Outcome("false", say=("There is no such point.",))
        for form, where in forms:
            for name, wanted in self._members:
                if (value := getattr(form, name)) is None:
                    reason = form.reason or f"the {name} was not shown to be the same throughout"
                elif value != wanted:
                    found = where and self._completed(where, self._scope)
                    return Outcome("false", found, (f"The normal form has {name} = {value}.",))
        support = tuple(form for form, _ in forms)
        return Outcome("undecided" if reason else "holds", reason=reason, support=support)

    def _sentence(self) -> Words:
        unfolding = {True: "a generic unfolding", False: "no generic unfolding"}
        parts = [
            unfolding[bool(value)] if name == "unfolds" else f"{name} {value}"
            for name, value in self._members
        ]
        return words("{}: the normal form has {}", self._range("every", local=True), listing(parts))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Observed(Assertion):
    """What a floating-point computation shows. Its failure refutes nothing."""

    _numerical = True
    _text: str
    _test: Callable[[Model], Any]

    def _decide(self) -> Outcome:
        if not self._test(self._scope.model):
            raise Undecided("the numerical computation did not show it")
        return Outcome("holds")

    def _sentence(self) -> Words:
        values = [shown_equal(sp.Symbol(n), ex.to_sympy(value)) for n, value in self._scope.fixed]
        return words(
            "Numerically{}: {}", values and words(", with {}", listing(values)), self._text
        )
