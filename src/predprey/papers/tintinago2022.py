"""Tintinago-Ruiz, González-Olivares and Rojas-Palma (2022): a sigmoid response."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.models import citations
from predprey.papers import sigmoid
from predprey.papers.claim import Claim
from predprey.papers.paper import READING, Paper
from predprey.papers.statements.subject import Subject, about


def _notation(subject: Subject) -> Subject:
    """The subject, with the paper's names for its formulas."""
    return subject.let(
        p=sigmoid.CUBIC,
        a1="(1 - H)*(C*H - A)/(H*(C + H))",
        Delta="a1**2 - 4*A/H",
        G="(1 - u)*(u**2 + A) - Q*u*v",
        T1="3*H**2 - 2*(1 - Q)*H + A + C*Q",
        T="H**4 + 2*C*H**3 - (A + C)*H**2 + 2*A*H + A*C",
        W1="-H*(3*H**2 + (Q - 2)*H + A + C*Q) - S*(A + H**2)",
        W="-A + H**2 - 2*H**3 - S*(H**2 + A)",
        P="trace**2 - 4*det",
        S_1="-H*(3*H**2 + (Q - 2)*H + A + C*Q)/(A + H**2)",
        S_H="(H**2*(1 - 2*H) - A)/(A + H**2)",
    )


original = about(models.leslie_gower_holling3()).let(
    A="a**2/K**2", C="c/(n*K)", Q="q*n/r", S="s/r", h="q*x**2/(x**2 + a**2)"
)
SCALES, TIME = {"x": "K*u", "y": "n*K*v"}, "(u**2 + A)*(u + C)/r"
system = about(Model(sigmoid.quintic("S")))
# At a positive equilibrium (H, H + C); and for any u, once H is a root of the cubic.
inside = _notation(system.let(H="u"))
divided = _notation(system.let("H")).anywhere.given("subs(p, u, H) == 0")
SIMPLE_AND_DOUBLE = {"A": "3/1000", "C": "67/500", "Q": "1/2"}
TRIPLE = {"A": "1/64", "C": "11/16", "Q": "1/4"}
NO_LOOP = system.point(0, "C").always("not reached")


def _classification(threshold: str) -> list[str]:
    """The kinds of an equilibrium whose trace vanishes where S is the threshold."""
    return [
        "sink iff trace < 0",
        "source iff trace > 0",
        f"P != 0 implies (stable node iff P > 0 and S > {threshold})",
        f"stable focus iff P < 0 and S > {threshold}",
        f"unstable focus iff P < 0 and S < {threshold}",
        f"P != 0 implies (unstable node iff P > 0 and S < {threshold})",
        f"hopf iff S == {threshold}",
        "unstable focus implies encircled",
    ]


CLAIMS = [
    Claim(
        "fig-1.1",
        "The response saturates at q, and takes more prey to reach q/2 the larger a is.",
        original.anywhere.always("limit(h, x, oo) == q", "h == q/2 iff x == a"),
        place="Figure 1.1",
    ),
    Claim(
        "lemma-2.1",
        "Scaling turns (2.1) into the quintic (2.2), in which the new parameter A is squared.",
        original.becomes(
            {
                "u": "u*(u + C)*((1 - u)*(u**2 + A**2) - Q*u*v)",
                "v": "S*v*(u + C - v)*(u**2 + A**2)",
            },
            states=SCALES,
            time=TIME,
        ),
        place="Lemma 2.1",
        note="The authors remark that A may be written for its square, and go on to use both.",
    ).corrected(
        "With A defined as in the proof, it is not squared.",
        original.becomes(sigmoid.quintic("S"), states=SCALES, time=TIME),
        label="misprint",
    ),
    Claim(
        "remark-2.1",
        "The change of states and time has a positive Jacobian determinant.",
        original.let("u", "v", "tau", T=f"{TIME}*tau", D="K**2*n*(u**2 + A)*(u + C)/r").always(
            "diff(K*u, u)*diff(K*n*v, v)*diff(T, tau) == D", "D > 0"
        ),
        place="Remark 2.1",
    ),
    Claim(
        "equilibria-2.1",
        "The equilibria on the axes are (0, 0) and (1, 0).",
        system.boundary_equilibria((0, 0), (1, 0)),
        place="Section 2.1",
        note="Lemma 3.3 does treat the third point.",
    ).corrected(
        "There is also (0, C).",
        system.boundary_equilibria((0, 0), (1, 0), (0, "C")),
        label="misprint",
    ),
    Claim(
        "eq-2.3",
        "The positive equilibria are the points (u, u + C) at the positive roots of the cubic p.",
        inside.anywhere.always("equilibrium iff p == 0 and v == u + C"),
        place="Equation (2.3)",
    ),
    Claim(
        "eq-2.4",
        "Dividing p by u - H leaves a quadratic. A root H fixes Q, and is less than 1.",
        divided.always(
            "p == (u - H)*(u**2 - (1 - Q - H)*u + C*Q + A - H*(1 - Q - H))",
            f"Q == {sigmoid.Q_OF_H}",
            "H < 1",
        ),
        place="Equation (2.4)",
    ),
    Claim(
        "eq-2.5",
        "With Q eliminated, the quadratic has the coefficients -a1 and A/H.",
        divided.always("a1 == 1 - Q - H", "p == (u - H)*(u**2 - a1*u + A/H)"),
        place="Equation (2.5)",
    ),
    Claim(
        "delta-expanded",
        "The discriminant of the quadratic expands as printed, and gives the other two roots.",
        divided.always(
            "Delta == (C**2*H**4 - 2*(2*A + C**2 + A*C)*H**3 + (A**2 - 4*A*C + C**2)*H**2"
            " - 2*A*(C + A + 2*C**2)*H + A**2)/(H**2*(C + H)**2)",
            "p == (u - H)*((u - a1/2)**2 - Delta/4)",
        ),
        place="Proof of Lemma 2.2",
    ),
    Claim(
        "lemma-2.2a",
        "There is exactly one positive equilibrium if and only if Q is at least 1.",
        system.always("count == 1 iff Q >= 1", trying=sigmoid.ONE_ROOT),
        place="Lemma 2.2 a",
        note="Part b iii agrees with the correction: the lemma is meant as a list of cases.",
    ).corrected(
        "That bound is sufficient, but not necessary.",
        system.always("Q >= 1 implies count == 1"),
        label="error",
    ),
    Claim(
        "lemma-2.2b-i",
        "There are three positive equilibria exactly when Q < 1 and the discriminant is positive.",
        inside.always("count == 3 iff Q < 1 and Delta > 0", trying=SIMPLE_AND_DOUBLE),
        place="Lemma 2.2 b i",
    ).corrected(
        "H must also be a simple root. The discriminant of p itself needs no such proviso.",
        inside.given("T != 0").always("count == 3 iff Q < 1 and Delta > 0"),
        inside.always("count == 3 iff Q < 1 and discriminant(p, u) > 0"),
        label="omission",
    ),
    Claim(
        "lemma-2.2b-ii",
        "There are two positive equilibria exactly when Q < 1 and the discriminant is zero.",
        inside.always("count == 2 iff Q < 1 and Delta == 0", trying=TRIPLE),
        place="Lemma 2.2 b ii",
    ).corrected(
        "H must also be a simple root.",
        inside.given("T != 0").always("count == 2 iff Q < 1 and Delta == 0"),
        label="omission",
    ),
    Claim(
        "lemma-2.2b-iii",
        "For Q < 1 there is one positive equilibrium if and only if the discriminant is negative.",
        inside.given("Q < 1").always("count == 1 iff Delta < 0", trying=TRIPLE),
        place="Lemma 2.2 b iii",
    ).corrected(
        "A triple root is the one exception.",
        inside.given("Q < 1").always("count == 1 iff Delta < 0 or Delta == 0 and T == 0"),
        label="omission",
    ),
    Claim(
        "lemma-2.2-proof-c",
        "The coefficients of p(-u) keep one sign exactly when Q is at most 1. Then p has no "
        "negative root.",
        inside.always("subs(diff(diff(subs(p, u, -u), u), u), u, 0) <= 0 iff Q <= 1"),
        sigmoid.reflected.always("Q <= 1 implies count == 0"),
        place="Proof of Lemma 2.2, c",
    ),
    Claim(
        "lemma-2.2-proof-d",
        "The cubic has two negative roots if and only if Q > 1.",
        sigmoid.reflected.always("count == 2 iff Q > 1", trying=sigmoid.NO_NEGATIVE_ROOT),
        place="Proof of Lemma 2.2, d",
        note="Nothing later depends on it.",
    ).corrected(
        "It has at most two, and none unless Q > 1.",
        sigmoid.reflected.always("count <= 2", "count > 0 implies Q > 1"),
        label="error",
    ),
    Claim(
        "lemma-2.2-proof-II",
        "If a1 is not positive, the quadratic has no real root.",
        inside.given("a1 <= 0").always(
            "Delta < 0", trying={"A": "1/10", "C": "1/10", "Q": "99/20"}
        ),
        place="Proof of Lemma 2.2, II",
    ).corrected(
        "It has no positive root.",
        divided.given("a1 <= 0").always("u**2 - a1*u + A/H > 0"),
        label="misprint",
    ),
    Claim(
        "jacobian",
        "The Jacobian matrix, and both forms of it, its determinant and its trace at (H, H + C).",
        inside.anywhere.jacobian(
            ("u*G + (u + C)*G + u*(u + C)*(-A - 3*u**2 + 2*u - Q*v)", "-Q*u**2*(C + u)"),
            ("S*v*(2*C*u - 2*u*v + A + 3*u**2)", "S*(A + u**2)*(C + u - 2*v)"),
        ),
        inside.jacobian(
            ("-H*(C + H)*(3*H**2 + (Q - 2)*H + A + C*Q)", "-Q*H**2*(C + H)"),
            ("S*(A + H**2)*(C + H)", "-S*(A + H**2)*(C + H)"),
        ),
        inside.always("det == H*S*(C + H)**2*(A + H**2)*T1", "trace == W1*(C + H)"),
        inside.always("J11 == (-A + H**2 - 2*H**3)*(C + H)", "J12 == H*(H - 1)*(A + H**2)"),
        inside.always("det == S*(C + H)*(A + H**2)*T", "trace == (C + H)*W"),
        place="Sections 2.1 and 3.1.1",
    ),
    Claim(
        "lemma-3.1",
        "No orbit leaves the closed quadrant, nor its part where u is at most 1.",
        system.certified(region="u >= 0 and v >= 0"),
        system.certified(region="0 <= u <= 1 and v >= 0"),
        system.let("w").point(1, "w").always("u' == -Q*w*(1 + C)"),
        place="Lemma 3.1",
        note="The lemma names the quadrant, and its proof is about the strip.",
    ),
    Claim(
        "lemma-3.2",
        "The solutions are uniformly bounded: all end in one bounded set.",
        system.always("bounded"),
        place="Lemma 3.2",
    ),
    Claim(
        "lemma-3.2-charts",
        "The field in the chart X = u/v, Y = 1/v, its blow-up, and the linear part of that.",
        *sigmoid.charts(system, "S"),
        place="Proof of Lemma 3.2",
    ),
    Claim(
        "lemma-3.2-saddle",
        "The end of the v-axis is a saddle of the compactified field.",
        system.point(0, "oo").always("saddle", trying={"A": 1, "C": 1, "Q": 1, "S": 3}),
        place="Proof of Lemma 3.2",
        note="The proof examines one point of the blow-up. For S > 2Q there is a second, and a "
        "parabolic sector of orbits that leave infinity. The lemma itself stands.",
    ).corrected(
        "It is one exactly when S is at most 2Q.",
        system.point(0, "oo").always("saddle iff S <= 2*Q"),
        label="omission",
    ),
    Claim(
        "lemma-3.3.1",
        "The origin is a repelling node.",
        system.point(0, 0).always("unstable node", "det == S*C**2*A**2", "trace == C*A*(1 + S)"),
        place="Lemma 3.3, 1",
    ),
    Claim(
        "lemma-3.3.2",
        "The point (1, 0) is a hyperbolic saddle.",
        system.point(1, 0).always("saddle"),
        system.point(1, 0).jacobian(("-(C + 1)*(A + 1)", "-Q*(C + 1)"), (0, "S*(C + 1)*(A + 1)")),
        place="Lemma 3.3, 2",
    ),
    Claim(
        "lemma-3.3.2-det",
        "The determinant at (1, 0) is -S(C + 1)(A + 1).",
        system.point(1, 0).always("det == -S*(C + 1)*(A + 1)"),
        place="Proof of Lemma 3.3, 2",
    ).corrected(
        "Both brackets are squared. The sign is the same.",
        system.point(1, 0).always("det == -S*(C + 1)**2*(A + 1)**2"),
        label="misprint",
    ),
    Claim(
        "lemma-3.3.3",
        "The point (0, C) is a hyperbolic saddle.",
        system.point(0, "C").always("saddle", "det == -S*C**2*A**2"),
        system.point(0, "C").jacobian(("C*A", 0), ("S*C*A", "-S*C*A")),
        place="Lemma 3.3, 3",
    ),
    Claim(
        "T-positive",
        "In both cases of a unique positive equilibrium, its determinant is positive.",
        inside.given("Q >= 1").always("T1 > 0"),
        inside.given("Q < 1", "Delta < 0").always("T > 0"),
        place="Section 3.1.1",
    ),
    Claim(
        "theorem-3.1",
        "For Q at least 1, a threshold in S and the sign of P classify the positive equilibrium.",
        inside.given("Q >= 1").always(*_classification("S_1")),
        place="Theorem 3.1",
        note="The theorem does not list the case P = 0, which is left out here too.",
    ),
    Claim(
        "theorem-3.2",
        "The same holds for Q < 1 and a negative discriminant. A zero trace needs H < 1/2.",
        inside.given("Q < 1", "Delta < 0").always(
            *_classification("S_H"), "trace == 0 implies A < H**2*(1 - 2*H) and H < 1/2"
        ),
        place="Theorem 3.2",
    ),
    Claim(
        "corollary-3.1",
        "The unique positive equilibrium has a Hopf bifurcation at a value of S given by H and A.",
        inside.given("Delta < 0").always("S_H > 0", "hopf iff S == S_H", trying=sigmoid.ONE_ROOT),
        place="Corollary 3.1",
        note="The first Lyapunov coefficient is not computed in the paper, and takes either sign.",
    ).corrected(
        "That value must be positive, which needs A < H²(1 - 2H). The trace then crosses zero.",
        inside.given("Delta < 0").always(
            "hopf iff S == S_H",
            "S_H > 0 iff A < H**2*(1 - 2*H)",
            "diff((C + H)*W, A) == -(S + 1)*(C + H)",
            "diff(trace, S) < 0",
        ),
        label="omission",
    ),
    Claim(
        "theorem-3.3",
        "For some parameters the saddle (0, C) has a homoclinic loop.",
        system.point(0, "C").sometimes("reached"),
        place="Theorem 3.3",
        note="A loop would be an orbit of the open quadrant that tends to the saddle. But the "
        "stable manifold of the saddle is the invariant v-axis, which no other orbit can join.",
    ).corrected("No orbit with prey tends to (0, C), for any parameters.", NO_LOOP, label="error"),
    Claim(
        "theorem-3.4",
        "Breaking that loop gives a large limit cycle, which is stable if S > 1.",
        system.given("S > 1").sometimes("cycle"),
        place="Theorem 3.4",
    ).corrected(
        "There is no loop, and no periodic orbit at all once S is at least 1. The ratio of the "
        "eigenvalues at (0, C) is S, as printed.",
        system.given("S >= 1").always("no cycles"),
        system.point(0, "C").always("not reached", "-J22/J11 == S"),
        label="error",
    ),
    Claim(
        "theorem-3.5",
        "For some parameters an orbit runs from (1, 0) to (0, C).",
        system.point(0, "C").sometimes("reached"),
        place="Theorem 3.5",
        note="The orbit that leaves (1, 0) lies in the open quadrant.",
    ).corrected("No orbit with prey tends to (0, C), for any parameters.", NO_LOOP, label="error"),
    Claim(
        "section-3.1.2",
        "Of three positive equilibria, H may be taken to be the middle one.",
        inside.given("Q < 1", "Delta > 0").sometimes("(2*H - a1)**2 < Delta"),
        inside.given("Q < 1", "Delta > 0").always("(2*H - a1)**2 < Delta iff saddle"),
        place="Section 3.1.2",
        note="H is then the saddle, so Theorem 3.2 does not apply to it.",
    ),
    Claim(
        "conclusion-extinction",
        "The prey may die out while the predator persists.",
        system.sometimes("not permanent"),
        place="Section 4",
    ).corrected(
        "Both species persist, for all parameters and from every positive start.",
        system.always("permanent"),
        label="error",
    ),
]

PAPER = Paper(
    "tintinago2022",
    CLAIMS,
    citation=citations.TINTINAGO_2022,
    note="After Lemma 2.1, A stands for what the paper prints as its square, as the authors allow. "
    + READING,
)
