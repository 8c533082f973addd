"""Claims and papers are ordinary values."""

import pickle

import predprey as pp
from predprey.analysis.claims.calculus import OPERATIONS
from predprey.exposition.papers.conditions import shown
from predprey.syntax import expression as ex

VOLTERRA = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})


def draft():
    model = pp.papers.about(VOLTERRA).let(d="2*(1 - c)")
    coexist = pp.Claim("1", "They coexist.", model.always("count == 1"))
    claims = [
        coexist.corrected("They do if c < 1.", model.always("count == 1 iff d > 0")),
        pp.Claim("2", "A slip.", model.point(1, 0).always("det == numerator(d/c)")),
        pp.Claim("3", "No cycles.", model.certified(dulac="1/(x*y)")),
        pp.Claim("4", "A remark."),
    ]
    return pp.papers.Paper("A draft", claims)


def test_a_pickled_paper_reads_the_same():
    def seen(paper):
        return repr(paper), list(map(repr, paper)), paper.to_latex(), paper["2"].difference

    paper = draft()
    before = pickle.dumps(paper)
    expected = seen(paper)
    for copy in map(pickle.loads, (before, pickle.dumps(paper))):
        assert seen(copy) == expected
        assert [claim.verdict for claim in copy] == ["false", "false", "holds", None]
        assert copy.derivation.verify()


def test_every_operation_can_be_displayed():
    for name, (_, form) in OPERATIONS.items():
        arguments = tuple(map(ex.name, "uvw"[: len(form)]))
        formula = shown(ex.Node("operation", arguments, name))
        assert formula.args[0].name == "u"
        assert pickle.loads(pickle.dumps(formula)) == formula


def test_each_claim_is_a_statement():
    found = [s.id for s in draft().derivation.statements if s.rule == "claim"]
    assert found == ["claim:1", "claim:2", "claim:3", "claim:4"]


def test_a_timeout_stays_one_in_a_claim_and_in_a_paper():
    model = pp.papers.about(VOLTERRA.assuming("c < 1/3"), timeout=0)
    claim = pp.Claim("1", "They coexist.", model.always("count == 1"))
    assert claim.stopped == pp.papers.Paper("A draft", [claim]).stopped == "timeout"
