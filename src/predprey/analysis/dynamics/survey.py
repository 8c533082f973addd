"""The search for global theorems."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.algebra.budget import time_limit
from predprey.algebra.conditions import NEVER
from predprey.analysis.dynamics import bounds, functions, structure
from predprey.analysis.dynamics.boundary import Count, Repelling, Unreached, rests
from predprey.analysis.dynamics.setting import AnyOf, Hypothesis, Setting
from predprey.analysis.dynamics.theorems import Theorem
from predprey.analysis.equilibria import equilibria
from predprey.analysis.equilibrium import Equilibrium
from predprey.analysis.lemmas.notation import Abbreviations, readable
from predprey.derivation import Recorder, Table, Words, listing, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.result import Result

_PATIENCE = 15.0  # seconds for one hypothesis, when no timeout is given
_STATEMENTS = {
    "bounded": (
        "Boundedness",
        "every orbit of the open quadrant is bounded, and ends in one and the same bounded set",
    ),
    "permanent": (
        "Permanence",
        "the system is permanent: all orbits of the open quadrant end in one compact part of it",
    ),
    "no_cycles": ("Absence of cycles", "there is no periodic orbit in the open domain"),
    "globally_stable": (
        "Global stability",
        "the positive equilibrium is stable and attracts the whole open quadrant",
    ),
    "cycle": ("Existence of a cycle", "a periodic orbit surrounds the positive equilibrium"),
    "first_integral": (
        "A first integral",
        "the field has a first integral, so no periodic orbit is isolated and each linear "
        "centre is a centre",
    ),
    "lyapunov": (
        "A Lyapunov function",
        "there is a function that falls along the orbits of the open quadrant",
    ),
}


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
        self._tell_regions(recorder)
        for theorem in self._theorems:
            if theorem not in (*self.invariant_regions, *self.connections):
                theorem.tell(recorder, told)
        self._tell_connections(recorder)
        forms = {
            "Kolmogorov": (
                self.kolmogorov,
                "With the growth rates per head of the prey and the predator called S and W, "
                "and the prey's ceiling K",
            ),
            "Gause": (
                self.gause,
                "With the prey's growth per head called g, the functional response p and the "
                "predator's growth per head q",
            ),
        }
        for name, (conditions, opening) in forms.items():
            if conditions:
                short = Abbreviations(self.bounded._setting.ring)
                rows = tuple(
                    (
                        (key,),
                        ("not shown",) if t._condition == NEVER else short.condition(t._condition),
                    )
                    for key, t in conditions.items()
                )
                recorder.text()
                recorder.paragraph()
                recorder.say(
                    "{}, the conditions of {} hold as follows.",
                    opening,
                    name,
                    table=Table((("condition",), ("holds",)), rows),
                )
                short.define(recorder)
        if self._open:
            recorder.text()
            recorder.paragraph()
            recorder.say(
                "No proof was found of {}, which does not show that {} false.",
                listing(self._open, "or"),
                "any is" if self._open[1:] else "it is",
            )

    def _tell_regions(self, recorder: Recorder) -> None:
        if not self.invariant_regions:
            return
        recorder.order_by(*self.bounded._setting.states)
        recorder.lemma("Invariant regions", theorem=True)
        table = Table((("region",),), tuple(((t.region,),) for t in self.invariant_regions))
        recorder.say("No orbit of the domain leaves any of these regions.", table=table)
        recorder.proof()
        for theorem in self.invariant_regions:
            theorem._hypotheses[0].tell(recorder, theorem._setting)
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
            for h in t._hypotheses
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


class _Search:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        return list(equilibria(self.setting.model))

    def at(self, point: tuple[sp.Expr, ...]) -> Equilibrium | None:
        """The equilibrium at a point of the axes; None at a pole."""
        return next((e for e in self.equilibria if e.point == point and e.curve is None), None)

    def theorem(
        self,
        title: str,
        statement: Words,
        *hypotheses: Hypothesis,
        conclusion: str = "",
        **named: Any,
    ) -> Theorem:
        return Theorem(
            _setting=self.setting,
            _title=title,
            _statement=statement,
            _hypotheses=hypotheses,
            _conclusion=conclusion,
            _condition=self.setting.together(*hypotheses),
            **named,
        )

    def main(self, key: str, *hypotheses: Hypothesis, **options: Any) -> Theorem:
        return self.theorem(_STATEMENTS[key][0], (_STATEMENTS[key][1],), *hypotheses, **options)

    def best(self, candidates: Iterable[Hypothesis]) -> Hypothesis:
        """Those that each add parameters, up to the first that holds for all."""
        setting, kept = self.setting, list[Hypothesis]()
        for candidate in candidates:
            condition = setting.condition(candidate)
            if condition.always:
                return candidate
            fresh = (
                p for p in setting.samples if not any(setting.condition(k).holds(p) for k in kept)
            )
            if condition != NEVER and (not kept or any(map(condition.holds, fresh))):
                kept.append(candidate)
        return kept[0] if len(kept) == 1 else AnyOf(tuple(kept))

    def regions(self, bound: Hypothesis) -> Iterator[Theorem]:
        setting = self.setting
        x, y = setting.states
        for k, state in enumerate(setting.states):
            if (
                not setting.polynomial.numerators[k].subs({k: 0})
                and setting.ring.gens[k] not in setting.system.excluded
            ):
                yield self.invariant(sp.Eq(state, 0), state, -state)
        if not setting.system.bounded:
            return
        yield self.invariant(sp.And(x >= 0, y >= 0))
        for ceiling in bounds.ceilings(setting):
            yield self.invariant(sp.And(x >= 0, y >= 0, x <= ceiling.level), ceiling.level - x)
        if isinstance(bound, bounds.Comparison) and (top := bound.top(setting)) is not None:
            yield self.invariant(
                sp.And(x >= 0, y >= 0, x <= bound.ceiling.level, y <= top),
                bound.ceiling.level - x,
                top - y,
            )
        if isinstance(bound, bounds.Total) and (level := bound.level(setting)) is not None:
            total = x + bound.weight * y
            yield self.invariant(sp.And(x >= 0, y >= 0, sp.Le(total, level)), level - total)

    def invariant(self, region: sp.Basic, *walls: sp.Expr) -> Theorem:
        statement = words("the part of the domain where {} is forward invariant", region)
        return self.theorem(
            "An invariant region", statement, bounds.Invariant(walls), region=region
        )

    def run(self) -> Iterator[tuple[str, Any]]:
        setting, quadrant = self.setting, bounds.Quadrant()
        inside = setting.condition(quadrant) != NEVER
        bound = self.best(bounds.bounds(setting) if inside else ())
        yield "invariant_regions", tuple(filter(None, self.regions(bound)))
        yield "bounded", self.main("bounded", quadrant, bound)
        integral = self.best(functions.first_integrals(setting))
        yield (
            "first_integral",
            self.main("first_integral", integral, function=getattr(integral, "function", None)),
        )
        lyapunov = self.best(functions.lyapunov_candidates(setting))
        function = lyapunov.function(setting) if isinstance(lyapunov, functions.Lyapunov) else None
        yield "lyapunov", self.main("lyapunov", lyapunov, function=function)
        no_loops = self.best([*functions.dulac_candidates(setting), lyapunov])
        no_cycles = no_loops
        if setting.whole and not setting.condition(no_loops).always:
            options = (no_loops, Count(0))
            no_cycles = AnyOf(tuple(h for h in options if setting.condition(h) != NEVER))
        yield (
            "no_cycles",
            self.main(
                "no_cycles",
                no_cycles,
                function=getattr(no_loops, "function", None)
                if isinstance(no_loops, functions.Dulac)
                else None,
                conclusion="A periodic orbit would surround an equilibrium."
                * (Count(0) in getattr(no_cycles, "options", ())),
            ),
        )
        for key, conditions in (("kolmogorov", structure.kolmogorov), ("gause", structure.gause)):
            yield (
                key,
                {
                    name: self.theorem(key.title(), (name,), h)
                    for name, h in conditions(setting).items()
                },
            )
        if inside:
            yield from self._from_the_boundary((quadrant, bound), no_loops)

    def _from_the_boundary(
        self, trapped: tuple[Hypothesis, ...], no_loops: Hypothesis
    ) -> Iterator[tuple[str, Any]]:
        points = list(dict.fromkeys(rest.point for rest in rests(self.setting) if rest.local))
        shown = {point: sp.Tuple(*map(readable, point)) for point in points}
        connections = (
            self.theorem(
                "Connections",
                words(
                    "no orbit of the open quadrant {} {}, so no loop or connection there {} at it",
                    verb,
                    shown[point],
                    end,
                ),
                trapped[0],
                Unreached(point, direction),
                equilibrium=self.at(point),
            )
            for point in points
            for direction, verb, end in ((-1, "tends to", "ends"), (1, "comes from", "begins"))
        )
        yield "connections", tuple(t for t in connections if t._condition != NEVER)
        persistent = (*trapped, Repelling())
        yield (
            "permanent",
            self.main(
                "permanent",
                *persistent,
                conclusion=(
                    "So no limit set meets the axes, and by the theorem of Butler, Freedman and "
                    "Waltman the distance is uniform."
                ),
            ),
        )
        sinks = (
            self.theorem(
                "Extinction",
                words("the point {} attracts the whole open quadrant", shown[point]),
                *trapped,
                Repelling(point),
                Count(0),
                conclusion=(
                    "With no equilibrium inside there is no periodic orbit, so by the "
                    "Poincaré–Bendixson theorem every limit set holds a point of rest, which "
                    "can only be this one."
                ),
                equilibrium=self.at(point),
            )
            for point in points
        )
        extinction = tuple(t for t in sinks if t._condition != NEVER)
        yield "extinction", extinction
        stable = self.main(
            "globally_stable",
            *persistent,
            no_loops,
            Count(1),
            conclusion=(
                "By the Poincaré–Bendixson theorem every limit set is that equilibrium. It is "
                "stable, since otherwise an orbit would leave it and return, making a loop."
            ),
        )
        if stable._condition != NEVER:
            positive = [e for e in self.equilibria if e.positive and e.curve is None]
            stable = replace(stable, equilibrium=positive[0] if len(positive) == 1 else None)
        yield (
            "globally_stable",
            stable
            if stable._condition != NEVER
            else next((t for t in extinction if t.equilibrium is not None), stable),
        )
        yield (
            "cycle",
            self.main(
                "cycle",
                *persistent,
                Count(1, sources=True),
                conclusion=(
                    "In a permanent system a single equilibrium has index 1, so with that trace "
                    "it is a source. "
                    "A source lies in no other orbit's limit set, so by the Poincaré–Bendixson "
                    "theorem those limit sets are periodic orbits."
                ),
            ),
        )


def global_dynamics(model: Model, *, timeout: float | None = None) -> GlobalDynamics:
    """Search for proofs of boundedness, permanence, the absence or existence of cycles, and more.

    A search that fails leaves its theorem `"undecided"`, never `"false"`.

    >>> from predprey import Model
    >>> found = global_dynamics(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"}))
    >>> found.no_cycles.verdict, found.globally_stable.condition
    ('holds', c < 1)
    """
    setting, reason = Setting(model, _PATIENCE if timeout is None else timeout / 3), None
    found: dict[str, Any] = {}
    try:
        with time_limit(timeout):
            found.update(_Search(setting).run())
    except Undecided as error:
        reason = str(error)
    for key, (title, statement) in _STATEMENTS.items():
        found.setdefault(
            key, Theorem(_setting=setting, _title=title, _statement=(statement,), _reason=reason)
        )
    return GlobalDynamics(**found, _reason=reason)
