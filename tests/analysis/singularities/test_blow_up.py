import random
from collections import Counter
from functools import partial

import literature
import numpy as np
import pytest
import sympy as sp
from oracles import holds, random_points, same

import predprey as pp

H, E, P = "hyperbolic", "elliptic", "parabolic"


def plane(p, q):
    return pp.Model({"x": p, "y": q}, domain="plane")


@pytest.mark.parametrize(
    ("p", "q", "expected"),
    [
        ("x", "-y", {H: 4}),
        ("x", "y", {P: 1}),
        ("x - y", "x + y", {}),
        ("x^2 - y^2", "2*x*y", {E: 2}),
        ("x^2 - y^2", "-2*x*y", {H: 6}),
        ("x^3 - 3*x*y^2", "3*x^2*y - y^3", {E: 4}),
        ("x^2", "y^2", {H: 2, P: 2}),
        ("x*y", "y^2 - x^4", {E: 2}),
        ("x*y", "y^2 + x^4", {H: 2, P: 2}),
        ("-4*x*y", "2*y^2 - 3*x^2 + x^3", {H: 6}),
        ("y^3", "-x^3", {}),
    ],
)
def test_textbook_points(p, q, expected):
    assert Counter(pp.blow_up(plane(p, q), (0, 0)).sectors) == expected


def nilpotent_theorem(m, a, n, b):
    """Dumortier, Llibre and Artés, Theorem 3.5, for x' = y, y' = a x^m + b x^n y."""
    if m % 2 == 0:
        return {H: 2} if m < 2 * n + 1 else {H: 2, P: 1}
    if a > 0:
        return {H: 4}
    if m < 2 * n + 1 or (m == 2 * n + 1 and b * b + 4 * a * (n + 1) < 0):
        return {}
    return {H: 1, E: 1} if n % 2 else {P: 1}


@pytest.mark.parametrize("m", range(2, 8))
@pytest.mark.parametrize("n", range(1, 4))
def test_the_nilpotent_classification_theorem(m, n):
    for a, b in [(1, 1), (-1, 1), (-1, -5), (-(n + 1), 2 * (n + 1)), (2, -3)]:
        # The change y -> y + x^2 hides the normal form from the Newton polygon.
        model = plane("y + x^2", f"{a}*x^{m} + {b}*x^{n}*(y + x^2) - 2*x*(y + x^2)")
        assert Counter(pp.blow_up(model, (0, 0)).sectors) == nilpotent_theorem(m, a, n, b), (a, b)


def winding_number(p, q):
    """The signed crossings of the field through the vertical, on a tiny circle, counted exactly."""
    x, y, t = sp.symbols("x y t")
    radius = sp.Rational(1, 10**9)
    circle = {
        x: radius * (3 * (1 - t**2) - 8 * t) / (5 + 5 * t**2),
        y: radius * (4 * (1 - t**2) + 6 * t) / (5 + 5 * t**2),
    }
    first, second = (sp.Poly(sp.cancel(e.xreplace(circle) * (1 + t**2) ** 4), t) for e in (p, q))
    chain = [first, second]
    while not chain[-1].is_zero:
        chain.append(-chain[-2].rem(chain[-1]))
    ends = ([sp.sign(f.LC()) * side ** f.degree() for f in chain[:-1]] for side in (-1, 1))
    left, right = (int(np.count_nonzero(np.diff(np.array(signs, dtype=int)))) for signs in ends)
    return (right - left) // 2


@pytest.mark.parametrize("seed", range(60))
def test_the_index_is_the_winding_number(seed):
    chooser, (x, y) = random.Random(seed), sp.symbols("x y")
    monomials = [x**i * y**j for i in range(5) for j in range(5) if 2 <= i + j <= 4]
    while True:
        p, q = (
            sum(chooser.choice((-2, -1, 1, 3)) * m for m in chooser.sample(monomials, 4))
            for _ in "xy"
        )
        if sp.gcd(p, q).is_number:
            break
    assert pp.blow_up(plane(p, q), (0, 0)).index == winding_number(p, q)


def test_cases_of_the_ratio_dependent_origin():
    model = pp.Model({"x": "x*(1 - x) - a*x*y/(x + y)", "y": "y*(b*x/(x + y) - d)"})
    result = pp.blow_up(model, (0, 0))
    assert (result.evidence, result.domain_sectors) == ("exact", None)
    for values in random_points(model, 30):
        fixed = pp.blow_up(model.at(values), (0, 0))
        (case,) = (case for case in result.cases if holds(case.condition, values))
        assert (case.domain_sectors, case.sectors) == (fixed.domain_sectors, fixed.sectors), values
    assert result.derivation.verify()


@pytest.mark.parametrize(
    "name",
    [
        "refuge-5",
        "refuge-6",
        "refuge-7",
        "immigration",
        "competition",
        "ratio-holling3",
        "michaelis-harvest",
    ],
)
def test_sectors_at_infinity_with_free_parameters_agree_with_fixed_ones(name):
    model = pp.rescale(
        literature.model(name) if name in literature.EQUATIONS else pp.models.get(name)
    ).model
    general = pp.infinity(model)
    assert general.evidence == "exact"
    for values in random_points(model, 24):
        fixed = pp.infinity(model.at(values))
        for point in (p for p in general if p.blow_up and p.point == (0, 0)):
            (case,) = (case for case in point.blow_up.cases if holds(case.condition, values))
            if case.domain_sectors is not None and fixed.degree == general.degree:
                (same_point,) = (p for p in fixed if p.direction == point.direction)
                assert same_point.domain_sectors == case.domain_sectors, values


def test_chosen_weights_and_a_point_that_depends_on_a_parameter():
    result = pp.blow_up(plane("y", "(x - a)^2"), ("a", 0), weights=(2, 3))
    assert same(result.charts[0].substitution[sp.Symbol("x")], "a + r**2")
    assert all(map(same, result.charts[0].field, ["r*s/2", "1 - 3*s**2/2"]))
    assert result.sectors == (H, H)


def test_an_irrational_point():
    model = plane("y", "(x^3 - 2)^2")
    (point,) = pp.equilibria(model)
    result = pp.blow_up(model, point)
    assert (result.sectors, result.index) == ((H, H), 0)


def test_a_point_on_a_line_of_equilibria_has_no_sectors():
    result = pp.blow_up(plane("x*y", "-y"), (0, 0))
    assert result.sectors is None
    assert "not an isolated" in repr(result)


@pytest.mark.parametrize(
    ("point", "message"),
    [((2, 2), "does not vanish"), ((-1, 0), "outside"), (0, "pair"), (("k", 0), "Unknown")],
)
def test_bad_points(point, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.blow_up(pp.Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}), point)


def test_infinity_of_a_linear_saddle_and_of_a_star():
    found = pp.infinity(plane("x", "-y"))
    assert {p.direction: p.kind for p in found} == {
        (1, 0): "stable node",
        (-1, 0): "stable node",
        (0, 1): "unstable node",
        (0, -1): "unstable node",
    }
    assert [p.direction for p in pp.infinity(plane("y", "2*x"))] == [
        (1, -sp.sqrt(2)),
        (1, sp.sqrt(2)),
        (-1, -sp.sqrt(2)),
        (-1, sp.sqrt(2)),
    ]
    star = pp.infinity(plane("x", "y"))
    assert (len(star), star.complete) == (0, True)
    assert found.derivation.verify()
    assert star.derivation.verify()


def test_separatrices_and_their_leading_terms():
    r = sp.Symbol("r")
    cusp = pp.blow_up(plane("y", "x^2"), (0, 0)).separatrices  # its orbits are y^2 = 2 x^3 / 3
    branch = sp.sqrt(sp.Rational(2, 3)) * r**3
    assert [(s.stable, s.curve) for s in cusp] == [(False, (r**2, branch)), (True, (r**2, -branch))]
    model = pp.Model({"x": "x*(1 - x) - (7/5)*x*y/(x + y)", "y": "y*(x/(2*(x + y)) - 1/4)"})
    inside = [(s.stable, s.curve) for s in pp.blow_up(model, (0, 0)).separatrices if s.in_domain]
    assert inside[:2] == [(False, (r, 0)), (True, (r, 5 * r))]


def test_the_poincare_lyapunov_compactification_makes_a_degenerate_point_elementary():
    model = plane("y", "x^3")  # its unbounded orbits approach y^2 = x^4 / 2
    assert {p.kind for p in pp.infinity(model)} == {"degenerate"}
    found = pp.infinity(model, weights=(1, 2))
    slope = sp.sqrt(2) / 2
    assert {p.direction: p.kind for p in found} == {
        (1, slope): "stable node",
        (1, -slope): "unstable node",
        (-1, slope): "unstable node",
        (-1, -slope): "stable node",
    }
    assert found.derivation.verify()


@pytest.mark.parametrize("analysis", [pp.blow_up, partial(pp.normal_form, at={"h": "1/100"})])
@pytest.mark.parametrize("prey", ["x*(2 - x) - h - y", "x*(1 - x) - h - sqrt(x)*y"])
def test_a_family_without_a_formula_is_refused_with_the_cause(analysis, prey):
    model = pp.Model({"x": prey, "y": "y*(x - y)"})
    [family] = [e for e in pp.equilibria(model) if e.positive]
    with pytest.raises(pp.ModelError, match=r"no formula in the parameters.*model\.at"):
        analysis(model, family)


def test_a_family_that_is_a_curve_is_refused_with_the_cause():
    model = pp.Model({"x": "x*(a - x - y)", "y": "y*(1 - x - y)"})
    [curve] = [e for e in pp.equilibria(model) if e.curve is not None]
    with pytest.raises(pp.ModelError, match="whole curve of equilibria"):
        pp.blow_up(model, curve)
