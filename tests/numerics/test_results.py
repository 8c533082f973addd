"""Numerical results are ordinary values, and say why they stopped."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import predprey as pp
from predprey.errors import LimitError, ModelError
from predprey.numerics.integrate import orbits
from predprey.numerics.sweeps.points import failed

HOLLING = pp.Model("x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 1/2)")
RIVALS = pp.Model("x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)")
IVLEV = pp.Model("x' = x*(1 - x/4) - y*(1 - exp(-x)); y' = y*(1/2 - exp(-x))")
BRUSSELATOR = pp.Model("x' = 2 - 5*x + x^2*y; y' = 4*x - x^2*y")
# The positive equilibrium (1, 1) has the Jacobian [[1, -1], [3, -2]].
ACTIVATOR = pp.Model("x' = x*log(x/y); y' = y*(3*log(x) - 2*log(y))")
FOLDS = pp.Model("x' = a + b*x - x^3", real="a b", domain="plane").assuming("b < 2")

# Each result, and a question whose answer needs its lazy members or its compiled formulas.
RESULTS = {
    "equilibria": (lambda: pp.equilibria(IVLEV), lambda r: [e.det for e in r]),
    "turing": (lambda: pp.turing(ACTIVATOR, (1, 20)), lambda r: r[0].growth_rate(0.7)),
    "orbit": (lambda: pp.orbit(RIVALS, (1, 2), 3), lambda r: [r.at(1), *r.sensitivity]),
    "cycles": (lambda: pp.limit_cycles(HOLLING.at(K=4)), lambda r: r[0].multiplier),
    "no cycles": (lambda: pp.limit_cycles(RIVALS), lambda r: r.complete),
    "separatrices": (lambda: pp.separatrices(RIVALS), lambda r: [s.error for s in r]),
    "basins": (lambda: pp.basins(RIVALS, resolution=4), lambda r: repr(r.attractor_of((3, 2)))),
    "branches": (
        lambda: pp.continuation(HOLLING, (2, 4)),
        lambda r: r.branches[0].at(K=3.5)[0].period,
    ),
    "curves": (
        lambda: pp.continuation(FOLDS, {"a": (-1, 1), "b": (-1, 1)}),
        lambda r: [p.values["a"] for curve in r.curves for p in curve.at(b=0.75)],
    ),
    "pattern": (lambda: pp.pattern(BRUSSELATOR, (1, 5), 7, points=8, time=1), lambda r: r.spectrum),
    "sweep": (lambda: pp.sweep(HOLLING, {"K": [2]}), lambda r: r.table),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickled_copy_prints_and_answers_the_same(name):
    make, ask = RESULTS[name]
    result = make()
    fresh = pickle.dumps(result)
    text, latex, answer = repr(result), result.to_latex(), ask(result)
    assert np.size(answer)
    for copy in map(pickle.loads, (fresh, pickle.dumps(result))):
        assert (repr(copy), copy.to_latex(), copy.evidence) == (text, latex, result.evidence)
        np.testing.assert_array_equal(ask(copy), answer)


def test_searched_equilibria_belong_to_the_family_of_the_exact_ones():
    found = pp.equilibria(IVLEV)
    assert isinstance(found, pp.Equilibria) and not found.complete
    assert all(isinstance(e, pp.Equilibrium) and e.evidence == "numerical" for e in found)
    origin = found[0]
    assert (origin.point, origin.cases, origin.root) == ((0, 0), {"saddle": True}, None)
    assert origin.sectors == ("hyperbolic",) * 4


def test_an_exact_method_loads_no_numerical_library():
    script = (
        "import sys, predprey as pp\n"
        "for rate in ('x', 'sqrt(x)'):\n"
        "    model = pp.Model({'x': f'x*(1 - x) - {rate}*y', 'y': f'y*({rate} - 3/4)'})\n"
        "    repr(pp.equilibria(model)), repr(pp.turing(model))\n"
        "print(sorted({'numba', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "[]\n", run.stderr


@pytest.mark.parametrize("analysis", [pp.equilibria, pp.turing, pp.amplitude_equations])
def test_with_no_method_the_error_names_the_remedy(analysis):
    with pytest.raises(ModelError, match="every parameter"):
        analysis(pp.Model("x' = x*(1 - x) - y*(1 - exp(-a*x)); y' = y*(x - 1/2)"))
    with pytest.raises(ModelError, match="takes a Model"):
        analysis("x' = x")


@pytest.mark.parametrize(
    "analysis",
    [
        lambda: pp.equilibria(IVLEV, timeout=0),
        lambda: pp.limit_cycles(IVLEV, timeout=0),
        lambda: pp.separatrices(IVLEV, timeout=0),
        lambda: pp.basins(IVLEV, timeout=0),
        lambda: pp.continuation(HOLLING, (2, 4), timeout=0),
        lambda: pp.pattern(BRUSSELATOR, (1, 5), 7, points=8, start=(2, 2), timeout=0),
        lambda: pp.sweep(HOLLING, {"K": [4]}, timeout=0),
    ],
)
def test_a_timeout_stays_a_timeout(analysis):
    assert analysis().stopped == "timeout"


def test_too_much_work_is_told_from_no_method(monkeypatch):
    assert pp.equilibria(pp.Model("x' = sin(x)")).stopped == "too large"
    assert pp.equilibria(pp.Model("x' = (1 - exp(x))^2")).stopped == "no method"
    assert failed({}, LimitError("Too many.")).stopped == "too large"
    monkeypatch.setattr(orbits, "MAX_ORBIT_STEPS", 10)
    assert pp.orbit(HOLLING.at(K=4), (1, 2), 1000).stopped == "too large"
