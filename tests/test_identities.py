"""The checker behind `verify()` answers true or false, also where a formula degenerates."""

import pytest
import sympy as sp

import predprey as pp
from predprey.identities import Resultant, holds_at, is_identity

a, x = sp.symbols("a x")
NOTHING = (x + 1) ** 2 - x**2 - 2 * x - 1


@pytest.mark.parametrize("modulus", [sp.S.Zero, NOTHING, sp.S(3), a - 1])
def test_a_modulus_without_the_unknown_proves_nothing_about_it(modulus):
    assert is_identity((x**2 - 1) / (x - 1), x + 1, modulo=(modulus, x))
    assert not is_identity(x**2, x + 1, modulo=(modulus, x))


def test_multiples_of_the_modulus_are_left_out():
    assert is_identity(x**2, 2 / a, modulo=(a * x**2 - 2, x))
    assert is_identity(a * x, x, modulo=(a - 1, x))


def test_what_is_undefined_is_equal_to_nothing():
    assert not is_identity(1 / (1 + 1 / NOTHING), 0)
    assert not is_identity(x, x + 1, modulo=(1 / NOTHING, x))


@pytest.mark.parametrize("condition", [1 / x > 0, sp.Ne(1 / x, 0), sp.sqrt(x - 1) < 1])
def test_an_undefined_relation_does_not_hold(condition):
    assert not holds_at(condition, [(x, sp.S.Zero)])
    assert holds_at(condition | (x < 1), [(x, sp.S.Zero)])


def test_a_transcendental_constant_is_one_more_unknown():
    assert is_identity((sp.pi**2 - 1) / (sp.pi - 1), sp.pi + 1)
    assert not is_identity(sp.pi * x, 3 * x)


def test_the_resultant_with_zero_is_zero():
    assert Resultant(NOTHING, x**2 - a, x).doit() == 0


@pytest.mark.slow
def test_a_family_that_is_a_curve_for_some_parameters_verifies():
    model = pp.Model({"x": "(x^2-a)/(x-c)-a*x*y/(x+y)", "y": "c*y*(a-y/x)"}, real="c")
    assert pp.equilibria(model, timeout=5).derivation.verify()


@pytest.mark.slow
def test_a_curve_is_not_listed_among_the_isolated_equilibria():
    model = pp.Model({"x": "(x^2-a)/(x-c)-a*x*y/(x+y)", "y": "c*y*(a-y/x)"}, real="c")
    found = pp.equilibria(model, timeout=5)
    assert [e.kind for e in found if e.polynomial == 0] == ["non-isolated"]
    assert not found.complete
