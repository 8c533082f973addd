"""Equilibria of models with one, three and four states."""

import random

import numpy as np
import pytest
import sympy as sp

import predprey as pp


def linear(matrix):
    states = sp.symbols("p q r s w")[: len(matrix)]
    rates = sp.Matrix(matrix) * sp.Matrix(states)
    return pp.Model(dict(zip(states, rates, strict=True)), domain="plane")


def kind_by_eigenvalues(jacobian):
    parts = np.linalg.eigvals(np.array(jacobian, dtype=float)).real
    if min(abs(parts)) < 1e-4:
        return "degenerate"
    return "sink" if max(parts) < 0 else "source" if min(parts) > 0 else "saddle"


def test_one_species_with_a_threshold():
    origin, threshold = pp.equilibria(pp.Model({"x": "b*x**2/(N + x) - d*x"}))
    b, d, N = sp.symbols("b d N")
    assert (origin.point, origin.kind, origin.stable) == ((0,), "sink", True)
    assert (threshold.point, threshold.kind) == ((N * d / (b - d),), "source")
    assert threshold.exists_if == (b > d)


def test_a_harvested_population_folds_at_the_maximum_sustainable_yield():
    found = pp.equilibria(pp.Model({"x": "x*(1 - x) - h"}))
    (pair,) = found
    assert [bool(pair.exists_if.subs("h", h)) for h in (0.2, 0.25, 0.3)] == [True, True, False]
    assert pair.cases["sink"].subs(pair.root, 0.6)
    assert pair.cases["source"].subs(pair.root, 0.4)
    assert found.derivation.verify()


@pytest.mark.parametrize(
    ("rates", "stable"),
    [
        (["-x**2"], True),
        (["x**2"], False),
        (["-(x - 1)**2"], False),
        (["-(x - 1)**11"], True),
        # On the centre manifold y = x**2, and z = 1.
        (["-x*y", "x**2 - y", "1 - z"], True),
        (["x*y", "x**2 - y", "1 - z"], False),
        # A predator at the edge of invading: it declines as its prey does.
        (["x*(1 - x - y)", "y*(x - 1)", "-z"], True),
    ],
)
def test_a_zero_eigenvalue_is_settled_on_the_centre_manifold(rates, stable):
    found = pp.equilibria(pp.Model(dict(zip("xyz", rates, strict=False))))
    assert [e.stable for e in found if e.kind == "degenerate"] == [stable]


@pytest.mark.parametrize("size", [3, 4, 5])
def test_kinds_agree_with_numerical_eigenvalues(size):
    chooser, seen = random.Random(size), set()
    for _ in range(60):
        shift = chooser.choice((-2, 0, 0, 2))
        matrix = [
            [chooser.randint(-1, 1) + shift * (i == j) for j in range(size)] for i in range(size)
        ]
        if round(np.linalg.det(matrix)):
            (origin,) = pp.equilibria(linear(matrix))
            assert origin.kind == kind_by_eigenvalues(matrix), matrix
            rightmost = max(np.linalg.eigvals(matrix).real)
            assert origin.stable == (None if abs(rightmost) < 1e-4 else rightmost < 0), matrix
            seen.add(origin.kind)
    assert seen >= {"sink", "source", "saddle"}


@pytest.mark.parametrize(
    ("last_row", "kind", "stable"),
    [
        ([-1, 0, 0, 0], "saddle", False),  # λ⁴ + 1: opposite roots, none imaginary
        ([-4, 0, 5, 0], "saddle", False),  # ±1, ±2
        ([-4, 0, -5, 0], "degenerate", None),  # ±i, ±2i
        ([1, 0, 0, 0], "degenerate", False),  # ±i, ±1
        ([-1, 0, -2, 0], "degenerate", None),  # ±i twice
    ],
)
def test_opposite_eigenvalues_need_not_be_imaginary(last_row, kind, stable):
    (origin,) = pp.equilibria(linear([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], last_row]))
    assert (origin.kind, origin.stable) == (kind, stable)


def test_two_equal_predators_share_a_line_of_equilibria():
    model = pp.Model({"x": "x*(1 - x - y - z)", "y": "y*(a*x - 1)", "z": "z*(b*x - 1)"})
    *points, line = pp.equilibria(model.at(a=2, b=2))
    assert [e.point for e in points] == [(0, 0, 0), (1, 0, 0)]
    assert line.kind == "non-isolated"
    assert line.curve.subs({"x": "1/2", "y": "1/8", "z": "3/8"}) == 0
    (free,) = (e for e in pp.equilibria(model) if e.positive)
    assert free.exists_if.subs({"a": 2, "b": 2})
    assert not free.exists_if.subs({"a": 2, "b": 3})


def test_no_state_need_enter_linearly():
    # Three spheres' worth of conditions whose solutions are the permutations of (1, 2, 3).
    rates = [f"x**{k} + y**{k} + z**{k} - {1 + 2**k + 3**k}" for k in (2, 3, 4)]
    found = pp.equilibria(pp.Model(dict(zip("xyz", rates, strict=True))))
    assert found.complete
    assert {e.point for e in found} >= set(sp.utilities.iterables.permutations(sp.Tuple(1, 2, 3)))
    for e in found:
        assert all(
            abs(sp.sympify(r).subs(zip("xyz", map(float, e.point), strict=True))) < 1e-9
            for r in rates
        )


def test_forty_populations_are_rescaled_and_their_faces_are_not_listed():
    rates = {f"x_{k}": f"x_{k}*(1 - x_{k})/(1 + x_{(k + 1) % 40})" for k in range(40)}
    assert "too many ways" in pp.equilibria(pp.Model(rates)).reason
    rates = {x: f"{x}*(1 - {x})/(1 + x_0)" for x in rates}
    assert pp.rescale(pp.Model(rates)).vanishes_on == ()
