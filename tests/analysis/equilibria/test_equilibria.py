import math

import pytest
import sympy as sp
from oracles import check_against_points, holds

import predprey as pp


def plane(p, q):
    return pp.Model({"x": p, "y": q}, domain="plane")


def at_origin(p, q):
    return next(e for e in pp.equilibria(plane(p, q)) if e.point == (0, 0))


@pytest.mark.parametrize(
    ("p", "q", "kind", "stable"),
    [
        ("-x", "-y", "stable node", True),
        ("-x + y", "-y", "stable node", True),
        ("x - y", "x + y", "unstable focus", False),
        ("y", "x", "saddle", False),
        ("x^2", "-y", "saddle-node", False),
        ("x*y", "-y + x^2", "topological saddle", False),
        ("-x*y", "-y + x^2", "topological stable node", True),
        ("x*y - x^3 + x^7", "-y + x^2", "topological saddle", False),
        ("x^3", "y", "topological unstable node", False),
        ("-y - x^3", "x", "stable weak focus", True),
        ("-y + x^5", "x", "unstable weak focus", False),
        ("-y - x^9", "x", "stable weak focus", True),
        ("-y", "x + x^2", "centre", False),
        ("-y + x^2 - y^2", "x - 2*x*y", "centre", False),
        ("y", "x^2", "nilpotent cusp", False),
        ("y", "x^4 + x^3*y", "nilpotent cusp", False),
        ("y", "x^3", "topological saddle", False),
        ("y", "x^4 + x*y", "saddle-node", False),
        ("y", "-x^5 - 4*x^2*y", "topological stable node", True),
        ("y", "-x^3 + 4*x*y", "degenerate", False),
        ("y", "-x^3 + x*y", "centre or focus", None),
        ("-x^3", "-y^3", "degenerate", True),
    ],
)
def test_normal_forms_have_their_textbook_kinds(p, q, kind, stable):
    found = at_origin(p, q)
    assert (found.kind, found.stable) == (kind, stable)
    assert (found.evidence == "undecided") == (stable is None)
    assert found.derivation.verify()


def test_a_centre_with_a_darboux_integrating_factor():
    model = pp.Model({"x": "x*(2 - x - y)", "y": "y*(-4 + 3*x + y)"})
    assert [e.kind for e in pp.equilibria(model) if e.positive] == ["centre"]


def test_two_equilibria_a_trillionth_apart():
    found = pp.equilibria(pp.Model({"x": "y - x", "y": "(x - 1)^2 - 2/10^25 + x - y"}))
    assert [e.kind for e in found] == ["stable node", "saddle"]
    assert float(found[1].point[0] - found[0].point[0]) == pytest.approx(2 * math.sqrt(2e-25))


def test_equilibria_that_share_a_coordinate():
    found = pp.equilibria(plane("x^2 + y^2 - 5", "x^2 - y^2 + 1"))
    assert [e.point for e in found] == [
        (i * sp.sqrt(2), j * sp.sqrt(3)) for i in (-1, 1) for j in (-1, 1)
    ]
    assert [e.kind == "saddle" for e in found] == [True, False, False, True]


@pytest.mark.parametrize(
    "equations",
    [
        ("x^2 + y^2 - a", "x^2 - y^2 + 1"),
        ("x^2 - a", "y^2 - 2"),
        ("x^2 + y^2 - a", "x*y - 1"),
        ("(x - 1)*y + a - 1", "y^2 - 2*x"),
    ],
)
@pytest.mark.parametrize("domain", ["quadrant", "plane"])
def test_families_that_need_a_separating_form_or_a_second_formula(equations, domain):
    model = pp.Model(dict(zip("xy", equations, strict=True)), domain=domain)
    check_against_points(model, [{"a": sp.Rational(k, 2)} for k in (1, 2, 3, 4, 5)])


def test_a_curve_of_equilibria_is_reported_as_such():
    model = pp.Model({"x": "x*(1 - x - a*y)", "y": "y*(1 - b*x - y)"})
    origin, curve = pp.equilibria(model.at(a=1, b=1))
    assert (origin.kind, curve.kind, curve.stable) == ("unstable node", "non-isolated", False)
    assert curve.curve == sp.sympify("x + y - 1")
    (family,) = (e for e in pp.equilibria(model) if e.kind == "non-isolated")
    assert holds(family.exists_if, {"a": 1, "b": 1})
    assert not holds(family.exists_if, {"a": 2, "b": "1/2"})
    assert pp.count_equilibria(model).cases[sp.oo].witness == {"a": 1, "b": 1}


def test_an_axis_of_equilibria():
    model = pp.Model({"x": "-b*x*y", "y": "b*x*y - g*y"})
    for found in (pp.equilibria(model), pp.equilibria(model.at(b=1, g=1))):
        assert {e.curve for e in found if e.kind == "non-isolated"} == {sp.Symbol("y")}
        assert all(e.stable is not True for e in found)


def test_a_common_factor_with_no_real_curve_leaves_a_point():
    (origin,) = pp.equilibria(plane("-x*(x^2 + y^2)", "-y*(x^2 + y^2)"))
    assert (origin.point, origin.curve, origin.stable) == ((0, 0), None, True)
    assert len(pp.equilibria(plane("x^2 + y^2 + 1", "x^2 + y^2 + 1"))) == 0


def test_time_is_reversed_beyond_a_pole():
    assert [e.kind for e in pp.equilibria(plane("x/(x - 1)", "-y"))] == ["stable node"]


def test_stability_is_within_the_domain():
    (inward,), (outward,) = (pp.equilibria(pp.Model({"x": p, "y": "-y"})) for p in ("-x^2", "x^2"))
    assert (inward.kind, inward.stable, outward.kind, outward.stable) == (
        "saddle-node",
        True,
        "saddle-node",
        False,
    )
    (leaking,) = pp.equilibria(pp.Model({"x": "-x^2 - y", "y": "-y"}))
    assert leaking.stable is False


def test_stability_of_a_family_is_known_when_all_its_cases_agree():
    model = pp.Model({"x": "r*x*(1 - x - y)", "y": "y*(x - 1)"})
    assert [(e.kind, e.stable) for e in pp.equilibria(model)] == [
        ("saddle", False),
        ("saddle-node", True),
    ]


def test_irrational_constants_with_a_free_parameter():
    model = pp.Model({"x": "x*(1 - x - y)", "y": "y*(m*x - c)"}).at(m=sp.sqrt(2))
    condition = pp.count_equilibria(model).cases[1].condition
    assert holds(condition, {"c": "141/100"})
    assert not holds(condition, {"c": "142/100"})
    assert pp.bifurcation_set(model, "transcritical").contains(c="sqrt(2)")


@pytest.mark.parametrize(
    "analysis", [pp.equilibria, pp.count_equilibria, pp.hopf_surface, pp.infinity, pp.analyze]
)
def test_running_out_of_time_is_undecided_and_not_an_empty_answer(analysis):
    result = analysis(pp.models.bazykin_2(), timeout=0)
    assert result.evidence == "undecided"
    assert not getattr(result, "complete", False)
    assert "time limit" in repr(result)
    assert "incomplete" in result.to_latex()


def test_results_are_frozen_and_display_as_mathematics():
    found = pp.equilibria(pp.models.lotka_volterra())
    with pytest.raises(AttributeError):
        found[0].kind = "centre"
    assert r"\frac{c}{d}" in found._repr_latex_()


@pytest.mark.parametrize("tiny", ["1/10**6", "1/10**17", "1/10**60"])
@pytest.mark.parametrize(
    ("trace", "det", "kind"),
    [
        ("e", "1", "unstable focus"),
        ("-e", "1", "stable focus"),
        ("-1", "e", "stable node"),
        ("-1", "-e", "saddle"),
        ("2", "1 + e", "unstable focus"),
        ("2", "1 - e", "unstable node"),
        ("2", "1 + 0*e", "unstable node"),
    ],
)
def test_an_irrational_point_that_is_all_but_degenerate(trace, det, kind, tiny):
    # At the real root of x**3 - 2, the function f has the value 0 and the slope 1.
    f = "(x**3 - 2)/(3*x**2)"
    rates = {"x": f"({trace})*{f} - y", "y": f"({det})*{f}"}
    model = pp.Model({x: rate.replace("e", f"({tiny})") for x, rate in rates.items()})
    assert [e.kind for e in pp.equilibria(model)] == [kind]
