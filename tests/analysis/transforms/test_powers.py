"""Rational powers of the states. Expected values are derived by hand, in the original states."""

import numpy as np
import pytest
import sympy as sp

import predprey as pp

a, c, d, e, K, r = sp.symbols("a c d e K r")


def model(*rates, **options):
    return pp.Model(dict(zip("xyz", rates, strict=False)), **options)


HERD = model("r*x*(1 - x/K) - a*sqrt(x)*y", "e*sqrt(x)*y - d*y")


def test_the_herd_model_with_free_parameters():
    origin, capacity, inside = found = pp.equilibria(HERD)
    assert found.evidence == "exact" and found.derivation.verify()
    assert (origin.point, origin.stable, origin.jacobian) == ((0, 0), False, None)
    assert capacity.point == (K, 0)
    assert inside.point[0] == d**2 / e**2
    assert sp.cancel(inside.trace - r * (1 - 3 * d**2 / (K * e**2)) / 2) == 0
    assert pp.hopf_surface(HERD).polynomial == K * e**2 - 3 * d**2
    assert pp.hopf_surface(HERD).contains(K=3, a=1, d=1, e=1, r=1)


@pytest.mark.parametrize("power", ["1/3", "3/2"])
def test_points_and_jacobians_are_those_of_the_original_field(power):
    system = model(f"x*(1 - x) - (x/2)**({power})*y", f"y*((x/2)**({power}) - 1/9 - y/5)")
    found = [point for point in pp.equilibria(system) if point.point[0] != 0]
    assert any(point.positive for point in found)
    field = sp.lambdify(system.states, [system.field, system.field.jacobian(system.states)])
    for point in found:
        rates, jacobian = field(*map(float, point.point))
        assert np.allclose(rates, 0)
        assert np.allclose(jacobian, np.array(point.jacobian.evalf(), dtype=float))
        assert point.stable == (np.linalg.eigvals(jacobian).real.max() < 0)


@pytest.mark.parametrize(
    ("rates", "point", "kind", "stable"),
    [
        # The prey dies out in finite time, and the predator then settles.
        (("x*(1 - x) - sqrt(x)*y", "y*(1 - y/(x + 2))"), (0, 2), "degenerate", True),
        (("x*(1 - x) + sqrt(x)*y", "y*(1 - y/(x + 2))"), (0, 2), "degenerate", False),
        (("x*(1 - x) - x**(3/2)*y", "y*(1 - y/(x + 2))"), (0, 2), "saddle", False),
        (("x*(1 - x)*(x - 1/4) - sqrt(x)*y", "y*(sqrt(x) - 3/4)"), (0, 0), "degenerate", True),
        (("-x**2 - sqrt(x)*y", "y*(sqrt(x) - 3/4)"), (0, 0), "degenerate", True),
        (("sqrt(x) - x",), (0,), "degenerate", False),
        (("x**2 - sqrt(x)",), (0,), "degenerate", True),
    ],
)
def test_equilibria_where_the_root_vanishes(rates, point, kind, stable):
    [found] = [item for item in pp.equilibria(model(*rates)) if item.point == point]
    assert (found.kind, found.stable, found.evidence) == (kind, stable, "exact")


def test_points_go_in_and_come_out_in_the_original_states():
    system = HERD.at(r=1, a=1, d=1, e=1)
    [hopf] = pp.bifurcation_points(system, "hopf")
    assert (hopf.values["K"], hopf.point) == (3, (1, sp.Rational(2, 3)))
    assert pp.normal_form(system, hopf).type == "supercritical"
    doubled = HERD.at(r=1, a=1, d=2, e=1, K=12)
    assert pp.normal_form(doubled, (4, "4/3")).type == "supercritical"


def test_rescaling_removes_roots_of_parameters_too():
    system = model("x*(1 - x/K) - y*sqrt(x/K)", "y*(e*sqrt(x/K) - d)")
    scaling = pp.rescale(system)
    assert scaling.states["x"] == K * scaling.model.states[0] ** 2
    surface = pp.hopf_surface(scaling.model).polynomial.subs(dict(scaling.groups))
    assert sp.solve(surface, d**2) == [e**2 / 3]
    assert scaling.derivation.verify()


def test_a_report_on_a_herd():
    report = pp.analyze(HERD.at(r=1, a=1, d="1/2", e=1, K=1))
    assert report.evidence == "exact" and report.derivation.verify()
    assert "unstable focus" in repr(report)


def test_a_state_may_have_the_name_that_algebraic_numbers_use():
    chain = model("x*(1 - x) - sqrt(x)*y", "y*(sqrt(x) - 1/4 - z)", "z*(y - 1/8)")
    assert pp.equilibria(chain).derivation.verify()


def test_a_point_at_which_a_root_vanishes_has_no_normal_form():
    """In u the herd's origin is a hyperbolic saddle, but the model has no Jacobian there."""
    herd = model("x*(1 - x) - sqrt(x)*y", "-y + sqrt(x)*y")
    pack = model("x*(1 - x) - x*sqrt(y)", "x*sqrt(y) - y")
    origin, capacity, _ = pp.equilibria(pack)
    for call in (
        lambda: pp.normal_form(herd, (0, 0)),
        lambda: pp.normal_form(pack, equilibrium=origin),
        lambda: pp.blow_up(pack, capacity),  # u' = x/2 there
    ):
        with pytest.raises(pp.ModelError, match="root of the model vanishes"):
            call()
    assert pp.blow_up(herd, (0, 0)).domain_sectors


HILL = model("x*(1 - x/10) - y*x^n/(K^n + x^n)", "y*(x^n/(K^n + x^n) - 1/2)")


@pytest.mark.parametrize(
    ("n", "half"),
    [(1.92, 3.53), (2.001, 3.53), (0.873, 1.2), (1.25, 3.53), (1.87312345, 7.5), (1.92, 1)],
)
def test_fitted_exponents_go_to_the_numerical_analyses(n, half, tmp_path):
    """The response is 1/2 at x = K, where y = 2 K (1 - K/10)."""
    fixed = HILL.at(n=n, K=half)
    found = pp.equilibria(fixed)
    [inside] = [item for item in found if item.positive]
    assert inside.evidence == "numerical"
    assert np.allclose(np.array(inside.point, dtype=float), (half, 2 * half * (1 - half / 10)))
    with pytest.raises(pp.ModelError, match="numerical analyses take it"):
        pp.count_equilibria(fixed)
    pp.save(fixed, tmp_path / "hill.toml")
    assert pp.load(tmp_path / "hill.toml") == fixed


def test_a_typed_fitted_exponent_is_searched_numerically():
    found = pp.equilibria(model("x*(1 - x) - x^0.873*y", "y*(x^0.873 - 1/2)"))
    x = 0.5 ** (1 / 0.873)
    assert np.allclose([p.point for p in found if p.positive], [(x, 2 * x * (1 - x))])


@pytest.mark.parametrize(("n", "half"), [(1.5, 3.53), ("4/3", 2), (0.55, 1)])
def test_simple_exponents_stay_exact(n, half):
    found = pp.equilibria(HILL.at(n=n, K=half))
    assert [p.point[0] for p in found if p.positive] == [sp.Rational(str(half))]
