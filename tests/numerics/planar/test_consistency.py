"""Numerical results beside what can be proved or counted."""

import math
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from oscillators import IVLEV, ROSENZWEIG, radial

import predprey as pp
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import Flow
from predprey.numerics.planar.consistency import contradictions
from predprey.numerics.planar.cycles import search
from predprey.numerics.planar.phase_plane import PhasePlane

HUMPED = pp.Model({"x": "x*(1 - x/K) - x*y/(x^2 - 3*x/2 + 1)", "y": "y*(x/(x^2 - 3*x/2 + 1) - d)"})


def folds(found):
    return [p.values[name] for p in found.points if p.kind == "fold of cycles" for name in p.values]


def test_a_fold_of_cycles_that_no_other_bifurcation_announces():
    found = pp.continuation(HUMPED.at(d="1/5"), (4, 5))
    assert (folds(found), found.reason) == ([pytest.approx(4.553959, abs=1e-6)], None)


@pytest.mark.parametrize(
    ("growth", "expected"),
    [
        ("m - 3.99 - (s - 2)**2", [3.99]),
        ("0.02 - m - (s - 2)**2", [0.02]),
        ("(0.01 - (m - 2.3)**2 - (s - 2)**2)/10", [2.2, 2.4]),
        ("m - 2 - (s - 2)**3 + 3*(s - 2)/10000", [2 - 2e-6, 2 + 2e-6]),
    ],
)
def test_folds_at_the_edges_on_small_closed_branches_and_in_pairs(growth, expected):
    assert folds(pp.continuation(radial(growth), (0.01, 4))) == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
def test_a_diagram_shows_the_region_of_two_cycles():
    found = pp.continuation(HUMPED, {"K": (4, 5), "d": (0.1, 2.2)})
    points = [p for c in found.curves if c.kind == "fold of cycles" for p in c.at(d=0.2)]
    assert [p.values["K"] for p in points] == [pytest.approx(4.553959, abs=1e-6)]
    ax = pp.plot.diagram(found)
    notes = [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]
    assert any("sink; unstable cycle, stable cycle" in note for note in notes)
    plt.close(ax.figure)


def test_a_diagram_that_lacks_a_curve_says_so():
    found = pp.continuation(pp.Model({"x": "1 - x - a*y", "y": "b - y"}), [(0.5, 2), (0.5, 2)])
    assert [curve.kind for curve in found.curves] == ["boundary crossing"]
    whole, lacking = (pp.plot.diagram(f) for f in (found, replace(found, curves=())))
    assert not whole.get_title("left")
    assert "a curve is missing" in lacking.get_title("left")
    plt.close("all")


@pytest.mark.parametrize("model", [ROSENZWEIG, IVLEV])
def test_a_huge_cycle_is_found_or_has_a_reason(model):
    rows = list(pp.sweep(model, {"K": [1e7, 1e9, 1e12]}))
    assert [cycle.stable for cycle in rows[0].cycles] == [True]
    assert all(row.reason or [cycle.stable for cycle in row.cycles] == [True] for row in rows)


def test_a_cycle_beyond_the_first_search():
    [cycle] = pp.limit_cycles(radial("(1 - s/10**16)/(1 + s/10**16)"))
    assert cycle.orbit.max() == pytest.approx(1e8, rel=1e-3)


@pytest.mark.slow
def test_a_vast_range_keeps_its_bifurcations():
    found = pp.continuation(ROSENZWEIG, (0, 1e12))
    assert [(p.kind, p.values["K"]) for p in found.points] == [("transcritical", 1), ("hopf", 3)]
    assert found.branches[0].values["K"].max() > 1e6
    assert found.reason or found.branches[0].ends[1] == "range"


def test_each_missing_cycle_or_equilibrium_is_a_contradiction():
    phase_plane = PhasePlane(radial("(1 - s)*(2 - s)*(3 - s)/10"))
    inner, middle, outer = search(phase_plane)
    assert not list(contradictions(phase_plane, [inner, middle, outer]))
    for cycles in ([inner, outer], [middle, outer]):
        assert "Poincaré-Bendixson" in next(contradictions(phase_plane, cycles))
    assert "add up to 0" in next(contradictions(phase_plane, [replace(inner, encloses=())]))


def test_orbits_from_outside_the_domain_are_not_followed_for_long(monkeypatch):
    # Far above the equilibrium the field is as stiff as exp(v).
    reactor = pp.Model({"u": "-u + D*(1 - u)*exp(v)", "v": "-3*v + 14*D*(1 - u)*exp(v)"})
    run, long = Flow.run, []

    def counted(*arguments, **options):
        found = run(*arguments, **options)
        long.append(found.stop == kernel.STEPS and options["steps"] > 1000)
        return found

    monkeypatch.setattr(Flow, "run", counted)
    assert [len(pp.limit_cycles(reactor.at(D=D))) for D in (0.04, 0.12, 0.17)] == [0, 1, 0]
    assert sum(long) <= 3


@pytest.mark.parametrize(
    ("rates", "window", "count"),
    [
        (("sin(x)", "1 - y"), [(0, 300), (0, 5)], 96),
        (("sin(x)", "sin(y)"), [(-20, 20), (-20, 20)], 13 * 13),
        (("sin(x) - 0.999", "1 - y"), [(1000, 1200), (0, 2)], 64),
        (("sin(x**2) - 1/2",), [(0, 20)], 128),
        (("sin(x)", "cos(y)", "sin(z + 1)"), [(0, 13)] * 3, 5 * 4 * 4),
    ],
)
def test_dozens_of_equilibria(rates, window, count):
    model = pp.Model(dict(zip("xyz", rates, strict=False)), domain="plane")
    found = pp.equilibria(model, window=dict(zip("xyz", window, strict=False)))
    assert (len(found), found.reason) == (count, None)


def test_too_many_equilibria_have_a_reason():
    assert "smaller window" in pp.equilibria(pp.Model({"x": "sin(x)", "y": "1 - y"})).reason


@pytest.mark.parametrize(
    ("response", "prey"),
    [
        ("(1 - exp(-x))", 1e-12),
        ("log(1 + x)", 1e-12),
        ("(sqrt(1 + x*exp(x)) - 1)", 2e-12),
        ("(1 - cos(x))/(1 + x**4)", math.sqrt(2e-12)),
    ],
)
def test_rounding_does_not_multiply_an_equilibrium(response, prey):
    model = pp.Model({"x": f"x*(1 - x) - y*{response}", "y": f"y*({response} - 1e-12)"})
    found = pp.equilibria(model, window={"x": (0, 2)})
    assert np.array([e.point[0] for e in found]) == pytest.approx([0, prey, 1], rel=1e-3, abs=0)
    assert found[0].kind == "saddle"


def test_a_branch_from_a_checkpoint_ends_once_at_its_loop():
    eaten = "x*y/(1.25 + x^2)"
    model = pp.Model({"x": f"x*(1 - x/3) - {eaten}", "y": f"1.56*{eaten} - d*y"})
    found = pp.continuation(model, (0.1, 0.6))
    assert [p.kind for p in found.points] == ["hopf", "transcritical", "homoclinic"]
    for d in (0.2, 0.4):
        periods = sorted(cycle.period for branch in found.branches for cycle in branch.at(d=d))
        assert periods == pytest.approx(sorted(c.period for c in pp.limit_cycles(model.at(d=d))))
