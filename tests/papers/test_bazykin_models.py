"""What the analyses find unaided in the models of espinosa2017."""

import pytest
import sympy as sp
from oracles import formula, holds, proportional, same

import predprey as pp

SHORT = {"al": "alpha", "ga": "gamma", "de": "delta", "ep": "epsilon"}
P54 = "ga*ep*(ga*ep-1) + n**2*ep + n*(-3*ga*ep+ga+2*ep-1) + ep"
P56 = """(al**4*de*ga**2-4*al**3*de**2+2*al**3*de*ep*ga**2-2*al**3*de*ga+4*al**3*ep*ga**3
-12*al**2*de**2*ep+al**2*de*ep**2*ga**2-22*al**2*de*ep*ga+al**2*de-12*al**2*ep*ga**2
-12*al*de**2*ep**2-20*al*de*ep**2*ga+20*al*de*ep+12*al*ep*ga-4*de**2*ep**3-8*de*ep**2-4*ep)"""
P57 = """(al**3*de**2*ga-al**3*de**2+al**3*de*ga**3-al**3*de*ga+3*al**2*de**2*ep*ga-3*al**2*de**2*ep
-2*al**2*de**2*ga+al**2*de**2+al**2*de*ep*ga**3+4*al**2*de*ep*ga**2-7*al**2*de*ep*ga
-2*al**2*de*ga**2-4*al**2*ep*ga**2+3*al*de**2*ep**2*ga-3*al*de**2*ep**2-4*al*de**2*ep*ga
+2*al*de**2*ep+al*de**2*ga+al*de**2+4*al*de*ep**2*ga**2-7*al*de*ep**2*ga-2*al*de*ep*ga+4*al*de*ep
+al*de*ga-4*al*ep**2*ga**2+4*al*ep*ga+de**2*ep**3*ga-de**2*ep**3-2*de**2*ep**2*ga+de**2*ep**2
+de**2*ep*ga+de**2*ep-de**2-de*ep**3*ga+6*de*ep**2*ga-4*de*ep**2-de*ep*ga-4*de*ep-4*ep**2*ga)"""


def greek(text):
    return formula(text).xreplace({sp.Symbol(a): sp.Symbol(b) for a, b in SHORT.items()})


def scaled(name):
    return pp.rescale(pp.models.get(name), polynomial=False).model


def positive(model, *values):
    """The positive equilibria at values in the order of the parameters' names."""
    return [
        e
        for e in pp.equilibria(model.at(dict(zip(model.parameters, values, strict=True))))
        if e.positive
    ]


@pytest.mark.parametrize(
    ("name", "prey", "predator", "groups"),
    [
        ("lotka-volterra", "u - u*v", "-ga*v + u*v", ["c/a"]),
        (
            "bazykin-competition",
            "u - u*v/(1+al*u)",
            "-ga*v + u*v/(1+al*u) - de*v**2",
            ["A*a/d", "e/b", "c/a"],
        ),
        ("bazykin-1", "u - u*v - ep*u**2", "-ga*v + u*v**2/(n+v)", ["a/(d*K)", "c/a", "b*N/a"]),
        (
            "bazykin-2",
            "u - u*v/(1+al*u) - ep*u**2",
            "-ga*v + u*v/(1+al*u) - de*v**2",
            ["A*a/d", "h/b", "e/d", "c/a"],
        ),
    ],
)
def test_equations_7_34_44_and_55_with_corrected_parameters(name, prey, predator, groups):
    result = pp.rescale(pp.models.get(name), polynomial=False)
    assert all(map(same, result.model.field, map(greek, (prey, predator))))
    assert list(result.groups.values()) == list(map(formula, groups))


def test_lotka_volterra_has_a_centre():
    assert [(e.point, e.kind) for e in pp.equilibria(pp.models.lotka_volterra())] == [
        ((0, 0), "saddle"),
        (formula("(c/d, a/b)"), "centre"),
    ]


def test_saturation_alone_destabilises():
    _, inside = pp.equilibria(pp.models.lotka_volterra_saturation())
    assert same(inside.trace, "a*alpha*c/d")
    assert same(inside.det, "a*c*(d - alpha*c)/d")
    assert inside.stable is False


def test_rosenzweig_macarthurs_hopf_value():
    surface = pp.hopf_surface(pp.models.rosenzweig_macarthur())
    assert proportional(surface.polynomial, "K*s*tau*(d - tau*c) - (d + tau*c)")


def test_equations_36_to_43():
    model = scaled("bazykin-competition").at(gamma=1)
    assert proportional(pp.saddle_node_surface(model).polynomial, greek("(al-1)**2 - 4*al*de"))
    hopf = pp.hopf_surface(model)
    assert proportional(hopf.polynomial, greek("de*(1-al)**2 - al*(1-2*al)"))
    assert hopf.contains(alpha="3/10", delta="12/49")
    assert not hopf.contains(alpha="3/7", delta="3/16")  # (42) is a branch of neutral saddles
    assert "unstable weak focus" not in pp.equilibria(model)[-1].cases
    (point,) = positive(model, sp.sqrt(2) - 1, (sp.sqrt(2) - 1) / 2)
    assert (point.point, point.kind) == ((3 + 2 * sp.sqrt(2), 2 + sp.sqrt(2)), "nilpotent cusp")


def test_equations_46_to_50_with_the_unstated_condition():
    model = scaled("bazykin-1")
    assert [e.kind for e in pp.equilibria(model) if not e.positive] == ["saddle", "stable node"]
    fold = pp.saddle_node_surface(model)
    assert proportional(fold.polynomial, greek("(1-ga*ep)**2 - 4*ga*ep*n"))
    assert fold.contains(gamma=1, n="1/8", epsilon="1/2")
    assert not fold.contains(gamma=1, n="1/8", epsilon=2)
    assert holds(
        pp.count_equilibria(model).cases[0].condition, {"gamma": 1, "n": "1/100", "epsilon": 2}
    )


def test_equation_54_holds_neutral_saddles_too():
    hopf = pp.hopf_surface(scaled("bazykin-1"))
    assert hopf.polynomial == sp.expand(greek(P54))
    assert hopf.contains(gamma=1, n="1/2", epsilon="1/4")
    assert not hopf.contains(gamma=1, n="2/3", epsilon="2/9")


@pytest.mark.parametrize("polynomial", [True, False])
def test_equations_56_and_57(polynomial):
    model = pp.rescale(pp.models.bazykin_2(), polynomial=polynomial).model
    assert pp.saddle_node_surface(model).polynomial == greek(P56)
    hopf = pp.hopf_surface(model)
    assert hopf.polynomial == greek(P57)
    neutral = {"alpha": "12/11", "gamma": "7/18", "delta": "1/12", "epsilon": "3/55"}
    assert holds(sp.Eq(hopf.polynomial, 0), neutral)
    assert not hopf.contains(neutral)


def test_equations_58_and_59_meet_a_fold_and_a_hopf_point_of_different_equilibria():
    hopf, fold = positive(scaled("bazykin-2"), "4/9", "5/27", "1/45", 1)
    assert (hopf.point[0], hopf.trace, hopf.det) == (sp.Rational(9, 2), 0, sp.Rational(1, 5))
    assert (fold.point[0], fold.kind, fold.trace) == (18, "saddle-node", sp.Rational(-13, 15))


def test_special_points_of_model_2():
    model = scaled("bazykin-2")
    assert "nilpotent cusp" in [e.kind for e in positive(model, "15/16", "1/8", "1/16", "2/5")]
    assert [e.kind for e in positive(model, "7/5", "2/25", "1/10", "2/7")] == ["centre or focus"]
    assert "stable weak focus" in [e.kind for e in positive(model, "5/2", "1/16", "5/18", "2/15")]
