"""A global statement, the condition under which it was proved, and its certificate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Literal, NamedTuple

import sympy as sp

from predprey.analysis.claims import language
from predprey.analysis.dynamics.boundary import Coordinates, EquilibriumCount
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.dynamics.functions import Dulac, Lyapunov
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.derivation import Recorder, VerificationError
from predprey.model import Model
from predprey.result import Result, explain
from predprey.semialgebraic.conditions import NEVER, Condition
from predprey.semialgebraic.quantifiers import implies


class GlobalClaim(StrEnum):
    """What a theorem says. Its `boundary_point`, `region` or `function` completes that."""

    INVARIANT_REGION = "invariant-region"
    BOUNDED = "boundedness"
    PERMANENT = "permanence"
    NO_CYCLES = "no-cycles"
    GLOBALLY_STABLE = "global-stability"
    EXTINCTION = "extinction"
    CYCLE = "cycle"
    NO_ORBIT_ENDS = "no-orbit-ends"
    NO_ORBIT_BEGINS = "no-orbit-begins"
    HAS_FIRST_INTEGRAL = "has-first-integral"
    HAS_LYAPUNOV_FUNCTION = "has-lyapunov-function"
    CONSERVED = "conserved"
    NEVER_RISES = "never-rises"
    KOLMOGOROV = "kolmogorov"
    GAUSE = "gause"
    # With diffusion:
    INVARIANT_RECTANGLES = "invariant-rectangles"
    UNIFORM_LIMIT = "uniform-limit"
    UNIFORM_COEXISTENCE = "uniform-coexistence"
    UNIFORM_EXTINCTION = "uniform-extinction"


# The method by which each claim follows from its hypotheses. The absence of cycles has several.
_RULES = {
    GlobalClaim.INVARIANT_REGION: "nagumo",
    GlobalClaim.BOUNDED: "differential-inequality",
    GlobalClaim.PERMANENT: "butler-mcgehee",
    GlobalClaim.GLOBALLY_STABLE: "poincare-bendixson",
    GlobalClaim.EXTINCTION: "poincare-bendixson",
    GlobalClaim.CYCLE: "poincare-bendixson",
    GlobalClaim.NO_ORBIT_ENDS: "invariant-axes",
    GlobalClaim.NO_ORBIT_BEGINS: "invariant-axes",
    GlobalClaim.HAS_FIRST_INTEGRAL: "first-integral",
    GlobalClaim.HAS_LYAPUNOV_FUNCTION: "lyapunov-function",
    GlobalClaim.CONSERVED: "first-integral",
    GlobalClaim.NEVER_RISES: "lyapunov-function",
    GlobalClaim.KOLMOGOROV: "sign-condition",
    GlobalClaim.GAUSE: "sign-condition",
    GlobalClaim.INVARIANT_RECTANGLES: "chueh-conley-smoller",
    GlobalClaim.UNIFORM_LIMIT: "upper-and-lower-solutions",
    GlobalClaim.UNIFORM_COEXISTENCE: "lasalle",
    GlobalClaim.UNIFORM_EXTINCTION: "comparison-principle",
}
_RULES_AGAINST_CYCLES = {
    Dulac: "bendixson-dulac",
    Lyapunov: "lyapunov-function",
    EquilibriumCount: "poincare-index",
}


@dataclass(frozen=True)
class Certificate:
    """What is needed to check a theorem again without searching for its proof.

    Attributes:
        model: The model in whose variables the theorem is stated.
        hypotheses: The steps of the proof, such as a Dulac function.
        condition: The condition on the parameters under which they all hold.
    """

    model: Model
    hypotheses: tuple[Hypothesis, ...]
    condition: sp.Basic
    # The condition as it was shown and as it was found, which may have no sympy reading.
    _known: tuple[sp.Basic, Condition]

    def verify(self) -> Literal[True]:
        """Check each hypothesis afresh from its own formulas. Nothing is searched for.

        Each inequality is decided again, and each identity is recomputed in plain sympy.

        Returns:
            True.

        Raises:
            VerificationError: A hypothesis was not confirmed under the `condition`.
        """
        context = ProofContext(self.model)
        condition = self._known[1]
        if self.condition != self._known[0]:
            options = language.alternatives(
                language.read_claim(self.model, self.condition, "the condition", {})
            )
            condition = Condition(
                tuple(
                    tuple(c for r in o for c in language.constraints(self.model, context.system, r))
                    for o in options
                )
            )
        recorder = Recorder()
        for hypothesis in self.hypotheses:
            if not implies(context.admissible, condition, context.condition(hypothesis)):
                raise VerificationError(f"{hypothesis} was not confirmed under {self.condition}.")
            for part in hypothesis.parts:
                explain(recorder, context.workings(part))
        return recorder.done().verify()


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Theorem(Result):
    """A statement about all orbits. It is true in `if` only when its `verdict` is `"holds"`.

    That needs all admissible parameters. To get `"holds"` on a range, use `model.assuming(...)`.

    Attributes:
        equilibrium: The equilibrium that the statement is about, if there is one.
        function: Its Dulac function, Lyapunov function or first integral, if one suffices.
        region: The region that is invariant, or that holds every limit set, if it has a formula.
        counterexample: Parameters at which a candidate of `certify` fails; otherwise None.
        point: The values of the states at which it then fails.
    """

    equilibrium: Equilibrium | None = None
    function: sp.Expr | None = None
    region: sp.Basic | None = None
    counterexample: Mapping[str, sp.Expr] | None = None
    point: tuple[sp.Expr, ...] | None = None
    hypotheses: tuple[Hypothesis, ...] = ()
    context: ProofContext
    claim: GlobalClaim
    boundary_point: Coordinates | None = None  # the point of the axes that the claim is about
    inequality: str | None = None  # which of Kolmogorov's or Gause's conditions it is
    is_candidate: bool = False  # whether the user proposed the function or the region
    proved: Condition = NEVER  # the `condition`, in the ring of the context

    @property
    def verdict(self) -> str:
        """`"holds"` or `"undecided"`. Only a candidate of `certify` can be `"false"`."""
        if self.counterexample is not None:
            return "false"
        return "holds" if self.proved.always else "undecided"

    @property
    def reason(self) -> str | None:
        if self.verdict != "undecided":
            return None
        found = (
            "no proof was found"
            if self.proved == NEVER
            else "it was proved under its condition only"
        )
        return self._reason or found

    @property
    def condition(self) -> sp.Basic:
        """The parameters for which the statement is proved. Elsewhere nothing is claimed."""
        return self.proved.to_sympy(self.context.ring)

    @property
    def certificate(self) -> Certificate | None:
        """What is needed to check the proof again; None if there is no proof."""
        if self.proved == NEVER:
            return None
        shown = self.condition
        return Certificate(self.context.model, self.hypotheses, shown, (shown, self.proved))

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    # The name of the method of proof; "cases" if different parameters need different methods.
    @property
    def rule(self) -> str:
        if self.claim != GlobalClaim.NO_CYCLES:
            return _RULES[self.claim]
        rules = {_RULES_AGAINST_CYCLES[type(part)] for h in self.hypotheses for part in h.parts}
        return rules.pop() if len(rules) == 1 else "cases"

    # The hypotheses in the order of the proof, each followed by those that it consults.
    @cached_property
    def steps(self) -> tuple[Hypothesis, ...]:
        parts = (part for whole in self.hypotheses for part in whole.parts)
        return tuple(dict.fromkeys(s for h in parts for s in (h, *h.premises(self.context))))

    def tell(self, recorder: Recorder, told: dict[Hypothesis, str]) -> None:
        """Record the theorem and its proof, as one of several that share hypotheses.

        Args:
            recorder: Collects the steps.
            told: For each hypothesis that was proved before, the name of the theorem in whose
                proof that was. These are only cited, and the others are added.
        """
        explain(recorder, CitingTheorem(self, told))


class CitingTheorem(NamedTuple):
    """A theorem that follows others, and the hypotheses whose proofs it may cite from them."""

    theorem: Theorem
    citations: dict[Hypothesis, str]
