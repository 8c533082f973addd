"""Statements for all parameters must also hold at the values where the model changes its form."""

import pytest
import sympy as sp
from oracles import check_against_points, holds, same

import predprey as pp


def model(x, y, **options):
    return pp.Model({"x": x, "y": y}, **options)


@pytest.mark.parametrize(
    ("system", "special"),
    [
        (model("x*(1 - y - a*(x^2 + y^2))", "y*(x - 1 - a*(x^2 + y^2))", real="a"), 0),
        (model("x*(2 - x - y - (a - 1)*(x^2 + y^2))", "y*(x - y + (a - 1)*(x^2 - 2*y^2))"), 1),
        (model("-y + a*x*(x^2 + y^2)", "x + a*y*(x^2 + y^2)", real="a", domain="plane"), 0),
    ],
)
def test_nonlinear_terms_that_switch_off(system, special):
    check_against_points(system, [{"a": sp.Integer(special)}, {"a": sp.Rational(9, 8)}], timeout=20)
    assert pp.prove(system, "count == 0", given=f"a == {special}", timeout=20).verdict != "holds"


@pytest.mark.parametrize(
    "system",
    [
        model("x*(1 - x - y)", "a*y*(x - b)", real="a"),
        model("x*(1 - y)*(x - a)", "y*(x - b)"),
        model("a*x + b*y", "x + y", real="a b", domain="plane"),
        model("x*(2 - x^2)", "y*(x - sqrt(2))*(1 - y)"),
    ],
)
def test_a_point_on_a_curve_of_equilibria_is_no_fold(system):
    assert pp.saddle_node_surface(system).polynomial == 1


def test_the_polynomial_keeps_a_factor_that_can_vanish_on_its_own():
    assert same(
        pp.count_equilibria(model("x*(1 - x - y)", "y*(a - a*x - y)")).polynomial, "(a - 1)*(x - 1)"
    )


@pytest.mark.parametrize(
    "equations",
    [("x*(a - y)", "y*(x - 1)"), ("(1 + a)*x", "y"), ("x*(-a - y/2 - x^2)", "2*y*(x + 1)")],
)
def test_infinity_of_the_whole_plane_looks_at_both_sides(equations):
    system = model(*equations, domain="plane")
    general, fixed = (
        {p.direction: p.domain_sectors for p in pp.infinity(m)} for m in (system, system.at(a=1))
    )
    assert general[0, 1] == fixed[0, 1]


def test_a_point_that_can_leave_the_domain_says_when_it_is_in_it():
    (case,) = pp.blow_up(model("x*(a - x)", "y", real="a"), ("a", 0)).cases
    assert [holds(case.condition, {"a": a}) for a in (-1, 0, 1)] == [False, False, True]


def test_a_boundary_point_that_no_positive_equilibrium_reaches_is_not_claimed():
    surface = pp.bifurcation_set(
        model("x*(1 - x - y)", "y*(x - 1 - (b - 1)^2*(2 - b))"), "transcritical"
    )
    assert surface.evidence == "undecided"
    assert surface.contains(b=2)
    with pytest.raises(pp.PredpreyError, match="not known"):
        surface.contains(b=1)


def test_a_factor_hidden_by_irrational_constants_is_not_called_exact():
    surface = pp.hopf_surface(model("x*(x^2 - 2)*(a - x) - x*y*(x - sqrt(2))", "y*(x - b)"))
    assert surface.evidence == "undecided" or same(surface.polynomial, "a - 2*b - sqrt(2)")


def test_conditions_on_one_parameter_are_intervals():
    cases = pp.count_equilibria(model("y - x", "x^2 - a*x + 2 + x - y")).cases
    a, fold = sp.Symbol("a"), 2 * sp.sqrt(2)
    assert [case.condition for case in cases.values()] == [a < fold, sp.Eq(a, fold), a > fold]


@pytest.mark.parametrize("value", [sp.sqrt(2) / 2, 2 - sp.cbrt(3)])
def test_global_dynamics_at_irrational_values(value):
    system = model("x*(1 - x - y)", "b*y*(x - a)")
    assert pp.global_dynamics(system.at(a=value)).globally_stable
    assert pp.analyze(system, at={"a": value, "b": 1}).derivation.verify()


@pytest.mark.parametrize(
    "candidate",
    [
        {"lyapunov": "atan(1/(x - 1))"},
        {"lyapunov": "1/(x - x)"},
        {"lyapunov": "-log(-x)"},
        {"dulac": "x - 1"},
    ],
)
def test_a_singular_candidate_is_neither_proved_nor_refuted(candidate):
    assert pp.certify(model("1", "0"), **candidate).verdict == "undecided"


def test_a_region_with_a_quotient_is_refused():
    with pytest.raises(pp.ModelError, match="Multiply it out"):
        pp.certify(model("1", "0"), region="y/x <= 1")


def test_an_infinite_count_exceeds_every_number():
    assert pp.prove(model("x*(1 - x - y)", "y*(1 - x - y)"), "count < 10^10").verdict == "false"


def test_a_negation_is_moved_inwards_before_clauses_get_their_scope():
    assert (
        pp.prove(model("x*(1 - x - y)", "y*(x - c)"), "not (count == 0 or trace >= 0)").verdict
        == "false"
    )


def test_a_region_is_not_split_where_only_a_formula_fails():
    (item,) = pp.atlas(model("x^2 - a", "y^2 - b", domain="plane"))
    assert (item.positive, len(item.components)) == (("saddle", "saddle", "stable", "unstable"), 1)


def test_degenerate_families_that_may_meet_leave_the_atlas_undecided():
    assert not pp.atlas(model("x*(x - a)^2*(x - b)^2", "y*(1 - y)")).complete


def test_the_ultimate_bound_is_given():
    region = pp.global_dynamics(model("x*(1 - x - y)", "y*(x - c)")).bounded.region
    assert [holds(region, {"x": 0, "y": y, "c": 1}) for y in (1, "11/10")] == [True, False]


@pytest.mark.parametrize(
    ("cube", "shown"),
    [
        (2, "1.25992..."),
        (2 * 10**15, "1.25992...e+05"),
        (2 * 10**1200, "1.25992...e+400"),
        (sp.Rational(2, 10**1200), "1.25992...e-400"),
        (1 - sp.Rational(3, 10**9), "0.999999999..."),  # the root is 1 - 1e-9 - 1e-18 - ...
        (1 + sp.Rational(3, 10**9), "1.000000001..."),
    ],
    ids=range(6),
)
def test_the_digits_of_a_root_do_not_mislead(cube, shown):
    model = pp.Model({"x": "b - x^3", "y": "1 - y"}).at(b=sp.sympify(cube))
    assert str(pp.equilibria(model)) == f"({shown}, 1): stable node"
