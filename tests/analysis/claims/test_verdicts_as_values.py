"""Verdicts pickle, name their rule and premises, and say why they stopped."""

import pickle

import pytest

import predprey as pp
from predprey.analysis.claims import decisions
from predprey.errors import Undecided

PLAIN = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})
HERD = pp.Model({"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - c)"})


@pytest.mark.parametrize(
    ("model", "claim", "ids"),
    [
        (PLAIN, "trace < 0", ["real-decision"]),
        (PLAIN, "x^2 != 1/2", ["counterexample"]),
        (PLAIN, "c/c > 0", ["real-decision"]),
        (HERD, "trace < 0", ["substitution", "counterexample"]),
        (pp.Model({"x": "x*(a - x)"}), "x < 1", ["counterexample"]),
    ],
)
def test_a_copy_prints_and_answers_the_same(model, claim, ids):
    result = pp.prove(model, claim)
    early = pickle.dumps(result)
    printed = repr(result), result.to_latex()
    for copy in map(pickle.loads, (early, pickle.dumps(result))):
        assert (repr(copy), copy.to_latex()) == printed and copy.derivation.verify()
        assert (copy.verdict, copy.counterexample) == (result.verdict, result.counterexample)
    statements = result.derivation.statements
    assert [s.id for s in statements] == ids and list(statements[-1].premises) == ids[:-1]


def test_a_verdict_says_whether_time_or_effort_ran_out(monkeypatch):
    assert pp.prove(PLAIN, "count <= 1", timeout=0).stopped == "timeout"

    def stalled(region, amount):
        raise Undecided("no answer")

    monkeypatch.setattr(decisions, "find", stalled)
    assert pp.prove(PLAIN, "x < 1/2").stopped == "too large"
