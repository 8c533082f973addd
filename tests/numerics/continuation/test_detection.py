"""Bifurcations of equilibria that are close together, symmetric, or among many states."""

import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq

import predprey as pp


def system(*rates, **options):
    return pp.Model(dict(zip("xyz", rates, strict=False)), **options)


def listed(found):
    return [(point.kind, *map(float, point.values.values())) for point in found.points]


def near(*points, tolerance=1e-8):
    return [(kind, pytest.approx(value, abs=tolerance)) for kind, value in points]


def test_two_hopf_points_within_one_step():
    # With D = x exp(-y)/(1 - x) and y = 7.06 x/1.74, the trace is 7.06 x - 1.74 - 1/(1 - x).
    states = np.roots([7.06, -8.8, 2.74])
    expected = sorted(states * np.exp(-7.06 * states / 1.74) / (1 - states))
    reactor = system("-x + D*(1 - x)*exp(y)", "-1.74*y + 7.06*D*(1 - x)*exp(y)", "1 - z")
    found = pp.continuation(reactor, (0.1, 0.2))
    assert [value for kind, value in listed(found) if kind == "hopf"] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_clusters_of_hopf_points(seed):
    rng = random.Random(seed)
    start, gap = rng.randint(500, 2500) / 1000, 10.0 ** -rng.randint(2, 3)
    zeros = [round(start + k * gap, 4) for k in (0, 1, 3)[: 2 + seed % 2]]
    trace = "*".join(f"(a - {zero})" for zero in zeros)
    found = pp.continuation(system(f"{trace}*x - y", "x - y**3", "-z", domain="plane"), (0.2, 3))
    assert [point for point in listed(found) if point[0] == "hopf"] == near(
        *(("hopf", zero) for zero in zeros)
    )


@pytest.mark.parametrize(
    ("growth", "end", "height"),
    [("(a - 1)", 1.000001, 1e-3), ("(a - 1)*(1.0001 - a)", 2, 5e-5), ("(a - 1)", 2, 1)],
)
def test_side_branches_however_short(growth, end, height):
    found = pp.continuation(system(f"{growth}*x - x**3", domain="plane"), (0.5, end))
    states = np.concatenate([branch.states[:, 0] for branch in found.equilibria])
    assert (len(found.equilibria), found.reason) == (2, None)
    assert (states.min(), states.max()) == pytest.approx((-height, height), rel=1e-2)


def test_two_eigenvalues_that_cross_together():
    # Three equal rivals: the level state x has the double eigenvalue u x - x - 0.01/x.
    rivals = system(*(f"{a}*(1 - {a} - u*({b} + {c})) + 0.01" for a, b, c in ("xyz", "yzx", "zxy")))

    def eigenvalue(u):
        x = np.roots([-1 - 2 * u, 1, 0.01]).max()
        return u * x - x - 0.01 / x

    found = pp.continuation(rivals, (0.5, 2))
    others = [point for point in listed(found) if point[0] != "saddle-node"]
    assert others == near(("branch point", brentq(eigenvalue, 1, 2)), tolerance=1e-6)
    assert (len(found.equilibria), found.reason) == (4, None)


@pytest.mark.parametrize("span", [None, (-1, 1)])
@pytest.mark.parametrize("more", [(), ("-y",)])
@pytest.mark.parametrize(
    ("rate", "kind"),
    [("u*x - x**3", "branch point"), ("u*x - x**2", "branch point"), ("u - x**2", "saddle-node")],
)
def test_normal_forms_at_zero(rate, kind, more, span):
    found = pp.continuation(system(rate, *more, real=["u"], domain="plane"), span)
    assert (listed(found), found.reason) == ([(kind, 0)], None)
    assert found.ranges["u"][0] <= -1 and found.ranges["u"][1] >= 1


@pytest.mark.parametrize(
    ("rates", "kind"),
    [
        (("1 - x - a*y", "1 - y"), "boundary crossing"),
        (("1 - x - a*y", "1 - y", "1 - z"), "boundary crossing"),
        (("a*y*(1 - x) - x", "x*(1 - y) - y"), "transcritical"),  # the origin stays
    ],
)
def test_leaving_across_an_axis_that_is_not_invariant(rates, kind):
    assert listed(pp.continuation(system(*rates), (0.5, 2))) == near((kind, 1))


def loop(n, gain, decay="1"):
    """Negative feedback round n steps. It oscillates from a gain of (decay/cos(π/n))^n."""
    drives = [f"-{gain}*x{n - 1}", *(f"x{k}" for k in range(n - 1))]
    return pp.Model({f"x{k}": f"{drives[k]} - {decay}*x{k}" for k in range(n)}, domain="plane")


@pytest.mark.parametrize("n", [5, 12, 50])
def test_the_hopf_point_of_a_long_loop(n):
    found = pp.continuation(loop(n, "a"), (0.5, 2.4 if n == 50 else 3))
    assert listed(found) == near(("hopf", math.cos(math.pi / n) ** -n))


def test_a_hopf_curve_with_six_states():
    [curve] = pp.continuation(loop(6, "a", "b"), [(1, 4), (0.9, 1.1)]).curves
    assert curve.values["a"] == pytest.approx((curve.values["b"] / math.cos(math.pi / 6)) ** 6)
