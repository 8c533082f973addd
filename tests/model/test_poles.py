"""A statement about all parameters and the model at some values have the same domain."""

import pickle
import random

import pytest
import sympy as sp

import predprey as pp

ROOT = sp.sqrt(2)


def model(x, y="y*(1 - y)", **options):
    return pp.Model({"x": x, "y": y}, **options)


def count(fixed):
    return sum(e.positive for e in pp.equilibria(fixed))


@pytest.mark.parametrize(
    ("rate", "values", "expected"),
    [
        ("x*(1 - x)*(x - a)/(x - b)", {"a": 1, "b": 1}, 0),
        ("x*(1 - x)*(x - a)/(x - b)", {"a": 2, "b": 2}, 1),
        ("x*(x - b)*(x^2 - a)/(x^2 - b^2)^2", {"a": 2, "b": ROOT}, 0),
        ("x*(x^2 - a)^2/(x - b)", {"a": 2, "b": ROOT}, 0),
        ("x*(1 - x)*(sqrt(x) - a)/(sqrt(x) - b)", {"a": 1, "b": 1}, 0),
        ("x*(1 - x)*(x - a*y)/(x - b*y)", {"a": 1, "b": 1}, 0),
        ("x*(1 - x) + h*x/(x - 1)", {"h": 0}, 0),
        # These cancel for all values, so they have no pole at any.
        ("x*(a - x)*(x^2 - a^2)/(x - a)", {"a": ROOT}, 1),
        ("x*(a - x)*(x^2 - a^2)/(x - a)", {"a": sp.cbrt(3)}, 1),
        ("x*(1 - x) - x*(1 - 1/(1 + x/h))", {"h": 0}, 0),
        ("x*(1 - x) - x^2/(1 + x^2/h)", {"h": 0}, 1),
    ],
)
def test_free_and_fixed_counts_agree(rate, values, expected):
    free = model(rate, real=["h"] if "h" in values else [])
    assert count(free.at(values)) == expected
    given = [sp.Eq(sp.Symbol(name), value) for name, value in values.items()]
    assert pp.prove(free, f"count == {expected}", given=given).verdict == "holds"


def test_the_order_of_fixing_does_not_matter():
    chooser = random.Random(0)
    free = model("x*(c - x)*(x - a)/(x - b)", "y*(1 - y)")
    for _ in range(20):
        values = {name: chooser.randint(1, 2) for name in chooser.sample("abc", 3)}
        stepwise = free
        for name, value in values.items():
            stepwise = stepwise.at({name: value})
        assert stepwise == free.at(values)
        assert count(stepwise) == len({values["a"], values["c"]} - {values["b"]})


@pytest.mark.parametrize("pole", ["(x^2 - 2)/(x - sqrt(2))", "(x^2 - 2*y^2)/(x - sqrt(2)*y)"])
def test_typed_rates_are_put_in_lowest_terms_over_their_own_numbers(pole):
    assert count(model(f"x*(sqrt(2) - x)*{pole}")) == 1


def test_a_zero_for_a_positive_parameter_removes_the_pole_with_the_term():
    free = model("x*(1 - x) + h*x/(x - b)")
    assert free.at(h=0) == free.at(h=0, b=1) == model("x*(1 - x)")


def test_a_pole_outside_the_domain_leaves_no_trace():
    assert model("x*(1 - x) + h*x/(x + b)", real="h").at(h=0) == model("x*(1 - x)")


@pytest.mark.parametrize("suffix", ["toml", "ode"])
def test_a_cancelled_pole_is_kept_in_files(tmp_path, suffix):
    fixed = model("x*(1 - x)*(x - a)/(x - b)").at(a=1, b=1)
    pp.save(fixed, tmp_path / f"m.{suffix}")
    assert pp.load(tmp_path / f"m.{suffix}") == pickle.loads(pickle.dumps(fixed)) == fixed
    assert fixed != model("x*(1 - x)")
