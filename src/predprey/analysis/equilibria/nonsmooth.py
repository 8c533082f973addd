"""The equilibria of a model with rational powers, in its own states.

The edge is where a state under a root is zero. The field need not be differentiable there, nor
its solutions unique, so the substitution that serves elsewhere neither finds nor classifies the
equilibria on it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, coefficients, degree, pseudo_remainder
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.base_points import BasePoint
from predprey.analysis.equilibria.equilibrium import ExactEquilibrium
from predprey.analysis.equilibria.family_equilibrium import FamilyEquilibrium
from predprey.analysis.kinds import Kind
from predprey.analysis.local.germs import Local
from predprey.analysis.transforms.powers import Substitution
from predprey.semialgebraic.cases import Leaf, explore
from predprey.semialgebraic.conditions import ALWAYS, Condition, grouped


class Argument(Enum):
    """What settles the stability of an equilibrium on the edge."""

    LINEAR = auto()
    LEAVING_LINE = auto()
    NEGATIVE_RATE = auto()
    SECOND_SOLUTION = auto()
    FINITE_TIME = auto()
    LYAPUNOV = auto()
    FALLING_STATES = auto()
    NONE = auto()


class EdgeClassification(NamedTuple):
    """What is known of an equilibrium on the edge, and why."""

    kind: Kind
    stable: bool | None
    argument: Argument


def _value(local: Local, f: Frac, signs: NumericSigns) -> Any:
    """A function at the point; None if it has no value there."""
    below = local.value(f.den)
    return None if signs.is_zero(below) else local.value(f.num) / below


def _slopes(change: Substitution) -> list[Frac]:
    """The derivative of each state by its new one."""
    gens = change.system.ring.gens
    return [Frac(n * u ** (n - 1)) for u, n in zip(gens, change.degrees, strict=False)]


def _matrix(local: Local, rows: list[list[Frac]], signs: NumericSigns) -> list[list[Any]] | None:
    """A matrix of functions at the point; None if an entry has no value there."""
    values = [[_value(local, entry, signs) for entry in row] for row in rows]
    return None if any(v is None for row in values for v in row) else values


def _jacobian(change: Substitution, local: Local, signs: NumericSigns) -> list[list[Any]] | None:
    """In the model's own states. Where it has a value, it is continuous."""
    slopes = list(enumerate(_slopes(change)))
    return _matrix(
        local, [[f.derivative(k) / s for k, s in slopes] for f in change.system.rates], signs
    )


def _push(change: Substitution, local: Local, k: int, signs: NumericSigns) -> int:
    """The sign of a state's rate just above the point, if only that state moves there; else 0."""

    def first_term(p: Poly) -> int:
        while p and signs.is_zero(local.value(p)):
            p = p.derivative(k)
        return signs.sign(local.value(p)) if p else 0

    rates = change.system.rates
    if any(first_term(f.num) for j, f in enumerate(rates) if j != k):
        return 0
    return first_term(rates[k].num) * signs.sign(local.value(rates[k].den))


def _linear(jacobian: list[list[Any]], signs: NumericSigns) -> Kind | None:
    """The kind that a Jacobian of order one or two gives; None unless it is hyperbolic."""
    if len(jacobian) == 1:
        return {-1: Kind.SINK, 1: Kind.SOURCE}.get(signs.sign(jacobian[0][0]))
    (a, b), (c, d) = jacobian
    if (det := signs.sign(a * d - b * c)) < 0:
        return Kind.SADDLE
    if not det or not (trace := signs.sign(a + d)):
        return None
    shape = "focus" if signs.is_negative((a - d) ** 2 + 4 * b * c) else "node"
    return Kind(f"{'stable' if trace < 0 else 'unstable'} {shape}")


def classify_on_edge(change: Substitution, local: Local, signs: NumericSigns) -> EdgeClassification:
    """The kind and the stability of a point of the edge."""
    size = len(change.degrees)
    jacobian = _jacobian(change, local, signs) if size < 3 else None
    pushes = [_push(change, local, k, signs) for k in range(size)]
    if jacobian and (kind := _linear(jacobian, signs)):
        cornered = kind == Kind.SADDLE and len(local.zeros) > 1 and 1 not in pushes
        stable = None if cornered else kind == Kind.SINK or kind.startswith("stable")
        return EdgeClassification(kind, stable, Argument.LINEAR)
    if 1 in pushes:
        return EdgeClassification(Kind.DEGENERATE, False, Argument.LEAVING_LINE)
    if size == 1:
        return EdgeClassification(Kind.DEGENERATE, True, Argument.NEGATIVE_RATE)
    rates = [f / slope for f, slope in zip(change.system.rates, _slopes(change), strict=True)]
    speeds = [_value(local, f, signs) for f in rates]
    if size == 2 and not any(speed is None for speed in speeds):
        motion = list(map(signs.sign, speeds))
        if 1 in motion and all(motion[k] > 0 for k in local.zeros):
            return EdgeClassification(Kind.DEGENERATE, False, Argument.SECOND_SOLUTION)
        if sorted(motion) == [-1, 0] and _attracts(change, local, motion.index(0), signs):
            return EdgeClassification(Kind.DEGENERATE, True, Argument.FINITE_TIME)
        rows = [[f.derivative(k) for k in (0, 1)] for f in rates]
        if not any(motion) and (matrix := _matrix(local, rows, signs)):
            (a, b), (c, d) = matrix
            if all(map(signs.is_negative, (a, d, b * c - a * d))):
                return EdgeClassification(Kind.DEGENERATE, True, Argument.LYAPUNOV)
            slopes = (matrix[k][1 - k if k in change.rooted else k] for k in (0, 1))
            if len(local.zeros) == 2 and pushes == [-1, -1] and all(map(signs.is_negative, slopes)):
                return EdgeClassification(Kind.DEGENERATE, True, Argument.FALLING_STATES)
    return EdgeClassification(Kind.DEGENERATE, None, Argument.NONE)


def _attracts(change: Substitution, local: Local, k: int, signs: NumericSigns) -> bool:
    """Whether the axis of a state is invariant, and the point is a hyperbolic sink within it."""
    rate = _value(local, change.system.rates[k].derivative(k), signs)
    return rate is not None and signs.is_negative(rate) and _push(change, local, k, signs) < 0


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RestoredEquilibrium(ExactEquilibrium):
    """An equilibrium that was found in the new states, shown in the model's own.

    Attributes:
        inner: The same in the new states.
        change: The substitution that gives those.
    """

    inner: ExactEquilibrium
    change: Substitution

    def _coordinate(self, k: int) -> sp.Expr:
        inner, power = self.inner, self.ring.gens[k] ** self.change.degrees[k]
        if not isinstance(inner, FamilyEquilibrium) or inner.explicit:
            return self._show(self.local.value(power))
        family = inner.family
        value, p = family.at(power), family.polynomial
        if p and value.den.is_one():  # the power of a root may be rational in the parameters
            rest, steps = pseudo_remainder(value.num, p, family.root)
            lead = coefficients(p, family.root)[-1]
            if degree(rest, family.root) < 1 and family.region.nonzero(lead):
                value = Frac(rest, lead**steps)
        return self._show(value)

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:  # type: ignore[override]
        return tuple(map(self._coordinate, range(self.dimension)))

    @cached_property
    def jacobian(self) -> sp.ImmutableMatrix | None:
        """None where the field is not differentiable."""
        rows = _jacobian(self.change, self.local, NumericSigns())
        if rows is None:
            return None
        return sp.ImmutableMatrix([list(map(self._show, row)) for row in rows])

    @property
    def stable(self) -> bool | None:
        return self.inner.stable

    @property
    def reason(self) -> str | None:
        return self.inner.reason

    @property
    def base_point(self) -> BasePoint:
        return self.inner.base_point

    @property
    def is_hyperbolic(self) -> bool:
        return self.inner.is_hyperbolic

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return self.inner.sectors

    @property
    def curve(self) -> sp.Expr | None:
        change, curve = self.change, self.inner.curve
        rows = zip(change.composed.states, change.original.states, change.degrees, strict=True)
        return None if curve is None else curve.xreplace({u: sp.root(x, n) for u, x, n in rows})

    @property
    def root(self) -> sp.Symbol | None:
        return self.inner.root

    @property
    def polynomial(self) -> sp.Expr | None:
        return self.inner.polynomial

    @property
    def exists_if(self) -> sp.Basic:
        return self.inner.exists_if

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        return self.inner.cases


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class EdgeEquilibrium(RestoredEquilibrium):
    """An isolated equilibrium on the edge. It is `degenerate` unless it has a linearisation.

    Attributes:
        classifications: What can be said of it, each with its condition.
    """

    classifications: Mapping[EdgeClassification, Condition]
    _kinds: Mapping[Kind, Condition]

    @property
    def stable(self) -> bool | None:
        answers = {found.stable for found in self.classifications}
        return answers.pop() if len(answers) == 1 else None

    @property
    def reason(self) -> str | None:
        unknown = any(found.stable is None for found in self.classifications)
        return "the stability of a point where a root vanishes was not decided" if unknown else None

    @cached_property
    def trace(self) -> sp.Expr | None:
        return None if self.jacobian is None else self.jacobian.trace()

    @cached_property
    def det(self) -> sp.Expr | None:
        return None if self.jacobian is None else self.jacobian.det()

    @property
    def is_hyperbolic(self) -> bool:
        return Kind.DEGENERATE not in self._kinds

    @property
    def sectors(self) -> None:
        """The field is undefined on one side of the point."""

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        there = self.inner.admissible if isinstance(self.inner, FamilyEquilibrium) else sp.true
        return MappingProxyType({k: there & c.to_sympy(self.ring) for k, c in self._kinds.items()})


def restored(change: Substitution, inner: ExactEquilibrium) -> RestoredEquilibrium:
    """An equilibrium of the substituted model off the edge, or of the composed one on it."""
    shared: dict[str, Any] = {
        "local": inner.local,
        "ring": inner.ring,
        "inner": inner,
        "change": change,
    }
    if inner.kind == Kind.NON_ISOLATED or not inner.local.zeros & change.rooted:
        return RestoredEquilibrium(kind=inner.kind, **shared)
    if isinstance(inner, FamilyEquilibrium):
        leaves: list[Leaf[EdgeClassification]] = explore(
            inner.region, lambda signs: classify_on_edge(change, inner.local, signs)
        )
        classifications = grouped(inner.region, leaves, lambda found: found)
        kinds = grouped(inner.region, leaves, lambda found: found.kind)
    else:
        found = classify_on_edge(change, inner.local, NumericSigns())
        classifications, kinds = {found: ALWAYS}, {found.kind: ALWAYS}
    kind = next(iter(kinds)) if len(kinds) == 1 else None
    return EdgeEquilibrium(kind=kind, classifications=classifications, _kinds=kinds, **shared)
