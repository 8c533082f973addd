"""Case distinctions made by running ordinary code with symbolic signs.

A computation asks a `NumericSigns` for the signs of its quantities. With numbers there is one
answer. With parameters, `explore` reruns the computation once for every combination of answers that
is not proved impossible, and returns a leaf for each. The leaves partition the region, so the
conditions built from them are exact even where the solver could not prune a leaf.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from predprey.algebra import numbers
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, degree, evaluate, is_polynomial, size
from predprey.algebra.signs import NumericSigns
from predprey.errors import Stopped, Undecided
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort
from predprey.semialgebraic.regions import (
    ANY,
    NEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Region,
    Signs,
    scaled,
)
from predprey.semialgebraic.search import Point, find, is_empty

T = TypeVar("T")

_MOST_LEAVES = 1500
_LARGEST_PRUNED = 6000  # `size` of a polynomial beyond which z3 is not asked


@dataclass(frozen=True)
class Leaf(Generic[T]):
    """One case: its constraints, the computation's answer, and a point of it if one is known.

    `value` is None where the computation gave up, and `reason` then says why.
    """

    literals: tuple[Constraint, ...]
    region: Region
    witness: Point | None
    value: T | None = None
    reason: str | None = None
    solved: Mapping[int, Frac] = field(default_factory=dict)  # equations used to rewrite values


class Impossible(Exception):
    """The case being explored has no point."""


@dataclass
class _Exploration:
    """What the runs of one exploration share."""

    region: Region
    pool: list[Point]
    pending: list[Leaf[Any]]
    patience: float = efforts.STALLS
    solvable: dict[str, int | None] = field(default_factory=dict)  # by equation


class ParametricSigns(NumericSigns):
    """Answers about polynomials and rational functions within one case, opening others."""

    def __init__(self, case: Leaf[Any], search: _Exploration) -> None:
        self.region = case.region
        self.ring = case.region.ring
        self.witness = case.witness
        self.literals = {str(c.poly): c for c in case.literals}
        self._search = search
        self.solved: dict[int, Frac] = {}
        self._plain = Region(self.ring, self.region.positive)

    def simplest(self, value: Any) -> Any:
        if not self.solved or not isinstance(value, Frac):
            return value
        try:
            return value.subs(self.solved)
        except ZeroDivisionError:
            raise Impossible from None

    def sign(self, value: Any) -> int:
        known, factors = self._split(value)
        for factor, exponent in factors:
            groups = (POSITIVE, NEGATIVE, NULL) if exponent % 2 else (NONZERO, NULL)
            known *= max(self._choose(factor, groups)) if known else 0
        return known

    def is_zero(self, value: Any) -> bool:
        known, factors = self._split(value, numerator_only=True)
        return not known or any(self._choose(f, (NONZERO, NULL)) == NULL for f, _ in factors)

    def is_negative(self, value: Any) -> bool:
        known, factors = self._split(value)
        odd = [f for f, exponent in factors if exponent % 2]
        if not odd and known >= 0:
            return False
        if len(factors) == 1 and odd:
            below = scaled(NEGATIVE, known)
            return self._choose(odd[0], (ANY - below, below)) <= below
        return self.sign(value) < 0

    def first_nonzero(self, values: Sequence[Any]) -> int | None:
        for k, value in enumerate(map(self.simplest, values)):
            if isinstance(value, Frac) and self._search.region.nonzero(value.num):
                return k
        return super().first_nonzero(values)

    def above(self, value: Any) -> NumericSigns:
        return self

    def _split(self, value: Any, *, numerator_only: bool = False) -> tuple[int, Any]:
        check_time()
        if is_polynomial(value):
            value = Frac(value)
        if not isinstance(value, Frac):
            return numbers.sign(value), []
        value = self.simplest(value)
        if not self.region.nonzero(value.den):
            self.region = self.region.where((value.den, NONZERO))
            if self.region.empty:
                raise Impossible
        # Factors that the case has settled are asked again, so that a rerun takes the same path.
        known, factors = self._plain.split(value.num)
        if known and not numerator_only and not value.den.is_one():
            below, more = self._plain.split(value.den)
            known, factors = known * below, factors + more
        return known, sorted(factors, key=lambda pair: size(pair[0]))

    def _choose(self, atom: Poly, groups: Sequence[Signs]) -> Signs:
        """The group that holds the atom's sign in this case. Other possible groups are queued."""
        possible = self.region.atom_signs(atom)
        options = [group & possible for group in groups if group & possible]
        if len(options) > 1:
            cases = [case for signs in options if (case := self._case(atom, signs))]
            if not cases:
                raise Impossible
            self._search.pending += reversed(cases[1:])
            self.region, self.witness = cases[0].region, cases[0].witness
            self.literals = {str(c.poly): c for c in cases[0].literals}
            possible = self.literals[str(atom)].signs
        if possible == NULL:
            self._learn(atom)
        return next(group for group in groups if possible <= group) if possible else NULL

    def _case(self, atom: Poly, signs: Signs) -> Leaf[Any] | None:
        region = self.region.where((atom, signs))
        if region.empty:
            return None
        known = [self.witness] if self.witness else []
        near = (p for p in known + self._search.pool if numbers.sign(evaluate(atom, p)) in signs)
        witness = next((p for p in near if region.contains(p)), None)
        if witness is None and size(atom) <= _LARGEST_PRUNED:
            began = effort()
            try:
                witness = find(region, efforts.QUICK if self._search.patience > 0 else 0)
            except Undecided:
                self._search.patience -= effort() - began
                check_time()
            else:
                if witness is None:
                    return None
                self._search.pool.append(witness)
        literals = {**self.literals, str(atom): Constraint(atom, signs)}
        return Leaf(tuple(literals.values()), region, witness)

    def _learn(self, equation: Poly) -> None:
        """Solve an equation of this case for a variable, where no further case is needed."""
        base, known = self._search.region, self._search.solvable
        if str(equation) not in known:

            def cost(k: int) -> tuple[Any, ...]:
                slope, uses = equation.derivative(k), sum(degree(c.poly, k) > 0 for c in base)
                return k < 2, not base.nonzero(slope), uses, len(slope), -k

            def safe(k: int) -> bool:
                return is_empty(base.where((equation, NULL), (equation.derivative(k), NULL)))

            linear = [k for k in self.ring.free(equation) if degree(equation, k) == 1]
            known[str(equation)] = next(filter(safe, sorted(linear, key=cost)), None)
        if (variable := known[str(equation)]) is not None:
            self.solved.setdefault(variable, solve_linear(equation, variable))


def explore(
    region: Region, computation: Callable[[ParametricSigns], T], pool: Sequence[Point] = ()
) -> list[Leaf[T]]:
    """Every case of a computation over a region. `pool` holds points worth trying as witnesses.

    Raises `Undecided` if there are too many, or once much effort has gone into ones too large.
    """
    if region.empty:
        return []
    leaves: list[Leaf[T]] = []
    pending: list[Leaf[Any]] = [Leaf((), region, None)]
    search, wasted = _Exploration(region, list(pool), pending), 0.0
    while pending:
        if len(leaves) + len(pending) > _MOST_LEAVES:
            raise Undecided(
                "there are too many cases; fix some parameters or add assumptions",
                Stopped.TOO_LARGE,
            )
        signs = ParametricSigns(pending.pop(), search)
        value, reason, began = None, None, effort()
        try:
            value = computation(signs)
        except Impossible:
            continue
        except Undecided as error:
            check_time()
            reason = error.reason
            if reason.stopped == Stopped.TOO_LARGE:
                wasted += effort() - began
            if wasted > efforts.WASTED:
                raise
        leaves.append(
            Leaf(
                tuple(signs.literals.values()),
                signs.region,
                signs.witness,
                value,
                reason,
                signs.solved,
            )
        )
    return leaves
