"""Series arithmetic in one to three variables, held against sympy's polynomials."""

import random
from itertools import product

import pytest
import sympy as sp

from predprey.algebra import series
from predprey.algebra.numbers import ONE, rational
from predprey.algebra.rings import Ring

X = sp.symbols("x y z")
pytestmark = pytest.mark.parametrize("size", [1, 2, 3])


def drawn(size, seed, lowest=0):
    chooser = random.Random(seed)
    keys = [key for key in product(range(4), repeat=size) if lowest <= sum(key) <= 3]
    return {
        key: rational(chooser.choice([-3, -1, 1, 2]), chooser.randint(1, 3))
        for key in chooser.sample(keys, min(4, len(keys)))
    }


def formula(s):
    return sp.Add(*(sp.Rational(str(c)) * sp.prod(map(pow, X, key)) for key, c in s.items()))


def agrees(s, expected, degrees=None):
    terms = sp.Poly(expected, *X).terms()
    kept = (c * sp.prod(map(pow, X, k)) for k, c in terms if degrees is None or sum(k) in degrees)
    return all(s.values()) and formula(s) == sp.Add(*kept)


@pytest.mark.parametrize("degrees", [None, range(4), range(3, 4)])
def test_products_and_derivatives_along_a_field(size, degrees):
    s, *field = (drawn(size, seed) for seed in range(size + 1))
    f = formula(s)
    assert agrees(series.multiply(s, field[0], degrees), f * formula(field[0]), degrees)
    rate = sum(formula(part) * f.diff(x) for part, x in zip(field, X, strict=False))
    assert agrees(series.along(field, s, degrees), rate, degrees)


@pytest.mark.parametrize("degrees", [None, range(3), range(4, 5)])
@pytest.mark.parametrize("inner", [1, 2])
def test_composition(size, inner, degrees):
    s, values = drawn(size, 0), [drawn(inner, seed) for seed in range(size)]
    expected = formula(s).xreplace(dict(zip(X, map(formula, values), strict=False)))
    assert agrees(series.compose([s], values, degrees)[0], expected, degrees)


def test_terms_that_cancel_are_dropped(size):
    s = drawn(size, 1)
    assert series.add(s, series.scale(s, -1)) == series.scale(s, 0) == {}


def test_a_shift(size):
    s, x = drawn(size, 2), X[size - 1]
    assert agrees(series.shift(s, size - 1, rational(-2)), formula(s).subs(x, x - 2))


def test_a_rational_power(size):
    unit = {(0,) * size: ONE} | drawn(size, 3, lowest=1)
    root = series.power(unit, rational(-1, 2), 4)
    assert agrees({(0,) * size: ONE}, formula(root) ** 2 * formula(unit), range(5))


def test_a_multilinear_form(size):
    s = drawn(size, 4) | {(3, 0, 0)[:size]: ONE}
    vectors, expected = [(1, 2, 0), (-1, 3, 2), (2, 0, 5)], formula(s)
    for vector in vectors:
        expected = sum(v * expected.diff(x) for v, x in zip(vector, X, strict=True))
    found = series.multilinear(s, [[rational(v) for v in vector[:size]] for vector in vectors])
    assert sp.Rational(str(found)) == expected


def test_a_polynomial_in_its_first_variables(size):
    ring = Ring(["x", "y", "z", "a"])
    x, y, z, a = ring.gens
    p = (x + a * y - z) ** 2 + a
    found = series.from_polynomial(p, size, lambda c: c(*[rational(2)] * 4))
    assert agrees(found, ((X[0] + 2 * X[1] - X[2]) ** 2 + 2).subs(dict.fromkeys(X[size:], 2)))
