import math

import pytest
from oscillators import (
    BAZYKIN_1,
    BAZYKIN_2,
    COMPETITION,
    HOLLING_3,
    HOLLING_4,
    IVLEV,
    ROSENZWEIG,
    radial,
    runge_kutta,
)
from scipy.optimize import brentq

import predprey as pp


def values(found, kind, name):
    return [float(point.values[name]) for point in found.points if point.kind == kind]


def kinds(ends):
    return [getattr(end, "kind", end) for end in ends]


@pytest.mark.parametrize(
    ("model", "span", "kind", "value"),
    [
        (COMPETITION.at(a=0.3), (0.1, 0.3), "homoclinic", 0.1854947049),
        (COMPETITION.at(a=0.4), (0.1, 0.3), "homoclinic", 0.2198346836),
        (BAZYKIN_1.at(g=0.5, n=0.3), (0.15, 0.25), "homoclinic", 0.1910671268),
        (BAZYKIN_1.at(g=1.1, n=0.45), (0.2, 0.3), "homoclinic", 0.2472225828),
        (BAZYKIN_2.at(a=0.4, g=1, e=0.01), (0.15, 0.3), "homoclinic", 0.1965641272),
        (BAZYKIN_1.at(g=0.5, n=0.4), (0.21, 0.3), "fold of cycles", 0.2234332653),
        (BAZYKIN_2.at(a=1.35, g=0.4, e=0.085), (0.05, 0.06), "fold of cycles", 0.05325923143),
        (HOLLING_4.at(A=0.26, B=1, C=0.4, Q="2/3"), (0.2, 0.3), "homoclinic", 0.2402081969),
        (HOLLING_4.at(A=0.26, B=1, C=0.4, Q="2/3"), (0.3, 0.5), "heteroclinic", 0.3557606464),
        (HOLLING_3.at(A="1/125", C="11/25", Q=0.3), (0.13, 0.18), "homoclinic", 0.1728027567),
        (HOLLING_3.at(A="1/125", C="11/25", Q=0.3), (0.21, 0.3), "heteroclinic", 0.2152258690),
    ],
)
def test_known_global_bifurcations(model, span, kind, value):
    found = pp.continuation(model, span)
    assert found.evidence == "numerical"
    assert values(found, kind, *model.parameters) == [pytest.approx(value, rel=2e-9)]
    if kind == "homoclinic":
        [branch] = found.branches
        assert kinds(branch.ends) == ["hopf", "homoclinic"]


def test_a_branch_from_a_hopf_point_through_a_fold():
    # The cycles have s = 1 ± sqrt(1 + m), and the exponent 8π s (1 - s).
    found = pp.continuation(radial("m + 2*s - s**2", real=["m"]), {"m": (-2, 1)})
    [branch], [fold] = found.branches, [p for p in found.points if p.kind == "fold of cycles"]
    assert kinds(branch.ends) == ["hopf", "range"]
    assert (fold.values["m"], fold.period) == pytest.approx((-1, 2 * math.pi))
    s = branch.maximum[:, 0] ** 2
    assert branch.values["m"] == pytest.approx(s * s - 2 * s, abs=1e-4)
    assert branch.minimum == pytest.approx(-branch.maximum, rel=1e-4)
    assert (branch.stable == (s > 1.001)).all()
    exponents = [cycle.exponent for cycle in branch.at(m=-0.75)]
    assert exponents == pytest.approx([2 * math.pi, -6 * math.pi], rel=1e-9)


def test_a_branch_between_two_hopf_points_and_one_that_touches_none():
    [branch] = pp.continuation(radial("(m - 1)*(3 - m) - s")).branches
    assert [end.values["m"] for end in branch.ends] == [1, 3]
    found = pp.continuation(radial("1 - (m - 2)**2 - (s - 2)**2"), (0, 4))
    assert [b.ends for b in found.branches] == [("closed", "closed")]
    assert values(found, "fold of cycles", "m") == pytest.approx([1, 3])


def test_a_cycle_that_ends_in_a_saddle_node():
    # r' = r (1 - r²), θ' = m - y: the period is 2π/sqrt(m² - 1).
    model = pp.Model(
        {"x": "x*(1 - x**2 - y**2) - y*(m - y)", "y": "y*(1 - x**2 - y**2) + x*(m - y)"},
        domain="plane",
    )
    found = pp.continuation(model, (0.5, 2))
    [branch] = found.branches
    assert sorted(kinds(branch.ends)) == ["range", "saddle-node loop"]
    assert values(found, "saddle-node loop", "m") == [pytest.approx(1)]
    assert branch.at(m=1.25)[0].period == pytest.approx(2 * math.pi / 0.75, rel=1e-9)


def test_a_heteroclinic_cycle_through_the_axes():
    model = pp.Model({"x": "x*((1 - x)*(x - 1/5) - y + (x - d)/10)", "y": "y*(x - d)"})
    found = pp.continuation(model, (0.3, 0.9))
    [branch] = found.branches
    assert kinds(branch.ends) == ["hopf", "heteroclinic"]
    assert len(pp.limit_cycles(model.at(d=branch.ends[1].values["d"] + 1e-4))) == 1
    assert not len(pp.limit_cycles(model.at(d=branch.ends[1].values["d"] - 1e-4)))


def test_a_canard_explosion():
    # Its place is 1 - ε/8 - 3ε²/32 - 173ε³/1024 - ... (Zvonkin and Shubin, 1984).
    model = pp.Model({"x": "100*(y - x**3/3 + x)", "y": "a - x"}, domain="plane")
    [branch] = pp.continuation(model, (0.9, 1.1)).branches
    assert kinds(branch.ends) == ["hopf", "range"]
    canards = (branch.minimum[:, 0] < 0) & (branch.maximum[:, 0] < 1.95)
    assert canards.any()
    expected = 1 - 1e-2 / 8 - 3e-4 / 32 - 173e-6 / 1024
    assert branch.values["a"][canards] == pytest.approx(expected, abs=1e-8)


def test_a_jump_of_the_splitting_is_no_connection():
    # Two rivals have no loop, though the saddle's separatrices change their ends.
    model = pp.Model({"x": "x*(1 - x - 2*y)", "y": "y*(m - y - 2*x)"})
    assert {point.kind for point in pp.continuation(model, (0.2, 3)).points} == {"transcritical"}


def test_equilibria_and_their_stability():
    found = pp.continuation(ROSENZWEIG)
    assert [(p.kind, p.values["K"], p.evidence) for p in found.points] == [
        ("transcritical", 1, "exact"),
        ("hopf", 3, "exact"),
    ]
    [inner] = (b for b in found.equilibria if b.states[:, 1].max() > 0)
    K = inner.values["K"]
    assert inner.states[:, 1] == pytest.approx(2 * (1 - 1 / K), abs=1e-9)
    assert (inner.stable == ((K > 1 + 1e-6) & (K < 3 - 1e-6))).all()
    assert len(found.equilibria) == 3


def test_models_that_are_not_rational_or_not_planar():
    x = math.log(1.5)
    hopf = brentq(lambda K: 1 - 2 * x / K - 2 * x * (1 - x / K), 0.5, 9)
    found = pp.continuation(IVLEV, (0.1, 3))
    assert [p.values["K"] for p in found.points] == pytest.approx([x, hopf], rel=1e-10)
    assert kinds(found.branches[0].ends) == ["hopf", "range"]
    lorenz = pp.Model({"x": "10*(y - x)", "y": "r*x - y - x*z", "z": "x*y - 8*z/3"}, domain="plane")
    found = pp.continuation(lorenz, (0.5, 30))
    assert values(found, "hopf", "r") == pytest.approx([470 / 19] * 2)
    assert values(found, "branch point", "r") == pytest.approx([1], rel=1e-6)
    assert "only in the plane" in repr(found)


def test_curves_from_bogdanov_takens_and_bautin_points():
    found = pp.continuation(BAZYKIN_1.at(g=1.1), {"n": (0.3, 0.6), "e": (0.2, 0.3)})
    curves = {curve.kind: curve for curve in found.curves}
    assert (len(found.curves), found.evidence) == (4, "numerical")
    assert sorted(kinds(curves["homoclinic"].ends)) == ["bogdanov-takens", "range"]
    assert sorted(kinds(curves["fold of cycles"].ends)) == ["bautin", "range"]
    assert curves["homoclinic"].at(n=0.45)[0].values["e"] == pytest.approx(0.2472225828, rel=1e-9)
    assert curves["hopf"].at(n=0.45)[0].values["e"] == pytest.approx(0.25, rel=1e-11)
    assert curves["hopf"].values["n"].max() == pytest.approx(0.49808260088)  # no neutral saddles
    n, e = (curves["saddle-node"].values[name] for name in "ne")
    assert (1 - 1.1 * e) ** 2 == pytest.approx(4.4 * e * n)


def test_a_curve_of_folds_of_cycles_in_closed_form():
    model = radial("(a - 1) + (b - 1)*s - s**2")
    [fold] = (c for c in pp.continuation(model, [(0.5, 1.5), (0.5, 2)]).curves if c.kind != "hopf")
    assert 1 - fold.values["a"] == pytest.approx((fold.values["b"] - 1) ** 2 / 4, abs=1e-9)
    assert sorted(kinds(fold.ends)) == ["bautin", "range"]


def test_a_heteroclinic_curve_in_closed_form():
    # Nagumo's front y = x (1 - x)/sqrt(2) has the speed sqrt(2) (a - 1/2).
    model = pp.Model({"x": "y", "y": "-c*y - x*(1 - x)*(x - a)"}, domain="plane")
    [curve] = pp.continuation(model, {"a": (0.6, 0.9), "c": (0.1, 0.6)}).curves
    assert curve.kind == "heteroclinic"
    assert curve.values["c"] == pytest.approx(math.sqrt(2) * (curve.values["a"] - 0.5), rel=1e-9)


def test_assumptions_bound_the_curves_and_a_timeout_is_no_answer():
    found = pp.continuation(ROSENZWEIG.assuming("K < 7/2"))
    assert found.branches[0].values["K"].max() == pytest.approx(3.5)
    assert pp.continuation(BAZYKIN_1.at(g=1.1), timeout=0.01).evidence == "undecided"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((BAZYKIN_1,), "Fix all but two of e, g, n"),
        ((ROSENZWEIG.at(K=1),), "Use limit_cycles"),
        ((ROSENZWEIG, {"K": (-1, 1)}), "K is positive"),
        ((ROSENZWEIG, {"k": (0, 1)}), "K"),
        ((ROSENZWEIG, {"K": 3}), r"a range \(low, high\)"),
        ((ROSENZWEIG.assuming("K > 5"), (1, 2)), "assumptions"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.continuation(*arguments)


def test_a_curve_on_which_two_boundary_equilibria_cross():
    model = pp.Model({"x": "x*(1 - x/K)*(x - m) - x*y", "y": "y*(x - 3)"})
    [curve] = pp.continuation(model, [(0.5, 1), (0.3, 2)]).curves
    assert curve.kind == "branch point"
    assert curve.values["K"] == pytest.approx(curve.values["m"])


def test_equilibria_and_cycles_that_end_at_a_pole():
    # The equilibrium has x = 1 - a (1 - d/0.8), and y is proportional to it.
    model = pp.Model({"x": "x*(1 - x) - a*x*y/(x + y)", "y": "y*(0.8*x/(x + y) - d)"})
    found = pp.continuation(model, {"a": (1.4, 2.4), "d": (0.35, 0.45)})
    curves = {curve.kind: curve for curve in found.curves}
    assert (len(found.curves), found.reason) == (3, None)
    a, d = curves["equilibrium at a pole"].values.values()
    assert a == pytest.approx(0.8 / (0.8 - d), rel=1e-5)
    end = curves["infinite period"].at(d=0.4)[0].values["a"]
    assert [len(pp.limit_cycles(model.at(d=0.4, a=end + gap))) for gap in (-1e-4, 1e-4)] == [1, 0]


@pytest.mark.parametrize(
    ("rates", "domain", "expected"),
    [
        (("y", "(a - 1)*x - x**3 - y"), "plane", ["branch point"]),
        (
            ("x*(1 - y) + (a - 1)*x*(1 - x)", "y*(x - 1)"),
            "quadrant",
            ["hopf", "centre", "equilibrium at infinity"],
        ),
        (("x - x*y/(1 + x)", "y*(x/(1 + x) - a)"), "quadrant", ["equilibrium at infinity"]),
    ],
)
def test_degenerate_points_get_their_own_names(rates, domain, expected):
    found = pp.continuation(
        pp.Model(dict(zip("xy", rates, strict=True)), domain=domain), (0.5, 1.2)
    )
    assert ([p.kind for p in found.points], found.branches) == (expected, ())
    assert [float(p.values["a"]) for p in found.points] == pytest.approx(
        [1] * len(expected), rel=1e-4
    )


def test_default_ranges_find_a_far_hopf_point_and_straight_separatrices_do_no_harm():
    eaten = "(1 - exp(-x/100))"
    model = pp.Model({"x": f"x*(1 - x/K) - y*{eaten}", "y": f"y*({eaten} - 1/2)"})
    x = 100 * math.log(2)
    hopf = brentq(lambda K: 1 - 2 * x / K - x * (1 - x / K) / 100, 100, 900)
    assert values(pp.continuation(model), "hopf", "K") == pytest.approx([hopf])
    crossing = pp.continuation(pp.Model({"x": "(x - 1)*(a - x)", "y": "1 - y"}))
    assert values(crossing, "branch point", "a") == pytest.approx([1], rel=1e-6)


def test_a_branch_through_a_canard_to_relaxation_cycles():
    brusselator = pp.Model({"x": "1/20 - (b + 1)*x + x**2*y", "y": "b*x - x**2*y"})
    [branch] = pp.continuation(brusselator, (0.5, 3)).branches
    [cycle] = branch.at(b=2.5)
    run = runge_kutta(
        brusselator.at(b=2.5), (1, 1), 6000, method="LSODA", events=lambda t, z: z[0] - 10
    )
    assert cycle.period == pytest.approx(run.t_events[0][-1] - run.t_events[0][-3], rel=1e-7)
    assert kinds(branch.ends) == ["hopf", "range"]


def test_a_branch_that_starts_in_small_steps_is_not_closed():
    eaten = "0.87*x*y/(x**2 + 0.51)"
    model = pp.Model({"x": f"x*(1 - x/3)/(1 + 0.18*y) - {eaten}", "y": f"1.37*{eaten} - u*y"})
    found = pp.continuation(model, (0, 2.01))
    assert [kinds(b.ends) for b in found.branches] == [["hopf", "range"], ["homoclinic", "range"]]
    periods = [cycle.period for branch in found.branches for cycle in branch.at(u=0.05)]
    assert periods == pytest.approx([cycle.period for cycle in pp.limit_cycles(model.at(u=0.05))])


def test_the_allee_threshold_crosses_the_capacity():
    eaten = "(1 + 0.27*y)*x*y"
    model = pp.Model({"x": f"x*(1 - x/K)*(x - 0.21) - {eaten}", "y": f"0.51*{eaten} - 0.35*y"})
    found = pp.continuation(model, (0, 9))
    assert found.evidence == "numerical"
    assert values(found, "branch point", "K") == [pytest.approx(0.21, rel=1e-6)]
