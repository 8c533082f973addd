"""An equilibrium on a continuum of others is at no bifurcation."""

import pytest
import sympy as sp
from oracles import proportional

import predprey as pp

HARVESTED = "x*(1 - x) - h"  # it has a double root at h = 1/4


@pytest.mark.parametrize(
    ("rates", "real", "frozen"),
    [
        ({"y": "(a - 1)*y*(1 - y)"}, [], {"a": 1}),
        ({"y": "s*y*(1 - y/x)"}, ["s"], {"s": 0}),
        ({"y": "(a - 1)*y*(1 - y)", "z": "1 - z"}, [], {"a": 1}),
        ({"y": "(a - 1)*y*(1 - y)", "z": "x + y - z"}, [], {"a": 1}),
    ],
)
def test_parameters_that_freeze_a_state_are_no_saddle_node(rates, real, frozen):
    model = pp.Model({"x": HARVESTED, **rates}, real=real)
    surface = pp.saddle_node_surface(model)
    assert proportional(surface.polynomial, "4*h - 1")
    assert surface.evidence == "exact"
    assert not surface.contains(h="1/4", **frozen)
    assert surface.contains(h="1/4", **dict.fromkeys(frozen, 2))
    assert [surface.contains(chart.witness) for chart in surface.charts] == [True]
    assert surface.derivation.verify()
    if len(rates) == 1:
        assert pp.normal_form(model, surface).type == "saddle-node"
        assert pp.bifurcation_set(model, "cusp").polynomial == 1
        points = pp.bifurcation_points(model.at(h="1/8"), "saddle-node")
        assert (list(points), points.complete) == ([], True)


@pytest.mark.parametrize(
    "rates",
    [
        {"x": "(a - 1)*(1 - x)"},
        {"x": "(a - 1)*(1 - x)", "y": "(a - 1)*(1 - y)"},
        {"x": "x^2 + y^2 - 2", "y": "(a - 1)*(y - x)"},
        {"x": "1 - x", "y": "(a - 1)*(1 - y)", "z": "x + y - z"},
    ],
)
def test_a_simple_equilibrium_that_joins_a_continuum_has_no_saddle_node(rates):
    surface = pp.saddle_node_surface(pp.Model(rates))
    assert (surface.polynomial, surface.evidence) == (1, "exact")


def test_a_witness_that_may_not_be_isolated_is_tested():
    # At a = 1 the equilibria fill two lines, whose singular point leaves that case unresolved.
    model = pp.Model({"x": "x^2 - 2*y^2", "y": "(a - 1)*(1 - y)"}, domain="plane")
    surface = pp.saddle_node_surface(model)
    assert not surface.contains(a=1)
    assert all(chart.witness is None for chart in surface.charts)
    assert surface.evidence == "undecided" or surface.polynomial == sp.S.One
    assert "does meet" not in surface.to_latex()


def test_the_normal_form_agrees_with_the_set_at_a_point_of_a_line_of_equilibria():
    model = pp.Model({"x": "y", "y": "a + c*x^2 + e*y + x*y"}, real="a c e", domain="plane")
    assert pp.bifurcation_set(model, "degenerate bogdanov-takens").polynomial == 1
    for e in (0, 1):  # the Jacobian is nilpotent, or has one zero eigenvalue
        form = pp.normal_form(model, (0, 0), at={"a": 0, "c": 0, "e": e})
        assert (form.kind, form.type, form.codimension) == (None, "non-isolated", None)
        assert (form.evidence, form.unfolds) == ("exact", False)
        assert repr(form).startswith("Not isolated")
        assert form.derivation.verify()
    cases = pp.normal_form(model.at(a=0, e=0), (0, 0)).cases
    assert {(case.kind, case.type): case.witness["c"] == 0 for case in cases} == {
        ("bogdanov-takens", "cusp"): False,
        (None, "non-isolated"): True,
    }
    assert "generically not isolated" in repr(pp.normal_form(model.at(a=0, c=0), (0, 0))).lower()


@pytest.mark.parametrize(
    ("rates", "isolated"),
    [
        (("y - x^3", "(y - x^3)*(x + y)"), False),
        (("y - x^3", "y^3"), True),  # its multiplicity is 9, the most that the degrees allow
        (("x*(y - x^2)", "x^2 - y"), False),
        (("x^9", "-y"), True),
    ],
)
def test_a_point_of_high_multiplicity_is_told_from_one_on_a_curve(rates, isolated):
    form = pp.normal_form(pp.Model(dict(zip("xy", rates, strict=True)), domain="plane"), (0, 0))
    assert (form.kind is not None, form.type) == (isolated, None if isolated else "non-isolated")
