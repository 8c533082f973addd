"""The positive roots of one polynomial, in order, with the sign of another at each.

With parameters a root may have no formula. It is then known only by its place among the others,
which is found by counting roots between the points that do have one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from predprey.algebra.backend import interruptible
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree, product
from predprey.algebra.roots import horner, real_roots
from predprey.algebra.signs import NumericSigns
from predprey.errors import Undecided
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.roots.counting import count_roots


class Unnamed(NamedTuple):
    """A root without a formula: the other polynomial's sign at it, and its own sign beyond it."""

    other: int
    beyond: int


def positive_roots(
    signs: NumericSigns, polynomial: Sequence[Any], other: Callable[[Poly], Frac]
) -> list[Any]:
    """The distinct positive roots, increasing. The coefficients must be free of variable 1.

    `other(p)` is the function of variable 1 whose sign is wanted at the roots of the factor `p`.
    """
    if not isinstance(signs, ParametricSigns):
        return [root for root in real_roots(polynomial, signs.field) if signs.sign(root) > 0]
    ring = signs.ring

    def factored() -> tuple[Frac, Poly]:
        g = horner([signs.simplest(c) for c in polynomial], Frac(ring.gens[1])) + Frac(ring.zero)
        return g, product((f for f in ring.irreducibles(g.num) if degree(f, 1) > 1), ring.one)

    g, curved = factored()
    if not count_roots(signs, curved, 1, ring.one, positive=True, just_one=True):
        curved = ring.one
    elif signs.is_zero(_discriminant(curved)):
        g, curved = factored()  # a double root has a formula, which that equation may bring out
    h = g**0 if curved.is_one() else other(curved)
    multiple = [curved.derivative(1)] if signs.is_zero(_discriminant(curved)) else []
    candidates = ring.irreducibles(g.num, h.num, *multiple)
    lines = [f for f in candidates if degree(f, 1) == 1 and not signs.is_zero(f.derivative(1))]
    values = (solve_linear(f, 1) for f in lines)
    cuts = signs.in_order(value for value in values if signs.sign(value) > 0)
    found: list[Any] = []
    for low, high in zip([Frac(ring.zero), *cuts], [*cuts, None], strict=True):
        found += _unnamed(signs, g, h, curved, low, high)
        if high is not None and signs.is_zero(g.subs({1: high})):
            found.append(high)
    return found


def _discriminant(p: Poly) -> Poly:
    """The discriminant in variable 1; 1 below degree 2."""
    return interruptible.discriminant(p, 1) if degree(p, 1) > 1 else p**0


def _unnamed(
    case: ParametricSigns, g: Frac, h: Frac, p: Poly, low: Frac, high: Frac | None
) -> list[Unnamed]:
    """The roots of g in an interval, all of which are roots of p."""

    def count(weight: Frac) -> float:
        return count_roots(case, p, 1, weight.signed, positive=True, within=(low, high))

    total = count(g**0)
    if not total:
        return []
    up = count(h)
    down = 0 if up == total else count(-h)
    last = _sign_below(case, g, high)
    if total in (up, down):
        # The sign of g between two such roots is never used: their orbits are alike.
        return [Unnamed(1 if up else -1, last)] * int(total)
    if total == up + down == 2 and count(g.derivative(1) ** 2) == 2:
        # g takes its last sign at the second root, and the opposite one at the first.
        first = 1 if count(h * g.derivative(1) * -last) == 2 else -1
        return [Unnamed(first, -last), Unnamed(-first, last)]
    raise Undecided("some directions are irrational in the parameters; fix them to go on")


def _sign_below(case: ParametricSigns, g: Frac, point: Frac | None) -> int:
    """The sign of g just below a point, or towards infinity."""
    t = Frac(case.ring.gens[1])
    moved = g.subs({1: 1 / t if point is None else point - t})
    unit = case.sign(coefficients(moved.den, 1)[-1])
    lowest = next((s for c in coefficients(moved.num, 1) if (s := case.sign(c))), 0)
    if not lowest:
        raise Undecided("a function on the divisor may vanish identically; fix some parameters")
    return unit * lowest
