"""Simulated patterns, against the dispersion relation and the amplitude equations."""

import literature
import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import predprey as pp

BAZYKIN = pp.rescale(pp.models.bazykin_2(), polynomial=False).model.at(
    alpha="2/3", gamma="1/4", delta="1/3", epsilon="1/12"
)
BRUSSELATOR = literature.model("brusselator")


@pytest.mark.parametrize("mode", [1, 3, 4, 6])
def test_a_small_mode_grows_as_the_dispersion_relation_says(mode):
    (onset,) = pp.turing(BAZYKIN, (1, 14))
    k = mode * np.pi / 40
    rates, vectors = np.linalg.eig(np.array([[1 / 4 - k * k, -1], [1 / 4, -3 / 4 - 14 * k * k]]))
    wave = 1e-6 * vectors[:, rates.real.argmax()]

    def start(x):
        return np.array([[3], [9 / 4]]) + np.outer(wave.real, np.cos(k * x))

    found = pp.pattern(BAZYKIN, (1, 14), 40, points=32, start=start, noise=0, time=20)
    expected = (wave * np.exp(20 * rates[rates.real.argmax()])).real
    assert found.spectrum[mode] == pytest.approx(expected, rel=1e-4)
    assert onset.growth_rate(k) == pytest.approx(rates.real.max())


@pytest.mark.parametrize(
    "model",
    [
        BAZYKIN,
        BRUSSELATOR.at(a=3, b=3),
        literature.model("cooperation").at(r=1, K=1, b=1, a=2, e=1, m=1),
    ],
)
def test_stripes_saturate_at_the_predicted_amplitude(model):
    (item,) = pp.amplitude_equations(model)
    assert item.type == "supercritical"
    errors = []
    for excess in (4e-3, 1e-3):
        ratio = float(item.critical_ratio) * (
            1 + excess * np.sign(float(item.coefficients["slope"]))
        )
        found = pp.pattern(model, (1, ratio), np.pi / float(item.wavenumber), points=16)
        assert (found.kind, found.settled) == ("stripes", True)
        errors.append(abs(abs(found.spectrum[1, 0]) / item.amplitude(ratio) - 1))
    assert errors[1] < min(0.02, errors[0] / 2)


def test_hexagons_saturate_at_the_predicted_amplitude():
    model = BRUSSELATOR.at(a=3, b="4.1")
    (item,) = pp.amplitude_equations(model)
    slope, h, g1, g2 = map(float, item.coefficients.values())
    k, ratio = float(item.wavenumber), float(item.hexagons.end + 9 * item.critical_ratio) / 10
    size = -np.roots([g1 + 2 * g2, -abs(h), slope * (float(item.critical_ratio) - ratio)]).max()

    def start(x, y):
        wave = size * (np.cos(k * x) + 2 * np.cos(k * x / 2) * np.cos(k * y * 3**0.5 / 2))
        return 3 + wave, 4.1 / 3 + wave * float(item.eigenvector[1])

    box = 2 * np.pi / k, 2 * np.pi / k / 3**0.5
    found = pp.pattern(model, (1, ratio), box, points=12, start=start, noise=0, time=3e5)
    assert found.kind == item.hexagon_kind == "holes"
    assert item.stable(ratio) == ("hexagons",)
    assert found.spectrum[2, 0, 0] / 2 == pytest.approx(size, rel=0.02)
    assert found.spectrum[1, 1, 0] / 4 == pytest.approx(size, rel=0.02)


def test_a_front_agrees_with_finite_differences():
    def start(x):
        return 3 + 2 * np.cos(np.pi * x / 10), 1 + 0 * x

    def rates(_, z):
        u, v = both = z.reshape(2, -1)
        spread = np.diff(np.pad(both, ((0, 0), (1, 1)), "edge"), 2) / (10 / 96) ** 2
        eaten = u * v / (1 + 2 * u / 3)
        local = u - eaten - u * u / 12, eaten - v / 4 - v * v / 3
        return (local + spread * [[0.1], [0.5]]).ravel()

    found = pp.pattern(BAZYKIN, (0.1, 0.5), 10, points=96, start=start, noise=0, time=8)
    initial = np.ravel(start(found.grid[0]))
    peer = solve_ivp(rates, (0, 8), initial, "LSODA", rtol=1e-8).y[:, -1].reshape(2, -1)
    assert pytest.approx(peer, abs=5e-3) == found.states.T
    assert found.t[-1] == pytest.approx(8)


@pytest.mark.parametrize(
    ("model", "diffusion", "size", "kind"),
    [
        (BAZYKIN, (1, 5), None, "homogeneous"),
        (BRUSSELATOR.at(a=3, b=2.2), (1, 42), (30, 30), "spots"),
        (BRUSSELATOR.at(a=4.5, b=7.5), (1, 8), (15, 15), "stripes"),
        (BRUSSELATOR.at(a=1, b=2.5), (1, 1), 2, "oscillating"),
        (pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - 2)"}), (1, 1), 5, "homogeneous"),
    ],
)
def test_kinds(model, diffusion, size, kind):
    start = None if any(e.positive for e in pp.equilibria(model)) else (1, 1)
    found = pp.pattern(model, diffusion, size, points=32, start=start)
    assert (found.kind, found.settled, found.evidence) == (kind, True, "numerical")
    assert (found.wavenumber is None) == (kind in ("homogeneous", "oscillating"))


def test_spots_beside_stripes_are_mixed():
    def start(x, y):
        hexagons = np.cos(x) + 2 * np.cos(x / 2) * np.cos(y * 3**0.5 / 2)
        return 2 + np.where(y > 20, hexagons, 3**0.5 * np.cos(x)) / 4, 2

    model = BRUSSELATOR.at(a=2, b=4)
    found = pp.pattern(model, (1, 4), (8 * np.pi, 40), points=48, start=start, time=1e-3)
    assert (found.kind, found.settled) == ("mixed", False)


def test_runs_are_seeded_and_can_be_continued():
    first, again, other = (pp.pattern(BAZYKIN, (1, 14), 40, time=30, seed=s) for s in (1, 1, 2))
    assert np.array_equal(first.states, again.states)
    assert not np.allclose(first.states, other.states)
    later = pp.pattern(BAZYKIN, (1, 14), start=first, noise=0, time=30)
    whole = pp.pattern(BAZYKIN, (1, 14), 40, time=60, seed=1)
    assert later.states == pytest.approx(whole.states, abs=1e-4)


def test_what_cannot_be_trusted_says_why():
    assert "points" in pp.pattern(BAZYKIN, (1, 14), 400, points=16).reason
    assert "time limit" in pp.pattern(BAZYKIN, (1, 14), 40, start=(3, 2), timeout=0).reason
    exploding = pp.Model({"x": "x**2", "y": "-y"})
    assert "blows up" in pp.pattern(exploding, (1, 1), 1, points=4, start=(1, 1)).reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"diffusion": (1, "D")}, "must be numbers"),
        ({"size": (1, 2, 3)}, "positive length"),
        ({"points": 2}, "whole number"),
        ({"size": 10, "points": (8, 8)}, "each of the 1 sides"),
        ({"start": (1, -1)}, "negative"),
        ({"start": np.ones((8, 3)), "size": 5}, r"shape \(8, 2\)"),
        ({"start": lambda x: (x, x)}, "Pass size"),
        ({"start": lambda x: (-x, x), "size": 5}, "negative"),
        ({"noise": 2}, "from 0 to 1"),
        ({"time": 0}, "must be positive"),
        ({"time": "1e400"}, "floating point"),
        ({"size": 10**400}, "floating point"),
        ({"size": 1e-300}, "too small"),
        ({"diffusion": (1, "1e400")}, "floating point"),
        ({"model": pp.Model({"x": "1 - 1e400*x", "y": "1 - y"})}, "floating point"),
        ({"start": range(10**12)}, "more than 50"),
        ({"points": range(4, 10**12)}, "whole number"),
        ({"seed": 0.5}, "whole number"),
        ({"model": BRUSSELATOR}, "Fix a, b"),
        ({"model": pp.Model({"x": "-x", "y": "-y"})}, "Pass a start"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.pattern(**{"model": BAZYKIN, "diffusion": (1, 10), **options})


def test_pictures_show_the_results():
    _, (left, middle, right) = plt.subplots(1, 3)
    line, plane = (pp.pattern(BAZYKIN, (1, 14), s, points=16, time=1) for s in (40, (40, 20)))
    assert pp.plot.pattern(line, ax=left) is left
    assert np.array_equal(left.lines[1].get_ydata(), line.states[:, 1])
    image = pp.plot.pattern(plane, "v", ax=middle).images[0]
    assert np.array_equal(image.get_array(), plane.states[..., 1].T)
    assert list(image.get_extent()) == [0, 40, 0, 20]
    found = pp.turing(BAZYKIN, (1, 14))
    marks = pp.plot.dispersion(found, 100, ax=right).lines[-1].get_ydata()
    assert np.flatnonzero(marks > 0).tolist() == found[0].modes(100)
    plt.close()
