"""A denominator or a root that cancels inside a condition still restricts the parameters."""

from itertools import product

import pytest
import sympy as sp

import predprey as pp

RATES = {"x": "x*(1 - x - y)", "y": "y*(a - x - y)"}
GRID = list(product([sp.S.Half, sp.S(1), sp.S(2), sp.S(6)], map(sp.S, [-1, 0, 1, 2])))
a, b = sp.symbols("a b")


def admits(model, values):
    try:
        model.at(values)
    except pp.ModelError:
        return False
    return True


def says(model, values):
    at = [(sp.Symbol(name), value) for name, value in values.items()]
    return all(is_true(assumption, at) for assumption in model.assumptions)


def is_true(condition, at):
    """As a reader takes it: a relation is false where one of its printed powers is undefined."""
    if isinstance(condition, sp.And | sp.Or):
        return condition.func(*(is_true(part, at) for part in condition.args)) == sp.true
    defined = all(power.subs(at).is_real for power in condition.atoms(sp.Pow))
    return defined and condition.subs(at) == sp.true


@pytest.mark.parametrize(
    ("assume", "truth"),
    [
        ("sqrt(a-1)^2 < 4", lambda a, b: 1 <= a < 5),
        ("1/(1/(a-1)) >= 0", lambda a, b: a > 1),
        ("(a-1)/(a-1) > 0", lambda a, b: a != 1),
        ("1/b - 1/b < a", lambda a, b: b != 0),
        ("sqrt(b)*sqrt(b) < a or a > 5", lambda a, b: 0 <= b < a or a > 5),
        ("not (a-b)^2/(a-b) > 1", lambda a, b: a != b and a - b <= 1),
        ("1/(a-1) < 0 or 1/(a-1) >= 0", lambda a, b: a != 1),
        ("(a-1)*(1/(a-1) + b) < 2*sqrt(a)", lambda a, b: a != 1 and 1 + (a - 1) * b < 2 * a**0.5),
        ("b*sqrt(a-1) < 1", lambda a, b: a >= 1 and b * (a - 1) ** 0.5 < 1),
        ("b/(a-2) < a", lambda a, b: a != 2 and b / (a - 2) < a),
    ],
)
def test_every_form_of_a_model_has_the_same_admissible_set(assume, truth):
    model = pp.Model({"x": "r*x*(1 - x/K - y)", "y": "r*y*(a + b*x - y)"}, real="b", assume=assume)
    scaling = pp.rescale(model)
    for a_value, b_value in GRID:
        old = {"a": a_value, "b": b_value, "r": sp.S(3), "K": sp.S(2)}
        new = {name: group.subs(old) for name, group in scaling.groups.items()}
        answers = [says(model, old), admits(scaling.model, new), says(scaling.model, new)]
        answers.append(
            admits(model, {"b": b_value}) and admits(model.at(b=b_value), {"a": a_value})
        )
        assert answers == [bool(truth(a_value, b_value))] * 4, old


def test_a_claim_that_rests_on_a_cancelled_root_survives_rescaling():
    model = pp.Model(RATES, assume="sqrt(a-1)^2<4")
    assert pp.prove(model, "a>=1") and pp.prove(pp.rescale(model).model, "a>=1")


@pytest.mark.parametrize(
    ("assume", "shown"),
    [
        ("1/(1/(a-1))>=0", "a - 1 >= 0, a - 1 != 0"),
        ("(a-1)/(a-1)>0", "a - 1 != 0"),
        ("1/(a-1)^2 > 1", "(a - 1)**(-2) > 1"),
        ("sqrt(a+1)^2 > 2", "a + 1 > 2"),
    ],
)
def test_a_restriction_is_printed_only_where_it_is_needed(assume, shown):
    assert repr(pp.Model(RATES, assume=assume)).endswith(f"with {shown}")


def test_a_given_condition_keeps_its_restriction():
    verdict = pp.prove(pp.Model(RATES), "a > 1", given="1/(1/(a-1)) >= 0")
    assert verdict and not verdict.given.subs(a, 1) and verdict.given.subs(a, 2)
