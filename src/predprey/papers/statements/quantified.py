"""Conditions that hold always, sometimes or never."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import sympy as sp

from predprey.analysis.claims.calculus import simplified
from predprey.analysis.claims.language import conjuncts
from predprey.derivation import Words, words
from predprey.errors import ModelError, Undecided
from predprey.exposition.notation import pairs, readable
from predprey.model.system import NotRational
from predprey.papers.statements.language import all_of, equal, has_words, negation, spoken
from predprey.papers.statements.scope import Instance, Scope
from predprey.papers.statements.statement import Assertion, Outcome
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

_UNSETTLED = "the analyses prove neither it nor its opposite; give values to try with trying="


def _sides(scope: Scope, equation: Node, found: Instance, *, local: bool) -> tuple[Words, Any]:
    """The two sides of a false equation at its counterexample, and their difference."""
    left, right = scope.placed(equation).args
    if "count" in ex.names_in(left, right):
        return (), None
    at = {
        **found.values,
        **dict(zip(scope.model.definition.states, found.point or (), strict=False)),
    }
    values = [ex.to_sympy(side).xreplace(dict(pairs(at))) for side in (left, right)]
    numbers = (readable(v if v.has(sp.CRootOf) else sp.radsimp(sp.expand(v))) for v in values)
    say = words("There the left side is {} and the right side is {}.", *numbers)
    if local and scope.at_rest:
        return say, None
    return say, simplified(ex.add(left, ex.multiply(ex.MINUS_ONE, right)))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Always(Assertion):
    """Conditions that hold throughout a scope."""

    def _clauses(self) -> list[tuple[Node, Words]]:
        """Each thing to prove, and how to name it when it fails."""
        parts = [clause for tree in self._trees for clause in conjuncts(tree)]
        return [(clause, spoken(clause) if parts[1:] else ()) for clause in parts]

    def _decide(self) -> Outcome:
        reason, clauses = None, self._clauses()
        for scope in self._scopes():
            reason = None
            for clause, name in clauses:
                try:
                    if failure := self._failure(scope, clause, name) or self._gap(scope, clause):
                        return failure
                except Undecided as error:
                    reason = error.reason
        if reason:
            raise Undecided(reason)
        self._check_inhabited([clause for clause, _ in clauses])
        return Outcome("holds")

    def _failure(self, scope: Scope, clause: Node, name: Words) -> Outcome | None:
        local, worded = scope.is_local(clause), has_words(clause, scope.premise)
        doubtful = worded and scope is self._scope
        if doubtful and scope.refute(clause, local=local, sure=False) is None:
            return None
        if (found := scope.refute(clause, local=local, sure=True)) is None:
            if doubtful:
                raise Undecided(_UNSETTLED)
            return None
        found, own = self._completed(found, scope), self._scope
        say, difference = (
            _sides(own, clause, found, local=local) if clause.op == "==" else ((), None)
        )
        fact = None if worded else own.decidable(all_of(own.premise, negation(clause)), sure=True)
        say = words(
            "{}{}{}", name and words("This part fails: {}.", name), " " * bool(name and say), say
        )
        return Outcome(
            "false", found, tuple(filter(lambda part: part != "", say)), difference, fact
        )

    def _gap(self, scope: Scope, clause: Node) -> Outcome | None:
        """A point at which only an undefined comparison could make the clause true."""
        guarded = scope.guarded(clause)
        failure = None if guarded is None else self._failure(scope, guarded, ())
        if failure is None:
            return None
        say = "There a comparison is undefined, and no other makes the statement true."
        return Outcome("false", failure.instance, (say,))

    def _check_inhabited(self, clauses: list[Node]) -> None:
        """A statement about nothing, or one that is nowhere defined, is a mistake of its author."""
        scope = self._scope
        for clause in clauses:
            sides = (s for part in ex.walk(clause) if part.op in ex.RELATIONS for s in part.args)
            placed = [side for side in map(scope.placed, sides) if "count" not in ex.names_in(side)]
            if scope.point and has_words(clause) and "oo" not in map(str, scope.point):
                placed += map(scope.placed, scope.model.definition.rates)
            defined = all_of(
                scope.decidable(scope.premise, sure=False), *(equal(s, s) for s in placed)
            )
            with suppress(NotRational):
                if scope.search(defined, local=scope.is_local(clause)) is None:
                    raise ModelError(
                        "The statement is about nothing: no parameters or equilibrium meet its "
                        "conditions, or its formulas are nowhere defined. Weaken the conditions."
                    )

    def _sentence(self) -> Words:
        groups = []
        for local, run in groupby(self._trees, self._scope.is_local):
            parts = list(map(spoken, run))
            body = words("; ".join(["{}"] * len(parts)), *parts)
            groups.append(words("{}: {}", self._range("every", local=local), body))
        return words(". ".join(["{}"] * len(groups)), *groups)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Sometimes(Assertion):
    """A condition that holds somewhere in a scope."""

    def _decide(self) -> Outcome:
        condition = all_of(*self._trees)
        local, opposite = self._scope.is_local(condition), negation(condition)
        worded = has_words(condition, self._scope.premise)
        for scope in self._scopes():
            own = scope is self._scope
            if own and worded and not scope.refute(opposite, local=local, sure=False):
                break
            if found := scope.refute(opposite, local=local, sure=True):
                fact = all_of(scope.premise, condition)
                known = None if worded else self._scope.decidable(fact, sure=True)
                return Outcome("holds", self._completed(found, scope), fact=known)
            if own and worded:
                raise Undecided(_UNSETTLED)
        return Outcome("false", say=("It is proved that there is no such case.",))

    def _sentence(self) -> Words:
        condition = all_of(*self._trees)
        quantifier = "some" if condition.args else "any"
        opening = self._range(quantifier, local=self._scope.is_local(condition))
        return words("{}: {}", opening, spoken(condition) if condition.args else "there is one")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Never(Sometimes):
    """A condition that holds nowhere in a scope, which may be empty."""

    def _decide(self) -> Outcome:
        found = super()._decide()
        return replace(found, verdict="false") if found.instance else Outcome("holds")

    def _sentence(self) -> Words:
        condition = all_of(*self._trees)
        local = self._scope.is_local(condition)
        if condition.args:
            return words("{}: {}", self._range("no", local=local), spoken(condition))
        return words("{}: there is none", self._range("any", local=local))
