"""The sign conditions of Kolmogorov and of Gause on the form of a predator-prey model."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from predprey.algebra.conditions import Condition
from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import degree
from predprey.analysis.dynamics.bounds import ceilings
from predprey.analysis.dynamics.setting import Hypothesis, Setting
from predprey.analysis.planar import on_face
from predprey.derivation import Formula, Recorder


@dataclass(frozen=True)
class Signed(Hypothesis):
    """The `value` is positive on the open domain, or without `strict` not negative."""

    value: sp.Expr
    strict: bool = True

    def derive(self, setting: Setting) -> Condition:
        return setting.sign(setting.read(self.value), strict=self.strict)

    def tell(self, recorder: Recorder, setting: Setting) -> None:
        relation = sp.Rel(self.value, 0, ">" if self.strict else ">=", evaluate=False)
        recorder.say("Written out, the condition is", show=[Formula(None, relation)])


def _at(setting: Setting, value: Frac, *coordinates: Frac) -> Frac | None:
    """The value at a point, if it is defined there."""
    point = dict(enumerate(coordinates))
    return value.subs(point) if Frac(value.den).subs(point) else None


def _listed(setting: Setting, conditions: dict[str, tuple[Frac | None, int]]) -> dict[str, Signed]:
    return {
        name: Signed(setting.show(v * side), "=" not in name)
        for name, (v, side) in conditions.items()
        if v is not None
    }


def kolmogorov(setting: Setting) -> dict[str, Signed]:
    """For x' = x S(x, y) and y' = y W(x, y), with K the ceiling of x; else nothing."""
    if not setting.system.bounded or any(
        on_face(r.num, (k,)) for k, r in enumerate(setting.natural)
    ):
        return {}
    s, w = (rate / g for rate, g in zip(setting.natural, setting.ring.gens, strict=False))
    zero = Frac(setting.ring.zero)
    top = next(
        (setting.read(c.level) for c in ceilings(setting) if setting.condition(c).always), None
    )
    return _listed(
        setting,
        {
            "S(0, 0) > 0": (_at(setting, s, zero, zero), 1),
            "S_x < 0": (s.derivative(0), -1),
            "S_y < 0": (s.derivative(1), -1),
            "W_x > 0": (w.derivative(0), 1),
            "W_y <= 0": (w.derivative(1), -1),
            "W(K, 0) > 0": (None if top is None else _at(setting, w, top, zero), 1),
        },
    )


def gause(setting: Setting) -> dict[str, Signed]:
    """For x' = x g(x) - y p(x) and y' = y q(x) with p(0) = 0; else nothing."""
    (first, second), (x, y) = setting.natural, setting.ring.gens[:2]
    p, q, zero = -first.derivative(1), second / y, Frac(setting.ring.zero)
    if not kolmogorov(setting) or any(degree(f.signed, 1) > 0 for f in (p, q)):
        return {}
    g = (first + p * y) / x
    return _listed(
        setting,
        {
            "g(0) > 0": (_at(setting, g, zero), 1),
            "g' < 0": (g.derivative(0), -1),
            "p' > 0": (p.derivative(0), 1),
            "q(0) < 0": (_at(setting, q, zero), -1),
            "q' > 0": (q.derivative(0), 1),
        },
    )
