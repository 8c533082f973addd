import math
import random
from fractions import Fraction

import numpy as np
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

import predprey as pp

REFUGE = pp.models.refuge_6().at(alpha=1, r=1, q=1, p=1)


@pytest.mark.parametrize(
    ("model", "periods", "multipliers"),
    [
        (COMPETITION.at(a=0.3, d=0.2), ["10.90307822"], [0.2498944]),
        (BAZYKIN_1.at(g=0.5, n=0.4, e=0.22), ["10.23700699", "13.11218424"], [1.00879, 0.837256]),
        (
            BAZYKIN_2.at(a=1.35, g=0.4, d=0.05322, e=0.085),
            ["50.64969874", "48.56769392"],
            [1.13459, 0.369388],
        ),
        (BAZYKIN_2.at(a=0.9, g=1, d=0.0037, e=0.01), ["77.903716", "258.38637"], [1.644628, 0]),
        (
            HOLLING_3.at(A="1/1024", C="1/50", Q="625/704", S="2501/5000"),
            ["19.49357", "20.13572"],
            [1.0034, 0.9742],
        ),
        (HOLLING_3.at(A="1/400", C="1/100", Q="45/44", S=0.1), ["33.74960"], None),
        (
            HOLLING_4.at(A=0.1, B=0.1, C=0.25, Q="4/15", S=0.2),
            ["42.93833", "50.27687"],
            [1.7692, 0.0901],
        ),
        (REFUGE.at(beta=1, c=0.3, K=2), ["17.148735"], [0.473416]),
        (REFUGE.at(beta=1, c="84/205", K="23/5"), ["12.205317", "13.113495"], None),
        (REFUGE.at(beta="5/3", c="1/6", K="19/25"), ["51.266"], None),
    ],
)
def test_known_cycles_to_every_digit(model, periods, multipliers):
    found = pp.limit_cycles(model)
    assert (found.evidence, found.complete) == ("numerical", False)
    assert [
        f"{c.period:.{len(p.split('.')[1])}f}" for c, p in zip(found, periods, strict=True)
    ] == periods
    assert all(c.stable == (c.multiplier < 1) and c.error < 1e-8 for c in found)
    if multipliers:
        assert [c.multiplier for c in found] == pytest.approx(multipliers, abs=6e-5)


@pytest.mark.parametrize("seed", range(5))
def test_nested_circles_with_known_exponents(seed):
    rng = random.Random(seed)
    squares = sorted(Fraction(k, 20) for k in rng.sample(range(1, 40), 1 + seed % 4))
    found = pp.limit_cycles(radial("*".join(f"({k} - s)" for k in squares)))
    assert len(found) == len(squares)
    for cycle, s in zip(found, squares, strict=True):
        slope = -math.prod(k - s for k in squares if k != s)
        assert (cycle.orbit**2).sum(axis=1) == pytest.approx(float(s), rel=1e-8)
        assert cycle.period == pytest.approx(2 * math.pi, rel=1e-10)
        assert cycle.exponent == pytest.approx(4 * math.pi * s * slope, rel=1e-7)


def test_a_close_pair_and_a_semi_stable_cycle():
    assert [c.stable for c in pp.limit_cycles(radial("(s - 1)*(1.0001 - s)"))] == [False, True]
    assert [c.stable for c in pp.limit_cycles(radial("-(s - 1)**2"))] == [None]


def test_cycles_round_one_equilibrium_and_round_three():
    # The energy's level curves -1/8 (two of them) and 1 are invariant.
    energy = "(y**2/2 - x**2/2 + x**4/4)"
    model = pp.Model(
        {"x": "y", "y": f"x - x**3 - y*({energy} + 1/8)*({energy} - 1)/9"}, domain="plane"
    )
    found = pp.limit_cycles(model)
    assert [(len(c.encloses), c.stable) for c in found] == [(1, False), (1, False), (3, True)]
    for cycle, level in zip(found, (-1 / 8, -1 / 8, 1), strict=True):
        x, y = cycle.orbit.T
        assert y**2 / 2 - x**2 / 2 + x**4 / 4 == pytest.approx(level, abs=1e-8)


def test_a_cycle_of_a_model_that_is_not_rational_closes_under_runge_kutta():
    model = IVLEV.at(K=4)
    [cycle] = pp.limit_cycles(model)
    assert runge_kutta(model, cycle.orbit[0], cycle.period).y[:, -1] == pytest.approx(
        cycle.orbit[0], rel=1e-8
    )


def test_none_is_exact_only_with_a_certificate():
    proved = pp.limit_cycles(ROSENZWEIG.at(K=2))
    assert (len(proved), proved.evidence, proved.complete) == (0, "exact", True)
    searched = pp.limit_cycles(IVLEV.at(K=1))
    assert (len(searched), searched.evidence, searched.complete) == (0, "numerical", False)
    assert "Searched numerically" in repr(searched)
    assert np.array(searched.searched)[0, 0, 0] == pytest.approx(math.log(1.5))


@pytest.mark.parametrize("rate", ["x*(1 - y)", "x*(1 - y*exp(y - 1))"])
def test_a_centre_is_no_list_of_cycles(rate):
    assert not len(pp.limit_cycles(pp.Model({"x": rate, "y": "y*(x - 1)"})))


def test_only_in_the_plane():
    with pytest.raises(pp.ModelError, match="needs two states"):
        pp.limit_cycles(pp.Model({"x": "-x", "y": "-y", "z": "-z"}))


def test_a_field_that_overflows_far_away_has_no_false_equilibria_or_cycles():
    model = pp.Model(
        {"x": "3*tanh(x) - x - 2*y", "y": "(tanh(2*x) - y)*cosh(4*x)/5"}, domain="plane"
    )
    points = [e.point for e in pp.equilibria(model)]
    assert np.array(points)[:, 1] == pytest.approx(np.tanh(2 * np.array(points)[:, 0]))
    for cycle in (found := pp.limit_cycles(model)):
        end = runge_kutta(model, cycle.orbit[0], cycle.period).y[:, -1]
        assert end == pytest.approx(cycle.orbit[0], abs=1e-7)
    assert len(found) == 1
