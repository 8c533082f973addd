"""When every solution with diffusion becomes uniform, whatever the coefficients and the habitat."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.analysis.diffusion.comparison import Squeeze, Starvation, smallest_height
from predprey.analysis.diffusion.energy import Convex, Tame, convex_candidates
from predprey.analysis.dynamics import bounds
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.dynamics.theorems import Theorem
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.analysis.equilibria.survey import equilibria
from predprey.derivation import Recorder, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.diffusion import turing
from predprey.exposition.notation import equal
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.progress import working
from predprey.result import Result
from predprey.runtime import efforts
from predprey.semialgebraic.conditions import NEVER, Condition
from predprey.semialgebraic.quantifiers import any_of
from predprey.semialgebraic.search import find, simplest_point

_THEOREMS = {
    "rectangle": ("Invariant rectangles", "large rectangles are invariant"),
    "upper_and_lower": (
        "Upper and lower solutions",
        "all positive solutions tend to one uniform equilibrium, the positive one if there is one",
    ),
    "lyapunov": (
        "A Lyapunov functional",
        "all positive solutions tend to the uniform positive equilibrium",
    ),
    "extinction": ("Extinction in space", "the second species dies out in all positive solutions"),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HomogeneousStability(Result):
    """Theorems on the model with any diffusion, in any bounded habitat with no flux.

    `upper_and_lower`, `lyapunov` and `extinction` each prove that all positive solutions converge
    to one uniform state. `verdict` and `condition` are those of the three together.
    """

    rectangle: Theorem
    upper_and_lower: Theorem
    lyapunov: Theorem
    extinction: Theorem
    _condition: Condition = NEVER

    @property
    def _setting(self) -> ProofContext:
        return self.rectangle._setting

    @property
    def _proofs(self) -> tuple[Theorem, ...]:
        return self.upper_and_lower, self.lyapunov, self.extinction

    @property
    def verdict(self) -> str:
        """`"holds"` if convergence is proved for all admissible parameters, or `"undecided"`."""
        return "holds" if self._condition.always else "undecided"

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    @property
    def reason(self) -> str | None:
        if self:
            return None
        found = "was not proved" if self._condition == NEVER else "was proved under conditions only"
        return self._reason or f"convergence {found}"

    @property
    def condition(self) -> sp.Basic:
        """The parameters for which convergence is proved. Elsewhere it is undecided."""
        return self._condition.to_sympy(self._setting.ring)

    @cached_property
    def witness(self) -> Mapping[str, sp.Expr] | None:
        """Values that meet the `condition`."""
        for clause in self._condition:
            region = self._setting.admissible.where(*clause)
            with suppress(Undecided):
                if point := find(region):
                    return self._setting.system.values(simplest_point(region, point))
        return None

    @cached_property
    def equilibrium(self) -> Equilibrium | None:
        """At fixed parameters, the limit: the one that no absent species can invade."""
        if not (self and self._setting.system.fixed):
            return None
        found = [e for e in equilibria(self._setting.model) if e.curve is None]
        limits = [e for e in found if e.positive] or [e for e in found if e.stable]
        return limits[0] if len(limits) == 1 else None

    def _explain(self, recorder: Recorder) -> None:
        turing.setting(recorder, self._setting.model)
        recorder.say(
            "The habitat is any bounded, connected domain with a smooth boundary, and the "
            "coefficients are any positive numbers. Convergence is uniform in space."
        )
        told: dict[Hypothesis, str] = {}
        for theorem in (self.rectangle, *self._proofs):
            theorem.tell(recorder, told)
        if not self:
            scope = (
                "Outside these conditions convergence" if self._condition.clauses else "Convergence"
            )
            recorder.text()
            recorder.paragraph()
            recorder.say("{} to a uniform state is undecided.", scope)

    def _summary(self) -> list[Words]:
        theorems = (self.rectangle, *self._proofs)
        lines = [
            (f"{theorem._title}. " * (not k), *line)
            for theorem in theorems
            if theorem._condition != NEVER
            for k, line in enumerate(theorem._summary())
        ]
        missing = [t._title[0].lower() + t._title[1:] for t in theorems if t._condition == NEVER]
        return lines + [words("Not found: {}", listing(missing))] * bool(missing and not self)


def _first(setting: ProofContext, candidates: Iterable[Hypothesis]) -> Any:
    """The first that holds for all parameters, or else for some."""
    partial = None
    for candidate in candidates:
        condition = setting.condition(candidate)
        if condition.always:
            return candidate
        partial = partial or (candidate if condition != NEVER else None)
    return partial


def _theorem(
    setting: ProofContext, key: str, *hypotheses: Hypothesis, statement: Words = (), **named: Any
) -> Theorem:
    title, general = _THEOREMS[key]
    return Theorem(
        _setting=setting,
        _title=title,
        _statement=statement or (general,),
        hypotheses=hypotheses,
        _condition=setting.together(*hypotheses) if hypotheses else NEVER,
        **named,
    )


def _rectangle(setting: ProofContext, bound: bounds.Comparison) -> Theorem:
    (x, y), level = setting.states, bound.ceiling.level
    height = smallest_height(setting, bound.curve, level)
    return _theorem(
        setting,
        "rectangle",
        bounds.Quadrant(),
        bound,
        statement=words(
            "no solution leaves a rectangle with a corner at the origin that reaches at least to "
            "{}, and whose top lies nowhere below {}",
            equal(x, level),
            equal(y, bound.curve),
        ),
        _conclusion=(
            "So the field points outwards across no side. By the theorem of Chueh, Conley and "
            "Smoller that is enough for a rectangle, whatever the diffusion."
        ),
        region=None if height is None else sp.And(x >= 0, y >= 0, x <= level, y <= height),
    )


def _theorems(setting: ProofContext) -> Iterator[tuple[str, Theorem]]:
    if setting.condition(bounds.Quadrant()) == NEVER:
        return
    comparisons = (b for b in bounds.bounds(setting) if isinstance(b, bounds.Comparison))
    if bound := _first(setting, comparisons):
        yield "rectangle", _rectangle(setting, bound)
    if squeeze := _first(setting, (Squeeze(k, side) for side in (1, -1) for k in (0, 1))):
        yield "upper_and_lower", _theorem(setting, "upper_and_lower", squeeze)
    if starvation := _first(setting, map(Starvation, bounds.ceilings(setting))):
        limit = sp.Tuple(starvation.ceiling.level, 0)
        statement = words("all positive solutions tend to the uniform state {}", limit)
        yield "extinction", _theorem(setting, "extinction", starvation, statement=statement)
    tame = _first(setting, map(Tame, (0, 1)))
    convex: Convex | None = tame and _first(setting, convex_candidates(setting))
    if convex:
        conclusion = (
            "As the function is a sum of convex functions of one state each, diffusion only lowers "
            "its integral over the habitat. That bounds the total populations, and LaSalle's "
            "principle leaves only the equilibrium as a limit."
        )
        named = {"function": convex.function(setting), "_conclusion": conclusion}
        yield "lyapunov", _theorem(setting, "lyapunov", bounds.Quadrant(), tame, convex, **named)


def homogeneous_stability(model: Model, *, timeout: float | None = None) -> HomogeneousStability:
    """Search for proofs that no diffusion gives a pattern, even from a large disturbance.

    A search that fails leaves its theorem `"undecided"`, never `"false"`.

    >>> from predprey import Model
    >>> found = homogeneous_stability(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"}))
    >>> found.lyapunov.condition, found.extinction.condition
    (c < 1, c > 1)
    """
    planar_system(model, "homogeneous_stability")
    setting, reason = (
        ProofContext(model, efforts.SPATIAL_HYPOTHESIS if timeout is None else timeout / 3),
        None,
    )
    found: dict[str, Theorem] = {}
    try:
        with working("Homogeneous stability", timeout):
            found.update(_theorems(setting))
    except Undecided as error:
        reason = error.reason
    proved = [theorem._condition for key, theorem in found.items() if key != "rectangle"]
    theorems: dict[str, Any] = {key: _theorem(setting, key, _reason=reason) for key in _THEOREMS}
    theorems.update(found)
    return HomogeneousStability(
        **theorems, _condition=any_of(setting.admissible, proved), _reason=reason
    ).stamped(timeout)
