import random

import literature
import numpy as np
import pytest
import sympy as sp
from marks import cases
from oracles import proportional, random_points
from scipy import ndimage

import predprey as pp
from predprey.algebra.numbers import rational
from predprey.semialgebraic.plane.cells import simplest_in


def classes(found, nodes=False):
    """The sorted classes of the positive and the other equilibria, if all are hyperbolic."""
    if any(
        e.kind not in ("saddle", "stable node", "stable focus", "unstable node", "unstable focus")
        for e in found
    ):
        return None
    names = [(e.positive, e.kind if nodes else e.kind.split()[0]) for e in found]
    return tuple(
        tuple(sorted(name for side, name in names if side == wanted)) for wanted in (True, False)
    )


def check(model, nodes=False, count=40):
    atlas = pp.atlas(model, nodes=nodes)
    assert atlas.complete
    listed = [(tuple(sorted(item.positive)), tuple(sorted(item.boundary))) for item in atlas]
    assert listed == [classes(item.equilibria, nodes) for item in atlas]
    for values in random_points(model, count)[::2]:
        assert classes(pp.equilibria(model.at(values)), nodes) in (*listed, None), values
    return atlas


@pytest.mark.parametrize(
    "name",
    [
        n
        for n in pp.models.names()
        if len(pp.models.get(n).states) == 2
        and n not in ("lotka-volterra", "bazykin-2", "leslie-gower-holling4", "leslie-gower-power")
    ],
)
def test_catalogue_models_in_all_their_parameters(name):
    check(pp.rescale(pp.models.get(name)).model)


@pytest.mark.parametrize(
    "name",
    [
        "strong-allee",
        "prey-harvest",
        "holling-tanner",
        "ratio",
        "competition",
        "gause-holling4",
        "brusselator",
    ],
)
def test_other_models_in_their_own_parameters(name):
    check(literature.model(name))


@pytest.mark.parametrize("seed", cases(range(20), slow={0, 16}))
def test_random_models_in_two_parameters(seed):
    chooser = random.Random(seed)

    def rate(state, own):
        first, second, third = chooser.sample(["1", "x", "y", "x*y", "x^2", "x/(1 + x)"], 3)
        body = f"{own}*{first} - {second} {chooser.choice('+-')} {chooser.choice('12ab')}*{third}"
        return f"{state}*({body})"

    model = pp.Model(
        {"x": rate("x", "a") + " + 1/10", "y": rate("y", "b")},
        real="a" * (seed % 2),
        domain="quadrant" if seed % 3 else "plane",
    )
    atlas = pp.atlas(model, nodes=not seed % 4)
    listed = {(tuple(sorted(item.positive)), tuple(sorted(item.boundary))) for item in atlas}
    assert atlas.complete
    assert all(item.components for item in atlas)
    for values in random_points(model, 60, seed)[::2]:
        assert classes(pp.equilibria(model.at(values)), not seed % 4) in (*listed, None), values


def test_holling_3_has_every_combination_of_stabilities():
    outer = [(a, "saddle", b) for a in ("stable", "unstable") for b in ("stable", "unstable")]
    atlas = pp.atlas(pp.rescale(pp.models.leslie_gower_holling3()).model)
    assert [item.positive for item in atlas] == [("stable",), ("unstable",), *outer]


def test_an_equilibrium_can_leave_through_infinity():
    none, one = check(pp.rescale(pp.models.lotka_volterra_saturation()).model)
    assert (none.positive, one.positive) == ((), ("unstable",))
    ((curve,),) = (component.boundary for component in one.components)
    assert proportional(curve.polynomial, "A*gamma - 1")


def test_nodes_and_foci_on_request():
    model = pp.rescale(pp.models.volterra()).model
    assert [item.positive for item in check(model, nodes=True)] == [
        (),
        ("stable focus",),
        ("stable node",),
    ]


def test_neutral_saddles_bound_no_region():
    atlas = check(pp.rescale(pp.models.bazykin_competition()).model.at(gamma=1))
    assert {
        item.positive: [{c.meaning for c in part.boundary} for part in item.components]
        for item in atlas
    } == {
        (): [{"saddle-node"}],
        ("stable", "saddle"): [{"saddle-node", "hopf"}],
        ("unstable", "saddle"): [{"saddle-node", "hopf"}],
    }


@pytest.mark.parametrize(
    "growth",
    [
        "a*b",
        "(a^2 + b^2 - 4)*(a^2 + b^2 - 1)",
        "b^2 - a^3 + a",
        "(a - b)^2*(a + b - 1)",
        "(a^2 - 2)*(a*b - 1)",
        "(b^2 - a^2*(a + 1))*(2*a + 1)",
    ],
)
def test_connected_regions_match_a_flood_fill(growth):
    model = pp.Model({"x": f"x*({growth})", "y": "-y"}, real="a b", domain="plane")
    grid = np.meshgrid(*[np.linspace(-4, 4, 1201)] * 2)
    values = sp.lambdify(sp.symbols("a b"), sp.sympify(growth))(*grid)
    expected = {
        name: ndimage.label(side * values > 1e-3)[1]
        for name, side in (("saddle", 1), ("stable", -1))
    }
    assert {item.positive[0]: len(item.components) for item in pp.atlas(model)} == expected


def test_a_centre_for_all_parameters():
    assert [item.positive for item in pp.atlas(pp.models.lotka_volterra())] == [("non-hyperbolic",)]


def test_a_timeout_keeps_what_was_found():
    atlas = pp.atlas(pp.rescale(pp.models.leslie_gower_holling4()).model, timeout=3)
    assert (atlas.complete, atlas.evidence) == (False, "undecided")
    assert all(classes(item.equilibria)[0] == tuple(sorted(item.positive)) for item in atlas)


def test_the_simplest_fraction_of_an_interval():
    fractions = sorted({rational(p, q) for p in range(-7, 8) for q in range(1, 6)})
    for k, low in enumerate(fractions):
        for high in fractions[k + 1 :]:
            found = simplest_in(low, high)
            assert low < found < high
            assert not any(
                low < rational(p, q) < high
                for q in range(1, int(found.q))
                for p in range(-8 * q, 8 * q)
            )
