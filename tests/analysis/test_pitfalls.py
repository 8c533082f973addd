"""Inputs on which computer algebra or continuation software is known to go wrong."""

import pytest
import sympy as sp
from oracles import formula, holds, proportional, same

import predprey as pp
from predprey.identities import Resultant

BAZYKIN = pp.Model({"x": "x - x*y/(1+a*x) - e*x**2", "y": "-c*y + x*y/(1+a*x) - d*y**2"})
LINES = pp.Model({"x": "x*(1-x-y)", "y": "y*(m*x-1)"})


def located(model):
    return [tuple(map(float, e.point)) for e in pp.equilibria(model)]


def test_a_positive_root_with_a_negative_predator_is_no_equilibrium():
    counts = pp.count_equilibria(BAZYKIN)
    assert proportional(
        counts.polynomial, "a**2*d*e*x**3 - a*d*(a-2*e)*x**2 + (1-2*a*d-a*c+d*e)*x - d - c"
    )
    values = {"a": 1, "c": 2, "d": 1, "e": 1}
    assert sp.Poly(counts.polynomial.subs(values)).count_roots(0) == 1
    assert [case.count for case in counts if holds(case.condition, values)] == [0]


def test_a_root_with_no_radical_form():
    model = pp.Model({"x": "x*(1-x-y)", "y": "y*(x**5+x-y)"})
    assert located(model) == [(0, 0), pytest.approx((0.486389035935, 0.513610964065)), (1, 0)]
    assert pp.equilibria(model)[1].kind == "stable focus"


def test_decimal_coefficients():
    model = pp.Model(
        "x' = 0.144*x*y + 0.018*x**2 + 0.05*x - 1.577\ny' = 0.072*y**2 + 0.036*x*y + 0.05*y - "
        "1.423",
        domain="plane",
    )
    assert located(model) == [
        pytest.approx((-2.654847, -4.140421)),
        pytest.approx((2.587761, 3.561301)),
    ]


def test_names_that_sympify_misreads():
    model = pp.Model({"N": "r*N*(1-N/K) - beta*N*I - q*E*N", "I": "gamma*N*I - lambda*I"})
    assert len(model.parameters) == 7
    assert [e.point[0] for e in pp.equilibria(model) if e.positive] == [formula("lambda/gamma")]


def test_the_sign_of_a_resultant():
    x = sp.Symbol("x")
    assert Resultant(x + 5, x**3, x).doit() == -125


def test_positive_symbols_keep_the_boundary():
    x, y = sp.symbols("x y", positive=True)
    found = pp.equilibria(pp.Model({x: x * (1 - y), y: y * (x - 1)}))
    assert [(e.point, e.kind) for e in found] == [((0, 0), "saddle"), ((1, 1), "centre")]


def test_a_neutral_saddle_is_no_hopf_point():
    surface = pp.hopf_surface(LINES)
    assert surface.polynomial == 1
    assert not surface.contains(m=2)


def test_a_saddle_node_that_attracts_the_quadrant():
    point = pp.equilibria(LINES.at(m=1))[-1]
    assert (point.point, point.kind, point.stable) == ((1, 0), "saddle-node", True)


def test_a_weak_focus_is_no_centre():
    model = pp.Model({"x": "x*(1-x/K) - x*y/(1+x)", "y": "y*(x/(1+x) - 1/2)"}).at(K=3)
    point = pp.equilibria(model)[1]
    assert (point.point, point.kind, point.det) == (
        (1, sp.Rational(4, 3)),
        "stable weak focus",
        sp.Rational(1, 6),
    )


def test_clearing_denominators_invents_no_equilibrium():
    model = pp.Model({"x": "x*(1-x) - (7/5)*x*y/(x+y)", "y": "y*(x/(2*(x+y)) - 1/4)"})
    for form in (model, pp.rescale(model).model):
        assert located(form) == [(0.3, 0.3), (1, 0)]
        assert [e.kind for e in pp.equilibria(form)] == ["stable focus", "saddle"]
        origin = pp.blow_up(form, (0, 0))
        assert origin.domain_sectors == ("hyperbolic", "parabolic")
        assert [p.point[1] for p in origin.charts[0].points] == [0, 5]


def test_users_choose_the_scales():
    model = pp.Model({"n": "n*(r*(1-n/K) - k*p/(n+d))", "p": "s*p*(1-h*p/n)"})
    result = pp.rescale(model, states={"n": "K", "p": "K/h"}, time="1/r", polynomial=False)
    assert set(result.groups.values()) == set(map(formula, ["k/(h*r)", "d/K", "s/r"]))
    assert same(result.time_factor, "1/r")
