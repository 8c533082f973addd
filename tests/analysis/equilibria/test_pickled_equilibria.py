"""The results on equilibria and singular points are ordinary values."""

import pickle

import pytest

import predprey as pp

FREE = {"x": "x*(1 - x - y)", "y": "y*(x - c)"}
IMPLICIT = {"x": "x*(2 - x) - h - y", "y": "y*(x - y)"}
FIXED = {"x": "x*(2 - x**2 - y)", "y": "y*(x - 1)"}
CHAIN = {"x": "x*(1 - x - y)", "y": "y*(x - c - z)", "z": "z*(y - 1/4)"}
ROOTED = {"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - c)"}

EQUILIBRIUM = "point kind stable positive jacobian trace det sectors root exists_if cases curve"


def copied(value):
    return pickle.loads(pickle.dumps(value))


def members(value, names):
    return [getattr(value, name) for name in names.split()]


@pytest.mark.parametrize("equations", [FREE, IMPLICIT, FIXED, CHAIN, ROOTED])
def test_equilibria(equations):
    found = pp.equilibria(pp.Model(equations))
    fresh = copied(found)
    answers = [members(e, EQUILIBRIUM) for e in found]
    printed = repr(found), found.to_latex()
    for copy in (fresh, copied(found)):
        assert [members(e, EQUILIBRIUM) for e in copy] == answers
        assert (repr(copy), copy.to_latex()) == printed


@pytest.mark.parametrize(
    ("analysis", "names"),
    [
        (pp.count_equilibria, "cases variable polynomial discriminant descartes deflation"),
        (pp.infinity, "degree weights time_factor complete"),
        (lambda model: pp.blow_up(model, (1, 0)), "sectors domain_sectors cases charts"),
    ],
)
def test_counts_and_singular_points(analysis, names):
    found = analysis(pp.Model(FREE))
    fresh = copied(found)
    answers, printed = members(found, names), (repr(found), found.to_latex())
    for copy in (fresh, copied(found)):
        assert members(copy, names) == answers
        assert (repr(copy), copy.to_latex()) == printed


def test_a_chart_stays_a_chart():
    chart = pp.saddle_node_surface(pp.Model({"x": "x*(r - x) - h - y", "y": "y*(x - y)"})).chart
    fresh = copied(chart)
    answers = members(chart, "variables conditions definitions witness")
    for copy in (fresh, copied(chart)):
        assert type(copy) is pp.Parametrisation
        assert copy == chart
        assert members(copy, "variables conditions definitions witness") == answers
