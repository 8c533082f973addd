"""What the analyses find unaided in the models of gonzalez2024."""

import pytest
import sympy as sp
from oracles import formula, holds, proportional, random_points, same

import predprey as pp

EXISTS = {
    0: "p*K > c",
    1: "p*K*(1 - beta) > c",
    2: "p*(K - sigma) > c",
    3: "p*K > c",
    4: "p*K > c",
    5: "p*K*(1 - beta/(K + alpha)) > c",
    7: "p*K > c",
}


def variant(number):
    return pp.models.get(f"refuge-{number}" if number else "volterra")


def positive(number, **values):
    return [e for e in pp.equilibria(variant(number).at(r=1, q=1, p=1, **values)) if e.positive]


@pytest.mark.parametrize("number", EXISTS)
def test_boundary_theorems_existence_and_the_absence_of_repellers(number):
    model = variant(number).at(r=1, q=1)
    origin, prey, inside = pp.equilibria(model)
    assert origin.kind == "saddle"
    assert prey.point == formula("(K, 0)")
    for values in random_points(model, 40):
        exists = holds(formula(EXISTS[number]), values)
        assert holds(inside.exists_if, values) == exists == holds(prey.cases["saddle"], values)
    assert pp.hopf_surface(model).polynomial == 1  # corollary 3.1 claims one for variant III
    if number not in (4, 7):
        assert inside.stable


def test_the_equality_case_attracts_the_quadrant():
    prey = pp.equilibria(variant(2).at(r=1, q=1, p=1, K=2, c=1, sigma=1))[-1]
    assert (prey.kind, prey.stable) == ("saddle-node", True)


def test_variant_3_and_its_existence_condition_which_fails_both_ways():
    printed = "r*x**2/K + (c*q/(p*epsilon) - r)*x - c**2*q/(p**2*epsilon)"
    assert same(pp.count_equilibria(variant(3)).polynomial, f"K*p**2*epsilon*({printed})")
    (point,) = positive(3, K=4, c=1, epsilon="8/3")
    assert (*point.point, point.trace, point.det) == formula("(3, 3/4, -13/4, 7/4)")
    assert positive(3, K=1, c=2, epsilon=1) == []


def test_variant_4_with_the_corrected_determinant():
    assert same(
        pp.count_equilibria(variant(4)).polynomial,
        "p**2*r*delta*x**3 - K*p**2*r*delta*x**2 + K*c*p*q*x - K*c**2*q",
    )
    found = positive(4, K=1, c="1/11", delta="36/121")
    assert [e.det for e in found] == formula("[5/198, -2/99, 1/22]")
    assert [e.stable for e in found] == [True, False, True]
    assert found[1].jacobian[1, 0] == sp.Rational(2, 3)
    fold = pp.saddle_node_surface(pp.rescale(variant(4)).model)
    assert proportional(fold.polynomial, "4*D**2 + (27*C**2 - 18*C - 1)*D + 4*C")


def test_variant_5_keeps_four_parameters_and_its_theorem_b_is_reversed():
    assert len(pp.rescale(variant(5)).model.parameters) == 4
    printed = pp.Model(
        {"u": "u*((1 - u)*(u + A) - (u + A - 1)*v)", "v": "B*((u + A - 1)*u - C*(u + A))*v"}
    )
    assert same(pp.count_equilibria(printed).polynomial, "u**2 + (A - C - 1)*u - A*C")
    _, prey, inside = pp.equilibria(printed)
    assert same(prey.det, "-B*(A + 1)*(A - C - A*C)")
    assert inside.stable
    assert [holds(inside.exists_if, {"A": 1, "C": c}) for c in ("1/6", "1/2", "4/3")] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("beta", "c", "k", "kinds"),
    [
        (1, "3/10", "7/4", ["stable weak focus"]),
        (1, "84/205", "347/75", ["unstable weak focus"]),
        ("25/16", "3/16", 1, ["nilpotent cusp", "stable node"]),
        ("5/3", "1/6", 2, ["unstable node", "saddle", "stable focus"]),
    ],
)
def test_variant_6_which_the_paper_leaves_open(beta, c, k, kinds):
    assert [e.kind for e in positive(6, alpha=1, beta=beta, c=c, K=k)] == kinds


def test_variant_7_can_be_bistable():
    assert [e.det for e in positive(7, K=1, alpha=4, beta="7/4", c="1/16")] == formula(
        "[5/672, -3/448, 1/32]"
    )
