"""Rescalings and substitutions pickle, and their lemmas are statements with rules."""

import pickle

import pytest

import predprey as pp
from predprey.analysis.transforms import rescaling
from predprey.analysis.transforms.powers import substitution
from predprey.errors import Undecided
from predprey.runtime.budget import OUT_OF_TIME

HERD = {"x": "r*x*(1 - x/K) - sqrt(x)*y/(h + sqrt(x))", "y": "y*(2*sqrt(x)/(h + sqrt(x)) - 1)"}
RATIO = {"x": "r*x*(1 - x) - x*y/(x + a*y)", "y": "2*y*(x/(x + a*y) - c)"}


@pytest.mark.parametrize(
    ("change", "rates", "rule"),
    [
        (pp.rescale, HERD, "rescaling"),
        (pp.rescale, RATIO, "rescaling"),
        (substitution, HERD, "substitution"),
    ],
)
def test_a_copy_prints_and_answers_the_same(change, rates, rule):
    result = change(pp.Model(rates))
    early = pickle.dumps(result)
    printed = repr(result), result.to_latex()
    for copy in map(pickle.loads, (early, pickle.dumps(result))):
        assert (repr(copy), copy.to_latex()) == printed
        assert copy.model == result.model and copy.derivation.verify()
        assert [s.rule for s in copy.derivation.statements] == [rule]


def test_a_timeout_while_clearing_stays_a_timeout(monkeypatch):
    def late(system):
        raise Undecided(OUT_OF_TIME)

    monkeypatch.setattr(rescaling, "clearing_factors", late)
    result = pp.rescale(pp.Model(RATIO))
    assert result.stopped == "timeout" and "were not cleared" in result.reason
