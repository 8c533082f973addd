"""The hypothesis that no orbit runs into a pole."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

import sympy as sp

from predprey.algebra.numbers import sign
from predprey.algebra.polynomials import Poly, plane_terms
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.local import newton
from predprey.model.domain import on_face
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition
from predprey.semialgebraic.quantifiers import satisfied, when

Exponents = tuple[int, int]


class PoleWorkings(NamedTuple):
    """The factors that vanish at the poles, and the change from the user's time."""

    poles: tuple[sp.Expr, ...]
    time_factor: sp.Expr | None


@dataclass(frozen=True)
class PolesUnreached(Hypothesis):
    """No orbit reaches a pole in a finite stretch of the user's time.

    The poles must fill axes or be the origin, and each state must obey x' >= -C x near its axis,
    on every bounded set. By Gronwall's inequality it then stays positive.
    """

    def derive(self, context: ProofContext) -> Condition:
        if not context.validity.poles:
            return ALWAYS
        if not (context.system.bounded and context.whole):
            return NEVER
        return when(context.admissible, _Decay(context).is_slow)

    def workings(self, context: ProofContext) -> PoleWorkings:
        return PoleWorkings(tuple(map(context.show, context.validity.poles)), context.time_factor)


class _Decay:
    """Compares the negative terms of each rate with its denominator, near the axes."""

    def __init__(self, context: ProofContext) -> None:
        self.context = context
        self.inflow = cache(self._inflow)

    def _inflow(self, k: int, side: int, strict: bool) -> Condition:
        """When the numerator of a rate has a given sign on the open axis of its state."""
        normal = on_face(self.context.validity.rates[k].num, (k,))
        return self.context.sign(side * normal, strict=strict)

    def is_slow(self, signs: ParametricSigns) -> bool:
        shapes = [_shape(signs, f) for f in self.context.validity.poles]
        if not all(side for side, _ in shapes):
            return False
        if all((0, 0) in support for _, support in shapes):
            return True  # in this case there is no pole
        barred: set[int] = set()
        for k in (0, 1, 0):
            other = 1 - k
            # If the other axis is a pole and is not reached, every orbit keeps away from it.
            away = other in barred and any(all(e[other] for e in support) for _, support in shapes)
            if k in barred or self._is_barred(signs, k, away=away):
                barred.add(k)
        return len(barred) == 2

    def _is_barred(self, signs: ParametricSigns, k: int, *, away: bool) -> bool:
        rate = self.context.validity.rates[k]
        side, support = self._denominator(signs, rate.den)
        at_origin = signs.sign(on_face(rate.num, (0, 1)))
        if side * at_origin > 0 and satisfied(signs, self.inflow(k, side, True)):
            return True
        if not satisfied(signs, self.inflow(k, side, False)):
            return False
        # A monomial is at most a multiple of the denominator if it lies above its Newton polygon.
        axes = [(1, 0), (0, 1)]
        normals = [axes[k]] if away else axes + newton.edge_weights(newton.vertices(support))
        for e, coefficient in plane_terms(rate.num).items():
            per_head = (e[0] - 1, e[1]) if k == 0 else (e[0], e[1] - 1)
            above = all(_dot(w, per_head) >= min(_dot(w, s) for s in support) for w in normals)
            if e[k] and not above and signs.is_negative(side * coefficient):
                return False
        return True

    def _denominator(self, signs: ParametricSigns, denominator: Poly) -> tuple[int, set[Exponents]]:
        """Its sign on the open quadrant, and monomials whose sum it is comparable to."""
        constant, factors = self.context.ring.factor(denominator)
        side, support = sign(constant), {(0, 0)}
        for factor, exponent in factors:
            if factor in self.context.validity.poles:
                own_side, own = _shape(signs, factor)
            else:
                own_side, own = signs.sign(on_face(factor, (0, 1))), {(0, 0)}
            side *= own_side**exponent
            support = {
                (i + exponent * m, j + exponent * n) for (i, j), (m, n) in product(support, own)
            }
        return side, support


def _shape(signs: ParametricSigns, p: Poly) -> tuple[int, set[Exponents]]:
    """The sign that all non-zero coefficients in the states share, or else 0; and the support."""
    terms = {e: s for e, c in plane_terms(p).items() if (s := signs.sign(c))}
    shared = set(terms.values())
    return shared.pop() if len(shared) == 1 else 0, set(terms)


def _dot(a: Exponents, b: Exponents) -> int:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1]
