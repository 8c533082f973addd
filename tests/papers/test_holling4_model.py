"""What the analyses find unaided in the model of tintinago-holling4."""

import pytest
from oracles import holds, same

import predprey as pp

SCALING = pp.rescale(pp.models.leslie_gower_holling4())
MODEL = SCALING.model
D = "(H**2 + B*H + A)"
# Positive roots, by the signs of (1 - B, A - B + Q, A - C Q).
TABLE = {
    (1, 3): "+++",
    (0, 2): "++- ++0 +0- +-- 0-- ---",
    (1,): "+0+ +-+ 0++ 00+ 0-+ -++ -0+ --+ +00 +-0 0-0 --0",
    (0,): "0+- 00- -+- -0- 0+0 000 -+0 -00",
}


@pytest.fixture(scope="module")
def counts():
    return pp.count_equilibria(MODEL)


def kinds(*values):
    return [
        e.kind
        for e in pp.equilibria(MODEL.at(dict(zip("ABCQS", values, strict=True))))
        if e.positive
    ]


def test_equation_2_with_its_missing_factor_and_corrected_parameters():
    assert all(
        map(same, MODEL.field, ["u*(u+C)*((1-u)*(u**2+B*u+A) - Q*v)", "S*v*(u+C-v)*(u**2+B*u+A)"])
    )
    assert all(map(same, SCALING.groups.values(), ["a/K**2", "b/K", "c/(n*K)", "q*n/(r*K)", "s/r"]))
    assert SCALING.vanishes_on == ()


def test_equation_3_and_the_27_sign_cases(counts):
    assert same(counts.polynomial, "u**3 - (1-B)*u**2 + (A-B+Q)*u - (A-C*Q)")
    found = {
        "".join("0+-"[s] for s in (-row.signs[1], row.signs[2], -row.signs[3])): row
        for row in counts.descartes
    }
    assert {signs: row.counts for signs, row in found.items()} == {
        s: n for n, all_ in TABLE.items() for s in all_.split()
    }
    assert all(holds(row.condition, row.witness) for row in found.values())


def test_there_may_also_be_no_positive_equilibrium(counts):
    assert list(counts.cases) == [0, 1, 2, 3]
    assert holds(counts.cases[0].condition, {"A": 1, "B": 1, "C": 2, "Q": 1})
    assert holds(counts.cases[2].condition, {"A": "13/50", "B": 1, "C": "2/5", "Q": "2/3"})


def test_the_origin_repels_and_the_predator_alone_attracts_only_for_small_a():
    origin, prey, predator, inside = pp.equilibria(MODEL)
    assert (origin.kind, prey.kind) == ("unstable node", "saddle")
    assert all(map(same, predator.jacobian.diagonal(), ["C*(A - C*Q)", "-A*C*S"]))
    for a, kind in [(1, "stable node"), (3, "saddle")]:
        assert [
            k for k, c in predator.cases.items() if holds(c, {"A": a, "B": 0, "C": 1, "Q": 2})
        ] == [kind]
    assert same(inside.trace, f"(C+H)*(H*(2*H-3*H**2+B-2*B*H-A) - S*{D})")
    assert same(pp.bifurcation_set(MODEL, "transcritical").polynomial, "A - C*Q")


def test_the_hopf_bifurcation_can_be_of_either_kind():
    assert kinds("13/50", 1, "2/5", "2/3", "31/125") == ["saddle", "stable weak focus"]
    assert "unstable weak focus" in kinds("1/8", "1/2", 1, "5/24", "1/10")
    assert kinds("1/8", "5/8", "13/456", "399/320", "5/16") == ["stable weak focus"]


def test_infinity_always_has_a_parabolic_sector():
    top = pp.infinity(MODEL)[1]
    assert top.domain_sectors == ("hyperbolic", "parabolic")
    assert same(top.blow_up.charts[0].divisor, "s*(2 - S*s)")
