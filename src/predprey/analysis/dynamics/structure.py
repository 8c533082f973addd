"""The sign conditions of Kolmogorov and of Gause on the form of a predator-prey model.

They are about the user's own states and time, since a change of either alters the functions.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import degree
from predprey.analysis.dynamics.bounds import ceilings
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.derivation import Formula, Recorder
from predprey.model.domain import on_face
from predprey.semialgebraic.conditions import Condition
from predprey.semialgebraic.quantifiers import all_of


@dataclass(frozen=True)
class Signed(Hypothesis):
    """The `value` is positive on the open domain, or without `strict` not negative.

    It is a function's value at a point if it comes with that function's `denominator` there.
    """

    value: sp.Expr
    strict: bool = True
    denominator: sp.Expr = sp.S.One

    def derive(self, setting: ProofContext) -> Condition:
        defined = setting.sign(setting.read(self.denominator) ** 2, strict=True)
        signed = setting.sign(setting.read(self.value), strict=self.strict)
        return all_of(setting.admissible, (defined, signed))

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        relation = sp.Rel(self.value, 0, ">" if self.strict else ">=", evaluate=False)
        recorder.say("Written out, the condition is", show=[Formula(None, relation)])


def kolmogorov_form(setting: ProofContext) -> dict[str, Frac]:
    """S and W in x' = x S(x, y), y' = y W(x, y); nothing for a model of another form."""
    validity = setting.validity
    if not setting.system.bounded or any(
        on_face(r.num, (k,)) for k, r in enumerate(validity.rates)
    ):
        return {}
    rows = zip("SW", validity.own_rates, validity.own_states, strict=True)
    return {name: rate / state for name, rate, state in rows}


def gause_form(setting: ProofContext) -> dict[str, Frac]:
    """g, p and q in x' = x g(x) - y p(x), y' = y q(x); nothing for a model of another form."""
    if not (heads := kolmogorov_form(setting)):
        return {}
    x, y = setting.validity.own_states
    p, q = -x * heads["S"].derivative(1) / y.derivative(1), heads["W"]
    if any(degree(f.signed, 1) > 0 for f in (p, q)):
        return {}
    return {"g": heads["S"] + p * y / x, "p": p, "q": q}


def _at(setting: ProofContext, function: Frac, *coordinates: Frac) -> Signed | None:
    """That the function is defined and positive at a point; None if it never is defined there."""
    point = dict(enumerate(coordinates))
    below = Frac(function.den).subs(point)
    if not below:
        return None
    return Signed(setting.show(function.subs(point)), denominator=setting.show(below))


def _rising(setting: ProofContext, function: Frac, k: int, *, strict: bool = True) -> Signed:
    return Signed(setting.show(function.derivative(k)), strict)


def kolmogorov(setting: ProofContext) -> dict[str, Signed]:
    """Kolmogorov's conditions, with K the ceiling of x."""
    if not (form := kolmogorov_form(setting)):
        return {}
    s, w, zero = form["S"], form["W"], Frac(setting.ring.zero)
    top = next(
        (setting.read(c.level) for c in ceilings(setting) if setting.condition(c).always), None
    )
    conditions = {
        "S(0, 0) > 0": _at(setting, s, zero, zero),
        "S_x < 0": _rising(setting, -s, 0),
        "S_y < 0": _rising(setting, -s, 1),
        "W_x > 0": _rising(setting, w, 0),
        "W_y <= 0": _rising(setting, -w, 1, strict=False),
        "W(K, 0) > 0": None if top is None else _at(setting, w, top, zero),
    }
    return {name: signed for name, signed in conditions.items() if signed}


def gause(setting: ProofContext) -> dict[str, Signed]:
    """Gause's conditions."""
    if not (form := gause_form(setting)):
        return {}
    zero = Frac(setting.ring.zero)
    conditions = {
        "g(0) > 0": _at(setting, form["g"], zero),
        "g' < 0": _rising(setting, -form["g"], 0),
        "p' > 0": _rising(setting, form["p"], 0),
        "q(0) < 0": _at(setting, -form["q"], zero),
        "q' > 0": _rising(setting, form["q"], 0),
    }
    return {name: signed for name, signed in conditions.items() if signed}
