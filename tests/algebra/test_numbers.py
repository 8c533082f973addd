import random

import pytest
import sympy as sp

from predprey.algebra.numbers import compare, rational, sign
from predprey.algebra.polynomials import determinant, resultant
from predprey.algebra.presentation import factored
from predprey.algebra.rings import Ring
from predprey.algebra.roots import in_one_tower, real_roots
from predprey.algebra.symbolic import number_from_sympy, number_to_sympy
from predprey.identities import Resultant

z = sp.Symbol("z")


def random_polynomial(ring, chooser, terms=5, top=3):
    monomials = {tuple(chooser.randint(0, top) for _ in ring.gens) for _ in range(terms)}
    values = (
        rational(chooser.choice((-7, -2, -1, 1, 1, 3)), chooser.choice((1, 1, 2)))
        for _ in monomials
    )
    return ring.context.from_dict(dict(zip(sorted(monomials), values, strict=True)))


def test_a_constant_has_no_root():
    assert real_roots([rational(3)]) == []


@pytest.mark.parametrize("seed", range(10))
def test_rational_polynomials_have_sympys_roots(seed):
    chooser = random.Random(seed)
    terms = [chooser.randint(-5, 5) for _ in range(5)] + [1]
    expected = sorted({float(r) for r in sp.Poly(terms[::-1], z).real_roots()})
    assert [float(r) for r in real_roots([rational(c) for c in terms])] == pytest.approx(expected)


def test_roots_over_an_extension_leave_out_those_of_the_conjugate():
    root2 = number_from_sympy(sp.sqrt(2))
    low, high = real_roots([-root2, rational(0), rational(1)])
    assert not high * high - root2
    assert not low**4 - 2
    assert real_roots([root2, rational(0), rational(1)]) == []


def test_equality_across_fields_is_exact():
    nested, plain = (
        number_from_sympy(e) for e in (sp.sqrt(5 + 2 * sp.sqrt(6)), sp.sqrt(2) + sp.sqrt(3))
    )
    assert compare(nested, plain) == 0
    a, b = in_one_tower([nested, plain])
    assert sign(a - b) == 0
    assert sign(a - b + rational(1, 10**60)) == 1


@pytest.mark.parametrize(
    "value",
    [
        sp.Rational(-2, 3),
        1 - sp.sqrt(7),
        sp.cbrt(2),
        sp.CRootOf(z**5 + z - 1, 0),
        sp.cos(sp.pi / 7),
        sp.GoldenRatio,
    ],
)
def test_numbers_survive_the_trip_through_flint(value):
    assert abs(sp.N(number_to_sympy(number_from_sympy(value)) - value, 30)) < 1e-25


@pytest.mark.parametrize("seed", range(25))
def test_polynomials_come_out_in_sympys_canonical_form(seed):
    ring = Ring(["x", "b", "A", "alpha"])
    p = (
        random_polynomial(ring, random.Random(seed), terms=1 + seed % 9, top=1 + seed % 2)
        + seed % 3
    )
    symbols = ring.symbols
    terms = (
        sp.Rational(str(c)) * sp.prod(s ** int(e) for s, e in zip(symbols, m, strict=True))
        for m, c in p.terms()
    )
    expected = sp.Add(*terms)
    assert ring.expr(p) == expected
    assert sp.expand(factored(ring, p * (p + 1))) == sp.expand(expected * (expected + 1))


@pytest.mark.parametrize("seed", range(12))
def test_resultants_are_sylvester_determinants(seed):
    ring, chooser = Ring(["x", "a"]), random.Random(seed)
    x = ring.gens[0]
    p, q = (
        random_polynomial(ring, chooser, top=n - 1) + x**n for n in (1 + seed % 3, 1 + seed % 4)
    )
    expected = Resultant(ring.expr(p), ring.expr(q), ring.symbols[0]).doit()
    assert ring.expr(resultant(p, q, 0)) == expected


def test_determinant_with_a_zero_pivot():
    ring = Ring(["a"])
    (a,), one, zero = ring.gens, ring.one, ring.zero
    assert determinant([[zero, one, a], [one, zero, zero], [a, a, one]]) == a * a - 1
