import io
import math

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from oscillators import BAZYKIN_1, IVLEV, ROSENZWEIG, radial

import predprey as pp


@pytest.fixture(autouse=True)
def rendered():
    """Every figure of a test must render, and no test may change matplotlib's settings."""
    plt.figure().clear()
    plt.close("all")
    before = dict(mpl.rcParams)
    yield
    for number in plt.get_fignums():
        plt.figure(number).savefig(io.BytesIO(), format="png", dpi=40)
    plt.close("all")
    assert dict(mpl.rcParams) == before


def drawn(ax, label):
    """The points of all the lines with a label."""
    rows = np.vstack(
        [np.empty((0, 2)), *(x.get_xydata() for x in ax.lines if x.get_label() == label)]
    )
    return rows[np.isfinite(rows).all(axis=1)]


def legend(ax):
    return [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]


def test_a_portrait_shows_everything():
    ax = pp.plot.portrait(ROSENZWEIG.at(K=4), starts=[(1, 1)], basins=True)
    assert drawn(ax, "saddle").tolist() == [[0, 0], [4, 0]]
    assert drawn(ax, "unstable focus").tolist() == [[1, 1.5]]
    x, y = drawn(ax, "$x$-nullcline").T
    assert y[x > 0] == pytest.approx(((1 + x) * (1 - x / 4))[x > 0], abs=1e-3)
    assert (x == 0).any()
    for label in ("stable cycle", "orbit", "unstable separatrix"):
        assert (drawn(ax, label).max(axis=0) < [ax.get_xlim()[1], ax.get_ylim()[1]]).all()
    assert (ax.get_xlabel(), ax.get_title("left")) == ("$x$", "")
    assert sum(text.startswith("basin of the stable cycle") for text in legend(ax)) == 1


def test_a_squared_nullcline_is_drawn_and_a_pole_is_not():
    _, (first, second) = plt.subplots(1, 2)
    window = [(0, 3), (0, 3)]
    model = pp.Model({"x": "x*(y - 1)**2*(3 - x - y)", "y": "y*(x - 1)"})
    assert pp.plot.portrait(model, window, ax=first) is first
    assert abs(drawn(first, "$x$-nullcline") - (0.5, 1)).max(axis=1).min() < 0.02
    pp.plot.portrait(pp.Model({"x": "(exp(y) - 2)/(x - 2)", "y": "1 - y"}), window, ax=second)
    assert drawn(second, "$x$-nullcline")[:, 1] == pytest.approx(math.log(2), abs=0.01)


def test_the_disc_has_the_points_at_infinity():
    ax = pp.plot.disc(pp.Model({"x": "x", "y": "-y"}, domain="plane"))
    assert drawn(ax, "stable node") == pytest.approx(np.array([[1, 0], [-1, 0]]))
    assert drawn(ax, "unstable node") == pytest.approx(np.array([[0, 1], [0, -1]]))
    quarter = pp.plot.disc(ROSENZWEIG.at(K=4))
    assert (
        0
        < drawn(quarter, "stable cycle").min()
        < np.hypot(*drawn(quarter, "stable cycle").T).max()
        < 1
    )


def test_a_diagram_of_one_parameter():
    ax = pp.plot.diagram(ROSENZWEIG, (0, 5), state="y")
    K, y = drawn(ax, "stable equilibrium").T
    assert (K.min(), K.max()) == pytest.approx((1, 3))
    assert y == pytest.approx(2 - 2 / K, abs=1e-9)
    assert drawn(ax, "Hopf") == pytest.approx(np.array([[3, 4 / 3]]))
    assert drawn(ax, "extent of stable cycles")[:, 0].min() == pytest.approx(3, abs=1e-3)
    assert drawn(ax, "extent of stable cycles")[:, 1].max() < ax.get_ylim()[1]


def test_a_thin_region_gets_an_inset_a_number_and_a_portrait():
    # Two cycles for 1 - (b - 1)²/4 < a < 1 and b > 1: at most a thousandth of the range of a.
    model = radial("(a - 1) + (b - 1)*s - s**2")
    ax = pp.plot.diagram(model, {"a": (0.5, 1.5), "b": (0.96, 1.06)}, portraits=True)
    regions = sorted(text[3:] for text in legend(ax) if text[0].isdigit())
    assert regions == ["sink", "sink; unstable cycle, stable cycle", "source; stable cycle"]
    [inset] = ax.child_axes
    [number] = inset.texts
    a, b = number.xy
    assert 1 - (b - 1) ** 2 / 4 < a < 1
    assert "GH" in [text.get_text() for text in ax.texts]
    assert len(ax.figure.axes) == 4


def test_the_turing_curve():
    # The Brusselator's threshold is a = (1 + 1/sqrt(D))².
    model = pp.Model({"x": "1 - (a + 1)*x + x**2*y", "y": "a*x - x**2*y"})
    ax = pp.plot.diagram(model, {"a": (1, 1.9), "D": (2, 50)}, diffusion=(1, "D"), log="D")
    D, a = drawn(ax, "Turing").T
    assert a == pytest.approx((1 + D**-0.5) ** 2, rel=1e-4)
    assert sorted(text[3:] for text in legend(ax)[1:]) == ["Turing-unstable sink", "sink"]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "linear")


def test_time_series_and_odd_names():
    orbit = pp.orbit(pp.Model({"alpha_1": "-alpha_1", "größe": "1"}), (1, 0), 2)
    ax = pp.plot.time_series(orbit)
    t, x = drawn(ax, r"$\alpha_{1}$").T
    assert x == pytest.approx(np.exp(-t))
    assert legend(ax)[1] == "größe"


@pytest.mark.parametrize(
    ("function", "arguments", "options", "message"),
    [
        ("portrait", [ROSENZWEIG], {}, "Fix K"),
        ("portrait", [ROSENZWEIG.at(K=2)], {"ax": "left"}, "one matplotlib Axes"),
        ("portrait", [ROSENZWEIG.at(K=2)], {"starts": 3}, "list of points"),
        ("disc", [IVLEV.at(K=2)], {}, "rational"),
        ("diagram", [BAZYKIN_1], {}, "plot.diagram needs one or two"),
        ("diagram", [ROSENZWEIG], {"log": "q"}, "log must be"),
        ("diagram", [ROSENZWEIG], {"portraits": True}, "two free parameters"),
        ("time_series", [ROSENZWEIG], {}, "result of orbit"),
    ],
)
def test_bad_input(function, arguments, options, message):
    with pytest.raises(pp.ModelError, match=message):
        getattr(pp.plot, function)(*arguments, **options)


def test_curves_of_equilibria():
    axis = drawn(pp.plot.portrait(pp.Model({"x": "-x*y", "y": "y*(x - 1)"})), "curve of equilibria")
    assert (len(axis), abs(axis[:, 1]).max()) == (2, 0)
    ax = pp.plot.disc(pp.Model({"x": "x*(1 - x - y)", "y": "2*y*(1 - x - y)"}))
    page = drawn(ax, "curve of equilibria")
    assert page.sum(axis=1) == pytest.approx(np.sqrt(1 - (page**2).sum(axis=1)), abs=1e-3)


def test_a_time_series_has_a_line_for_each_of_many_states():
    model = pp.Model({f"x{k}": f"x{k}*({k} - x{k})" for k in range(1, 11)})
    assert len(pp.plot.time_series(pp.orbit(model, [0.1] * 10, 5)).lines) == 10


def test_an_undecided_pattern_says_so():
    model = pp.Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"})
    run = pp.pattern(model, (1, 6), size=40, points=12, time=30)
    assert "too coarse" in pp.plot.pattern(run).get_title("left")


@pytest.mark.parametrize("draw", [pp.plot.portrait, pp.plot.disc])
def test_a_picture_out_of_time_shows_what_it_has(draw):
    model = ROSENZWEIG.at(K=4)
    pp.limit_cycles(model)
    ax = draw(model, starts=[(1, 1)], timeout=0)
    assert "time limit" in ax.get_title("left") and ax.collections
    with pytest.raises(pp.ModelError, match="negative"):
        draw(model, starts=[(1, 1), (1, -1)], timeout=0)


def test_nullclines_that_are_too_dear_to_factor_are_left_out():
    model = pp.Model({"x": "x*(1 - x - y)*(1 + x + y)^20", "y": "y*(x - 1/2)"})
    assert "time limit" in pp.plot.portrait(model, timeout=0).get_title("left")


def test_endless_starts_are_refused():
    with pytest.raises(pp.LimitError, match="10,000 starts"):
        pp.plot.portrait(ROSENZWEIG.at(K=2), starts=iter(lambda: (1, 1), None))


@pytest.mark.parametrize("draw", [pp.plot.portrait, pp.plot.disc])
def test_a_picture_goes_without_poles_that_were_not_found_in_time(draw):
    model = pp.Model({"x": "x*(1 - x) - x*y/(x + y)", "y": "y*(x/(x + y) - 1/2)"})
    assert "time limit" in draw(model, timeout=0).get_title("left")
    assert "time limit" in pp.separatrices(pp.Model(repr(model)), timeout=0).reason


def test_a_diagram_refuses_a_coefficient_beyond_floating_point():
    with pytest.raises(pp.ModelError, match="floating point"):
        pp.plot.diagram(pp.Model({"x": "x*(K - x - 1e400*y)", "y": "y*(x - 1)"}))
