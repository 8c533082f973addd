"""González-Olivares, Rojas-Palma and López-Cruz (2024): refuges in Volterra's model."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.models import citations
from predprey.papers.claim import Claim
from predprey.papers.paper import READING, Paper
from predprey.papers.statements.statement import Assertion
from predprey.papers.statements.subject import Subject, about

case0 = about(models.volterra()).let(T="p*K - c", x_e="c/p", y_e="r/q*(1 - c/(p*K))")
case1 = about(models.refuge_1()).let(
    T="K*p*(1 - beta) - c", x_e="c/(p*(1 - beta))", y_e="r*T/(q*(1 - beta)**2*K*p)"
)
case2 = about(models.refuge_2()).let(
    T1="p*K - p*sigma - c", x_e="(c + p*sigma)/p", y_e="r*(c + p*sigma)*T1/(K*c*p*q)"
)
case3 = about(models.refuge_3()).let(
    a1="c*q/(p*epsilon) - r",
    P="r*x**2/K + a1*x - c**2*q/(p**2*epsilon)",
    Delta="a1**2 + 4*r*c**2*q/(K*p**2*epsilon)",
    x2="K*(-a1 + sqrt(Delta))/(2*r)",
    y2="(K*p*epsilon*(r + sqrt(Delta)) - c*(2*r*epsilon + K*q))/(2*p*epsilon**2*r)",
    T2="2*c*r*epsilon + K*(c*q - p*r*epsilon) + 2*p*r*epsilon**2*y",
    T3="p*(2*r*epsilon + K*q + K*p*epsilon)*y + r*(2*c - K*p)",
)
case4 = about(models.refuge_4()).let(
    P="p**2*r*delta*x**3 - K*p**2*r*delta*x**2 + K*c*p*q*x - K*c**2*q"
)
saturating = about(models.refuge_5()).let(A="alpha/beta", B="p*beta/r", C="c/(p*beta)")
SYSTEM_5 = {"u": "u*((1 - u)*(u + A) - (u + A - 1)*v)", "v": "B*((u + A - 1)*u - C*(u + A))*v"}
SCALES = {"x": "beta*u", "y": "r*v/q"}
case5 = about(Model(SYSTEM_5)).let(
    Delta5="(A - C - 1)**2 + 4*A*C",
    u2="(-(A - C - 1) + sqrt(Delta5))/2",
    v2="(1 - u2)*u2/C",
    T5="A - C - A*C",
)
case6, case7 = about(models.refuge_6()), about(models.refuge_7())
# Rosenzweig and MacArthur's model, in which a share beta of the prey is hidden.
holling = about(
    Model(
        {
            "x": "x*(1 - x/K) - (1 - beta)*x*y/(1 + (1 - beta)*x)",
            "y": "(p*(1 - beta)*x/(1 + (1 - beta)*x) - c)*y",
        },
        assume=["beta < 1"],
    )
)
UNIT = {"r": 1, "q": 1, "p": 1}
THREE = {**UNIT, "K": 1, "c": "1/11", "delta": "36/121"}  # in case IV, x is 1/6, 1/3 or 1/2
GAP = "The Poincaré–Bendixson theorem alone leaves cycles possible. A Dulac function excludes them."


def _prey_alone(case: Subject, factor: str, prey: str = "K") -> Assertion:
    """That the sign of the factor gives the kind of the equilibrium without predators."""
    return case.point(prey, 0).always(
        f"saddle iff {factor} > 0", f"sink iff {factor} < 0", f"saddle-node iff {factor} == 0"
    )


def _attracts(case: Subject, condition: str) -> Assertion:
    """That the condition makes the equilibrium globally stable."""
    return case.given(condition).always("globally stable")


CLAIMS = [
    Claim(
        "case-0-equilibria",
        "With no refuge the equilibria are (0, 0), (K, 0) and one that is positive when pK > c.",
        case0.boundary_equilibria((0, 0), ("K", 0)),
        case0.always("count == 1 iff T > 0", "x == x_e", "y == y_e"),
        place="Section 2, 1",
    ),
    Claim(
        "case-0-invariant-region",
        "No orbit leaves the strip where x is at most K.",
        case0.certified(region="0 <= x <= K and y >= 0"),
        place="Section 2, 2",
    ),
    Claim(
        "case-0-bounded",
        "The solutions are uniformly bounded: all end in one bounded set.",
        case0.always("bounded"),
        place="Section 2, 3",
    ),
    Claim(
        "origin-saddle",
        "The origin is a hyperbolic saddle, with no refuge and with each of the seven.",
        *(
            case.point(0, 0).always("saddle")
            for case in (case0, case1, case2, case3, case4, saturating, case6, case7)
        ),
        place="Sections 2 and 3",
    ),
    Claim(
        "case-0-boundary",
        "The sign of pK - c makes (K, 0) a saddle, an attractor or an attracting saddle-node.",
        _prey_alone(case0, "T"),
        case0.point("K", 0).given("T == 0").always("globally stable"),
        place="Section 2, 5",
    ),
    Claim(
        "case-0-interior",
        "The third equilibrium attracts when it is positive, and meets (K, 0) when pK = c.",
        case0.point("x_e", "y_e").always(
            "sink iff T > 0", "y < 0 iff T < 0", "x == K and y == 0 iff T == 0"
        ),
        place="Section 2, 6",
    ),
    Claim(
        "case-0-global",
        "The positive equilibrium is globally stable.",
        _attracts(case0, "T > 0"),
        place="Section 2, 7",
    ),
    Claim(
        "refuge-7-description",
        "In the seventh refuge, β is described as a number of predators.",
        place="Section 1",
    ).corrected(
        "It is the share of the prey that hides when the predators are many.",
        case7.anywhere.let(x_r="beta*x*y/(y + alpha)").always("limit(x_r, y, oo) == beta*x"),
        label="wording",
    ),
    Claim(
        "case-1-equivalence",
        "A proportional refuge gives Volterra's model again, with smaller p and q.",
        case1.let(P="p*(1 - beta)", Q="q*(1 - beta)").becomes(
            {"u": "r*u*(1 - u/K) - Q*u*v", "v": "(P*u - c)*v"}, states={"x": "u", "y": "v"}
        ),
        place="Section 3.1",
    ),
    Claim(
        "case-1-equilibrium",
        "The isoclines, the Jacobian matrix, and the equilibrium, which is positive when T > 0.",
        case1.always("y == r*(1 - x/K)/(q*(1 - beta))", "x == x_e", "y == y_e"),
        case1.always("count == 1 iff T > 0"),
        case1.anywhere.jacobian(
            ("(K*r - 2*r*x - K*q*(1 - beta)*y)/K", "-q*(1 - beta)*x"),
            ("p*(1 - beta)*y", "p*(1 - beta)*x - c"),
        ),
        place="Section 3.1",
    ),
    Claim(
        "case-1-theorem-I-II",
        "The origin is a saddle, and the sign of T classifies (K, 0).",
        case1.point(0, 0).always("saddle"),
        _prey_alone(case1, "T"),
        place="Section 3.1, I and II",
    ),
    Claim(
        "case-1-theorem-IIIa",
        "The third equilibrium is a hyperbolic attractor if and only if T < 0.",
        case1.point("x_e", "y_e").always(
            "sink iff T < 0", trying={**UNIT, "K": 4, "c": 1, "beta": "1/2"}
        ),
        place="Section 3.1, IIIa",
    ).corrected(
        "The condition is T > 0.",
        case1.point("x_e", "y_e").always("sink iff T > 0", "trace == -r*c/(K*p*(1 - beta))"),
        label="misprint",
    ),
    Claim(
        "case-1-theorem-IIIb",
        "It is a saddle-node if and only if T = 0, when it is (K, 0).",
        case1.point("x_e", "y_e").always("det == 0 iff T == 0", "x == K and y == 0 iff T == 0"),
        case1.point("K", 0).given("T == 0").always("saddle-node", "globally stable"),
        place="Section 3.1, IIIb",
    ),
    Claim(
        "case-1-theorem-IIIc",
        "It lies outside the quadrant if and only if T > 0.",
        case1.always("y_e < 0 iff T > 0", trying={**UNIT, "K": 4, "c": 1, "beta": "1/2"}),
        place="Section 3.1, IIIc",
    ).corrected("The condition is T < 0.", case1.always("y_e < 0 iff T < 0"), label="misprint"),
    Claim(
        "case-1-global",
        "The positive equilibrium is globally stable.",
        _attracts(case1, "T > 0"),
        place="Section 3.1",
        note=GAP,
    ),
    Claim(
        "remark-3.1",
        "A positive equilibrium attracts, with this refuge as with none, and there is no cycle.",
        case1.always("sink", "no cycles"),
        case0.always("sink"),
        place="Remark 3.1",
    ),
    Claim(
        "case-2-below-refuge",
        "While x < σ the prey grow and the predators decline, so the predators die out.",
        case2.anywhere.given("x < sigma", "x < K").always("x' > 0", "y' < 0"),
        case2.always("not permanent", trying={**UNIT, "K": 4, "c": 1, "sigma": 1}),
        place="Section 3.2",
    ).corrected(
        "The decline can be transient. If T1 > 0, both species persist from every positive start.",
        case2.given("T1 > 0").always("permanent"),
        label="error",
    ),
    Claim(
        "case-2-invariant-region",
        "Orbits leave the y-axis, but not the strip from σ to K.",
        case2.let("w").point(0, "w").always("x' > 0"),
        case2.given("sigma < K").certified(region="sigma <= x <= K and y >= 0"),
        place="Section 3.2",
    ),
    Claim(
        "case-2-equilibrium",
        "The equilibrium, which is positive when T1 > 0, and the four Jacobian matrices.",
        case2.boundary_equilibria((0, 0), ("K", 0)),
        case2.always("count == 1 iff T1 > 0", "x == x_e", "y == y_e"),
        case2.anywhere.jacobian(
            ("r - 2*r*x/K - q*y", "-q*(x - sigma)"), ("p*y", "p*x - p*sigma - c")
        ),
        case2.point(0, 0).jacobian(("r", "q*sigma"), (0, "-p*sigma - c")),
        case2.point("K", 0).jacobian(("-r", "-q*(K - sigma)"), (0, "T1")),
        case2.point("x_e", "y_e").jacobian(
            ("-r*(-p**2*sigma**2 + c**2 + K*p**2*sigma)/(K*p*c)", "-q*c/p"),
            ("r*(c + p*sigma)*T1/(K*c*q)", 0),
        ),
        place="Section 3.2",
    ),
    Claim(
        "case-2-theorem-A-B",
        "The origin is a saddle, and the sign of T1 classifies (K, 0).",
        case2.point(0, 0).always("saddle"),
        _prey_alone(case2, "T1"),
        place="Section 3.2, A and B",
        note="What the paper calls an attracting non-hyperbolic saddle is a saddle-node.",
    ),
    Claim(
        "case-2-trace-det",
        "Two formulas are given for the trace at the third equilibrium.",
        case2.point("x_e", "y_e").always(
            "trace == r*(c + p*sigma)*T1/(K*p)",
            "trace == -r*(-p**2*sigma**2 + c**2 + K*p**2*sigma)/(K*p*c)",
        ),
        place="Section 3.2, proof of C",
        note="In the second, the extracted text has n where p is meant.",
    ).corrected(
        "The first is the determinant.",
        case2.point("x_e", "y_e").always(
            "det == r*(c + p*sigma)*T1/(K*p)",
            "trace == -r*(-p**2*sigma**2 + c**2 + K*p**2*sigma)/(K*p*c)",
        ),
        label="misprint",
    ),
    Claim(
        "case-2-theorem-C1",
        "The equilibrium is still called positive when T1 < 0 makes it a saddle.",
        place="Section 3.2, C1",
    ).corrected(
        "It is then a saddle outside the quadrant.",
        case2.point("x_e", "y_e").always("saddle iff T1 < 0", "y < 0 iff T1 < 0"),
        label="wording",
    ),
    Claim(
        "case-2-theorem-C2-C3",
        "It is not hyperbolic when T1 = 0, and it attracts when T1 > 0.",
        case2.point("x_e", "y_e").always("not hyperbolic iff T1 == 0", "sink iff T1 > 0"),
        place="Section 3.2, C2 and C3",
    ),
    Claim(
        "case-2-global",
        "Whichever of it and (K, 0) attracts is globally stable.",
        _attracts(case2, "T1 > 0"),
        case2.point("K", 0).given("T1 < 0").always("globally stable"),
        place="Section 3.2",
        note=GAP,
    ),
    Claim(
        "remark-3.2",
        "There is no cycle. In the Lotka–Volterra model this refuge makes the centre attract.",
        case2.always("no cycles"),
        about(Model({"x": "r*x - q*(x - sigma)*y", "y": "(p*(x - sigma) - c)*y"})).always(
            "count == 1", "sink", "trace == -r*p*sigma/c"
        ),
        place="Remark 3.2",
    ),
    Claim(
        "case-3-isocline",
        "At a positive equilibrium y is rc/(qp) times x(1 - x/K).",
        case3.always(
            "y == r*c/(q*p)*(1 - x/K)*x", trying={**UNIT, "K": 6, "c": 2, "epsilon": "4/3"}
        ),
        place="Section 3.3",
        note="Nothing later depends on it.",
    ).corrected(
        "The factor is rp/(qc).", case3.always("y == r*p/(q*c)*(1 - x/K)*x"), label="misprint"
    ),
    Claim(
        "case-3-equilibrium",
        "The quadratic P has one positive root, which gives the equilibrium (x2, y2).",
        case3.anywhere.always(
            "equilibrium iff P == 0 and y == (p*x - c)/(p*epsilon)",
            "discriminant(P, x) == Delta",
        ),
        case3.anywhere.given("P == 0").always("x == x2"),
        case3.point("x2", "y2").always("P == 0", "y == (p*x - c)/(p*epsilon)"),
        place="Section 3.3",
    ),
    Claim(
        "case-3-jacobian",
        "The Jacobian matrix; and its value, determinant and trace at the positive equilibrium.",
        case3.anywhere.jacobian(
            ("-(2*r*x - K*r + K*q*y)/K", "-q*(x - 2*epsilon*y)"),
            ("p*y", "p*x - c - 2*p*epsilon*y"),
        ),
        case3.jacobian(
            ("-(p*(2*r*epsilon + K*q)*y + r*(2*c - K*p))/(K*p)", "-q*(c - p*epsilon*y)/p"),
            ("p*y", "-p*epsilon*y"),
        ),
        case3.always("det == y*T2/K", "trace == -T3/(K*p)"),
        place="Section 3.3",
    ),
    Claim(
        "case-3-T2",
        "In the extracted text, the value of T2 has ε under the square root.",
        place="Section 3.3, proof of B",
    ).corrected(
        "It belongs outside, and T2 is positive.",
        case3.point("x2", "y2").always("T2 == K*p*epsilon*sqrt(Delta)", "Delta > 0"),
        label="unreadable",
    ),
    Claim(
        "case-3-theorem-A",
        "The sign of pK - c classifies (K, 0).",
        _prey_alone(case3, "p*K - c"),
        case3.point("K", 0).jacobian(("-r", "-q*K"), (0, "p*K - c")),
        place="Section 3.3, A",
    ),
    Claim(
        "case-3-theorem-B-existence",
        "The positive equilibrium exists if and only if cq > prε.",
        case3.always(
            "count == 1 iff c*q - p*r*epsilon > 0",
            trying={**UNIT, "K": 4, "c": 1, "epsilon": "8/3"},
        ),
        place="Section 3.3, B",
    ).corrected(
        "It exists if and only if pK > c. The printed condition is not sufficient either.",
        case3.always("count == 1 iff p*K > c"),
        case3.sometimes("count == 0", "c*q - p*r*epsilon > 0"),
        label="error",
    ),
    Claim(
        "case-3-theorem-B1",
        "It attracts if and only if T3 > 0.",
        case3.always("sink iff T3 > 0"),
        place="Section 3.3, B1",
        note="That condition is always met.",
    ),
    Claim(
        "case-3-theorem-B2-B3",
        "It can be a repeller inside a stable cycle (T3 < 0), or a weak focus (T3 = 0).",
        case3.sometimes("T3 < 0"),
        case3.sometimes("T3 == 0"),
        place="Section 3.3, B2 and B3",
    ).corrected(
        "Neither case occurs: the trace is a sum of negative terms.",
        case3.always("trace == -(r*x/K + q*epsilon*y**2/x + p*epsilon*y)", "T3 > 0"),
        label="error",
    ),
    Claim(
        "case-3-global",
        "The positive equilibrium is globally stable when it attracts.",
        _attracts(case3, "p*K > c"),
        place="Section 3.3, proof of B1",
        note=GAP,
    ),
    Claim(
        "corollary-3.1",
        "With a refuge proportional to the predators, a Hopf bifurcation creates a stable cycle.",
        case3.sometimes("hopf"),
        place="Corollary 3.1",
        note="The proof varies the ordinate of the equilibrium as if it were a parameter.",
    ).corrected(
        "The positive equilibrium always attracts, and a Dulac function excludes every cycle.",
        case3.always("sink"),
        case3.certified(dulac="1/(x*y)"),
        label="error",
    ),
    Claim(
        "remark-3.3",
        "That refuge allows a stable cycle, and so can destabilise the interaction.",
        case3.sometimes("cycle"),
        place="Remark 3.3 and conclusion 3",
    ).corrected(
        "It has no periodic orbit, and its positive equilibrium is globally stable.",
        case3.always("no cycles"),
        _attracts(case3, "p*K > c"),
        label="error",
    ),
    Claim(
        "case-4-cubic",
        "The positive equilibria lie on a parabola, over roots of the cubic P.",
        case4.anywhere.always("equilibrium iff P == 0 and y == r*p/(q*c)*(1 - x/K)*x"),
        place="Section 3.4",
    ),
    Claim(
        "case-4-three-equilibria",
        "There can be up to three positive equilibria.",
        case4.always("count <= 3"),
        case4.sometimes("count == 3", trying=THREE),
        place="Section 3.4",
    ),
    Claim(
        "case-4-domain",
        "In the extracted text, some prey are exposed when y < 1/5.",
        place="Section 3.4",
    ).corrected(
        "The bound is 1/δ.",
        case4.anywhere.always("1 - delta*y > 0 iff y < 1/delta"),
        label="unreadable",
    ),
    Claim(
        "case-4-jacobian",
        "The Jacobian matrix, and its value at (K, 0).",
        case4.anywhere.jacobian(
            ("(K*q*delta*y**2 - K*q*y + K*r - 2*r*x)/K", "q*x*(2*delta*y - 1)"),
            ("-p*(delta*y - 1)*y", "p*x - c - 2*p*delta*x*y"),
        ),
        case4.point("K", 0).jacobian(("-r", "-q*K"), (0, "p*K - c")),
        place="Section 3.4",
    ),
    Claim(
        "case-4-theorem-1-2",
        "The point (K, 0) is a saddle when pK > c, and a saddle-node when pK = c.",
        case4.point("K", 0).always("saddle iff p*K > c", "saddle-node iff p*K == c"),
        place="Section 3.4, 1 and 2",
    ),
    Claim(
        "case-4-theorem-3",
        "It is a hyperbolic attractor if and only if pK < 0.",
        case4.point("K", 0).always("sink iff p*K < 0", trying={**UNIT, "K": 1, "c": 2, "delta": 1}),
        place="Section 3.4, 3",
    ).corrected(
        "The condition is pK < c.",
        case4.point("K", 0).always("sink iff p*K < c", "det == -r*(p*K - c)"),
        label="misprint",
    ),
    Claim(
        "remark-3.4-jacobian",
        "Two forms of the Jacobian matrix at a positive equilibrium.",
        case4.jacobian(("-r*x/K", "q*x*(2*delta*y - 1)"), ("p*r/q", "-p*delta*x*y"), trying=THREE),
        case4.jacobian(
            ("-r*x/K", "q*x*(2*(p*x - c)/x - 1)"), ("p*r/q", "-p*(p*x - c)/p"), trying=THREE
        ),
        place="Remark 3.4",
    ).corrected(
        "The lower left entry has a factor 1 - x/K, and δy is (px - c)/(px).",
        case4.jacobian(("-r*x/K", "q*(p*x - 2*c)/p"), ("p*r*(1 - x/K)/q", "c - p*x")),
        label="error",
    ),
    Claim(
        "remark-3.4-determinant",
        "Two forms of the determinant there.",
        case4.always(
            "det == p*r*x*(K - 2*delta*K*y + delta*x*y)/K",
            "det == r*(p*x**2 + (K*p - 2*K*p**2 - c)*x + 2*K*c*p)/K",
            trying=THREE,
        ),
        place="Remark 3.4",
        note="They follow from the printed matrices, and can make an attractor seem a saddle.",
    ).corrected(
        "The determinant has the sign of the slope of P.",
        case4.always("det == r*(2*p*x**2 - (K*p + 3*c)*x + 2*K*c)/K", "det == y*diff(P, x)/(K*p)"),
        label="error",
    ),
    Claim(
        "conclusion-4",
        "Case IV has one stable state or two: of three equilibria, the outer two attract.",
        case4.always("no cycles", "sink iff diff(P, x) > 0", "saddle iff diff(P, x) < 0"),
        case4.sometimes("count == 1"),
        case4.sometimes("count == 3", trying=THREE),
        place="Conclusion 4",
    ),
    Claim(
        "case-5-rescaling",
        "Scaling turns the model with a saturating refuge into (3.5), with three parameters.",
        saturating.becomes(SYSTEM_5, states=SCALES, time="(u + A)/r"),
        place="Equation (3.5)",
        note="So (3.5) is the case K = β. The claims that follow are about (3.5).",
    ).corrected(
        "A fourth parameter, k = K/β, remains in the logistic factor.",
        saturating.let(k="K/beta").becomes(
            {**SYSTEM_5, "u": "u*((1 - u/k)*(u + A) - (u + A - 1)*v)"},
            states=SCALES,
            time="(u + A)/r",
        ),
        label="error",
    ),
    Claim(
        "case-5-time-change",
        "The new time runs at the rate τ/(u + A).",
        saturating.let("tau")
        .given("K == beta")
        .becomes(SYSTEM_5, states=SCALES, time="(u + A)/tau"),
        place="Before equation (3.5)",
        note="The extraction may have read r as τ.",
    ).corrected(
        "The rate is r/(u + A), and the change holds between the differentials.",
        saturating.given("K == beta").becomes(SYSTEM_5, states=SCALES, time="(u + A)/r"),
        label="misprint",
    ),
    Claim(
        "case-5-equilibrium",
        "A quadratic has the one positive root u2, which gives the equilibrium (u2, v2).",
        case5.always("u**2 + (A - C - 1)*u - A*C == 0", "u == u2", "v == v2"),
        case5.always("Delta5 == (A + C)**2 - 2*A + 2*C + 1", "u2 > 0"),
        case5.point("u2", "v2").always("equilibrium"),
        place="Section 3.5",
        note="The point is positive only when C < A/(A + 1).",
    ),
    Claim(
        "case-5-jacobian",
        "The Jacobian matrix; and its value and positive determinant at the positive equilibrium.",
        case5.anywhere.jacobian(
            ("(1 - 2*u - A)*v + A + 2*u - 2*A*u - 3*u**2", "-u*(u + A - 1)"),
            ("B*v*(A - C + 2*u - 1)", "B*(u**2 + (A - C - 1)*u - A*C)"),
        ),
        case5.always(
            "J21 == B*v*sqrt(Delta5)",
            "J22 == 0",
            "det == B*u*(u + A - 1)*v*sqrt(Delta5)",
            "det > 0",
        ),
        place="Section 3.5",
    ),
    Claim(
        "case-5-boundary-jacobian",
        "The Jacobian matrix at (1, 0), and its determinant.",
        case5.point(1, 0).jacobian(("-(A + 1)", "A"), (0, "B*T5")),
        case5.point(1, 0).always("det == -B*(A + 1)*(A - C - A)"),
        place="Section 3.5, proof of a",
    ).corrected(
        "The upper right entry is -A, and the last factor of the determinant is A - C - AC.",
        case5.point(1, 0).jacobian(("-(A + 1)", "-A"), (0, "B*T5")),
        case5.point(1, 0).always("det == -B*(A + 1)*T5"),
        label="misprint",
    ),
    Claim(
        "case-5-theorem-a",
        "The sign of A/(A + 1) - C classifies (1, 0).",
        _prey_alone(case5, "A/(A + 1) - C", prey="1"),
        place="Section 3.5, a",
    ),
    Claim(
        "case-5-theorem-b1",
        "The point (u2, v2) attracts if and only if C > A/(A + 1).",
        case5.point("u2", "v2").always(
            "sink iff C > A/(A + 1)", trying={"A": 1, "B": 1, "C": "1/6"}
        ),
        place="Section 3.5, b1",
        note="The paper's own proof gives the correction.",
    ).corrected(
        "It is positive if and only if C < A/(A + 1), and it then attracts.",
        case5.always("count == 1 iff C < A/(A + 1)", "sink"),
        label="error",
    ),
    Claim(
        "case-5-theorem-b2",
        "It is a repeller inside a stable cycle if and only if C < A/(A + 1).",
        case5.point("u2", "v2").always(
            "source iff C < A/(A + 1)", trying={"A": 1, "B": 1, "C": "1/6"}
        ),
        place="Section 3.5, b2",
    ).corrected(
        "It never repels, and there is no periodic orbit.",
        case5.always("trace < 0"),
        case5.certified(dulac="1/(u*v*(u + A))"),
        label="error",
    ),
    Claim(
        "case-5-theorem-b3",
        "It is a weak focus if and only if C = A/(A + 1).",
        case5.point("u2", "v2").always(
            "hopf iff C == A/(A + 1)", trying={"A": 1, "B": 1, "C": "1/2"}
        ),
        place="Section 3.5, b3",
    ).corrected(
        "It is then the saddle-node (1, 0).",
        case5.given("C == A/(A + 1)").always("u2 == 1", "v2 == 0"),
        case5.point(1, 0).given("C == A/(A + 1)").always("saddle-node"),
        label="error",
    ),
    Claim(
        "case-5-trace",
        "The trace at the positive equilibrium reduces to a linear form in u2, and is negative.",
        case5.always("C*trace == (A**2 - A - C**2)*u - A*C*(A + C)", "trace < 0"),
        case5.always(
            "Delta5 - (2*A*C*(A + C)/(A**2 - A - C**2) + A - C - 1)**2"
            " == -4*A*C**2*((A + 1)*C**2 + 2*A**2*C + A*(A**2 - A + 1))/(A**2 - A - C**2)**2",
            "(A + 1)*C**2 + 2*A**2*C + A*(A**2 - A + 1) > 0",
        ),
        place="Section 3.5, proof of b",
    ),
    Claim(
        "remark-3.5",
        "With a saturating refuge, the positive equilibrium is globally stable.",
        _attracts(saturating, "p*K*(1 - beta/(K + alpha)) > c"),
        place="Remark 3.5 and conclusion 5",
        note=f"{GAP} The result holds for every K.",
    ),
    Claim(
        "conclusion-1-other-models",
        "In other models too, such as with a Holling II response, a proportional refuge only "
        "moves the equilibria: one that repels with no refuge still repels.",
        holling.given("p > c", "K > (p + c)/(p - c)").always(
            "source", trying={"K": 4, "p": 2, "c": 1, "beta": "1/2"}
        ),
        place="Conclusion 1",
    ).corrected(
        "The refuge acts as a smaller K. It adds no portrait, but can change which one occurs.",
        holling.let(k="(1 - beta)*K").becomes(
            {"u": "u*(1 - u/k) - u*v/(1 + u)", "v": "(p*u/(1 + u) - c)*v"},
            states={"x": "u/(1 - beta)", "y": "v/(1 - beta)"},
        ),
        holling.always("source iff (1 - beta)*K > (p + c)/(p - c)"),
        label="error",
    ),
    Claim(
        "conclusion-2",
        "With a constant refuge a positive equilibrium attracts, as with none.",
        case2.always("sink"),
        place="Conclusion 2",
    ),
    Claim(
        "conclusion-general",
        "The use of a refuge does not imply stability.",
        case6.sometimes("source", trying={**UNIT, "alpha": 1, "beta": 1, "c": "3/10", "K": 2}),
        case4.sometimes("saddle", trying=THREE),
        place="Section 4",
        note="The evidence is the sigmoid refuge and case IV, rather than case III.",
    ),
]

PAPER = Paper(
    "gonzalez2024",
    CLAIMS,
    citation=citations.GONZALEZ_2024,
    note="Cases I to V are the catalogue's refuge-1 to refuge-5. " + READING,
)
