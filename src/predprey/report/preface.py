"""A model as it was understood, at the head of the sections that are about it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from predprey.derivation import Formula, Prime, Recorder, Table, Words, listing, words
from predprey.expression import to_sympy
from predprey.model import Model
from predprey.parsing import parse_condition
from predprey.result import Result

_EXACT = (
    "All statements are exact, unless they are called numerical. A sign that is not evident from a "
    "factored formula was decided by a decision procedure for the real numbers, and what was left "
    "undecided is said to be so."
)
_NUMERICAL = "The equations are not rational, so the results below are numerical and not proofs."


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Preface(Result):
    """A model, after an `opening` that says where it comes from."""

    model: Model
    opening: Words = ("We study the system",)
    first: bool = True
    exact: bool = True

    def _explain(self, recorder: Recorder) -> None:
        model = self.model
        recorder.order_by(*model.states)
        rates = zip(model.states, model.field, strict=True)
        recorder.say("{}", self.opening, show=[Formula(Prime(x), rate) for x, rate in rates])
        if not self.first:
            return
        region = model._region_name
        poles = any(
            p.exp.is_negative and p.base.has(*model.states) for p in model.field.atoms(sp.Pow)
        )
        recorder.say("on the {}{}.", region, ", less any point where it is undefined" * poles)
        if model.parameters:
            signed = (
                words(", except that {} may have either sign", listing(model.real))
                if model.real
                else ""
            )
            assumed = (
                words(", and we assume {}", listing(model.assumptions)) if model.assumptions else ""
            )
            recorder.say(
                "The parameters are positive{}{}. Such values are called admissible.",
                signed,
                assumed,
            )
        self._describe(recorder)
        recorder.say("{}", _EXACT if self.exact else _NUMERICAL)

    def _describe(self, recorder: Recorder) -> None:
        about = self.model.description
        if about is None:
            return
        used = [s for s in (*self.model.states, *self.model.parameters) if s.name in about.meanings]
        rows = tuple(((s,), (about.meanings[s.name],)) for s in used)
        if rows or about.citation:
            recorder.say(
                "The notation {}.",
                f"follows {about.citation}" if about.citation else "is as follows",
                table=Table((("symbol",), ("meaning",)), rows) if rows else None,
            )
        if not about.meaningful_domain:
            return
        domain = to_sympy(parse_condition(about.meaningful_domain, "the meaningful domain"))
        if domain.free_symbols <= set(used):
            recorder.say(
                "The model has a biological meaning where {}.",
                listing(sorted(sp.And.make_args(domain), key=str)),
            )

    def _summary(self) -> list[Words]:
        lines: list[Words] = [(line,) for line in repr(self.model).splitlines()]
        return [self.opening] * (len(self.opening) > 1) + lines
