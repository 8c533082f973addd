"""The search for global theorems."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.analysis.dynamics import bounds, functions, structure
from predprey.analysis.dynamics.boundary import Count, Repelling, Unreached, rests
from predprey.analysis.dynamics.context import AnyOf, Hypothesis, ProofContext
from predprey.analysis.dynamics.summary import GlobalDynamics
from predprey.analysis.dynamics.theorems import Theorem
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.analysis.equilibria.survey import equilibria
from predprey.analysis.transforms.powers import exact
from predprey.derivation import Words, words
from predprey.errors import Undecided
from predprey.exposition.notation import readable
from predprey.model import Model
from predprey.progress import working
from predprey.runtime import efforts
from predprey.semialgebraic.conditions import NEVER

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
        "centre of the open domain is a centre",
    ),
    "lyapunov": (
        "A Lyapunov function",
        "there is a function that falls along the orbits of the open quadrant",
    ),
}


class _TheoremSearch:
    def __init__(self, setting: ProofContext) -> None:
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
            hypotheses=hypotheses,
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
        x = setting.states[0]
        for k, state in enumerate(setting.states):
            if not setting.validity.polynomial.numerators[k].subs({k: 0}) and setting.holds_axis(k):
                yield self.invariant(sp.Eq(state, 0), state, -state)
        if not setting.system.bounded:
            return
        strips = ([(x, ceiling.level)] for ceiling in bounds.ceilings(setting))
        for walls in ([], *strips, *filter(None, [self.absorbing(bound)])):
            yield self.invariant(self.within(walls), *(top - value for value, top in walls))

    def absorbing(self, bound: Hypothesis) -> list[tuple[sp.Expr, sp.Expr]]:
        """Quantities and their ultimate bounds, where those have formulas."""
        x, y = self.setting.states
        if isinstance(bound, bounds.Comparison) and (top := bound.top(self.setting)) is not None:
            return [(x, bound.ceiling.level), (y, top)]
        if isinstance(bound, bounds.Total) and (level := bound.level(self.setting)) is not None:
            return [(x + bound.weight * y, level)]
        return []

    def within(self, walls: list[tuple[sp.Expr, sp.Expr]]) -> sp.Basic:
        return sp.And(*(x >= 0 for x in self.setting.states), *(sp.Le(*wall) for wall in walls))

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
        walls = self.absorbing(bound)
        yield (
            "bounded",
            self.main("bounded", quadrant, bound, region=self.within(walls) if walls else None),
        )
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


@exact()
def global_dynamics(model: Model, *, timeout: float | None = None) -> GlobalDynamics:
    """Search for proofs of boundedness, permanence, the absence or existence of cycles, and more.

    A search that fails leaves its theorem `"undecided"`, never `"false"`.

    >>> from predprey import Model
    >>> found = global_dynamics(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"}))
    >>> found.no_cycles.verdict, found.globally_stable.condition
    ('holds', c < 1)
    """
    setting, reason = (
        ProofContext(model, efforts.HYPOTHESIS if timeout is None else timeout / 3),
        None,
    )
    found: dict[str, Any] = {}
    try:
        with working("Global dynamics", timeout):
            found.update(_TheoremSearch(setting).run())
    except Undecided as error:
        reason = error.reason
    for key, (title, statement) in _STATEMENTS.items():
        found.setdefault(
            key, Theorem(_setting=setting, _title=title, _statement=(statement,), _reason=reason)
        )
    return GlobalDynamics(**found, _reason=reason)
