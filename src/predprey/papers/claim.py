"""A claim of a paper: its words, its mathematics as printed, and perhaps a correction."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from predprey.derivation import Formula, Prime, Recorder, Words, listing, words
from predprey.errors import ModelError
from predprey.model import Model
from predprey.papers.statements.language import shown
from predprey.papers.statements.statement import Assertion
from predprey.result import Result
from predprey.syntax.expression import Node


@dataclass
class _Said:
    """What the telling of a claim has last said its system and its names are."""

    model: Model | None = None
    notation: dict[str, Node] = field(default_factory=dict)


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Claim(Result):
    """A lemma: an `id`, a `statement` in words, and the statements that are `printed` for it.

    Its `verdict` is computed from those on first use. With none it is a remark, and has no verdict.
    `place` says where it stands, `note` comments on it, and `label` names its kind of fault.

    >>> from predprey import Model, papers
    >>> model = papers.about(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"}))
    >>> claim = Claim("lemma-1", "The species coexist.", model.always("count == 1"))
    >>> claim.verdict, claim.counterexample
    ('false', {'c': 2})
    >>> claim = claim.corrected("They do if c < 1.", model.always("count == 1 iff c < 1"))
    >>> claim.correction.verdict
    'holds'
    """

    id: str
    statement: str
    printed: tuple[Assertion, ...]
    place: str
    note: str
    label: str
    correction: Claim | None

    def __init__(
        self,
        id: str,
        statement: str,
        *printed: Assertion,
        place: str = "",
        note: str = "",
        label: str = "",
    ) -> None:
        texts = {"id": id, "statement": statement, "place": place, "note": note, "label": label}
        for name, text in texts.items():
            if not isinstance(text, str):
                raise ModelError(f"The {name} of a claim must be text, not {type(text).__name__}.")
        for item in printed:
            if not isinstance(item, Assertion):
                raise ModelError(
                    f"Claim {id} takes statements, such as papers.about(model).always('trace < 0')"
                    f", not a {type(item).__name__}."
                )
        vars(self).update(texts, printed=printed, correction=None, _reason=None)

    def corrected(self, statement: str, *printed: Assertion, label: str = "") -> Claim:
        """The claim with a `correction`, which is a claim with a verdict of its own."""
        if not printed:
            raise ModelError(f"The correction of {self.id} needs a statement. Words go in note=.")
        about = {"place": self.place, "note": self.note, "label": label or self.label}
        claim = Claim(self.id, self.statement, *self.printed, **about)
        vars(claim)["correction"] = Claim(self.id, statement, *printed, place=self.place)
        return claim

    @property
    def _deciding(self) -> Assertion | None:
        """The first false statement; else the first undecided one; else one with a witness."""
        false = next((s for s in self.printed if s.verdict == "false"), None)
        if false is not None:
            return false
        return min(self.printed, key=lambda s: (bool(s), s.witness is None), default=None)

    @property
    def verdict(self) -> str | None:
        """`"holds"`, `"false"` or `"undecided"`; None for a remark."""
        return None if self._deciding is None else self._deciding.verdict

    @property
    def reason(self) -> str | None:
        return None if self._deciding is None else self._deciding.reason

    @property
    def evidence(self) -> str | None:  # type: ignore[override]
        """`"exact"`, `"numerical"` or `"undecided"`; None for a remark."""
        if self.verdict == "holds" and any(s.evidence == "numerical" for s in self.printed):
            return "numerical"
        return None if self._deciding is None else self._deciding.evidence

    @property
    def model(self) -> Model | None:
        """The model to which the counterexample or the witness belongs; None for a remark."""
        return None if self._deciding is None else self._deciding._scope.notation.model

    @property
    def counterexample(self) -> Mapping[str, sp.Expr] | None:
        """Values at which a statement for all parameters fails."""
        return None if self._deciding is None else self._deciding.counterexample

    @property
    def witness(self) -> Mapping[str, sp.Expr] | None:
        """Values at which a statement for some parameters holds."""
        return None if self._deciding is None else self._deciding.witness

    @property
    def point(self) -> tuple[sp.Expr, ...] | None:
        """The states at the counterexample or the witness, where they matter."""
        return None if self._deciding is None else self._deciding.point

    @property
    def difference(self) -> sp.Expr | None:
        """The left side of a false equation less its right side."""
        return None if self._deciding is None else self._deciding.difference

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def assert_holds(self) -> None:
        """Raise `AssertionError`, with the counterexample or the reason, unless the claim holds."""
        __tracebackhide__ = True
        if not self:
            raise AssertionError(repr(self))

    @property
    def ordering(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for s in self.printed for name in s.ordering))

    @property
    def _status(self) -> str:
        return (self.verdict or "remark") + " (numerical)" * (self.evidence == "numerical")

    def summary_lines(self) -> list[Words]:
        return self._summary()

    def _summary(self) -> list[Words]:
        lines: list[Words] = [(f"{self.id}: {self._status}. {self.statement}",)]
        for statement in self.printed if self else [self._deciding] * bool(self.printed):
            assert statement is not None
            lines += [("  ", *line) for line in statement.summary_lines()]
        if self.difference is not None:
            lines.append(words("    The left side less the right side is {}.", self.difference))
        if (better := self.correction) is not None:
            lines.append((f"  Correction ({better._status}): {better.statement}",))
        return lines

    @property
    def _versions(self) -> list[Claim]:
        return [self] if self.correction is None else [self, self.correction]

    @property
    def _erratum(self) -> str:
        heading = self.id + f" ({self.place})" * bool(self.place)
        better = "" if self.correction is None else f" Correction: {self.correction.statement}"
        return f"{heading}. As printed: {self.statement}{better}"

    def _narrate(
        self, recorder: Recorder, opening: str, systems: dict[Model, int], said: _Said
    ) -> None:
        """The words and each statement. A system that is not yet among `systems` is displayed."""
        recorder.order_by(*self.ordering)
        recorder.say("{}{}", opening, self.statement)
        for statement in self.printed:
            recorder.paragraph()
            if (model := statement._scope.notation.model) not in systems:
                systems[model] = len(systems) + 1
                rates = map(Formula, map(Prime, model.states), model.field)
                recorder.say("System {} is", systems[model], show=list(rates))
                if model.assumptions:
                    recorder.say("with {}.", listing(model.assumptions))
            elif model != said.model:
                recorder.say("This is about system {}.", systems[model])
            said.model = model
            if notation := [
                pair for pair in statement._definitions() if pair not in said.notation.items()
            ]:
                said.notation.update(notation)
                recorder.say("Put", show=[Formula(sp.Symbol(n), shown(e)) for n, e in notation])
            statement._narrate(recorder)

    def _tell_all(self, recorder: Recorder, systems: dict[Model, int], told: set[Result]) -> None:
        """The claim, and then the results that it rests on, unless they were `told` before."""
        recorder.lemma(", ".join(filter(None, (self.id, self.place))) + f": {self._status}")
        said = _Said()
        self._narrate(recorder, "", systems, said)
        if self.correction is not None:
            recorder.paragraph()
            opening = f"Correction{f' ({self.label})' * bool(self.label)}. "
            self.correction._narrate(recorder, opening, systems, said)
        if self.note:
            recorder.paragraph()
            recorder.say("{}", self.note)
        for statement in (s for version in self._versions for s in version.printed):
            for result in (r for r in statement._support if r not in told):
                told.add(result)
                number = systems[statement._scope.notation.model]
                recorder.text()
                recorder.paragraph()
                recorder.say("Claim {} rests on this result about system {}.", self.id, number)
                recorder.include(result.derivation)

    def _explain(self, recorder: Recorder) -> None:
        self._tell_all(recorder, {}, set())
