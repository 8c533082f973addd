"""Results in space are ordinary values, and their statements name what they rest on."""

import pickle
import subprocess
import sys

import pytest

import predprey as pp

BRUSSELATOR = pp.Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"})
FAMILY = pp.Model({"x": "a - (b + 1)*x + x**2*y", "y": "b*x - x**2*y"})
IRRATIONAL = pp.Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y - y/50"})
VOLTERRA = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})
ROOT = pp.Model({"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - 2/3)"})
ONSET = "point critical_ratio wavenumber"

CASES = {
    "threshold": (lambda: pp.turing(BRUSSELATOR, (1, 5)), f"{ONSET} unstable dispersion"),
    "family": (lambda: pp.turing(FAMILY), f"{ONSET} condition witness"),
    "root": (lambda: pp.turing(ROOT), ONSET),
    "amplitudes": (lambda: pp.amplitude_equations(BRUSSELATOR), f"{ONSET} coefficients stripes"),
    "patches": (lambda: pp.symmetry_breaking(IRRATIONAL, (1, 5)), "determinant threshold sink"),
    "free patches": (lambda: pp.symmetry_breaking(FAMILY), "determinant threshold sink"),
    "turing surface": (lambda: pp.turing(FAMILY).surface, "polynomial"),
    "patch surface": (lambda: pp.symmetry_breaking(FAMILY).surface, "polynomial"),
    "convergence": (lambda: pp.homogeneous_stability(VOLTERRA), "condition witness"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_copy_prints_and_answers_the_same(case):
    analysis, members = CASES[case]

    def answers(result):
        item = result[0] if hasattr(result, "__len__") else result
        return repr(result), result.to_latex(), [getattr(item, m) for m in members.split()]

    found = analysis()
    unread, expected = pickle.dumps(found), answers(found)
    assert answers(pickle.loads(unread)) == expected
    assert answers(pickle.loads(pickle.dumps(found))) == expected


def test_a_threshold_rests_on_the_dispersion_relation():
    criterion, threshold = pp.turing(BRUSSELATOR).derivation.statements
    assert (threshold.id, threshold.premises) == ("turing-threshold:(2, 2)", (criterion.id,))


def test_the_lyapunov_functional_reuses_the_invariant_quadrant():
    model = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c - y)"})
    found = {s.rule: s for s in pp.homogeneous_stability(model).derivation.statements}
    assert found["lasalle"].premises == (found["chueh-conley-smoller"].id,)


def test_a_spatial_certificate_is_checked_in_a_fresh_process():
    certificate = pp.homogeneous_stability(VOLTERRA).lyapunov.certificate
    code = (
        "import pickle, sys; assert pickle.load(sys.stdin.buffer).verify(); "
        "assert not {'numba', 'scipy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], input=pickle.dumps(certificate), check=True)
