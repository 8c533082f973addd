"""All the global theorems about a model, and how they are told together."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.analysis.dynamics import structure
from predprey.analysis.dynamics.boundary import Unreached
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.dynamics.theorems import Theorem
from predprey.derivation import Formula, Label, Recorder, Table, Words, listing, words
from predprey.exposition.notation import Abbreviations, readable
from predprey.result import Result
from predprey.semialgebraic.conditions import NEVER


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GlobalDynamics(Result):
    """What was proved about all orbits. Each member is a `Theorem`, or holds some.

    `extinction` has the equilibria on the axes that attract the open quadrant. `connections` has,
    for those equilibria, the theorems that no orbit of the open quadrant ends or begins there.
    `kolmogorov` and `gause` map each classical sign condition to its theorem, and are empty for a
    model of another form.
    """

    bounded: Theorem
    permanent: Theorem
    no_cycles: Theorem
    globally_stable: Theorem
    cycle: Theorem
    first_integral: Theorem
    lyapunov: Theorem
    invariant_regions: tuple[Theorem, ...] = ()
    extinction: tuple[Theorem, ...] = ()
    connections: tuple[Theorem, ...] = ()
    kolmogorov: Mapping[str, Theorem] = field(default_factory=dict)
    gause: Mapping[str, Theorem] = field(default_factory=dict)

    @property
    def _theorems(self) -> list[Theorem]:
        found = [
            *self.invariant_regions,
            self.bounded,
            *self.connections,
            self.permanent,
            self.first_integral,
        ]
        found += [self.no_cycles, self.lyapunov, self.globally_stable, *self.extinction, self.cycle]
        return [t for t in dict.fromkeys(found) if t._condition != NEVER]

    @property
    def _open(self) -> list[str]:
        main = (self.bounded, self.permanent, self.no_cycles, self.globally_stable)
        return [t._title.lower() for t in main if t._condition == NEVER]

    def _explain(self, recorder: Recorder) -> None:
        told: dict[Hypothesis, str] = {}
        self._tell_regions(recorder, told)
        for theorem in self._theorems:
            if theorem not in (*self.invariant_regions, *self.connections):
                theorem.tell(recorder, told)
        self._tell_connections(recorder)
        self._tell_forms(recorder)
        if self._open:
            recorder.text()
            recorder.paragraph()
            recorder.say(
                "No proof was found of {}, which does not show that {} false.",
                listing(self._open, "or"),
                "any is" if self._open[1:] else "it is",
            )

    def _tell_forms(self, recorder: Recorder) -> None:
        setting = self.bounded._setting
        x, y = map(setting.show, setting.validity.own_states)
        if self.kolmogorov:
            opening = words("The growth rates per head of {} and {}{} are", x, y, setting.timing)
            form = structure.kolmogorov_form(setting)
            _tell_form(recorder, setting, opening, form, "Kolmogorov", self.kolmogorov)
        if self.gause:
            g, p, q = map(_function, "gpq")
            opening = words("Their rates are {} and {}, with", x * g - y * p, y * q)
            form = structure.gause_form(setting)
            _tell_form(recorder, setting, opening, form, "Gause", self.gause)

    def _tell_regions(self, recorder: Recorder, told: dict[Hypothesis, str]) -> None:
        if not self.invariant_regions:
            return
        recorder.order_by(*self.bounded._setting.states)
        recorder.lemma("Invariant regions", theorem=True)
        table = Table((("region",),), tuple(((t.region,),) for t in self.invariant_regions))
        recorder.say("No orbit of the domain leaves any of these regions.", table=table)
        recorder.proof()
        setting = self.bounded._setting
        regions = [theorem.hypotheses[0] for theorem in self.invariant_regions]
        premises = dict.fromkeys(h for region in regions for h in region.premises(setting))
        for hypothesis in (*regions, *premises):
            hypothesis.tell(recorder, setting)
        told.update(dict.fromkeys(premises, "the invariant regions"))
        recorder.say("By Nagumo's theorem that is enough.")

    def _tell_connections(self, recorder: Recorder) -> None:
        if not self.connections:
            return
        short = Abbreviations(self.bounded._setting.ring)
        rows = tuple(
            (
                (sp.Tuple(*map(readable, h.point)),),
                ("ends there" if h.direction < 0 else "begins there",),
                short.condition(t._condition),
            )
            for t in self.connections
            for h in t.hypotheses
            if isinstance(h, Unreached)
        )
        recorder.lemma("Connections that cannot exist", theorem=True)
        recorder.say(
            "In these cases no orbit of the open quadrant, and so no loop or saddle connection "
            "there, has the given end on the axes.",
            table=Table((("point",), ("no orbit",), ("when",)), rows),
        )
        short.define(recorder)
        recorder.proof()
        recorder.say(
            "By the eigenvalues at each point, or by a blow-up where one is zero, any orbit of "
            "the quadrant with such an end lies on an invariant axis, which no other orbit can "
            "join."
        )

    def _summary(self) -> list[Words]:
        lines = [words("Invariant: {}", t.region) for t in self.invariant_regions]
        lines += [
            line
            for t in self._theorems
            if t not in (*self.invariant_regions, *self.connections)
            for line in t._summary()
        ]
        return lines + [words("Not shown: {}", listing(self._open))] * bool(self._open)


def _function(text: str) -> Label:
    """The classical letters, in a face that tells them from parameters of the same names."""
    return Label(re.sub("[SWKgpq]", r"\\mathsf{\g<0>}", text).replace("<=", r"\leq"))


def _tell_form(
    recorder: Recorder,
    setting: ProofContext,
    opening: Words,
    functions: Mapping[str, Frac],
    author: str,
    conditions: Mapping[str, Theorem],
) -> None:
    recorder.text()
    recorder.paragraph()
    definitions = [Formula(_function(name), setting.show(f)) for name, f in functions.items()]
    recorder.say("{}", opening, show=definitions)
    short = Abbreviations(setting.ring)
    rows = tuple(
        (
            (_function(key),),
            ("not shown",) if t._condition == NEVER else short.condition(t._condition),
        )
        for key, t in conditions.items()
    )
    notation: Words = ()
    if author == "Kolmogorov":
        notation = words(
            ", where {} and {} stand for the first and the second state, and {} is the first's "
            "ceiling",
            *map(_function, "xyK"),
        )
    recorder.say(
        "The conditions of {} hold as follows{}.",
        author,
        notation,
        table=Table((("condition",), ("holds",)), rows),
    )
    short.define(recorder)
