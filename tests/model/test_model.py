import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from oracles import formula, same

import predprey as pp

PREY = {"x": "r*x*(1 - x/K) - x*y/(x + a)", "y": "y*(x - c)"}


def test_strings_sympy_and_text_give_one_model():
    x, y = sp.symbols("x y", positive=True)
    k = sp.Symbol("K", real=True)
    models = [
        pp.Model({"x": "x*(1 - x/K) - x*y", "y": "0.5*x*y - y^2"}),
        pp.Model({x: x - x**2 / k - x * y, y: 0.5 * x * y - y**2}),
        pp.Model("# a comment\nx' = x*(1 - x/K) - x*y\n\ndy/dt = x*y/2 - y**2"),
    ]
    assert len(set(models)) == 1
    assert all(m.states == sp.symbols("x y") and m.parameters == (sp.Symbol("K"),) for m in models)


def test_names_that_sympy_reserves_and_greek_letters_are_parameters():
    model = pp.Model({"N": "S*N - E*N^2 - β*N*I + Q*α₁", "I": "gamma*N*I - λ*I"})
    assert [p.name for p in model.parameters] == [
        "E",
        "Q",
        "S",
        "alpha1",
        "beta",
        "gamma",
        "lambda",
    ]
    assert model.at({"λ": 1, sp.Symbol("gamma", positive=True): 2}).field[1] == formula("2*N*I - I")


@pytest.mark.parametrize(
    "text", ["-x^2", "2^3^2*x", "x^-2", "1/2/x", "x - -x", "1e-3*x + .5", "-(x + 1)^2/3*x"]
)
def test_precedence_is_the_usual_one(text):
    assert same(pp.Model({"x": text, "y": "y"}).field[0], text.replace("^", "**"))


@pytest.mark.parametrize("seed", range(20))
def test_printed_expressions_parse_back(seed):
    chooser = random.Random(seed)

    def build(depth):
        if not depth:
            return chooser.choice(
                [*sp.symbols("x y S beta"), sp.Rational(chooser.randint(1, 9), 4)]
            )
        left, right = build(depth - 1), build(depth - 1)
        return chooser.choice(
            [left + right, left - right, left * right, left / (right**2 + 1), left**2]
        )

    rate = build(3)
    assert same(pp.Model({"x": str(rate), "y": "y"}).field[0], rate)


@pytest.mark.parametrize(
    "tenth", [0.1, "1/10", "0.1", Fraction(1, 10), Decimal("0.1"), sp.Float(0.1), np.float64(0.1)]
)
def test_a_tenth_is_a_tenth(tenth):
    assert pp.Model(PREY).at(c=tenth).field[1] == formula("y*(x - 1/10)")


def test_zero_switches_a_term_off_even_one_that_is_not_rational():
    model = pp.Model({"x": "x*(1 - x - y) - p*exp(k*x)", "y": "y*(2*x - 1)"}).at(p=0)
    assert model.parameters == ()
    assert len(pp.equilibria(model.at(k=3))) == 3


def test_models_are_immutable_and_picklable():
    model = pp.models.leslie_gower_holling4().at(a=sp.sqrt(2))
    copy = pickle.loads(pickle.dumps(model))
    assert (copy, copy.defaults, copy.assumptions) == (model, model.defaults, model.assumptions)
    with pytest.raises(AttributeError):
        model.states = ()
    with pytest.raises(TypeError):
        model.defaults["r"] = 2


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: pp.Model({"x": "x*(1 - x", "y": "y"}),
            r"column 3: this bracket is never closed.\n.*\n      \^",
        ),
        (lambda: pp.Model({"x": "x", "y": "y +* x"}), "equation for y, column 4"),
        (lambda: pp.Model({"x": "x $ y", "y": "y"}), r"unexpected '\$'"),
        (lambda: pp.Model({"x": "__import__('os').getcwd()", "y": "y"}), "Syntax error"),
        (lambda: pp.Model({"x": "f(x)", "y": "y"}), "f is not a function"),
        (lambda: pp.Model({"x": "x < 1", "y": "y"}), "comparison"),
        (lambda: pp.Model({"x": "x*(1 - y)"}), "y looks like a state but has no equation"),
        (lambda: pp.Model("x' = x*y\ny' ="), "y has no equation"),
        (lambda: pp.Model("x' = x\nx' = 1"), "two equations"),
        (lambda: pp.Model({}), "no equation"),
        (lambda: pp.Model(["x", "y"]), "must be a mapping"),
        (lambda: pp.Model({"x": "x*t", "y": "y"}), "time t explicitly"),
        (lambda: pp.Model({"x": "x*trace", "y": "y"}), "'trace' is reserved"),
        (lambda: pp.Model({"det": "det", "y": "y"}), "'det' is reserved"),
        (lambda: pp.Model({"x": "count*x", "y": "y"}), "'count' is reserved"),
        (lambda: pp.Model({"x": "x - xy", "y": "y"}), r"write x\*y"),
        (lambda: pp.Model({"x": sp.E * sp.Symbol("x"), "y": "y"}), "sympy's constant E"),
        (lambda: pp.Model({"x": "x/(y - y)", "y": "y"}), "identically zero"),
        (lambda: pp.Model({"x": "x/0", "y": "y"}), "denominator"),
        (lambda: pp.Model(PREY, domain="plan"), "Did you mean 'plane'"),
        (lambda: pp.Model(PREY, real=["b"]), "Unknown parameter 'b'"),
        (lambda: pp.Model(PREY, assume=["a < c", "c^2 < a^2"]), "contradictory"),
        (lambda: pp.Model(PREY, assume="a < 0"), "contradictory"),
        (lambda: pp.Model(PREY, assume="a = 1"), r"with at\(\)"),
        (lambda: pp.Model(PREY, assume="x < 1"), "holds the state x"),
        (lambda: pp.Model(PREY, assume="a + 1"), "Expected a comparison"),
        (lambda: pp.Model(PREY).at(k=1), "Did you mean 'K'"),
        (lambda: pp.Model(PREY).at(x=1), "x is a state"),
        (lambda: pp.Model(PREY).at(a=-1), "a is positive"),
        (lambda: pp.Model(PREY).at(a="c"), "must be a number"),
        (lambda: pp.Model(PREY).at(a=float("nan")), "not a finite number"),
        (lambda: pp.Model(PREY).at(a=sp.pi), "not a real algebraic number"),
        (lambda: pp.Model(PREY).at(a=True), "neither a string"),
        (lambda: pp.Model(PREY).at(K=0), "K = 0 makes a denominator zero"),
        (lambda: pp.Model({"x": "x/(a*x - x)", "y": "y"}).at(a=1), "makes a denominator zero"),
        (lambda: pp.Model(PREY, assume="0 < a < K").at(a=2, K=1), "breaks the assumption a < K"),
        (lambda: pp.Model(PREY, assume="a + c < 1").at(a=2), "breaks the assumption"),
        (lambda: pp.models.get("bazykin2"), "Did you mean 'bazykin-2'"),
        (lambda: pp.equilibria(pp.rescale(pp.Model(PREY))), r"Pass its \.model"),
        (lambda: pp.bifurcation_set(pp.Model(PREY), "hopff"), "Did you mean 'hopf'"),
        (lambda: pp.equilibria(pp.Model(PREY), timeout=-1), "number of seconds"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(pp.ModelError, match=message):
        build()


@pytest.mark.parametrize(
    "analysis", [pp.equilibria, pp.count_equilibria, pp.hopf_surface, pp.infinity]
)
def test_a_term_that_is_not_rational_is_named_by_the_analysis(analysis):
    model = pp.models.blocks.gause("x*(1 - x)", pp.models.blocks.ivlev())
    with pytest.raises(pp.ModelError, match=r"exp\(-x\*xi\) is not rational"):
        analysis(model)


@pytest.mark.parametrize(
    "text", ["x**(10**9)", "9**9**9", "(" * 10_000 + "x" + ")" * 10_000, "1e999999"], ids=range(4)
)
def test_absurd_sizes_are_refused(text):
    with pytest.raises(pp.LimitError):
        pp.Model({"x": text, "y": "y"})
