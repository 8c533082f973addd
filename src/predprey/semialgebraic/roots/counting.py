"""How many real roots of a polynomial with parameters meet given sign conditions.

Descartes' rule is tried first because its conditions are short. Where it does not decide, the
signed subresultants do (Basu, Pollack and Roy, "Algorithms in Real Algebraic Geometry", 2nd ed.,
sections 4.2 and 9.1). All signs come from a `ParametricSigns`, so the count is exact in every case.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.interruptible import times
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import (
    Key,
    Poly,
    coefficients,
    degree,
    determinant,
    pseudo_remainder,
    resultant,
)
from predprey.algebra.rings import Ring
from predprey.algebra.roots import horner
from predprey.errors import Reason, Stopped, Undecided
from predprey.runtime import efforts
from predprey.runtime.budget import charge, check_deadline, effort, effort_left, effort_limit
from predprey.semialgebraic.cases import Impossible, ParametricSigns

_LARGEST_QUERY = 20_000  # terms times squared degree, beyond which the minors are not formed
_TOO_LARGE = Reason("the subresultants are too large; fix some parameters", Stopped.TOO_LARGE)

T = TypeVar("T")
Bound = Frac | None  # an end of an interval; None is infinite


def sign_changes(signs: Sequence[int]) -> int:
    """The number of sign changes, zeros skipped."""
    return sum(a != b for a, b in pairwise(s for s in signs if s))


def count_roots(
    case: ParametricSigns,
    p: Poly,
    variable: int,
    *sides: Poly,
    positive: bool,
    within: tuple[Bound, Bound] | None = None,
    just_one: bool = False,
) -> float:
    """The number of distinct roots of `p` where all `sides` are positive; infinite on an interval.

    With `positive`, only roots above zero count; with `within`, only those of that open interval.
    With `just_one`, any positive number may stand for another, which needs fewer cases.
    """
    start, stop = within or (Frac(case.ring.zero) if positive else None, None)

    def inside(x: Frac) -> bool:
        above = start is None or case.sign(x - start) > 0
        return above and (stop is None or case.sign(x - stop) < 0)

    if start is not None and stop is not None and not case.is_negative(start - stop):
        return 0
    p = _true_degree(case, p, variable)
    if p and degree(p, variable) < 2:
        if degree(p, variable) == 0:
            return 0
        root = solve_linear(p, variable)
        if not inside(root):
            return 0
        return int(all(case.sign(Frac(q).subs({variable: root})) > 0 for q in sides))
    parts = []
    for q in sides:
        parts.append(_lines_and_rest(case, q, p, variable))
        if not parts[-1][1]:
            return 0
    cuts = case.in_order(c for lines, _ in parts for c, _ in lines if inside(c))
    ends: list[Bound] = [start, *cuts, stop]
    total = 0.0
    for low, high in pairwise(ends):
        weights = [
            rest * (-1) ** sum(e for c, e in lines if high is not None and case.sign(c - high) >= 0)
            for lines, rest in parts
        ]
        total += _jointly(case, p, variable, weights, low, high, just_one)
        if just_one and total:
            break
    return total if math.isinf(total) else int(total)


def _lines_and_rest(
    case: ParametricSigns, q: Poly, p: Poly, variable: int
) -> tuple[list[tuple[Frac, int]], Poly]:
    """The zeros of q's linear factors with their parities, and a polynomial for the other factors.

    Beyond those zeros it has the sign of q, at least at the roots of `p`.
    """
    constant, factors = case.ring.factor(q)
    orientation = case.sign(constant)
    lines, curved = [], case.ring.one
    for factor, exponent in factors:
        factor, exponent = _true_degree(case, factor, variable), 2 - exponent % 2
        if degree(factor, variable) > 1:
            if exponent % 2 or not p or case.is_zero(resultant(p, factor, variable)):
                curved *= factor**exponent
            continue
        orientation *= case.sign(coefficients(factor, variable)[-1]) ** exponent if factor else 0
        if degree(factor, variable) == 1:
            lines.append((solve_linear(factor, variable), exponent))
    return lines, curved * orientation


def _jointly(
    case: ParametricSigns,
    p: Poly,
    variable: int,
    weights: list[Poly],
    low: Bound,
    high: Bound,
    just_one: bool,
) -> float:
    """The number of distinct roots in an open interval where every weight is positive."""

    def count(*some: Poly, roughly: bool = False) -> float:
        return _jointly(case, p, variable, list(some), low, high, roughly)

    if any(w.is_constant() and case.sign(w) < 0 for w in weights):
        return 0
    weights = [w for w in weights if not w.is_constant()]
    if len(weights) < 2:
        return _between(case, p, variable, (*weights, case.ring.one)[0], low, high, just_one)
    if not all(count(w, roughly=True) for w in weights):
        return 0
    needed = [w for w in weights if (count(w) < count() if p else count(-w))]
    if len(needed) < 2:
        return count(*needed, roughly=just_one)
    if not p:
        raise Undecided("several inequalities bound a curve of solutions; fix some parameters")
    # The signs (+, +) are counted by the first two of these, and (-, -) and (+, -) cancel.
    a, b, *rest = needed
    both = times(a, b)
    twice = count(both, *rest) + count(times(both, b), *rest) - count(-times(a, both), *rest)
    return _one_of(range(int(count()) + 1), twice / 2)


def _true_degree(case: ParametricSigns, p: Poly, variable: int) -> Poly:
    """The polynomial without the leading terms that vanish in this case."""
    terms = coefficients(p, variable)
    while terms and case.is_zero(terms[-1]):
        terms.pop()
    return horner(terms, case.ring.gens[variable]) if terms else case.ring.zero


def onto_half_line(p: Poly, variable: int, low: Bound, high: Bound) -> Frac:
    """`p` after the Möbius map of (0, ∞) onto an interval, times a positive power of 1 + t."""
    t = Frac(p.context().gen(variable))
    if low is None:
        assert high is not None
        value = high - t
    else:
        value = low + t if high is None else (low + high * t) / (1 + t)
    moved = Frac(p).subs({variable: value})
    if low is not None and high is not None:
        moved = moved * (1 + t) ** degree(p, variable)
    return moved


def _between(
    case: ParametricSigns,
    p: Poly,
    variable: int,
    q: Poly,
    low: Bound,
    high: Bound,
    just_one: bool,
) -> float:
    """The number of distinct roots in an open interval where `q > 0`."""
    if q.is_constant() and case.sign(q) < 0:
        return 0
    zero = Frac(case.ring.zero)
    if low is None and high is None:
        if p and q.is_constant():
            return tarski_query(case, p, q**0, variable)
        middle = case.is_zero(p.subs({variable: 0})) and case.sign(q.subs({variable: 0})) > 0
        below = _between(case, p, variable, q, None, zero, just_one)
        return below + middle + _between(case, p, variable, q, zero, None, just_one)
    q = onto_half_line(q, variable, low, high).signed
    if not p:
        return math.inf if _somewhere_positive(case, q, variable) else 0
    return _positive_roots(case, onto_half_line(p, variable, low, high).num, variable, q, just_one)


def _within_bounds(ring: Ring, step: Callable[..., T], *polynomials: Poly, variable: int) -> T:
    """An elimination, unless it is too large. Each case asks again, so the outcome is kept."""
    amount = min(efforts.SUBRESULTANTS, effort_left())
    key = step, *map(Key, polynomials), variable, amount
    if key in ring.answers:
        charge(ring.answers[key][1])
    else:
        began, found = effort(), None
        try:
            with effort_limit(amount):
                found = step(*polynomials, variable)
        except Undecided:
            check_deadline()
        ring.answers[key] = found, effort() - began
    if (found := ring.answers[key][0]) is None:
        raise Undecided(_TOO_LARGE)
    return found


def _discriminant(ring: Ring, p: Poly, variable: int) -> Poly:
    """The discriminant. Raises `Undecided` if it is too large."""
    return _within_bounds(ring, interruptible.discriminant, p, variable=variable)


def _somewhere_positive(case: ParametricSigns, q: Poly, variable: int) -> bool:
    """Whether q > 0 somewhere on (0, ∞): near an end, beside a simple root, or at a maximum."""
    signs = [s for c in coefficients(q, variable) if (s := case.sign(c))]
    if 1 not in signs:
        return False
    if 1 in (signs[0], signs[-1]):
        return True
    terms = coefficients(_true_degree(case, q, variable), variable)
    while case.is_zero(terms[0]):
        terms.pop(0)
    q = horner(terms, case.ring.gens[variable])
    if not case.is_zero(_discriminant(case.ring, q, variable)):
        return _positive_roots(case, q, variable, q**0, True) > 0
    # Two changes of sign and a multiple root besides need degree 4.
    return len(terms) > 4 and _positive_roots(case, q.derivative(variable), variable, q, True) > 0


def _positive_roots(case: ParametricSigns, p: Poly, variable: int, q: Poly, just_one: bool) -> int:
    """The number of distinct positive roots of a non-zero polynomial where `q > 0`."""
    t = case.ring.gens[variable]
    terms = coefficients(_true_degree(case, p, variable), variable)
    while case.is_zero(terms[0]):
        terms.pop(0)
    p, signs = horner(terms, t), _descartes_signs(case, terms)
    above = sign_changes(signs)
    if above == 0:
        return 0
    if degree(q, variable) > 0 and (side := _one_sign(case, q, variable)):
        q = side * t**0
    if degree(q, variable) > 0:
        if len(terms) == 2:
            return int(case.sign(Frac(q).subs({variable: solve_linear(p, variable)})) > 0)
        square = times(q, q) if case.is_zero(resultant(p, q, variable)) else t**0
        weights = (q, square, q * t, square * t) if _mirrored(signs) else (q, square)
        total = sum(tarski_query(case, p, w, variable) for w in weights)
        return _one_of(range(above + 1), total / len(weights))
    if case.sign(q) <= 0:
        return 0
    if above == 1 or (just_one and above % 2):
        return 1
    # The possible numbers of distinct positive and negative roots, narrowed until they agree.
    below, n = _mirrored(signs), len(terms) - 1
    discriminant = case.sign(_discriminant(case.ring, p, variable))
    options = [
        (i, j)
        for i in range(above % 2, above + 1)
        for j in range(below % 2, below + 1)
        if _allowed(discriminant, n, (i, j), (above, below))
    ]
    for weight in (t**0, t):
        if len({bool(i) if just_one else i for i, _ in options}) > 1:
            total = tarski_query(case, p, weight, variable)
            options = [(i, j) for i, j in options if i + (-j if weight == t else j) == total]
    if not options:
        raise Impossible
    return options[0][0]


def _descartes_signs(case: ParametricSigns, terms: list[Poly]) -> list[int]:
    """The signs of the coefficients. Above degree 3 an inner zero counts as positive.

    Descartes' bounds stay true then, and no case is opened in which a coefficient vanishes.
    """
    if len(terms) < 5:
        return [case.sign(c) for c in terms]
    low, *inner, high = terms
    return [
        case.sign(low),
        *(-1 if case.is_negative(c) else int(bool(c)) for c in inner),
        case.sign(high),
    ]


def _one_sign(case: ParametricSigns, q: Poly, variable: int) -> int:
    """The sign of q on (0, ∞) if this case has already given all its coefficients one, else 0."""
    known = [case.region.split(c) for c in coefficients(q, variable)]
    signs = {sign for sign, _ in known} - {0}
    return signs.pop() if len(signs) == 1 and not any(rest for _, rest in known) else 0


def _allowed(discriminant: int, n: int, roots: tuple[int, int], bounds: tuple[int, int]) -> bool:
    """Whether numbers of positive and negative roots fit Descartes' bounds and the discriminant."""
    if discriminant:
        pairs = (n - sum(roots)) // 2
        alike = all((b - r) % 2 == 0 for r, b in zip(roots, bounds, strict=True))
        return alike and (-1) ** pairs == discriminant
    # Below degree 4 the multiple root is real, so all are, and Descartes' bounds are attained.
    attained = all(r or not b for r, b in zip(roots, bounds, strict=True))
    return sum(roots) < n and (attained or n > 3)


def _one_of(possible: range, count: float) -> int:
    """The count. One that cannot be shows that no parameters have the signs that led to it."""
    if count not in possible:
        raise Impossible
    return int(count)


def _mirrored(signs: Sequence[int]) -> int:
    """Descartes' bound on the negative roots."""
    return sign_changes([s * (-1) ** k for k, s in enumerate(signs)])


def tarski_query(case: ParametricSigns, p: Poly, q: Poly, variable: int) -> int:
    """The sum of the signs of `q` over the distinct real roots of `p`, whose lead is non-zero."""
    numerator, steps = pseudo_remainder(times(p.derivative(variable), q), p, variable)
    if len(numerator) * degree(p, variable) ** 2 > _LARGEST_QUERY:
        raise Undecided(_TOO_LARGE)
    lead = coefficients(p, variable)[-1]
    numerator *= lead ** (steps % 2)
    minors = _within_bounds(case.ring, bezout_minors, p, numerator, variable=variable)
    # Permanences minus variations, generalised to zeros, give the Cauchy index of p'q / p.
    signs = [1, *reversed([case.sign(minor) for minor in reversed(minors)])]
    places = [k for k, s in enumerate(signs) if s]
    return sum(
        (-1) ** ((j - i) * (j - i - 1) // 2) * signs[i] * signs[j]
        for i, j in pairwise(places)
        if (j - i) % 2
    )


def bezout_minors(p: Poly, r: Poly, variable: int) -> list[Poly]:
    """The signed subresultant coefficients of `p` and a lower `r`, each times p's leading one."""
    a, zero = coefficients(p, variable), 0 * p
    n = len(a) - 1
    b = coefficients(r, variable) + [zero] * (n + 1)

    def entry(i: int, j: int) -> Poly:
        span = range(min(i, n - 1 - j) + 1)
        return sum(
            (times(a[j + k + 1], b[i - k]) - times(a[i - k], b[j + k + 1]) for k in span), zero
        )

    matrix = [[entry(i, j) for j in reversed(range(n))] for i in reversed(range(n))]
    return [determinant([row[:k] for row in matrix[:k]]) for k in range(1, n + 1)]
