"""The equilibria of a model with rational powers, in its own states.

The edge is where a state under a root is zero. The field need not be differentiable there, nor
its solutions unique, so the substitution that serves elsewhere neither finds nor classifies the
equilibria on it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, coefficients, degree, pseudo_remainder
from predprey.algebra.presentation import collected
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.base_points import BasePoint
from predprey.analysis.equilibria.equilibrium import Equilibrium, ExactEquilibrium
from predprey.analysis.equilibria.family_equilibrium import FamilyEquilibrium
from predprey.analysis.kinds import Kind
from predprey.analysis.local.germs import Local
from predprey.analysis.transforms.powers import Substitution
from predprey.derivation import Recorder, Words, words
from predprey.exposition.equilibria import stability
from predprey.exposition.notation import Abbreviations, article, equal, readable
from predprey.semialgebraic.cases import Leaf, explore
from predprey.semialgebraic.conditions import ALWAYS, Condition, grouped


class Verdict(NamedTuple):
    """What is known of an equilibrium on the edge, and why."""

    kind: Kind
    stable: bool | None
    why: str


def _value(local: Local, f: Frac, judge: NumericSigns) -> Any:
    """A function at the point; None if it has no value there."""
    below = local.value(f.den)
    return None if judge.is_zero(below) else local.value(f.num) / below


def _slopes(change: Substitution) -> list[Frac]:
    """The derivative of each state by its new one."""
    gens = change.system.ring.gens
    return [Frac(n * u ** (n - 1)) for u, n in zip(gens, change.degrees, strict=False)]


def _matrix(local: Local, rows: list[list[Frac]], judge: NumericSigns) -> list[list[Any]] | None:
    values = [[_value(local, entry, judge) for entry in row] for row in rows]
    return None if any(v is None for row in values for v in row) else values


def _jacobian(change: Substitution, local: Local, judge: NumericSigns) -> list[list[Any]] | None:
    """In the model's own states. Where it has a value, it is continuous."""
    slopes = list(enumerate(_slopes(change)))
    return _matrix(
        local, [[f.derivative(k) / s for k, s in slopes] for f in change.system.rates], judge
    )


def _push(change: Substitution, local: Local, k: int, judge: NumericSigns) -> int:
    """The sign of a state's rate just above the point, if only that state moves there; else 0."""

    def first_term(p: Poly) -> int:
        while p and judge.is_zero(local.value(p)):
            p = p.derivative(k)
        return judge.sign(local.value(p)) if p else 0

    rates = change.system.rates
    if any(first_term(f.num) for j, f in enumerate(rates) if j != k):
        return 0
    return first_term(rates[k].num) * judge.sign(local.value(rates[k].den))


def _linear(jacobian: list[list[Any]], judge: NumericSigns) -> Kind | None:
    if len(jacobian) == 1:
        return {-1: Kind.SINK, 1: Kind.SOURCE}.get(judge.sign(jacobian[0][0]))
    (a, b), (c, d) = jacobian
    if (det := judge.sign(a * d - b * c)) < 0:
        return Kind.SADDLE
    if not det or not (trace := judge.sign(a + d)):
        return None
    shape = "focus" if judge.is_negative((a - d) ** 2 + 4 * b * c) else "node"
    return Kind(f"{'stable' if trace < 0 else 'unstable'} {shape}")


def verdict(change: Substitution, local: Local, judge: NumericSigns) -> Verdict:
    """The kind and the stability of a point of the edge."""
    size = len(change.degrees)
    jacobian = _jacobian(change, local, judge) if size < 3 else None
    pushes = [_push(change, local, k, judge) for k in range(size)]
    if jacobian and (kind := _linear(jacobian, judge)):
        cornered = kind == Kind.SADDLE and len(local.zeros) > 1 and 1 not in pushes
        stable = None if cornered else kind == Kind.SINK or kind.startswith("stable")
        return Verdict(kind, stable, "the Jacobian is continuous and hyperbolic there")
    if 1 in pushes:
        return Verdict(Kind.DEGENERATE, False, "an orbit leaves it along an invariant line")
    if size == 1:
        return Verdict(Kind.DEGENERATE, True, "the rate is negative beside it")
    rates = [f / slope for f, slope in zip(change.system.rates, _slopes(change), strict=True)]
    speeds = [_value(local, f, judge) for f in rates]
    if size == 2 and not any(speed is None for speed in speeds):
        signs = list(map(judge.sign, speeds))
        if 1 in signs and all(signs[k] > 0 for k in local.zeros):
            return Verdict(Kind.DEGENERATE, False, "a second solution leaves it for the interior")
        if sorted(signs) == [-1, 0] and _attracts(change, local, signs.index(0), judge):
            why = "nearby orbits reach the axis in finite time, and the point attracts within it"
            return Verdict(Kind.DEGENERATE, True, why)
        rows = [[f.derivative(k) for k in (0, 1)] for f in rates]
        if not any(signs) and (matrix := _matrix(local, rows, judge)):
            (a, b), (c, d) = matrix
            if all(map(judge.is_negative, (a, d, b * c - a * d))):
                why = (
                    "a weighted sum of squares of the new states falls along every nearby solution"
                )
                return Verdict(Kind.DEGENERATE, True, why)
            slopes = (matrix[k][1 - k if k in change.rooted else k] for k in (0, 1))
            if len(local.zeros) == 2 and pushes == [-1, -1] and all(map(judge.is_negative, slopes)):
                return Verdict(Kind.DEGENERATE, True, "both states fall along every nearby orbit")
    return Verdict(Kind.DEGENERATE, None, "no linearisation decides")


def _attracts(change: Substitution, local: Local, k: int, judge: NumericSigns) -> bool:
    """Whether the axis of a state is invariant, and the point is a hyperbolic sink within it."""
    rate = _value(local, change.system.rates[k].derivative(k), judge)
    return rate is not None and judge.is_negative(rate) and _push(change, local, k, judge) < 0


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Restored(ExactEquilibrium):
    """An equilibrium that was found in the new states, shown in the model's own."""

    _inner: Equilibrium
    _change: Substitution

    def _coordinate(self, k: int) -> sp.Expr:
        inner, power = self._inner, self._ring.gens[k] ** self._change.degrees[k]
        if not isinstance(inner, FamilyEquilibrium) or inner._explicit:
            return self._show(self._local.value(power))
        family = inner._family
        value, p = family.at(power), family.polynomial
        if p and value.den.is_one():  # the power of a root may be rational in the parameters
            rest, steps = pseudo_remainder(value.num, p, family.root)
            lead = coefficients(p, family.root)[-1]
            if degree(rest, family.root) < 1 and family.region.nonzero(lead):
                value = Frac(rest, lead**steps)
        return self._show(value)

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        return tuple(map(self._coordinate, range(self._dimension)))

    @cached_property
    def jacobian(self) -> sp.ImmutableMatrix | None:
        """None where the field is not differentiable."""
        rows = _jacobian(self._change, self._local, NumericSigns())
        return rows and sp.ImmutableMatrix([list(map(self._show, row)) for row in rows])

    @property
    def stable(self) -> bool | None:
        return self._inner.stable

    @property
    def reason(self) -> str | None:
        return self._inner.reason

    @property
    def base_point(self) -> BasePoint:
        return self._inner.base_point

    @property
    def is_hyperbolic(self) -> bool:
        return self._inner.is_hyperbolic

    @property
    def sectors(self) -> tuple[str, ...] | None:
        return self._inner.sectors

    @property
    def curve(self) -> sp.Expr | None:
        change, curve = self._change, self._inner.curve
        rows = zip(change.composed.states, change.original.states, change.degrees, strict=True)
        return None if curve is None else curve.xreplace({u: sp.root(x, n) for u, x, n in rows})

    @property
    def root(self) -> sp.Symbol | None:
        return self._inner.root

    @property
    def polynomial(self) -> sp.Expr | None:
        return self._inner.polynomial

    @property
    def exists_if(self) -> sp.Basic:
        return self._inner.exists_if

    @property
    def cases(self) -> Mapping[Kind, sp.Basic]:
        return self._inner.cases

    @property
    def _name(self) -> Words:
        inner, point = self._inner, [readable(v, 200) for v in self.point]
        if self.curve is not None:
            return words("The set {}", equal(self.curve))
        shown = words("{}", sp.Tuple(*point) if point[1:] else point[0])
        if not isinstance(inner, FamilyEquilibrium) or inner._explicit:
            return shown
        equation = equal(collected(inner._ring, inner._family.polynomial, inner._family.root))
        if not sp.Tuple(*point).has(inner.root):
            return words("{}, with a positive root of {}", shown, equation)
        return words("{} for the positive roots of {}", shown, equation)

    def _explain(self, recorder: Recorder) -> None:
        if self.curve is not None:
            recorder.text()
            recorder.say("{} consists of equilibria.", self._name)
        else:
            recorder.include(self._change.derivation)
            recorder.include(self._inner.derivation)

    def _summary(self) -> list[Words]:
        if not isinstance(self._inner, FamilyEquilibrium):
            return [words("{}: {}", self._name, self.kind)]
        return stability.family_summary(self._inner, self._name, Abbreviations(self._ring))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class EdgeEquilibrium(Restored):
    """An isolated equilibrium on the edge. It is `degenerate` unless it has a linearisation."""

    _verdicts: Mapping[Verdict, Condition]
    _kinds: Mapping[Kind, Condition]

    @property
    def stable(self) -> bool | None:
        answers = {found.stable for found in self._verdicts}
        return answers.pop() if len(answers) == 1 else None

    @property
    def reason(self) -> str | None:
        unknown = any(found.stable is None for found in self._verdicts)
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
        there = getattr(self._inner, "admissible", sp.true)
        return MappingProxyType({k: there & c.to_sympy(self._ring) for k, c in self._kinds.items()})

    def _statements(self, short: Abbreviations) -> list[tuple[Words, Words, Verdict]]:
        exists = getattr(self._inner, "_exists", ALWAYS)
        name = self._name + (() if exists.always else words(" (if {})", short.condition(exists)))
        return [
            (name, () if c.always else words(" if {}", short.condition(c)), found)
            for found, c in self._verdicts.items()
        ]

    def _explain(self, recorder: Recorder) -> None:
        short = Abbreviations(self._ring)
        recorder.text()
        for name, proviso, found in self._statements(short):
            recorder.say(
                "The equilibrium {} is {}{}{}, as {}.",
                name,
                article(found.kind),
                _STABILITY[found.stable] * (found.kind == Kind.DEGENERATE),
                proviso,
                found.why,
            )
        short.define(recorder)

    def _summary(self) -> list[Words]:
        short = Abbreviations(self._ring)
        lines = [
            words(
                "{}: {}{}{}",
                name,
                v.kind,
                _STABILITY[v.stable] * (v.kind == Kind.DEGENERATE),
                proviso,
            )
            for name, proviso, v in self._statements(short)
        ]
        return lines + short.glossary()


_STABILITY = {True: " and stable within the domain", False: " and unstable", None: ""}


def restored(change: Substitution, inner: Equilibrium) -> Restored:
    """An equilibrium of the substituted model off the edge, or of the composed one on it."""
    shared: dict[str, Any] = {
        "_local": inner._local,
        "_ring": inner._ring,
        "_inner": inner,
        "_change": change,
    }
    if inner.kind == Kind.NON_ISOLATED or not inner._local.zeros & change.rooted:
        return Restored(kind=inner.kind, **shared)
    if isinstance(inner, FamilyEquilibrium):
        leaves: list[Leaf[Verdict]] = explore(
            inner._region, lambda oracle: verdict(change, inner._local, oracle)
        )
        verdicts = grouped(inner._region, leaves, lambda found: found)
        kinds = grouped(inner._region, leaves, lambda found: found.kind)
    else:
        found = verdict(change, inner._local, NumericSigns())
        verdicts, kinds = {found: ALWAYS}, {found.kind: ALWAYS}
    kind = next(iter(kinds)) if len(kinds) == 1 else None
    return EdgeEquilibrium(kind=kind, _verdicts=verdicts, _kinds=kinds, **shared)
