"""A global statement, the condition under which it was proved, and its certificate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from predprey.analysis.claims import language
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.derivation import Recorder, VerificationError, Words, listing, words
from predprey.exposition.notation import Abbreviations, example, readable
from predprey.model import Model
from predprey.result import Result
from predprey.semialgebraic.conditions import NEVER, Condition
from predprey.semialgebraic.quantifiers import implies


@dataclass(frozen=True)
class Certificate:
    """The `hypotheses` of a theorem, such as a Dulac function, and their `condition`."""

    model: Model
    hypotheses: tuple[Hypothesis, ...]
    condition: sp.Basic
    _known: tuple[
        sp.Basic, Condition
    ]  # the condition as it was found, which may have no sympy reading

    def verify(self) -> Literal[True]:
        """Check each hypothesis afresh from its own formulas. Nothing is searched for."""
        setting = ProofContext(self.model)
        condition = self._known[1]
        if self.condition != self._known[0]:
            options = language.alternatives(
                language.read_claim(self.model, self.condition, "the condition", {})
            )
            condition = Condition(
                tuple(
                    tuple(c for r in o for c in language.constraints(self.model, setting.system, r))
                    for o in options
                )
            )
        recorder = Recorder()
        for hypothesis in self.hypotheses:
            if not implies(setting.admissible, condition, setting.condition(hypothesis)):
                raise VerificationError(f"{hypothesis} was not confirmed under {self.condition}.")
            for part in hypothesis.parts:
                part.tell(recorder, setting)
        return recorder.done().verify()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Theorem(Result):
    """A statement about all orbits. It is true in `if` only when its `verdict` is `"holds"`.

    That needs all admissible parameters. Otherwise the verdict is `"undecided"`, and `condition`
    says where the statement was proved. Only a user's own candidate can be `"false"`, and it then
    has a `counterexample` and the `point` at which it fails.
    """

    equilibrium: Equilibrium | None = None
    function: sp.Expr | None = None
    region: sp.Basic | None = None
    counterexample: Mapping[str, sp.Expr] | None = None
    point: tuple[sp.Expr, ...] | None = None
    _setting: ProofContext
    _title: str
    _statement: Words
    hypotheses: tuple[Hypothesis, ...] = ()
    _conclusion: str = ""
    _condition: Condition = NEVER

    @property
    def verdict(self) -> str:
        if self.counterexample is not None:
            return "false"
        return "holds" if self._condition.always else "undecided"

    @property
    def reason(self) -> str | None:
        if self.verdict != "undecided":
            return None
        found = (
            "no proof was found"
            if self._condition == NEVER
            else "it was proved under its condition only"
        )
        return self._reason or found

    @property
    def condition(self) -> sp.Basic:
        return self._condition.to_sympy(self._setting.ring)

    @property
    def certificate(self) -> Certificate | None:
        if self._condition == NEVER:
            return None
        shown = self.condition
        return Certificate(self._setting.model, self.hypotheses, shown, (shown, self._condition))

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def _sentence(self, short: Abbreviations) -> Words:
        if not self._condition.always:
            return words("If {}, then {}", short.condition(self._condition), self._statement)
        opening = (
            "At these values" if self._setting.system.fixed else "For all admissible parameters"
        )
        return words("{}, {}", opening, self._statement)

    def tell(self, recorder: Recorder, told: dict[Hypothesis, str]) -> None:
        """The theorem and its proof, which only refers to hypotheses that were `told` before."""
        if self._condition == NEVER:
            return
        short = Abbreviations(self._setting.ring)
        recorder.order_by(*self._setting.states)
        recorder.lemma(self._title, theorem=True)
        recorder.say("{}.", self._sentence(short))
        short.define(recorder)
        recorder.proof()
        parts = (h for whole in self.hypotheses for h in whole.parts)
        steps = [step for h in parts for step in (h, *h.premises(self._setting))]
        if earlier := list(dict.fromkeys(told[h] for h in steps if h in told)):
            recorder.say(
                "We use what was shown in the proof{} of {}.",
                "s" * bool(earlier[1:]),
                listing(earlier),
            )
        for hypothesis in (h for h in steps if h not in told):
            hypothesis.tell(recorder, self._setting)
            told[hypothesis] = self._title[0].lower() + self._title[1:]
        if self._conclusion:
            recorder.say(self._conclusion)

    def _explain(self, recorder: Recorder) -> None:
        self.tell(recorder, {})
        if self.counterexample is not None:
            recorder.say("{}.", self._summary()[0])

    def _summary(self) -> list[Words]:
        if self.counterexample is not None:
            values = words(" with {}", example(self.counterexample)) if self.counterexample else ()
            return [
                words(
                    "The candidate fails at {}{}",
                    sp.Tuple(*map(readable, self.point or ())),
                    values,
                )
            ]
        if self._condition == NEVER:
            return [words("It was not shown that {}", self._statement)]
        short = Abbreviations(self._setting.ring)
        return [self._sentence(short), *short.glossary()]
