"""Lowest terms over a number field, where FLINT knows the generator only as a variable."""

from __future__ import annotations

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import rational
from predprey.algebra.polynomials import Poly, degree, univariate
from predprey.algebra.rings import Ring
from predprey.algebra.roots import gcd, trimmed


def _may_share_a_factor(ring: Ring, a: Poly, b: Poly) -> bool:
    """A common factor shows on every line along which `b` keeps its degree."""
    point = ring.point({k: rational(31 + 17 * k * k, 29) for k in range(len(ring.names))})
    for k in ring.free(a) & ring.free(b):
        line = trimmed(univariate(b, k, point))
        if len(line) <= degree(b, k) or len(gcd(univariate(a, k, point), line)) > 1:
            return True
    return False


def cancelled(ring: Ring, value: Frac) -> Frac:
    """The function in lowest terms over the ring's field: (x² - 2)/(x - √2) is x + √2."""
    if ring.field is None or not _may_share_a_factor(ring, value.num, value.den):
        return value
    minimal = sp.Poly(list(map(ring.expr, ring.field.minimal.coeffs()[::-1])), sp.Dummy())
    field = sp.QQ.algebraic_field((minimal.monic(), ring.symbols[-1]))
    over_field = sp.ring(sp.symbols(f"v:{len(ring.names)}"), field)[0]
    theta = field([1, 0])

    def there(p: Poly) -> sp.polys.rings.PolyElement:
        terms = (
            {tuple(map(int, m[:-1])): theta ** int(m[-1]) * sp.QQ(int(c.p), int(c.q))}
            for m, c in p.terms()
        )
        return sum(map(over_field.from_dict, terms), over_field.zero)

    def back(p: sp.polys.rings.PolyElement) -> Poly:
        terms = {
            (*m, k): rational(int(c.numerator), int(c.denominator))
            for m, number in p.terms()
            for k, c in enumerate(reversed(number.to_list()))
        }
        return ring.context.from_dict(terms)

    _, num, den = there(value.num).cofactors(there(value.den))
    return Frac(back(num.quo_ground(den.LC)), back(den.monic()))
