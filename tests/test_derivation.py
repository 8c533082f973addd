"""Derivations as data."""

import pickle

import sympy as sp

from predprey.derivation import Formula, Recorder, listing

x = sp.Symbol("x")


def test_formulas_are_pickled_as_they_were_written():
    factored = sp.Mul(2, x + 1, evaluate=False)
    recorder = Recorder()
    recorder.say("As {},", sp.Eq(x, x, evaluate=False), show=[Formula(None, factored, 2 * x + 2)])
    copy = pickle.loads(pickle.dumps(recorder.done()))
    assert copy.steps[0].sentence == "As Eq(x, x),"
    assert str(copy.steps[0].formulas[0].right) == "2*(x + 1)"
    assert copy.verify()


def located_and_classified(*, restart):
    recorder = Recorder()
    if restart:
        recorder.restart()
    recorder.lemma("Equilibria", rule="equilibria", subject="axes")
    recorder.say("There is one.")
    recorder.lemma("Kind", rule="kind", premises=["equilibria:axes"])
    recorder.say("It is a saddle.")
    return recorder.done()


def test_a_statement_about_another_system_rests_on_nothing_before_it():
    recorder = Recorder()
    recorder.include(located_and_classified(restart=False))
    recorder.include(located_and_classified(restart=True))
    assert {s.id: s.premises for s in recorder.done().statements} == {
        "equilibria:axes": (),
        "kind": ("equilibria:axes",),
        "equilibria:axes#2": (),
        "kind#2": ("equilibria:axes#2",),
    }


def test_lists_in_words():
    found = ["".join(listing("abc"[:n], "or")) for n in range(4)]
    assert found == ["", "a", "a or b", "a, b or c"]
