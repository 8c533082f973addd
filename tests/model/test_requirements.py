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
