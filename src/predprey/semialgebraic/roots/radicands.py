"""The sign of a polynomial in roots, as signs of polynomials in their radicands."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import coefficients, degree
from predprey.algebra.rings import Ring
from predprey.errors import LimitError
from predprey.semialgebraic.cases import ParametricSigns, explore
from predprey.semialgebraic.regions import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Region,
    Signs,
    either,
    scaled,
)
from predprey.semialgebraic.roots.counting import count_roots


class Root(NamedTuple):
    """The `variable` is not negative, and its power `order` is the `radicand`."""

    variable: int
    order: int
    radicand: Frac


def without_roots(ring: Ring, constraint: Constraint, roots: Sequence[Root]) -> Constraint:
    """A constraint that is equivalent wherever the roots exist, and that holds none of them.

    A radicand may hold the roots before its own.
    """
    for root in reversed(roots):
        constraint = constraint.mapped(ring, partial(_removed, ring, root))
    return constraint


def _removed(ring: Ring, root: Root, constraint: Constraint) -> Constraint:
    """An equivalent constraint that is free of one root."""
    p, signs = constraint
    if degree(p, root.variable) < 1:
        return constraint
    t, n = ring.gens[root.variable], root.order
    terms = [Frac(ring.zero)] * n
    for k, c in enumerate(coefficients(p, root.variable)):
        terms[k % n] += root.radicand ** (k // n) * c
    powers = [k for k in range(1, n) if terms[k]]
    if not powers:
        return Constraint(terms[0].signed, signs)
    if len(powers) == 1:
        return _two_terms(ring, terms[0], terms[powers[0]], n, root.radicand ** powers[0], signs)
    if n % 2:
        return _by_counting(ring, constraint, root)
    # In A(t²) + B(t²) t the variable now stands for t², a root of half the index.
    even, odd = (
        sum((c * t**k for k, c in enumerate(terms[first::2])), Frac(ring.zero)) for first in (0, 1)
    )
    halved = _two_terms(ring, even, odd, 2, Frac(t), signs)
    return without_roots(ring, halved, [root._replace(order=n // 2)])


def _two_terms(ring: Ring, a: Frac, b: Frac, n: int, power: Frac, signs: Signs) -> Constraint:
    """The sign of a + b u, where u ≥ 0 and uⁿ = `power`: that of the term that is the larger."""
    if n % 2:
        return Constraint((a**n + b**n * power).signed, signs)
    lead = (a**n - b**n * power).signed  # positive where |a| > |b| u
    if signs in (NULL, NONZERO):
        zero = either(ring, [[Constraint(lead, NULL), Constraint((a * b).signed, NONPOSITIVE)]])
        return zero if signs == NULL else zero.negated()
    side = 1 if 1 in signs else -1
    first, second = Constraint(a.signed, signs), Constraint(b.signed, signs)
    above = scaled(signs, side)
    options = [[first, Constraint(lead, above)], [second, Constraint(lead, scaled(above, -1))]]
    return either(ring, options if above == NONNEGATIVE else [*options, [first, second]])


def _by_counting(ring: Ring, constraint: Constraint, root: Root) -> Constraint:
    """For an odd index, by counting the one real root where the polynomial has either sign."""
    equation = (root.radicand - ring.gens[root.variable] ** root.order).num

    def holds(case: ParametricSigns) -> bool:
        for side in (*POSITIVE, *NEGATIVE):
            p = side * constraint.poly
            if count_roots(case, equation, root.variable, p, positive=False):
                return side in constraint.signs
        return 0 in constraint.signs

    leaves = explore(Region(ring).where((root.radicand.den, NONZERO)), holds)
    if any(leaf.reason for leaf in leaves):
        raise LimitError("A sum of roots is too involved. Give the root a name of its own.")
    return either(ring, [leaf.literals for leaf in leaves if leaf.value])
