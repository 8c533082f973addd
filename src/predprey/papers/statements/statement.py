"""What all statements share: a verdict, and how it is told."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.derivation import Formula, Recorder, Words, listing, words
from predprey.errors import ModelError, Undecided
from predprey.exposition.notation import equal as shown_equal
from predprey.exposition.notation import example, pairs, readable
from predprey.papers.statements.language import shown, spoken
from predprey.papers.statements.scope import Instance, Scope, set_of
from predprey.papers.statements.vocabulary import analysed
from predprey.result import Result
from predprey.runtime.budget import remaining, time_limit
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName


@dataclass(frozen=True)
class Outcome:
    """A verdict, the `instance` that shows it, and what there is to `say` about it.

    `fact` is a condition that the instance satisfies, for `verify` to check. `support` has the
    results of analyses that the verdict rests on.
    """

    verdict: str
    instance: Instance | None = None
    say: Words = ()
    difference: sp.Expr | None = None
    fact: Node | None = None
    reason: str | None = None
    support: tuple[Result, ...] = ()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Assertion(Result):
    """One mathematical statement about a model. Its `verdict` is computed on first use.

    It is true in `if` and `assert` only when it holds. A false statement for all parameters has a
    `counterexample`, and a true one for some has a `witness`; `point` has the states there. A false
    equation also has the `difference` of its sides, unless it is about all equilibria.
    """

    _scope: Scope
    _sources: tuple[Any, ...] = ()  # the conditions or formulas, as they were given
    _trying: tuple[tuple[str, Node], ...] = ()

    @cached_property
    def _outcome(self) -> Outcome:
        try:
            with time_limit(self._scope.timeout):
                try:
                    return self._decide()
                finally:
                    if remaining() <= 0:  # what was cut short must not be shared with others
                        analysed.cache_clear()
                        set_of.cache_clear()
        except Undecided as error:
            return Outcome("undecided", reason=error.reason)
        except ZeroDivisionError:
            raise ModelError(
                "A denominator of the statement, the field or its Jacobian is zero. Check that the "
                "model is defined and smooth at the point."
            ) from None

    def _decide(self) -> Outcome:
        raise NotImplementedError

    def _sentence(self) -> Words:
        raise NotImplementedError

    @property
    def _trees(self) -> list[Node]:
        return [self._scope.notation.read(source, condition=True) for source in self._sources]

    @property
    def verdict(self) -> str:
        """`"holds"`, `"false"` or `"undecided"`."""
        return self._outcome.verdict

    @property
    def reason(self) -> str | None:
        return self._outcome.reason

    @property
    def counterexample(self) -> Mapping[str, sp.Expr] | None:
        found = self._outcome.instance
        return found.values if found and self.verdict == "false" else None

    @property
    def witness(self) -> Mapping[str, sp.Expr] | None:
        found = self._outcome.instance
        return found.values if found and self.verdict == "holds" else None

    @property
    def point(self) -> tuple[sp.Expr, ...] | None:
        return self._outcome.instance.point if self._outcome.instance else None

    @property
    def difference(self) -> sp.Expr | None:
        return self._outcome.difference

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    @property
    def ordering(self) -> tuple[str, ...]:
        return self._scope.model.definition.states

    def _definitions(self) -> list[tuple[str, Node]]:
        scope = self._scope
        point = map(scope.notation.read, scope.point or ())
        return scope.notation.used(scope.premise, *point, *self._trees)

    def _range(self, quantifier: str, *, local: bool) -> Words:
        """Such as `At every positive equilibrium with Q > 1`."""
        scope = self._scope
        positive = "positive " * (scope.model.domain == "quadrant")
        if quantifier == "any":  # a statement that its subject is empty, or that it is not
            noun = f"{scope.kind.label} points" if scope.kind else f"{positive}equilibria"
            opening: Words = (f"Of {noun if local and scope.at_rest else 'cases'}",)
        elif scope.point:
            place = sp.Tuple(*(shown(scope.notation.read(value)) for value in scope.point))
            some = f", for {quantifier} parameters" * (quantifier != "every")
            opening = words("At {}{}", place if place[1:] else place[0], some)
        elif local:
            noun = f"{scope.kind.label} point" if scope.kind else f"{positive}equilibrium"
            opening = (f"At {quantifier} {f'{positive}point' if scope.anywhere else noun}",)
        else:
            opening = (f"For {'all' if quantifier == 'every' else quantifier} parameters",)
        given = [shown_equal(sp.Symbol(name), ex.to_sympy(value)) for name, value in scope.fixed]
        given += [spoken(premise, 1) for premise in scope.premise.args]
        return words("{} with {}", opening, listing(given)) if given else opening

    def _finding(self) -> Words:
        """The counterexample or the witness, in a sentence."""
        found, parts = self._outcome.instance, [self._outcome.say]
        if found and (found.values or found.point):
            parts.insert(0, words("{}: {}.", "Witness" if self else "Counterexample", _at(found)))
        return words(" ".join(["{}"] * len([p for p in parts if p])), *filter(None, parts))

    def _summary(self) -> list[Words]:
        numerical = " (numerical)" * (self.evidence == "numerical")
        lines = [words("{}{}: {}", self.verdict, numerical, self._sentence())]
        return lines + [words("  {}", finding) for finding in [self._finding()] if finding]

    def _witnesses(self) -> list[Any]:
        found, fact = self._outcome.instance, self._outcome.fact
        if found is None or fact is None:
            return []
        at = (*pairs(found.values), *zip(self._scope.model.states, found.point or (), strict=False))
        condition = ex.to_sympy(fact).to_nnf(simplify=False) if fact.args else sp.true
        algebraic = not condition.atoms(sp.Function)
        return [(condition, at)] * (algebraic and condition.free_symbols <= set(dict(at)))

    @property
    def _support(self) -> list[Result]:
        """The theorems and normal forms behind a verdict that no single instance shows."""
        if self._outcome.instance is not None or self.reason:
            return []
        parts = (part for tree in (self._scope.premise, *self._trees) for part in ex.walk(tree))
        known = self._scope.vocabulary
        theorems = (t for part in parts if part.op == "word" for t in known.theorems(part.value))
        return list(dict.fromkeys([*self._outcome.support, *theorems]))

    def _narrate(self, recorder: Recorder) -> None:
        recorder.say("{}.", self._sentence())
        told = {"holds": "This holds.", "false": "This is false."}
        verdict = told.get(self.verdict, f"This is undecided: {self.reason}.")
        finding = self._finding()
        recorder.say("{}{}{}", verdict, " " * bool(finding), finding, witnesses=self._witnesses())
        if self.difference is not None:
            recorder.say("The left side less the right side is {}.", self.difference)

    def _explain(self, recorder: Recorder) -> None:
        recorder.order_by(*self.ordering)
        recorder.text()
        if notation := self._definitions():
            recorder.say("Put", show=[Formula(sp.Symbol(n), shown(e)) for n, e in notation])
        self._narrate(recorder)
        for result in self._support:
            recorder.include(result.derivation)

    def _scopes(self) -> Iterator[Scope]:
        """That of the values to try, if there are any; then the statement's own."""
        if self._trying:
            yield replace(self._scope, fixed=(*self._scope.fixed, *self._trying))
        yield self._scope

    def _completed(self, found: Instance, scope: Scope) -> Instance:
        """The instance with the values that were fixed or tried put back."""
        fixed = {name: ex.to_sympy(value) for name, value in scope.fixed}
        values, states = {**found.values, **fixed}, self.ordering
        names = (name for name in scope.notation.names if name not in states)
        pinned = tuple(fixed[x] for x in states) if set(states) <= set(fixed) else None
        return Instance(ByName({n: values[n] for n in names if n in values}), found.point or pinned)


def _at(found: Instance) -> Words:
    values = example(found.values)
    if not found.point:
        return values
    point = sp.Tuple(*map(readable, found.point))
    return words(
        "{}the point {}", values and words("{}, at ", values), point if point[1:] else point[0]
    )
