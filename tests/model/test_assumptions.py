"""Assumptions with roots, `or` and `not`, held against their value in floating point."""

import pickle
import random
from fractions import Fraction
from itertools import product

import pytest
import sympy as sp
from oracles import holds

import predprey as pp
from predprey.algebra.numbers import rational

STANDARD = ["b > -2*sqrt(a)", "b >= 0 or b^2 < 4*a", "not (b < 0 and b^2 >= 4*a)"]


def response(assume, half="x/(a*x^2 + b*x + 1)"):
    rates = {"x": f"x*(1 - x) - {half}*y", "y": f"y*({half} - d)"}
    return pp.Model(rates, real="b", assume=assume)


def line(assume):
    return pp.Model({"x": "a + b - x"}, real="b", assume=assume)


def admits(model, **values):
    try:
        model.at(values)
    except pp.ModelError as error:
        assert "breaks the assumption" in str(error)
        return False
    return True


# Sixth powers and perfect squares put many of these points on a boundary.
GRID = list(product([Fraction(1, 4), 1, 2, 4, 64], [-16, -4, -2, -1, 0, Fraction(1, 2), 1, 4, 12]))


@pytest.mark.parametrize(
    ("assumption", "truth"),
    [
        *((text, lambda a, b: b > -2 * a**0.5) for text in STANDARD),
        ("b <= -2*sqrt(a)", lambda a, b: b <= -2 * a**0.5),
        ("b*sqrt(a) != 2", lambda a, b: b * a**0.5 != 2),
        ("b >= a^(1/3)", lambda a, b: b >= round(a ** (1 / 3), 9)),
        ("b < a^(1/3) + a^(2/3) - 8", lambda a, b: b < round(a ** (1 / 3) + a ** (2 / 3) - 8, 9)),
        ("b*a^(1/4) < a^(3/4) + 1", lambda a, b: b * a**0.25 < a**0.75 + 1),
        ("sqrt(a) + sqrt(b) >= 3", lambda a, b: b >= 0 and a**0.5 + b**0.5 >= 3),
        ("sqrt(b + sqrt(a)) < 2", lambda a, b: 0 <= b + a**0.5 < 4),
        ("sqrt(a/b) <= 1 or b < -3", lambda a, b: b < -3 or (b > 0 and a <= b)),
        ("not 1/b < 1 or a > 3", lambda a, b: a > 3 or 0 < b <= 1),
        (
            "(a < 1 or b < 0) and (a > 3 or b > -3)",
            lambda a, b: (a < 1 or b < 0) and (a > 3 or b > -3),
        ),
        ("b > -sqrt(2) - a", lambda a, b: b > -(2**0.5) - a),
        ("b < 0 or b > 0", lambda a, b: b != 0),
    ],
)
def test_the_admissible_set_is_the_one_that_was_typed(assumption, truth):
    model = line(assumption)
    region = model.admissible
    for a, b in GRID:
        point = region.ring.point({1: rational(a), 2: rational(b)})
        assert region.contains(point) == truth(a, b), (a, b)
    for a, b in random.Random(0).sample(GRID, 15):
        assert admits(model, a=a, b=b) == truth(a, b), (a, b)
        if truth(a, b):
            assert model.at(b=b).at(a=a) == model.at(a=a).at(b=b)


@pytest.mark.parametrize("assumption", STANDARD)
def test_the_standard_assumption_of_a_response_with_a_maximum(assumption):
    model = response(assumption)
    assert pp.prove(model, "a*x^2 + b*x + 1 > 0").verdict == "holds"
    assert pp.prove(model, "b >= 0 or b^2 < 4*a").verdict == "holds"
    for narrower in ("b >= 0", "b^2 < 4*a"):
        at = pp.prove(model, narrower).counterexample
        assert at["b"] > -2 * sp.sqrt(at["a"])


def test_counts_hold_on_both_parts_of_the_set():
    """The equilibria are the roots in (0, 1) of a d x² + (b d - 1) x + d."""
    cases, x = pp.count_equilibria(response(STANDARD[0])).cases, sp.Symbol("x")
    assert set(cases) == {0, 1, 2}
    assert all(c.witness["b"] > -2 * sp.sqrt(c.witness["a"]) for c in cases.values())
    for a, b, d in product([sp.S(1) / 4, 1, 9], [-5, -1, 0, 7], [sp.S(1) / 20, sp.S(1) / 4, 1]):
        if b > -2 * sp.sqrt(a):
            roots = set(sp.Poly(a * d * x**2 + (b * d - 1) * x + d).real_roots())
            true = [k for k, c in cases.items() if holds(c.condition, {"a": a, "b": b, "d": d})]
            assert true == [sum(bool(0 < root < 1) for root in roots)]


def test_a_gap_between_alternatives_holds_no_case():
    rates = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"}
    around, beside = (pp.Model(rates, assume=f"K < 2 or K > {k}") for k in (4, "5/2"))
    assert not pp.bifurcation_points(around, "hopf")  # it is at K = 3
    assert not pp.hopf_surface(around).contains(K=3) and pp.hopf_surface(beside).contains(K=3)
    assert pp.prove(around, "trace != 0").verdict == "holds"
    assert all(admits(around, **region.witness) for region in pp.atlas(around))


@pytest.mark.parametrize("assume", [*STANDARD, ["(a < 1 or b < 0) and d < 1 or d > 2", "a < 9"]])
def test_an_assumption_survives_files_pickling_and_rescaling(tmp_path, assume):
    model = response(assume, "x/(a*x^2 + b*x + c)")
    assert pickle.loads(pickle.dumps(model)) == model != response((), "x/(a*x^2 + b*x + c)")
    for name in ("m.toml", "m.ode"):
        pp.save(model, tmp_path / name)
        assert pp.load(tmp_path / name) == model
    scaling = pp.rescale(model)
    for a, b, d in product([sp.S(1) / 4, 4], [-5, -1, 5], [sp.S(1) / 2, sp.S(3) / 2]):
        old = {"a": a, "b": b, "c": 4, "d": d}
        new = {name: group.subs(old) for name, group in scaling.groups.items()}
        assert admits(scaling.model, **new) == admits(model, **old)


def test_an_alternative_is_bracketed_beside_another_assumption():
    model = line(["a < 1 or b < 0", "a < 5"])
    assert repr(model).endswith("(a < 1 or b < 0), a < 5")


@pytest.mark.parametrize(
    ("assume", "message"),
    [
        ("b < -2*sqrt(a) and (b > 0 or b^2 < a)", "contradictory"),
        ("sqrt(-a) > 0", "contradictory"),
        ("a == 1 or b > 0", "is an equation"),
        ("not a != 1", "is an equation"),
        ("a > 1 or x > 0", "holds the state"),
        ("a > 1 or exp(b) > 2", "Restate it"),
        ("b > a^0.873", "Round its exponents"),
    ],
)
def test_assumptions_that_are_refused(assume, message):
    with pytest.raises(pp.PredpreyError, match=message):
        line(assume)
