"""On an axis where a root vanishes, a bifurcation is that of the user's own rates."""

import pytest

import predprey as pp

KINDS = ("transcritical", "boundary crossing")


@pytest.mark.parametrize(
    ("rates", "kind", "point"),
    [
        # (a**2, 1) reaches the axis, on which x' = a: no equilibrium stays there.
        (("a - sqrt(x)", "1 - y"), "boundary crossing", (0, 1)),
        (("1 - x", "a - y^(1/3)"), "boundary crossing", (1, 0)),
        (("a - sqrt(x)", "a - sqrt(y)"), "boundary crossing", (0, 0)),
        # (a, 1) meets (0, 1), which is an equilibrium for every a.
        (("sqrt(x)*(a - x)", "1 - y"), "transcritical", (0, 1)),
        (("x^(1/3)*(a - x)", "1 - y"), "transcritical", (0, 1)),
        (("x*(a - sqrt(x))", "1 - y"), "transcritical", (0, 1)),
        # The rate has a pole on the axis.
        (("(a - x)/sqrt(x)", "1 - y"), None, None),
    ],
)
def test_how_an_equilibrium_leaves_through_such_an_axis(rates, kind, point):
    model = pp.Model(dict(zip("xy", rates, strict=True)), real="a")
    for name in KINDS:
        found = pp.bifurcation_set(model, name)
        assert found.evidence == "exact"
        assert found.polynomial == (model.parameters[0] if name == kind else 1)
        assert found.contains(a=0) == (name == kind)
        assert "rates of the original states" in found.to_latex()
        assert found.derivation.verify()
    points = pp.bifurcation_points(model)
    assert [(p.kind, p.point) for p in points] == ([(kind, point)] if kind else [])
    assert points.derivation.verify()


@pytest.mark.parametrize("polynomial", [True, False])
@pytest.mark.parametrize(
    ("rate", "kind"),
    [("a - y - sqrt(x)", "boundary crossing"), ("sqrt(x)*(a - y - x)", "transcritical")],
)
def test_a_rescaled_model_gives_the_same_answer(rate, kind, polynomial):
    model = pp.rescale(pp.Model({"x": rate, "y": "1 - y"}), polynomial=polynomial).model
    assert [name for name in KINDS if pp.bifurcation_set(model, name).polynomial != 1] == [kind]


def test_there_is_no_normal_form_on_such_an_axis():
    model = pp.Model({"x": "sqrt(x)*(a - x)", "y": "1 - y"}, real="a")
    (point,) = pp.bifurcation_points(model)
    for target in (point, pp.bifurcation_set(model, "transcritical")):
        with pytest.raises(pp.ModelError, match="root of the model vanishes"):
            pp.normal_form(model, target)
    with pytest.raises(pp.ModelError, match="root of the model vanishes"):
        _ = point.form


def test_the_atlas_claims_nothing_of_such_an_axis():
    # The equilibria (0, 0) and (0, 1) are there for every a, and (a, 0) is a saddle.
    found = pp.atlas(pp.Model({"x": "sqrt(x)*(a - x)", "y": "y*(1 - y)"}, real="a"))
    assert [(item.positive, item.boundary) for item in found] == [
        ((), ()),
        (("stable",), ("saddle",)),
    ]
    assert "Equilibria with u = 0 are not listed" in repr(found)
    assert "are not listed" in found.to_latex()
