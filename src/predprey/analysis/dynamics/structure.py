"""The sign conditions of Kolmogorov and of Gause on the form of a predator-prey model.

They are about the user's own states and time, since a change of either alters the functions.
See H. I. Freedman, "Deterministic Mathematical Models in Population Ecology", 1980.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import degree
from predprey.analysis.dynamics.bounds import ceilings
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.model.domain import on_face
from predprey.semialgebraic.conditions import Condition
from predprey.semialgebraic.quantifiers import all_of


@dataclass(frozen=True)
class SignCondition(Hypothesis):
    """The `value` is positive on the open domain, or without `strict` not negative.

    It is a function's value at a point if it comes with that function's `denominator` there.
    """

    value: sp.Expr
    strict: bool = True
    denominator: sp.Expr = sp.S.One

    def derive(self, context: ProofContext) -> Condition:
        defined = context.sign(context.read(self.denominator) ** 2, strict=True)
        signed = context.sign(context.read(self.value), strict=self.strict)
        return all_of(context.admissible, (defined, signed))


def kolmogorov_form(context: ProofContext) -> dict[str, Frac]:
    """S and W in x' = x S(x, y), y' = y W(x, y); nothing for a model of another form."""
    validity = context.validity
    if not context.system.bounded or any(
        on_face(r.num, (k,)) for k, r in enumerate(validity.rates)
    ):
        return {}
    rows = zip("SW", validity.own_rates, validity.own_states, strict=True)
    return {name: rate / state for name, rate, state in rows}


def gause_form(context: ProofContext) -> dict[str, Frac]:
    """g, p and q in x' = x g(x) - y p(x), y' = y q(x); nothing for a model of another form."""
    if not (heads := kolmogorov_form(context)):
        return {}
    x, y = context.validity.own_states
    p, q = -x * heads["S"].derivative(1) / y.derivative(1), heads["W"]
    if any(degree(f.signed, 1) > 0 for f in (p, q)):
        return {}
    return {"g": heads["S"] + p * y / x, "p": p, "q": q}


def _at(context: ProofContext, function: Frac, *coordinates: Frac) -> SignCondition | None:
    """That the function is defined and positive at a point; None if it never is defined there."""
    point = dict(enumerate(coordinates))
    below = Frac(function.den).subs(point)
    if not below:
        return None
    return SignCondition(context.show(function.subs(point)), denominator=context.show(below))


def _rising(context: ProofContext, function: Frac, k: int, *, strict: bool = True) -> SignCondition:
    """That the function rises with the state `k`."""
    return SignCondition(context.show(function.derivative(k)), strict)


def kolmogorov(context: ProofContext) -> dict[str, SignCondition]:
    """Kolmogorov's conditions, with K the ceiling of x."""
    if not (form := kolmogorov_form(context)):
        return {}
    s, w, zero = form["S"], form["W"], Frac(context.ring.zero)
    top = next(
        (context.read(c.level) for c in ceilings(context) if context.condition(c).always), None
    )
    conditions = {
        "S(0, 0) > 0": _at(context, s, zero, zero),
        "S_x < 0": _rising(context, -s, 0),
        "S_y < 0": _rising(context, -s, 1),
        "W_x > 0": _rising(context, w, 0),
        "W_y <= 0": _rising(context, -w, 1, strict=False),
        "W(K, 0) > 0": None if top is None else _at(context, w, top, zero),
    }
    return {name: signed for name, signed in conditions.items() if signed}


def gause(context: ProofContext) -> dict[str, SignCondition]:
    """Gause's conditions."""
    if not (form := gause_form(context)):
        return {}
    zero = Frac(context.ring.zero)
    conditions = {
        "g(0) > 0": _at(context, form["g"], zero),
        "g' < 0": _rising(context, -form["g"], 0),
        "p' > 0": _rising(context, form["p"], 0),
        "q(0) < 0": _at(context, -form["q"], zero),
        "q' > 0": _rising(context, form["q"], 0),
    }
    return {name: signed for name, signed in conditions.items() if signed}
