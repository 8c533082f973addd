import random

import literature
import pytest
import sympy as sp
from oracles import by_symbol, holds, proportional

import predprey as pp


@pytest.mark.parametrize(
    ("name", "kind", "expected"),
    [
        # By hand: x = d/b and y = (r*(1 - x/K) - h/x)/a, so the trace is h/x - r*x/K.
        ("prey-harvest", "hopf", "K*b**2*h - d**2*r"),
        ("prey-harvest", "saddle-node", "1"),
        ("prey-harvest", "transcritical", "K*b**2*h - K*b*d*r + d**2*r"),
        ("strong-allee", "hopf", "b*(K + m) - 2*d"),
        ("strong-allee", "transcritical", "(K*b - d)*(b*m - d)"),
        ("gause-holling4", "saddle-node", "4*b*d**2 - e**2"),
        ("brusselator", "hopf", "a**2 - b + 1"),
        ("competition", "hopf", "1"),
        ("competition", "saddle-node", "1"),
        ("competition", "transcritical", "(K*b - 1)*(L*a - 1)"),
        ("holling-tanner", "transcritical", "1"),
    ],
)
def test_surfaces_derived_by_hand(name, kind, expected):
    found = pp.bifurcation_set(literature.model(name), kind)
    assert proportional(found.polynomial, expected)
    assert found.evidence == "exact"
    assert found.derivation.verify()


def test_polynomials_are_primitive_with_a_positive_leading_term():
    model = pp.Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})
    assert pp.hopf_surface(model).polynomial == sp.Symbol("K") - 3
    assert pp.hopf_surface(model.at(K=3)).polynomial == 0
    assert pp.hopf_surface(model.at(K=2)).polynomial == 1


def test_a_condition_that_holds_identically():
    surface = pp.hopf_surface(pp.models.lotka_volterra())
    assert surface.polynomial == 0
    assert surface.contains(a=1, b=2, c=3, d=4)


@pytest.mark.parametrize(
    "name", ["holling-tanner", "michaelis-harvest", "ratio", "predator-allee", "cooperation"]
)
@pytest.mark.parametrize("kind", ["hopf", "saddle-node"])
def test_the_chart_lies_in_the_set(name, kind):
    model = pp.rescale(literature.model(name)).model
    surface = pp.bifurcation_set(model, kind)
    if surface.polynomial == 1:
        assert surface.chart is None
        return
    chart = by_symbol(surface.chart)
    jacobian = model.field.jacobian(model.states)
    for e in (
        *model.field,
        surface.polynomial,
        jacobian.trace() if kind == "hopf" else jacobian.det(),
    ):
        assert sp.cancel(e.xreplace(chart)) == 0
    chooser = random.Random(0)
    points = (
        {
            v.name: sp.Rational(chooser.randint(1, 12), chooser.randint(1, 40))
            for v in surface.chart.variables
        }
        for _ in range(3000)
    )
    free = next(p for p in points if all(holds(c, p) for c in surface.chart.conditions))
    values = {**free, **{name: e.xreplace(by_symbol(free)) for name, e in surface.chart.items()}}
    assert surface.contains({p.name: values[p.name] for p in model.parameters})
    assert all(holds(c, values) for c in surface.conditions)


def test_contains_needs_every_parameter_and_refuses_inadmissible_values():
    surface = pp.hopf_surface(literature.model("brusselator"))
    assert surface.contains(a=sp.sqrt(2), b=3)
    assert not surface.contains(a=-1, b=2)
    with pytest.raises(pp.ModelError, match="Give b too"):
        surface.contains(a=1)


def test_a_corner_of_two_transcritical_sets_leaves_nothing_undecided():
    # The equilibrium has x = 1/b, so it meets the axis where that is 1 or m.
    model = pp.Model({"x": "x*((1 - x)*(x - m)/(1 + y) - y)", "y": "y*(b*x - 1)"})
    surface, (b, m) = pp.bifurcation_set(model, "transcritical"), model.parameters
    assert surface.evidence == "exact"
    assert surface.polynomial == ((b - 1) * (b * m - 1)).expand()
