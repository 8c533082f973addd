"""The hypothesis that no orbit runs into a pole."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import product

from predprey.algebra.numbers import sign
from predprey.algebra.polynomials import Poly, plane_terms
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.local import newton
from predprey.derivation import Recorder, listing
from predprey.exposition.notation import equal
from predprey.model.domain import on_face
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition
from predprey.semialgebraic.quantifiers import satisfied, when

Exponents = tuple[int, int]


@dataclass(frozen=True)
class PolesUnreached(Hypothesis):
    """No orbit reaches a pole in a finite stretch of the user's time.

    The poles must fill axes or be the origin, and each state must obey x' >= -C x near its axis,
    on every bounded set. By Gronwall's inequality it then stays positive.
    """

    def derive(self, setting: ProofContext) -> Condition:
        if not setting.validity.poles:
            return ALWAYS
        if not (setting.system.bounded and setting.whole):
            return NEVER
        return when(setting.admissible, _Decay(setting).is_slow)

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        recorder.say(
            "No orbit reaches a point where {} in finite time{}: on a bounded set no state "
            "falls to zero faster than exponentially, as the Newton polygons of the rates show.",
            listing([equal(setting.show(f)) for f in setting.validity.poles], "or"),
            setting.timing,
        )


class _Decay:
    """Compares the negative terms of each rate with its denominator, near the axes."""

    def __init__(self, setting: ProofContext) -> None:
        self.setting = setting
        self.inflow = cache(self._inflow)

    def _inflow(self, k: int, side: int, strict: bool) -> Condition:
        """When the numerator of a rate has a given sign on the open axis of its state."""
        normal = on_face(self.setting.validity.rates[k].num, (k,))
        return self.setting.sign(side * normal, strict=strict)

    def is_slow(self, oracle: ParametricSigns) -> bool:
        shapes = [_shape(oracle, f) for f in self.setting.validity.poles]
        if not all(side for side, _ in shapes):
            return False
        if all((0, 0) in support for _, support in shapes):
            return True  # in this case there is no pole
        barred: set[int] = set()
        for k in (0, 1, 0):
            other = 1 - k
            # If the other axis is a pole and is not reached, every orbit keeps away from it.
            away = other in barred and any(all(e[other] for e in support) for _, support in shapes)
            if k in barred or self._is_barred(oracle, k, away=away):
                barred.add(k)
        return len(barred) == 2

    def _is_barred(self, oracle: ParametricSigns, k: int, *, away: bool) -> bool:
        rate = self.setting.validity.rates[k]
        side, support = self._denominator(oracle, rate.den)
        at_origin = oracle.sign(on_face(rate.num, (0, 1)))
        if side * at_origin > 0 and satisfied(oracle, self.inflow(k, side, True)):
            return True
        if not satisfied(oracle, self.inflow(k, side, False)):
            return False
        # A monomial is at most a multiple of the denominator if it lies above its Newton polygon.
        axes = [(1, 0), (0, 1)]
        normals = [axes[k]] if away else axes + newton.edge_weights(newton.vertices(support))
        for e, coefficient in plane_terms(rate.num).items():
            per_head = (e[0] - 1, e[1]) if k == 0 else (e[0], e[1] - 1)
            above = all(_dot(w, per_head) >= min(_dot(w, s) for s in support) for w in normals)
            if e[k] and not above and oracle.is_negative(side * coefficient):
                return False
        return True

    def _denominator(
        self, oracle: ParametricSigns, denominator: Poly
    ) -> tuple[int, set[Exponents]]:
        """Its sign on the open quadrant, and monomials whose sum it is comparable to."""
        constant, factors = self.setting.ring.factor(denominator)
        side, support = sign(constant), {(0, 0)}
        for factor, exponent in factors:
            if factor in self.setting.validity.poles:
                own_side, own = _shape(oracle, factor)
            else:
                own_side, own = oracle.sign(on_face(factor, (0, 1))), {(0, 0)}
            side *= own_side**exponent
            support = {
                (i + exponent * m, j + exponent * n) for (i, j), (m, n) in product(support, own)
            }
        return side, support


def _shape(oracle: ParametricSigns, p: Poly) -> tuple[int, set[Exponents]]:
    """The sign that all non-zero coefficients in the states share, or else 0; and their places."""
    signs = {e: s for e, c in plane_terms(p).items() if (s := oracle.sign(c))}
    shared = set(signs.values())
    return shared.pop() if len(shared) == 1 else 0, set(signs)


def _dot(a: Exponents, b: Exponents) -> int:
    return a[0] * b[0] + a[1] * b[1]
