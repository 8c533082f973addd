"""Tintinago Ruiz (2015): the sigmoid response again, with B for s/r."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.papers import sigmoid
from predprey.papers.claim import Claim
from predprey.papers.paper import READING, Paper
from predprey.papers.statements.subject import Subject, about


def _notation(subject: Subject) -> Subject:
    """The subject, with the paper's names for its formulas."""
    return subject.let(
        P=sigmoid.CUBIC,
        Delta="(1 - Q - H)**2 - 4*(C*Q + A - (1 - Q - H))",
        Delta_1="(1 - Q - H)**2 - 4*(C*Q + A - H*(1 - Q - H))",
        k="-C*H**3 + (A + 2*C)*H**2 - (A + C)*H + A + A*C",
        d="H**4 + 2*C*H**3 - (A + C)*H**2 + 2*A*H + A*C",
        n="4*C*H**5 + (5*C**2 - 8*C - 4*A)*H**4 + (4*A + 4*C - 6*A*C - 10*C**2)*H**3"
        " + (A**2 + 4*A*C - 4*A + 5*C**2)*H**2 + (-2*A**2 - 4*A*C**2 - 6*A*C)*H + A**2",
        B_H="(H**2 - 2*H**3 - A)/(H**2 + A)",
    )


original = about(models.leslie_gower_holling3()).let(A="a**2/K**2", B="s/r", C="c/(n*K)", Q="q*n/r")
system = about(Model(sigmoid.quintic("B")))
# At a positive equilibrium (H, H + C); and for any u, once H is a root of the cubic.
inside = _notation(system.let(H="u"))
divided = _notation(system.let("H")).anywhere.given("subs(P, u, H) == 0")
THREE_ROOTS = {"A": "1/125", "C": "11/25", "Q": "3/10"}  # they are 1/10, 1/5 and 2/5

CLAIMS = [
    Claim(
        "response",
        "The functional response of system (1) is qx/(x² + a²).",
        original.anywhere.always("x' == r*x*(1 - x/K) - q*x/(x**2 + a**2)*y"),
        place="Introduction and Model",
    ).corrected(
        "It is the sigmoid qx²/(x² + a²).",
        original.anywhere.always("x' == r*x*(1 - x/K) - q*x**2/(x**2 + a**2)*y"),
        label="misprint",
    ),
    Claim(
        "lemma-0",
        "Scaling turns (1) into the quintic (2).",
        original.becomes(
            sigmoid.quintic("B"), states={"x": "K*u", "y": "n*K*v"}, time="(u + C)*(u**2 + A)/r"
        ),
        place="The unnumbered lemma",
    ),
    Claim(
        "lemma-1-list",
        "The equilibria are (0, 0) and (1, 0) on the axes, and (H, H) inside.",
        system.boundary_equilibria((0, 0), (1, 0)),
        inside.always("v == H"),
        place="First Lemma 1",
    ).corrected(
        "There is also (0, C), and the positive one is (H, H + C).",
        system.boundary_equilibria((0, 0), (1, 0), (0, "C")),
        inside.always("v == H + C"),
        label="misprint",
    ),
    Claim(
        "lemma-1a",
        "There is exactly one positive equilibrium if and only if Q is at least 1.",
        system.always("count == 1 iff Q >= 1", trying=sigmoid.ONE_ROOT),
        place="First Lemma 1, a1",
    ).corrected(
        "That bound is sufficient, but not necessary.",
        system.always("Q >= 1 implies count == 1"),
        label="error",
    ),
    Claim(
        "lemma-1-bi",
        "The cubic has three distinct positive roots if and only if Q < 1.",
        system.always("count == 3 iff Q < 1", trying=sigmoid.ONE_ROOT),
        place="Proof of the first Lemma 1, bi",
        note="The list opens with 'may have', which is the correction's sense.",
    ).corrected(
        "Its discriminant must also be positive.",
        inside.always("count == 3 iff Q < 1 and discriminant(P, u) > 0"),
        label="omission",
    ),
    Claim(
        "lemma-1-aii",
        "The coefficients of P(-u) keep one sign exactly when Q is at most 1. Then P has no "
        "negative root.",
        inside.always("subs(diff(diff(subs(P, u, -u), u), u), u, 0) <= 0 iff Q <= 1"),
        sigmoid.reflected.always("Q <= 1 implies count == 0"),
        place="Proof of the first Lemma 1, a.ii",
    ),
    Claim(
        "lemma-1-bii",
        "The cubic has two negative roots if and only if Q > 1.",
        sigmoid.reflected.always("count == 2 iff Q > 1", trying=sigmoid.NO_NEGATIVE_ROOT),
        place="Proof of the first Lemma 1, b.ii",
    ).corrected(
        "It has at most two, and none unless Q > 1.",
        sigmoid.reflected.always("count <= 2", "count > 0 implies Q > 1"),
        label="error",
    ),
    Claim(
        "eq-3",
        "The positive equilibria are the points (u, u + C) at the positive roots of the cubic P.",
        inside.anywhere.always("equilibrium iff P == 0 and v == u + C"),
        place="Equation (3)",
    ),
    Claim(
        "division",
        "The remainder and the quotient of P by u - H. A root H fixes Q, and is less than 1.",
        _notation(system.let("H")).anywhere.always(
            "remainder(P, u - H, u) == H**3 + (Q - 1)*H**2 + (A + C*Q)*H - A"
        ),
        divided.always(
            "P == (u - H)*(u**2 + (H + Q - 1)*u + H*(H + Q - 1) + C*Q + A)",
            f"Q == {sigmoid.Q_OF_H}",
            "H < 1",
        ),
        place="Proof of the first Lemma 1",
    ),
    Claim(
        "P1-constant",
        "The constant term of the quotient is CQ + A - (1 - Q - H).",
        divided.always(
            "P == (u - H)*(u**2 - (1 - Q - H)*u + C*Q + A - (1 - Q - H))",
            trying={**THREE_ROOTS, "H": "1/10"},
        ),
        place="Proof of the first Lemma 1",
        note="The next four claims inherit this slip.",
    ).corrected(
        "The bracket has a factor H, and the term equals A/H.",
        divided.always(
            "P == (u - H)*(u**2 - (1 - Q - H)*u + C*Q + A - H*(1 - Q - H))",
            "C*Q + A - H*(1 - Q - H) == A/H",
        ),
        label="misprint",
    ),
    Claim(
        "delta",
        "The quotient has two positive roots exactly when its printed coefficients alternate in "
        "sign and their discriminant is positive.",
        inside.given("d != 0").always(
            "count == 3 iff 1 - Q - H > 0 and C*Q + A - (1 - Q - H) > 0 and Delta > 0",
            trying=THREE_ROOTS,
        ),
        place="Proof of the first Lemma 1",
    ).corrected(
        "That is so with the corrected constant term.",
        inside.given("d != 0").always("count == 3 iff 1 - Q - H > 0 and Delta_1 > 0"),
        label="error",
    ),
    Claim(
        "double-root",
        "The other two roots coincide exactly when A = (1 - Q - H)²/4 + (1 - Q - H) - CQ.",
        inside.given("Q < 1", "d != 0").always(
            "count == 2 iff A == (1 - Q - H)**2/4 + (1 - Q - H) - C*Q",
            trying={"A": "3/1000", "C": "67/500", "Q": "1/2"},
        ),
        place="Proof of the first Lemma 1",
    ).corrected(
        "The second bracket has a factor H.",
        inside.given("Q < 1", "d != 0").always(
            "count == 2 iff A == (1 - Q - H)**2/4 + H*(1 - Q - H) - C*Q"
        ),
        label="error",
    ),
    Claim(
        "P1-in-H",
        "The quotient with Q eliminated; for its roots to be positive, A must exceed CH.",
        inside.given("count == 3").always("A - C*H > 0", trying=THREE_ROOTS),
        divided.always("P == (u - H)*(u**2 - (1 - H)*(A - C*H)/(H*(C + H))*u + k/(H*(C + H)))"),
        place="Remarks after the first Lemma 1",
    ).corrected(
        "The middle term has the other sign, the constant is A/H, and CH must exceed A.",
        inside.given("count == 3").always("C*H - A > 0"),
        divided.always("P == (u - H)*(u**2 - (1 - H)*(C*H - A)/(H*(C + H))*u + A/H)"),
        label="error",
    ),
    Claim(
        "n-polynomial",
        "The quintic n is the numerator of the quotient's discriminant.",
        inside.always("Delta_1 == n/(H*(C + H))**2", trying=THREE_ROOTS),
        place="Remarks after the first Lemma 1",
    ).corrected(
        "It is the numerator of the misprinted one. The true numerator is a quartic.",
        inside.always(
            "Delta == n/(H*(C + H))**2",
            "Delta_1 == (C**2*H**4 - 2*(2*A + C**2 + A*C)*H**3 + (A**2 - 4*A*C + C**2)*H**2"
            " - 2*A*(C + A + 2*C**2)*H + A**2)/(H*(C + H))**2",
        ),
        label="error",
    ),
    Claim(
        "lemma-2",
        "No orbit leaves the closed quadrant, nor its part where u is at most 1.",
        system.certified(region="u >= 0 and v >= 0"),
        system.certified(region="0 <= u <= 1 and v >= 0"),
        place="First Lemma 2",
    ),
    Claim(
        "lemma-3",
        "The solutions are bounded. The chart at infinity and its blow-up are as printed.",
        system.always("bounded"),
        *sigmoid.charts(system, "B"),
        place="First Lemma 3",
    ),
    Claim(
        "lemma-3-saddle",
        "The end of the v-axis is a saddle of the compactified field.",
        system.point(0, "oo").always("saddle", trying={"A": 1, "B": 3, "C": 1, "Q": 1}),
        place="Proof of the first Lemma 3",
    ).corrected(
        "It is one exactly when B is at most 2Q.",
        system.point(0, "oo").always("saddle iff B <= 2*Q"),
        label="omission",
    ),
    Claim(
        "lemma-3-remark",
        "As the prey vanish, so do the predators.",
        system.let("w").point(0, "w").always("v' < 0"),
        place="Proof of the first Lemma 3",
        note="It is so in Leslie's own model, which has no alternative food.",
    ).corrected(
        "With no prey the predators tend to C.",
        system.let("w").point(0, "w").always("v' > 0 iff w < C", "v' < 0 iff w > C"),
        label="error",
    ),
    Claim(
        "jacobian",
        "The Jacobian matrix; and its value, determinant and trace at (H, H + C).",
        system.anywhere.jacobian(
            (
                "-5*u**4 + (4 - 4*C)*u**3 + (3*C - 3*A - 3*Q*v)*u**2"
                " + (2*A - 2*A*C - 2*C*Q*v)*u + A*C",
                "-Q*u**2*(C + u)",
            ),
            ("B*v*(A + 2*C*u - 2*u*v + 3*u**2)", "B*(C + u - 2*v)*(A + u**2)"),
        ),
        inside.jacobian(
            ("-2*H**4 + (1 - 2*C)*H**3 + C*H**2 - A*H - A*C", "-H*(1 - H)*(A + H**2)"),
            ("B*(A + H**2)*(C + H)", "-B*(A + H**2)*(C + H)"),
        ),
        inside.always(
            "det == B*A**2*C**2 - B*A**2*C*H**2 + 3*B*A**2*C*H - B*A**2*H**3 + 2*B*A**2*H**2"
            " + 2*B*A*C**2*H**3 + 2*B*A*C*H**4 + 2*B*A*C*H**3 + 2*B*A*H**4 + 2*B*C**2*H**5"
            " - B*C**2*H**4 + 3*B*C*H**6 - B*C*H**5 + B*H**7",
            "det == B*(C + H)*(A + H**2)*d",
            "trace == (C + H)*(-A - B*H**2 - A*B + H**2 - 2*H**3)",
        ),
        place="The nature of the equilibria",
    ),
    Claim(
        "axes-1",
        "The point (1, 0) is a saddle.",
        system.point(1, 0).always("saddle", "det == -B*(C + 1)**2*(A + 1)**2"),
        place="Second Lemma 1",
    ),
    Claim(
        "axes-2",
        "The origin repels.",
        system.point(0, 0).always("source", "det == A**2*B*C**2", "trace == A*C*(B + 1)"),
        place="Second Lemma 2",
    ),
    Claim(
        "axes-3",
        "The point (0, C) is a saddle.",
        system.point(0, "C").always("saddle", "det == -A**2*B*C**2"),
        place="Second Lemma 3",
    ),
    Claim(
        "Q-of-H",
        "At a positive equilibrium Q is (1 - H)(A - H²)/(H(H - C)).",
        inside.always("Q == (1 - H)*(A - H**2)/(H*(H - C))", trying=THREE_ROOTS),
        inside.always("Q == (1 - H)*(A - H**2)/(H**2 + C*H)"),
        place="A unique positive equilibrium",
        note="The computation that follows uses the right value.",
    ).corrected(
        "The last two minus signs are plus signs.",
        inside.always(f"Q == {sigmoid.Q_OF_H}"),
        label="misprint",
    ),
    Claim(
        "d-positive",
        "The factor d of the determinant is positive when Q is at least 1.",
        inside.always(
            "1 - Q == (-A + (A + C)*H + H**3)/(H*(C + H))",
            "d == (-H**3 - (A + C)*H + A)*H + 2*H**4 + A*C + 2*C*H**3 + A*H",
            "Q >= 1 implies d > 0",
        ),
        place="A unique positive equilibrium",
    ),
    Claim(
        "trace-sign",
        "The trace can change sign with B exactly when A > H²(1 - 2H).",
        inside.always("subs(trace, B, 0) > 0 iff A > H**2*(1 - 2*H)", trying=sigmoid.ONE_ROOT),
        place="A unique positive equilibrium",
    ).corrected(
        "The inequality is the other way round.",
        inside.always("subs(trace, B, 0) > 0 iff A < H**2*(1 - 2*H)", "diff(trace, B) < 0"),
        label="misprint",
    ),
    Claim(
        "hopf",
        "The Hopf value of B is (H² - 2H³ - A)/(H² + A).",
        inside.given("Q >= 1").always("hopf iff B == B_H"),
        inside.given("Q >= 1").sometimes("hopf"),
        place="A unique positive equilibrium",
    ),
    Claim(
        "conclusion",
        "The conclusion speaks of a weak Allee effect and of several responses.",
        place="Conclusion",
        note="The model has one response and no Allee effect.",
    ).corrected(
        "Its mathematics stands: a periodic orbit surrounds a unique equilibrium that repels.",
        system.given("count == 1").always("source implies encircled"),
        label="wording",
    ),
]

PAPER = Paper(
    "tintinago2015",
    CLAIMS,
    citation="P. C. Tintinago Ruiz, Dinámica de modelo depredador–presa del tipo Leslie, IngEam "
    "2(2) (2015), 161–173",
    note="The paper numbers two series of lemmas from 1 to 3. " + READING,
)
