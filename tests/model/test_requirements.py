"""What an analysis requires of a model."""

import pytest

import predprey as pp
from predprey.model.requirements import is_exact, require

LOGISTIC = pp.Model("x' = r*x*(1 - x)\nr = 2")


def with_response(response, **options):
    return pp.Model({"x": f"x*(1 - x) - y*{response}", "y": f"y*({response} - c)"}, **options)


def test_a_model_that_meets_the_requirements_is_returned():
    model = with_response("x").at(c="1/2")
    assert require(model, "orbit", states=2, rational=True, fixed=True) is model


@pytest.mark.parametrize(
    ("model", "needs", "message"),
    [
        ("x' = x", {}, r"takes a Model, not a str\. Build one"),
        (LOGISTIC, {"states": 2}, r"needs two states, but the model has 1 \(x\)\. A name with no"),
        (with_response("x"), {"states": 1}, r"needs one state, .* \(x, y\)\. With any"),
        (with_response("x"), {"fixed": True}, r"Fix c with model\.at\(\.\.\.\)\.$"),
        (LOGISTIC, {"fixed": True}, r"for instance model\.at\(model\.defaults\)"),
        (with_response("exp(x)"), {"rational": True}, r"the term exp\(x\) is not rational"),
    ],
)
def test_the_error_names_what_is_missing(model, needs, message):
    with pytest.raises(pp.ModelError, match=f"^study .*{message}"):
        require(model, "study", **needs)


def test_a_model_is_exact_if_it_is_rational_after_a_substitution():
    assert is_exact(with_response("x/(1 + x)"))
    assert is_exact(with_response("sqrt(x)"))
    assert not is_exact(with_response("sqrt(x)", domain="plane"))
    assert not is_exact(with_response("sqrt(1 + x)"))
    assert not is_exact(with_response("exp(x)"))


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (with_response("sqrt(x)"), "takes no root of a state"),
        (with_response("sqrt(1 + x)"), "of a single state"),
        (with_response("sqrt(x)", domain="plane"), "in the quadrant"),
        (with_response("sqrt(x)*exp(y)"), r"exp\(y\) is not rational\. Replace it, or switch"),
    ],
)
def test_a_simple_exponent_is_not_advised_where_it_would_not_help(model, advice):
    with pytest.raises(pp.ModelError, match=advice) as caught:
        require(model, "study", rational=True)
    assert "simple exponent" not in str(caught.value)


def test_a_simple_exponent_is_advised_for_a_free_one():
    with pytest.raises(pp.ModelError, match="simple exponent"):
        pp.count_equilibria(with_response("x^n"))


def test_an_analysis_says_itself_what_to_do_with_a_root():
    with pytest.raises(pp.ModelError, match=r"sqrt\(x\) is not rational\. Rescale\.$"):
        require(with_response("sqrt(x)"), "study", rational=True, on_roots="Rescale.")


def test_certify_advises_the_rescaled_model_for_a_root_and_takes_it():
    herd = with_response("sqrt(x)")
    with pytest.raises(pp.ModelError, match=r"Pass rescale\(model\)\.model"):
        pp.certify(herd, region="x <= 1")
    rescaled = pp.rescale(herd).model
    # With x = u², the divergence of the field over v is (1 - 3 u²)/(2 v), which changes its sign.
    assert pp.certify(rescaled, dulac=1 / rescaled.states[1]).verdict == "false"


def test_homogeneous_stability_says_why_it_takes_no_root():
    with pytest.raises(pp.ModelError, match="would change the diffusion"):
        pp.homogeneous_stability(with_response("sqrt(x)"))
