"""Roots of free parameters in the rates. Expected values are derived by hand."""

import pytest
import sympy as sp
from oracles import holds

import predprey as pp

a, d, e, K = sp.symbols("a d e K")
HERD = pp.Model({"x": "x*(1 - x/K) - y*sqrt(x/K)", "y": "y*(e*sqrt(x/K) - d)"})
# The equilibrium has x = √a. It is positive for K > √a, and a Hopf point at K = 3√a.
HOLLING = pp.Model({"x": "x*(1 - x/K) - x*y/(sqrt(a) + x)", "y": "y*(x/(sqrt(a) + x) - 1/2)"})


def test_a_root_of_a_scaled_state():
    found, hopf = pp.equilibria(HERD), pp.hopf_surface(HERD)
    assert found[-1].point[0] == K * d**2 / e**2
    assert sp.solve(hopf.polynomial, d**2) == [e**2 / 3]
    assert found.derivation.verify() and hopf.derivation.verify()


def test_results_speak_of_the_parameter_and_not_of_its_root():
    for count, case in pp.count_equilibria(HOLLING).cases.items():
        assert holds(case.condition, case.witness)
        assert sum(p.positive for p in pp.equilibria(HOLLING.at(case.witness))) == count
        assert holds(case.condition, {"K": 3, "a": 4}) == (count == 1)
    hopf = pp.hopf_surface(HOLLING)
    assert hopf.derivation.verify()
    assert hopf.contains(K=6, a=4) and hopf.contains(K="3*sqrt(2)", a=2)
    assert not hopf.contains(K=6, a=2) and not hopf.contains(K=6, a=-4)
    on_chart = (K**2 - 9 * a).xreplace({sp.Symbol(name): v for name, v in hopf.chart.items()})
    assert sp.expand(on_chart) == 0
    [point] = pp.bifurcation_points(HOLLING.at(K=6), "hopf")
    assert (point.values["a"], point.point[0]) == (4, 2)
    assert pp.normal_form(HOLLING.at(K=6), point).type == "supercritical"


@pytest.mark.parametrize("root", ["sqrt(a)", "a^(1/3)", "sqrt(2*a/K)"])
def test_a_claim_may_hold_a_root(root):
    model = pp.Model({"x": f"x*({root} - x)", "y": "y*(K - y)"})
    assert pp.prove(model, f"x == {root}").verdict == "holds"
    assert model != pp.Model({"x": "x*(a - x)", "y": "y*(K - y)"})


def test_continuation_keeps_to_the_alternatives():
    model = HOLLING.at(K=6).assuming("a < 1 or a > 2")
    found = pp.continuation(model, {"a": (0.1, 9)})
    assert [float(p.values["a"]) for p in found.points if p.kind == "hopf"] == [4]


def test_a_report_states_the_assumptions_unambiguously():
    report = pp.analyze(HOLLING.assuming("a < 1 or a > 2", "K < 9"))
    assert report.derivation.verify()
    assert "(a < 1 or a > 2)" in repr(report)


def test_a_fitted_power_of_a_number_as_a_default_value():
    assert float(pp.Model("x' = r - x\nr = 3.53^0.873").defaults["r"]) == pytest.approx(3.53**0.873)


def test_a_fitted_power_above_the_first_has_a_derivative_at_zero():
    found = pp.equilibria(pp.Model({"x": "x*(1 - x) - x^1.92*y", "y": "y*(x^1.92 - 1/2)"}))
    assert found.evidence == "numerical" and found[0].kind == "saddle"
