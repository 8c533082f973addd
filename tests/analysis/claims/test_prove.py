import pytest
import sympy as sp
from oracles import formula, holds

import predprey as pp

HOLLING3 = pp.rescale(pp.models.leslie_gower_holling3()).model
VOLTERRA = pp.Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"})


@pytest.mark.parametrize(
    ("model", "claim", "given"),
    [
        (HOLLING3, "count == 1", "Q >= 1"),
        (HOLLING3, "1 <= count <= 3 and u < 1", None),
        (HOLLING3, "A < 1/27", "count == 3"),
        (HOLLING3, "trace < 0", "S >= 1 or A >= 1/27"),
        (HOLLING3, "u < 1/2", "trace == 0"),
        (HOLLING3, "det >= 0", "count == 1"),
        (pp.models.refuge_7(), "count <= 1", "beta <= 1"),
        (pp.models.refuge_6(), "trace < 0", ["x >= alpha"]),
        *((pp.models.get(f"refuge-{k}"), "trace < 0", None) for k in (1, 2, 3, 4, 5, 7)),
        (VOLTERRA, "count == 0", "c >= 1"),
        (VOLTERRA, formula("y < 1/sqrt(2)"), "c > 1 - 1/sqrt(2)"),
        (VOLTERRA, "not (c < 1 and count != 1)", None),
    ],
)
def test_true_statements(model, claim, given):
    proof = pp.prove(model, claim, given)
    assert proof
    assert (proof.verdict, proof.evidence, proof.counterexample) == ("holds", "exact", None)


@pytest.mark.parametrize(
    ("model", "claim", "given", "refutes"),
    [
        (HOLLING3, "trace < 0", None, lambda found: any(e.trace >= 0 for e in found)),
        (HOLLING3, "Q >= 1", "count == 1", lambda found: len(found) == 1),
        (HOLLING3, "count != 2", None, lambda found: len(found) == 2),
        (HOLLING3, "det > 0", "count == 1", lambda found: [e.det for e in found] == [0]),
        (pp.models.refuge_7(), "count <= 1", None, lambda found: len(found) > 1),
        (pp.models.refuge_6(), "trace < 0", None, lambda found: any(e.trace >= 0 for e in found)),
        (VOLTERRA, "c < 1 and trace < 0", None, lambda found: not found),
        (VOLTERRA, "2*x^2 != 1", None, lambda found: found[0].point[0] == sp.sqrt(2) / 2),
        (
            pp.Model({"x": "x*(1 - x - a*y)", "y": "y*(1 - b*x - y)"}),
            "det != 0",
            None,
            lambda found: found[0].curve is not None,
        ),
    ],
)
def test_false_statements_have_a_counterexample(model, claim, given, refutes):
    proof = pp.prove(model, claim, given)
    assert not proof
    assert proof.verdict == "false"
    assert refutes([e for e in pp.equilibria(model.at(proof.counterexample)) if e.positive])
    assert "counterexample" in repr(proof)
    assert proof.derivation.verify()


def test_b_never_vanishes_on_the_bogdanov_takens_set_of_bazykin_2():
    model = pp.rescale(pp.models.bazykin_2()).model
    whole = pp.bifurcation_set(model, "bogdanov-takens")
    coefficients = pp.normal_form(model, whole).coefficients
    assert len(whole.charts) == 1
    assert pp.prove(model, coefficients["b"] < 0, given=whole)
    assert pp.prove(model, sp.Ne(coefficients["a"], 0), given=whole).verdict == "false"


def test_holling_4_has_a_supercritical_hopf_point_while_the_predator_alone_attracts():
    model = pp.rescale(pp.models.leslie_gower_holling4()).model
    hopf = pp.hopf_surface(model)
    proof = pp.prove(
        model, pp.normal_form(model, hopf).coefficients["l1"] >= 0, given=[hopf, "A < C*Q"]
    )
    assert holds(formula("A < C*Q"), proof.counterexample)
    assert "stable weak focus" in [e.kind for e in pp.equilibria(model.at(proof.counterexample))]


def test_a_timeout_is_undecided_and_not_true():
    proof = pp.prove(HOLLING3, "count == 1", "Q >= 1", timeout=0)
    assert (bool(proof), proof.verdict, proof.evidence) == (False, "undecided", "undecided")


@pytest.mark.parametrize(
    ("claim", "given", "message"),
    [
        ("trace < 0", "c < 0", "Nothing satisfies"),
        ("trace < 0", "x > 1", "Nothing satisfies"),
        ("c > 0", "count == 2", "Nothing satisfies"),
        ("tarce < 0", None, "Did you mean 'trace'"),
        ("trace", None, "Expected a comparison"),
        ("exp(x) > 1", None, "Restate it"),
    ],
)
def test_bad_statements(claim, given, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.prove(VOLTERRA, claim, given)


def test_one_state():
    allee = pp.Model({"x": "x*(1 - x)*(x - m)"})
    assert pp.prove(allee, "count == 2", "m != 1")
    assert pp.prove(allee, "trace == m - 1", "x == 1")
    assert pp.prove(allee, "det > 0", ["x < 1"])
    proof = pp.prove(allee, "trace < 0", "m == 1/3")
    assert (proof.verdict, proof.point) == ("false", (sp.Rational(1, 3),))
    proof.derivation.verify()


def test_a_model_with_a_root_of_a_state():
    """By hand: x = c**2, y = c*(1 - c**2), and the trace is (1 - 3*c**2)/2."""
    herd = pp.Model({"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - c)"})
    assert pp.prove(herd, "x == c**2 and 2*trace == 1 - 3*x and sqrt(x) < 1")
    assert pp.prove(herd, "3*x == 1", pp.hopf_surface(herd))
    proof = pp.prove(herd, "trace < 0", "c == 1/2")
    assert proof.point == formula("(1/4, 3/8)")
    proof.derivation.verify()


# By hand: the equilibrium is x = 1, y = 2*(1 - 1/K), and its trace is (K - 3)/(2*K).
ROSENZWEIG = pp.Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})


@pytest.mark.parametrize(
    ("claim", "given", "at_fault"),
    [
        ("trace < 0 or 1/(x - 1) > 0", None, lambda K: K >= 3),
        ("not (trace >= 0 and 1/(x - 1) <= 0)", None, lambda K: K >= 3),
        ("1/(x - 1) > 0", None, lambda K: K > 1),
        ("not 1/(x - 1) > 0", None, lambda K: K > 1),
        ("1/(K - 2) > 0 or 1/(K - 2) < 0", None, lambda K: K == 2),
        ("K != 2 or 1/(K - 2) > 0", None, lambda K: K == 2),
        ("(K - 2)/(K - 2) == 1", None, lambda K: K == 2),
        ("1/(1/(K - 2)) > -2", None, lambda K: K == 2),
        ("1/trace^2 > 0", None, lambda K: K == 3),
        ("1/count > 0", None, lambda K: K <= 1),
        ("1/(K - 4)^2 > 0", "K > 3", lambda K: K == 4),
        (formula("1/sqrt(K - 1) > 0"), None, lambda K: K <= 1),
    ],
)
def test_an_undefined_relation_is_never_true(claim, given, at_fault):
    proof = pp.prove(ROSENZWEIG, claim, given)
    assert proof.verdict == "false"
    assert at_fault(proof.counterexample["K"])
    assert "undefined" in repr(proof)
    assert "undefined" in proof.to_latex()
    assert proof.derivation.verify()


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("det > 0 or 1/(x - 1) > 0", None),
        ("trace < 0 or 1/(x - 1) > 0", "K < 3"),
        ("K == 2 or 1/(K - 2)^2 > 0", None),
        ("1/(K - 2)^2 > 0", "K != 2"),
        ("K != 2", "(K - 2)/(K - 2) == 1"),
        ("1/y > 1/2", None),
    ],
)
def test_a_pole_does_no_harm_where_the_rest_decides(claim, given):
    assert pp.prove(ROSENZWEIG, claim, given)


def test_poles_count_with_one_state_and_with_roots():
    assert pp.prove(pp.Model({"x": "x*(1 - x/K)"}), "K < 1 or 1/(x - K) > 0").verdict == "false"
    herd = pp.Model({"x": "x*(1 - x) - sqrt(x)*y", "y": "y*(sqrt(x) - c)"})
    assert pp.prove(herd, "trace < 0 or 1/(sqrt(x) - c) > 0").verdict == "false"
