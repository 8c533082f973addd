import literature
import pytest
import sympy as sp
from oracles import formula, same

import predprey as pp


def assert_equivalent(model, result):
    """The chain rule, in plain sympy."""
    moves = {sp.Symbol(x): value for x, value in result.states.items()}
    groups = {sp.Symbol(name): value for name, value in result.groups.items()}
    positive = {
        s: sp.Dummy(positive=True)
        for s in (*model.parameters, *result.model.states)
        if s not in model.real
    }
    for x, old, u, new in zip(
        model.states, model.field, result.model.states, result.model.field, strict=True
    ):
        change = moves[x].diff(u) * new.xreplace(groups) - result.time_factor.xreplace(
            groups
        ) * old.xreplace(moves)
        assert sp.cancel(sp.expand(sp.together(change.xreplace(positive)).as_numer_denom()[0])) == 0


def fewest(model):
    """Parameters less the dimension of the orbits of the scalings, from Euler's identity."""
    names = [*model.states, *model.parameters]
    weights, time = sp.symbols(f"w:{len(names)}"), sp.Symbol("w_t")
    equations = []
    for k in range(4 * len(names)):
        point = {
            s: sp.Rational(sp.prime(7 * k + j + 2), sp.prime(3 * k + 2 * j + 1))
            for j, s in enumerate(names)
        }
        for own, rate in zip(weights, model.field, strict=False):
            euler = sum(w * s * rate.diff(s) for w, s in zip(weights, names, strict=True))
            equations.append((euler - (own - time) * rate).xreplace(point))
    symmetries = (
        sp.linear_eq_to_matrix(equations, [*weights, time])[0].to_DM().nullspace().to_Matrix()
    )
    return len(model.parameters) - symmetries[:, len(model.states) : -1].rank()


@pytest.mark.parametrize("name", [*pp.models.names(), *literature.EQUATIONS])
def test_the_result_is_equivalent_polynomial_and_has_the_fewest_parameters(name):
    model = literature.model(name) if name in literature.EQUATIONS else pp.models.get(name)
    result = pp.rescale(model)
    assert_equivalent(model, result)
    assert all(rate.is_polynomial(*result.model.states) for rate in result.model.field)
    assert len(result.model.parameters) == fewest(model)
    assert all(
        len(p.name) == 1 or p in model.parameters or name in pp.models.names()
        for p in result.model.parameters
    )


@pytest.mark.parametrize(
    ("equations", "options", "count"),
    [
        ({"x": "a*b*x - x*y", "y": "y*(x - c*d*e)"}, {}, 1),
        ({"x": "x/(x**2 + a) - y*x", "y": "y*(1 - y)"}, {}, 1),
        ({"x": "r*x*(1 - x/K) - q*y*(1 - exp(-xi*x))", "y": "y*(p*(1 - exp(-xi*x)) - c)"}, {}, 3),
        ({"x": "r*x*(1 - x/K) - q*sqrt(x)*y", "y": "p*sqrt(x)*y - c*y"}, {}, 2),
        ({"x": "a*x - b*x*y", "y": "c*y + d*x*y"}, {"real": "a c"}, 2),
        ({"x": "x*(a + b - a) - x*y", "y": "y*(x - b)"}, {}, 0),
        ({"x": "a*x - b*x*y", "y": "y*(d*x - c*z)", "z": "e*z*(y - f)"}, {}, 2),
        ({"x": "r*x*(1 - x/K) - x*y", "y": "y*(x - c)"}, {"assume": "r > 1"}, 3),
    ],
)
def test_unusual_models(equations, options, count):
    model = pp.Model(equations, **options)
    result = pp.rescale(model)
    assert_equivalent(model, result)
    assert len(result.model.parameters) == count
    assert len(result.model.real) == len(model.real)
    assert result.derivation.verify()


def test_assumptions_and_defaults_carry_over():
    scaled = pp.rescale(pp.models.leslie_gower_holling4()).model
    assert scaled.real == (sp.Symbol("B"),)
    assert scaled.assumptions == (formula("B**2 < 4*A"),)
    assert scaled.defaults["Q"] == sp.Rational(4, 15)
    with pytest.raises(pp.ModelError, match="assumption"):
        scaled.at(A=1, B=-2)


def test_the_papers_names_survive_fixing_a_parameter():
    model = pp.models.leslie_gower_holling3().at(K=10)
    result = pp.rescale(model)
    assert same(result.groups["A"], "a**2/100")
    assert_equivalent(model, result)


def test_where_the_time_factor_vanishes_stays_outside_the_domain():
    result = pp.rescale(pp.models.leslie())
    assert result.vanishes_on == (sp.Symbol("u"),)
    assert [e.point for e in pp.equilibria(result.model.at(Q=1, S=1))] == [
        (sp.S.Half, sp.S.Half),
        (1, 0),
    ]


def test_a_denominator_that_changes_sign_is_squared_so_that_time_is_not_reversed():
    model = pp.Model({"x": "(3 - x)/(x - a)", "y": "1 - y"})
    assert same(pp.rescale(model).time_factor, "(u - a)**2")
    assert [e.kind for e in pp.equilibria(pp.rescale(model).model.at(a=4))] == ["saddle"]


@pytest.mark.parametrize("scale", ["K - 1", "-K", "b"])
def test_a_scale_must_be_a_positive_monomial(scale):
    with pytest.raises(pp.ModelError, match="product of powers of positive parameters"):
        pp.rescale(pp.models.leslie_gower_holling4(), states={"x": scale})
