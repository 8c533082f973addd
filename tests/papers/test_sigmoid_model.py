"""What the analyses find unaided in the model of tintinago2022 and tintinago2015."""

import pytest
import sympy as sp
from oracles import by_symbol, formula, holds, proportional, same

import predprey as pp

SCALING = pp.rescale(pp.models.leslie_gower_holling3())
MODEL = SCALING.model
T = "(H**4 + 2*C*H**3 - (A+C)*H**2 + 2*A*H + A*C)"
SH = "(H**2 - 2*H**3 - A)/(H**2 + A)"


@pytest.fixture(scope="module")
def counts():
    return pp.count_equilibria(MODEL)


@pytest.fixture(scope="module")
def found():
    return {e.point: e for e in pp.equilibria(MODEL)}


def positive(**values):
    return [e for e in pp.equilibria(MODEL.at(**values)) if e.positive]


def test_lemma_2_1_with_the_square_absorbed_in_a():
    assert all(map(same, MODEL.field, ["u*(u+C)*((1-u)*(u**2+A) - Q*u*v)", "S*v*(u+C-v)*(u**2+A)"]))
    assert all(map(same, SCALING.groups.values(), ["a**2/K**2", "c/(n*K)", "q*n/r", "s/r"]))
    assert same(SCALING.time_factor, "(u**2+A)*(u+C)/r")
    assert SCALING.vanishes_on == ()


def test_equations_2_3_to_2_5(counts):
    assert same(counts.polynomial, "u**3 - (1-Q)*u**2 + (A+C*Q)*u - A")
    divided = counts.deflation
    assert divided.parameter.name == "Q"
    assert same(divided.value, "(1-H)*(A+H**2)/(H*(H+C))")
    assert same(
        divided.quotient, formula("u**2 - (1-Q-H)*u + A/H").subs(divided.parameter, divided.value)
    )
    printed = (
        "C**2*H**4 - 2*(2*A+C**2+A*C)*H**3 + (A**2-4*A*C+C**2)*H**2 - 2*A*(C+A+2*C**2)*H + A**2"
    )
    assert same(divided.discriminant, f"({printed})/(H*(C+H))**2")


@pytest.mark.parametrize(
    ("a", "c", "q", "count"),
    [
        ("1/100", "1/20", "6/5", 1),  # 2.2a: Q >= 1 suffices,
        ("1/4", "1/2", "1/2", 1),  # but is not necessary
        ("1/125", "11/25", "3/10", 3),
        ("3/1000", "67/500", "1/2", 2),  # 2.2b-i needs H to be a simple root,
        ("1/64", "11/16", "1/4", 1),  # and so does 2.2b-ii
    ],
)
def test_lemma_2_2_corrected(counts, a, c, q, count):
    assert [case.count for case in counts if holds(case.condition, {"A": a, "C": c, "Q": q})] == [
        count
    ]
    assert len(positive(A=a, C=c, Q=q, S=1)) == count


def test_every_count_has_a_rational_witness(counts):
    assert list(counts.cases) == [1, 2, 3]
    for case in counts:
        assert all(value.is_Rational for value in case.witness.values())
        assert len(positive(**case.witness)) == case.count


def test_trace_and_determinant_at_a_positive_equilibrium(found):
    family = found[formula("(H, H + C)")]
    assert same(family.det, f"S*(C+H)*(A+H**2)*{T}")
    assert same(family.trace, f"(C+H)*(A+H**2)*({SH} - S)")
    assert family.exists_if == sp.true


@pytest.mark.parametrize(
    ("s", "kind"),
    [
        ("1/1000", "unstable node"),
        ("1/10", "unstable focus"),
        ("1/2", "stable focus"),
        (10, "stable node"),
    ],
)
def test_theorems_3_1_and_3_2(s, kind):
    assert [e.kind for e in positive(A="1/400", C="1/100", Q="45/44", S=s)] == [kind]


@pytest.mark.parametrize(
    ("c", "q", "kind"),
    [
        ("1/100", "1875/1856", "stable weak focus"),
        ("1/64", "15/16", "stable weak focus"),
        ("1/50", "625/704", "unstable weak focus"),
    ],
)
def test_corollary_3_1_and_the_criticality_that_it_leaves_open(c, q, kind):
    values = {"A": "1/1024", "C": c, "Q": q, "S": "1/2"}
    assert pp.hopf_surface(MODEL).contains(values)
    assert [e.kind for e in positive(**values)] == [kind]


@pytest.mark.parametrize(
    ("values", "kinds"),
    [
        (("1/125", "11/25", "3/10", "1/10"), ["stable focus", "saddle", "unstable focus"]),
        (("1/64", "11/16", "1/4", 1), ["topological stable node"]),
        (("1/80", "1/2", "3/10", "1/4"), ["stable focus", "nilpotent cusp"]),
    ],
)
def test_several_equilibria_and_their_collisions(values, kinds):
    assert [e.kind for e in positive(**dict(zip("ACQS", values, strict=True)))] == kinds


def test_the_fold_surface_is_the_discriminant():
    p = formula("u**3 - (1-Q)*u**2 + (A+C*Q)*u - A")
    assert proportional(
        pp.saddle_node_surface(MODEL).polynomial, sp.discriminant(p, sp.Symbol("u"))
    )


def test_lemma_3_2_and_the_point_that_it_misses():
    right, top = pp.infinity(MODEL)
    assert (right.kind, right.jacobian) == ("unstable node", sp.eye(2))
    assert top.chart.substitution == by_symbol({"u": formula("X/Y"), "v": formula("1/Y")})
    assert same(top.chart.field[1], "-S*Y**2*(X + C*Y - 1)*(A*Y**2 + X**2)")
    chart = top.blow_up.charts[0]
    assert (chart.substitution, chart.power) == (
        by_symbol({"X": formula("r"), "Y": formula("r**2*s")}),
        4,
    )
    assert same(chart.divisor, "s*(2 - (S - 2*Q)*s)")
    printed, missed = chart.points
    assert printed.jacobian == sp.diag(-1, 2)
    assert same(missed.point[1], "2/(S - 2*Q)")
    assert all(map(same, missed.jacobian.diagonal(), ["S/(S - 2*Q)", "-2"]))
    for s, sectors in [
        (1, ("hyperbolic",)),
        (2, ("hyperbolic",)),
        (3, ("hyperbolic", "parabolic")),
    ]:
        values = {"A": 1, "C": 1, "Q": 1, "S": s}
        assert [c.domain_sectors for c in top.blow_up.cases if holds(c.condition, values)] == [
            sectors
        ]


def test_lemma_1_signs(counts):
    assert [(row.signs, row.counts) for row in counts.descartes] == [
        ((1, 1, 1, -1), (1,)),
        ((1, 0, 1, -1), (1,)),
        ((1, -1, 1, -1), (1, 3)),
    ]
    assert holds(counts.cases[1].condition, {"A": "1/4", "C": "1/2", "Q": "1/2"})


def test_the_trace_can_vanish_only_below_the_printed_bound():
    surface = pp.hopf_surface(MODEL)
    assert same(surface.chart["S"], "(u**2 - 2*u**3 - A)/(u**2 + A)")
    assert pp.hopf_surface(MODEL.at(A="1/4", C="1/2", Q="1/2")).polynomial == 1
