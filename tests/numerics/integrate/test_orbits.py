import itertools
import math
import random

import numpy as np
import pytest
from oscillators import BAZYKIN_2, IVLEV, ROSENZWEIG, runge_kutta

import predprey as pp
from predprey.numerics.integrate import flows, kernel, orbits, series
from predprey.numerics.integrate.flows import Flow

VOLTERRA = pp.Model({"x": "x*(1 - y)", "y": "y*(x - 1)"})
ROTATION = pp.Model({"x": "-y", "y": "x"}, domain="plane")


@pytest.mark.parametrize(
    ("rate", "start", "solution"),
    [
        ("x*(1 - x)", 0.1, lambda t: 1 / (1 + 9 * np.exp(-t))),
        ("exp(-x)", 0, lambda t: np.log(1 + t)),
        ("-x*log(x)", 3, lambda t: 3 ** np.exp(-t)),
        ("sqrt(x)", 1, lambda t: (1 + t / 2) ** 2),
        ("x**(-0.37)", 1, lambda t: (1 + 1.37 * t) ** (1 / 1.37)),
        ("-tanh(x)", 2, lambda t: np.arcsinh(np.sinh(2) * np.exp(-t))),
    ],
)
def test_closed_forms_at_the_steps_and_between_them(rate, start, solution):
    orbit = pp.orbit(pp.Model({"x": rate}), [start], 5)
    assert orbit.evidence == "numerical"
    assert orbit.states[:, 0] == pytest.approx(solution(orbit.t), rel=1e-10)
    times = np.array([4.9, 0.123, 2.5])
    assert orbit.at(times)[:, 0] == pytest.approx(solution(times), rel=1e-10)


@pytest.mark.parametrize(("tolerance", "order"), [(1e-7, 10), (1e-10, 14)])
def test_the_error_of_a_step_has_the_order_of_the_series(tolerance, order):
    flow = Flow(ROTATION)
    longest = flow.run([1, 0], 100, steps=1, tolerance=tolerance).t
    errors = [
        np.hypot(*(flow.run([1, 0], h, steps=1, tolerance=tolerance).z - [np.cos(h), np.sin(h)]))
        for h in (longest, longest * 0.8)
    ]
    assert errors[0] < tolerance
    assert math.log(errors[0] / errors[1], 1 / 0.8) == pytest.approx(order + 1, abs=0.2)


@pytest.mark.parametrize("seed", range(6))
def test_random_webs_agree_with_runge_kutta(seed):
    rng, names = random.Random(seed), "xyzw"[: 2 + seed % 3]
    terms = {x: [f"{rng.randint(-9, 9)}/10*{y}/(1 + {y})" for y in names if y != x] for x in names}
    model = pp.Model({x: f"{x}*(1 - {x} + {' + '.join(terms[x])})" for x in names})
    start = [rng.uniform(0.1, 2) for _ in names]
    orbit = pp.orbit(model, start, np.linspace(0, 8, 9))
    assert orbit.states == pytest.approx(runge_kutta(model, start, 8, t_eval=orbit.t).y.T, rel=1e-9)


def test_tiny_populations_stay_positive_and_keep_the_first_integral():
    orbit = pp.orbit(VOLTERRA, (240, 1), 600)
    assert 0 < orbit.states.min() < 1e-100
    energy = (orbit.states - orbit.logarithms).sum(axis=1)
    assert energy == pytest.approx(energy[0], rel=1e-10)


def test_a_stiff_relaxation_oscillation():
    model = pp.Model({"x": "y", "y": "1000*(1 - x**2)*y - x"}, domain="plane")
    orbit = pp.orbit(model, (2, 0), 5000)
    times, _ = orbit.crossings("x", 0)
    # Dorodnitsyn's expansion of the period, whose next term is of order log(μ)/μ**(5/3)
    period = (
        (3 - 2 * math.log(2)) * 1000 + 7.014322 / 10 - 2 / 3 * math.log(1000) / 1000 - 1.3233e-3
    )
    assert times[-1] - times[-2] == pytest.approx(period, abs=1e-3)
    assert len(orbit.t) < 50_000


def test_crossings_backward_time_and_sensitivity():
    times, states = pp.orbit(ROTATION, (1, 0), 14).crossings("y", 0.5, rising=False)
    assert times == pytest.approx([5 * math.pi / 6, 17 * math.pi / 6])
    assert states == pytest.approx(np.array([[-math.sqrt(0.75), 0.5]] * 2))
    assert pp.orbit(ROTATION, {"y": 0, "x": 1}, -1).states[-1] == pytest.approx(
        [math.cos(1), -math.sin(1)]
    )
    model, start = ROSENZWEIG.at(K=4), np.array([0.7, 0.9])
    ends = [
        runge_kutta(model, start + h, 6).y[:, -1] - runge_kutta(model, start - h, 6).y[:, -1]
        for h in 1e-5 * np.eye(2)
    ]
    assert pp.orbit(model, start, 6).sensitivity == pytest.approx(
        np.transpose(ends) / 2e-5, rel=1e-6
    )


@pytest.mark.parametrize(
    ("rate", "ending", "time"),
    [
        ("x**2", "blow-up", 1),
        ("1/(2 - x)", "pole", 0.5),
        ("-1 - x", "boundary", math.log(2)),
        ("-sqrt(x)", "extinction", 2),
    ],
)
def test_an_orbit_that_ends_says_how_and_when(rate, ending, time):
    orbit = pp.orbit(pp.Model({"x": rate}), [1], 10)
    assert (orbit.ending, orbit.end_time) == (ending, pytest.approx(time, rel=1e-6))


def test_the_error_estimate_is_of_the_size_of_the_error():
    orbit = pp.orbit(ROTATION, (1, 0), 300, tolerance=1e-7)
    true = abs(orbit.states - np.transpose([np.cos(orbit.t), np.sin(orbit.t)])).max()
    assert true / 3 < orbit.error < 3 * max(true, 1e-7)


def test_equilibria_of_a_model_that_is_not_rational():
    found = pp.equilibria(IVLEV.at(K=2), window={"x": (0, 3), "y": (0, 9)})
    x = math.log(1.5)
    assert np.array([e.point for e in found]) == pytest.approx(
        np.array([(0, 0), (x, 3 * x * (1 - x / 2)), (2, 0)])
    )
    assert (found.evidence, found.complete) == ("numerical", False)
    assert "x from 0 to 3" in repr(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((BAZYKIN_2, (1, 1), 1), "Fix a, d, e, g"),
        ((VOLTERRA, (1,), 1), "a number for each of x, y"),
        ((VOLTERRA, (-1, 1), 1), "negative population"),
        ((VOLTERRA, (1, 1), [0, 2, 1]), "strict order"),
        ((VOLTERRA, (1, 1), "long"), "must be a number"),
        ((pp.Model({"x": "1/(1 - x)"}), [1], 1), "not smooth"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.orbit(*arguments)


@pytest.mark.parametrize(
    ("rates", "start", "end", "last"),
    [
        # The right values come from solve_ivp in the logarithms, and from the slow eigenvalue.
        (
            ("x*log(10/x) - x*y/(0.1 + x)", "y*(x/(0.1 + x) - 0.8)"),
            (0.4, 30),
            30,
            (7.84016e-12, 2.232478),
        ),
        (
            ("y - x", "x - 3*y"),
            (1, 2**0.5 - 1),
            200,
            np.exp(200 * (2**0.5 - 2)) * np.array([1, 2**0.5 - 1]),
        ),
    ],
)
def test_rounding_takes_no_population_out_of_the_quadrant(rates, start, end, last):
    orbit = pp.orbit(pp.Model(dict(zip("xy", rates, strict=True))), start, end)
    assert (orbit.ending, orbit.states.min() > 0) == (None, True)
    assert orbit.states[-1] / last == pytest.approx([1, 1], rel=1e-6)


def test_underflow_is_no_pole_and_chaos_is_no_secret():
    ratio = pp.Model({"x": "x*(1 - x) - 3*x*y/(x + y)", "y": "y*(0.8*x/(x + y) - 0.4)"})
    assert pp.orbit(ratio, (0.5, 0.5), 5000).ending == "underflow"
    lorenz = pp.Model(
        {"x": "10*(y - x)", "y": "28*x - y - x*z", "z": "x*y - 8*z/3"}, domain="plane"
    )
    assert "It is sensitive" in repr(pp.orbit(lorenz, (1, 1, 1), 100))


def test_a_root_never_takes_its_negative_branch():
    orbit = pp.orbit(pp.Model({"x": "sqrt(1 - x)"}), [0.5], 3)
    assert orbit.states[-1] == pytest.approx([1])
    drag = pp.Model({"x": "y", "y": "-x - y*sqrt(y**2)"}, domain="plane")
    expected = runge_kutta(drag, (1, 0.1), 20).y[:, -1]
    assert pp.orbit(drag, (1, 0.1), 20).states[-1] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("scale", [1e8, 1e-8])
def test_the_search_follows_the_models_units(scale):
    eaten = f"(1 - exp(-6*x/{scale}))"
    model = pp.Model({"x": f"x*(1 - x/{scale}) - y*{eaten}", "y": f"y*({eaten} - 1/2)"})
    x = math.log(2) / 6
    [inner] = (e for e in pp.equilibria(model) if e.positive)
    assert np.array(inner.point) / scale == pytest.approx([x, 2 * x * (1 - x)])


@pytest.mark.parametrize(
    ("rates", "count"),
    [
        (("-x + 0.1*(1 - x)*exp(y)", "-3*y + 1.4*(1 - x)*exp(y)"), 3),
        (("x*exp(-x) - x*y", "y*(x - 1)"), 2),
        (("x*(exp(1 - x) - 1) - x*y", "y*(x - 1)"), 2),
    ],
)
def test_no_phantom_equilibria(rates, count):
    # In the first, y = 14x/3 and x/(1 - x) = exp(14x/3)/10, which has three roots.
    assert len(pp.equilibria(pp.Model(dict(zip("xy", rates, strict=True))))) == count


@pytest.mark.parametrize(
    ("start", "time", "message"),
    [
        ((1, 1), "1e400", "floating point"),
        ((1, 1), -(10**400), "floating point"),
        ((1, 10**400), 1, "floating point"),
        ((1, "1e-400"), 1, "floating point"),
        ((1, 1), [0, 10**400], "finite times"),
        ((1, 1), range(10**9), "20,000,000 times"),
        ((1, 1), [range(10**30)], "20,000,000 times"),
        (itertools.count(), 1, "more than 50"),
        ((2, 1), (1e18, 2e18), "Count the time from 0"),
    ],
)
def test_numbers_and_sizes_beyond_reach_are_refused(start, time, message):
    with pytest.raises(pp.PredpreyError, match=message):
        pp.orbit(VOLTERRA, start, time)


def test_a_coefficient_beyond_floating_point_is_refused_where_it_matters():
    with pytest.raises(pp.ModelError, match="floating point"):
        pp.orbit(ROSENZWEIG.at(K="1e-400"), (1, 1), 1)
    with pytest.raises(pp.ModelError, match="floating point"):
        pp.limit_cycles(ROSENZWEIG.at(K="1e400"))
    growth = pp.orbit(ROSENZWEIG.at(K="1e400"), (1, 0), 1)
    assert growth.states[-1, 0] == pytest.approx(math.e)


def test_a_long_orbit_is_thinned_and_then_cut_short(monkeypatch):
    monkeypatch.setattr(orbits, "MAX_ORBIT_NUMBERS", 3000)
    monkeypatch.setattr(orbits, "MAX_ORBIT_STEPS", 5000)
    whole, cut = (pp.orbit(ROTATION, (1, 0), time) for time in (3000, 1e9))
    assert (whole.reason, whole.t[-1]) == (None, 3000) and "array of the times" in cut.reason
    for orbit in (whole, cut):
        assert 500 <= len(orbit.t) <= 1000 and np.diff(orbit.t).max() < 3 * np.diff(orbit.t).mean()
        assert orbit.states[:, 0] == pytest.approx(np.cos(orbit.t), abs=1e-7)


ROBERTSON = pp.Model("x' = -0.04*x + 1e4*y*z\ny' = 0.04*x - 1e4*y*z - 3e7*y^2\nz' = 3e7*y^2")


def test_a_pause_changes_no_step(monkeypatch):
    unbroken = pp.orbit(ROBERTSON, (1, 0, 0), 100)
    monkeypatch.setattr(flows, "_FIRST_ROOM", 1)
    monkeypatch.setattr(flows, "_LAST_ROOM", 3)
    assert np.array_equal(pp.orbit(ROBERTSON, (1, 0, 0), 100).states, unbroken.states)


def test_the_error_of_a_stiff_orbit_costs_a_bounded_number_of_steps(monkeypatch):
    orbit, steps, run = pp.orbit(ROBERTSON, (1, 0, 0), 1e11), [], Flow.run

    def counted(*arguments, **options):
        steps.append((found := run(*arguments, **options)).steps)
        return found

    monkeypatch.setattr(Flow, "run", counted)
    # For large t, y = 4e-6 x and x' = -3e7 y², so that x = 1/(4.8e-4 t).
    assert orbit.states[-1, 0] == pytest.approx(1 / 4.8e7, rel=1e-4)
    assert orbit.error < 1e-8 and sum(steps) < 15 * orbit._steps


def test_no_argument_costs_a_second_compilation():
    for tolerance in (np.float32(1e-6), "1e-8"):
        pp.orbit(VOLTERRA, (2, 1), np.arange(9)[::-2], tolerance=tolerance).at([3, 1])
    pp.limit_cycles(ROSENZWEIG.at(K=4))
    assert len(kernel.integrate.signatures) == len(series._evaluate.signatures) == 1
