"""What is stated for all parameters must agree with the exact classifier and with numerics."""

import random

import literature
import pytest
import sympy as sp
from marks import cases
from oracles import check_against_points, random_points

import predprey as pp

SLOW = {
    "cooperation-allee",
    "cooperation-fear",
    "beddington-competition",
    "fear-holling4",
    "allee-fear-harvest",
}

PLANAR = [name for name in pp.models.names() if len(pp.models.get(name).states) == 2]


@pytest.mark.parametrize("name", cases([*PLANAR, *literature.EQUATIONS], SLOW))
def test_published_models(name):
    model = literature.model(name) if name in literature.EQUATIONS else pp.models.get(name)
    scaled = pp.rescale(model, polynomial=len(name) % 2 == 0).model
    check_against_points(scaled, random_points(scaled, 6))


@pytest.mark.parametrize("seed", cases(range(24), slow={1, 2, 3, 6, 19}))
def test_random_models(seed):
    chooser = random.Random(seed)

    def rate(state):
        terms = chooser.sample(["1", "x", "y", "x*y", "x^2", "y^2", "x/(1 + x)"], 3)
        first, second, third = (f"{chooser.choice('12ab')}*{term}" for term in terms)
        body = f"{first} - {second} {chooser.choice('+-')} {third}"
        return f"{state}*({body})" if seed % 3 else body

    equations = {"x": rate("x"), "y": f"a*({rate('y')})"}
    model = pp.Model(equations, domain="quadrant" if seed % 4 else "plane")
    check_against_points(model, random_points(model, 8, seed), timeout=4)


def test_equilibria_that_share_a_coordinate_for_one_value_are_counted():
    # The abscissae have the sum a and the product 1/8, and equal ordinates exactly when a = 1.
    model = pp.Model({"x": "x*(x*(1 - x) - y*(1 + y))", "y": "y*(a*x - x**2 - 1/8)"})
    counts = pp.count_equilibria(model)
    assert counts.complete and counts.cases[2].condition.subs("a", 1)
    check_against_points(model, [{"a": sp.Rational(k, 8)} for k in (7, 8)])
