"""A model as it was understood, at the head of the sections that are about it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from predprey.analysis.transforms.outflow import crossed_outwards
from predprey.derivation import Formula, Prime, Recorder, Table, Words, listing, words
from predprey.model import Model
from predprey.result import Result
from predprey.syntax.expression import to_sympy
from predprey.syntax.parsing import parse_condition

_EXACT = (
    "All statements are exact, unless they are called numerical. A sign that is not evident from a "
    "factored formula was decided by a decision procedure for the real numbers, and what was left "
    "undecided is said to be so."
)
_NUMERICAL = "The equations are not rational, so the results below are numerical and not proofs."


def _left_out(model: Model) -> Words:
    """The part of the quadrant or plane that is not in the model's domain."""
    states, field = model.states, model.field
    curves = [f for f in map(to_sympy, model.definition.removed) if f.has(*states)]
    powers = (p for p in field.atoms(sp.Pow) if p.base.has(*states))
    plain_root = states if model.domain == "quadrant" else ()
    undefined = field.has(sp.log, sp.tan) or any(
        not p.exp.is_positive or not (p.exp.is_Integer or p.base in plain_root) for p in powers
    )
    parts = [sp.Eq(f, 0, evaluate=False) for f in curves]
    parts += ["it is undefined"] if undefined else []
    return words(", less any point where {}", listing(parts, "or")) if parts else ()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Preface(Result):
    """A model, after an `opening` that says where it comes from."""

    model: Model
    opening: Words = ("We study the system",)
    first: bool = True
    exact: bool = True

    @cached_property
    def _outflow(self) -> sp.Basic | None:
        """A face of the domain that orbits are seen to cross outwards."""
        state = crossed_outwards(self.model) if self.first else None
        return None if state is None else sp.Eq(state, 0)

    def _explain(self, recorder: Recorder) -> None:
        model = self.model
        recorder.order_by(*model.states)
        rates = zip(model.states, model.field, strict=True)
        recorder.say("{}", self.opening, show=[Formula(Prime(x), rate) for x, rate in rates])
        if not self.first:
            return
        region = model.region_name
        recorder.say("on the {}{}.", region, _left_out(model))
        if self._outflow is not None:
            recorder.say(
                "Only that part is studied, though orbits can leave it where {}.", self._outflow
            )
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
        if len(self.opening) > 1:
            lines.insert(0, self.opening)
        if self._outflow is not None:
            note = words(
                "Only the {} is studied, though orbits can leave it where {}. If the states are "
                'not populations, pass domain="plane", or --domain plane.',
                self.model.region_name,
                self._outflow,
            )
            lines.insert(0, note)
        return lines
