import random

import numpy as np
import pytest
from oscillators import HOLLING_4, ROSENZWEIG, runge_kutta

import predprey as pp

RIVALS = pp.Model({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"})


def test_the_diagonal_parts_two_equal_rivals():
    inner = [s for s in pp.separatrices(RIVALS) if min(s.point) > 0]
    stable = [s for s in inner if s.stable]
    assert {"infinity" if s.end == "infinity" else s.end.point for s in stable} == {
        "infinity",
        (0, 0),
    }
    assert {s.end.point for s in inner if not s.stable} == {(1, 0), (0, 1)}
    for separatrix in stable:
        assert separatrix.orbit[:, 0] == pytest.approx(separatrix.orbit[:, 1], rel=1e-9)
    assert max(s.error for s in inner) < 1e-8
    found = pp.basins(RIVALS, [(0, 2), (0, 1)], resolution=96)
    assert [b.attractor.point for b in found] == [(1, 0), (0, 1)]
    assert [b.share for b in found] == pytest.approx([0.75, 0.25], abs=found[0].error)
    assert (found.labels == (found.y[:, None] > found.x)).all()


def test_a_homoclinic_loop_ends_at_its_own_saddle():
    found = pp.separatrices(pp.Model({"x": "y", "y": "x - x**2"}, domain="plane"))
    loops = [s for s in found if s.orbit[1, 0] > 0]
    assert [s.end.point for s in loops] == [(0, 0)] * 2
    assert [s.end for s in found if s not in loops] == ["infinity"] * 2
    x, y = loops[0].orbit.T
    assert y**2 / 2 - x**2 / 2 + x**3 / 3 == pytest.approx(0, abs=1e-10)


def test_a_separatrix_ends_on_a_cycle_or_spirals_in_from_infinity():
    [*_, last] = (
        s for s in pp.separatrices(ROSENZWEIG.at(K=4)) if s.point == (4, 0) and not s.stable
    )
    assert last.end.period == pytest.approx(18.436294)
    duffing = pp.separatrices(pp.Model({"x": "y", "y": "x - x**3 - y/5"}, domain="plane"))
    assert [s.end for s in duffing if s.stable] == ["infinity"] * 2


def test_a_saddle_node_has_three_separatrices():
    found = pp.separatrices(pp.Model({"x": "x**2", "y": "-y"}, domain="plane"))
    headings = sorted((s.stable, *np.sign(s.orbit[-1]).tolist()) for s in found)
    assert headings == [(False, 1, 0), (True, 0, -1), (True, 0, 1)]


@pytest.mark.parametrize(
    "model",
    [
        HOLLING_4.at(A=0.26, B=1, C=0.4, Q="2/3", S=0.4),
        pp.Model({"x": "x*(1 - x)*(x - 1/5) - x*y", "y": "y*(x - 13/20)"}),
    ],
)
def test_basins_agree_with_long_orbits(model):
    found, rng = pp.basins(model, resolution=48), random.Random(0)
    assert len(found) == 2
    for number, basin in enumerate(found):
        for j, i in rng.sample(np.argwhere(found.labels == number).tolist(), 2):
            end = runge_kutta(model, (found.x[i], found.y[j]), 2500, method="LSODA").y[:, -1]
            assert end == pytest.approx(np.array(basin.attractor.point, float), abs=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": {"z": (0, 1)}}, "z"),
        ({"window": {"x": (1, 0)}}, r"a range \(low, high\)"),
        ({"window": {"x": (-2, -1)}}, "outside the quadrant"),
        ({"resolution": 1}, "from 2 to 4000"),
    ],
)
def test_bad_windows(options, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.basins(RIVALS, **options)


def test_the_separatrix_of_extinction_in_a_herd_model():
    # With u = sqrt(x), u' = (u - u³ - y)/2 and y' = y (u - 3/5): the origin's stable slope is 11/5.
    model = pp.Model({"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - 3/5)"})
    [inward] = (s for s in pp.separatrices(model) if s.stable and s.point == (0, 0))
    x, y = inward.orbit[inward.orbit[:, 0] < 1e-6][1:].T
    assert y / np.sqrt(x) == pytest.approx(11 / 5, rel=0.01)


def test_a_saddle_with_an_infinite_derivative():
    model = pp.Model({"x": "x*(1 - x) - 2*x*y/(x + sqrt(y))", "y": "y*(x/(x + sqrt(y)) - 3/10)"})
    [leaving] = (s for s in pp.separatrices(model) if s.point == (1, 0) and not s.stable)
    assert np.array(leaving.end.point, float) == pytest.approx([15 / 64, 1225 / 4096])
