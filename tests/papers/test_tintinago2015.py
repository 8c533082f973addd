"""Tintinago Ruiz (2015): the model of the 2022 paper, with B for S."""

import pytest
import sympy as sp
from oracles import by_symbol, formula, holds, same

import predprey as pp

MODEL = pp.rescale(pp.models.leslie_gower_holling3()).model
ROOTS_1_2_4 = {"A": "1/125", "C": "11/25", "Q": "3/10", "H": "1/10"}  # tenths


@pytest.fixture(scope="module")
def counts():
    return pp.count_equilibria(MODEL)


def test_lemma_1_list_with_the_missing_equilibrium_and_the_axes_lemmas():
    assert {e.point: e.kind for e in pp.equilibria(MODEL)} == {
        (0, 0): "unstable node",
        (1, 0): "saddle",
        formula("(0, C)"): "saddle",
        formula("(H, H + C)"): None,
    }


def test_lemma_1_signs(counts):
    assert [(row.signs, row.counts) for row in counts.descartes] == [
        ((1, 1, 1, -1), (1,)),
        ((1, 0, 1, -1), (1,)),
        ((1, -1, 1, -1), (1, 3)),
    ]
    assert holds(counts.cases[1].condition, {"A": "1/4", "C": "1/2", "Q": "1/2"})


def test_the_quotients_constant_and_discriminant_corrected(counts):
    divided, values = counts.deflation, by_symbol(ROOTS_1_2_4)
    constant = divided.quotient.subs(counts.variable, 0)
    assert same(constant, "A/H")
    assert constant.subs(values) == sp.Rational(2, 25) != formula("C*Q + A - (1-Q-H)").subs(values)
    assert divided.discriminant.subs(values) == sp.Rational(1, 25)
    assert same(divided.quotient.coeff(counts.variable, 1), "(1-H)*(A-C*H)/(H*(C+H))")


def test_the_trace_can_vanish_only_below_the_printed_bound():
    surface = pp.hopf_surface(MODEL)
    assert same(surface.chart["S"], "(u**2 - 2*u**3 - A)/(u**2 + A)")
    assert pp.hopf_surface(MODEL.at(A="1/4", C="1/2", Q="1/2")).polynomial == 1


def test_lemma_3_is_a_saddle_only_for_a_slow_predator():
    sectors = [pp.infinity(MODEL.at(Q=1, S=s))[1].domain_sectors for s in (2, 3)]
    assert sectors == [("hyperbolic",), ("hyperbolic", "parabolic")]
