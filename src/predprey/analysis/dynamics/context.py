"""A model as the global arguments see it, and the form that every hypothesis takes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, plane_terms
from predprey.algebra.presentation import factored
from predprey.analysis.equilibria.families import Decomposition, interior_families
from predprey.analysis.transforms.validity import Validity
from predprey.derivation import Recorder, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.model.domain import on_face
from predprey.model.requirements import planar_system
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort_limit
from predprey.semialgebraic.charts import Chart
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition
from predprey.semialgebraic.quantifiers import all_of, any_of, everywhere, when
from predprey.semialgebraic.regions import NULL
from predprey.semialgebraic.search import Point, is_empty, samples
from predprey.syntax import expression as ex


@dataclass(frozen=True)
class Hypothesis:
    """One checkable step of a global argument. Its fields are all that checking it needs."""

    guess: ClassVar[bool] = False  # whether it is one of several tries, and so worth less time

    def derive(self, setting: ProofContext) -> Condition:
        """A condition on the parameters under which it holds."""
        raise NotImplementedError

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        raise NotImplementedError

    def premises(self, setting: ProofContext) -> tuple[Hypothesis, ...]:
        """The hypotheses that `derive` consults, and that a proof tells apart."""
        return ()

    @property
    def parts(self) -> tuple[Hypothesis, ...]:
        """The hypotheses that a proof tells one by one."""
        return (self,)


@dataclass(frozen=True)
class AnyOf(Hypothesis):
    """At least one of the `options` holds."""

    options: tuple[Hypothesis, ...]

    def derive(self, setting: ProofContext) -> Condition:
        return any_of(setting.admissible, map(setting.condition, self.options))

    @property
    def parts(self) -> tuple[Hypothesis, ...]:
        return tuple(part for option in self.options for part in option.parts)


class ProofContext:
    """The forms of a model's field, and the conditions that have been derived so far."""

    def __init__(self, model: Model, patience: float | None = None) -> None:
        """A hypothesis is passed over after `patience` seconds, and a guess sooner."""
        self._patience = patience
        self.model = model
        self.system = planar_system(model, "global_dynamics")
        self.ring, self.admissible = self.system.ring, self.system.admissible
        self.validity = Validity(model, self.system)
        self.states = self.ring.symbols[:2]
        self._conditions: dict[Hypothesis, Condition] = {}

    @property
    def timing(self) -> Words:
        """Words that name the user's time, where the model's is another."""
        factor = self.validity.time_factor
        if factor.is_one():
            return ()
        return words(" (in the original time, with the field divided by {})", self.show(factor))

    @cached_property
    def whole(self) -> bool:
        """Whether the field is defined on the whole open quadrant or plane."""
        return all(map(self.never_zero, self.system.excluded))

    @cached_property
    def inside(self) -> Decomposition:
        return interior_families(self.system, disjoint=True)

    @cached_property
    def samples(self) -> list[Point]:
        """Some admissible parameters, which only ever rank candidates."""
        found = samples(Chart({}, self.admissible), 200, also=self.system.parameters)
        return list(found)[::8][:20]

    def never_zero(self, p: Poly) -> bool:
        return is_empty(
            self.admissible.with_positive(self.system.bounded).where((p, NULL)),
            efforts.SIDE_CONDITION,
        )

    def holds_axis(self, k: int) -> bool:
        """Whether, for all parameters, the axis of a state is no line of poles."""
        poles = self.validity.poles
        return all(self.not_identically_zero(on_face(f, (k,))).always for f in poles)

    def sign(self, value: Poly | Frac, *, strict: bool, within: Any = None) -> Condition:
        """A condition for a value to be positive, or not negative, on the open domain."""
        p = value.signed if isinstance(value, Frac) else value
        return everywhere(self.admissible, self.system.bounded, p, strict=strict, within=within)

    def condition(self, hypothesis: Hypothesis) -> Condition:
        if hypothesis not in self._conditions:
            try:
                with effort_limit(self._patience and self._patience / (1 + 4 * hypothesis.guess)):
                    self._conditions[hypothesis] = hypothesis.derive(self)
            except (Undecided, ZeroDivisionError):  # the latter where it has a pole on an axis
                check_time()
                self._conditions[hypothesis] = NEVER
        return self._conditions[hypothesis]

    def together(self, *hypotheses: Hypothesis) -> Condition:
        return all_of(self.admissible, map(self.condition, hypotheses))

    def read(self, e: sp.Expr) -> Frac:
        return self.model.translator.rational(ex.from_value(sp.sympify(e, strict=True)))

    def show(self, value: Any) -> sp.Expr:
        return factored(self.ring, value)

    def not_identically_zero(self, p: Poly) -> Condition:
        terms = plane_terms(p).values()
        if any(map(self.admissible.nonzero, terms)):
            return ALWAYS
        return when(self.admissible, lambda oracle: oracle.first_nonzero(list(terms)) is not None)
