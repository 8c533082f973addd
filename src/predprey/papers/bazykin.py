"""espinosa2017, sections 3.7 to 4.1: competition among predators, and Bazykin's models I and II."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.papers import bazykin_polynomials as long
from predprey.papers.claim import Claim
from predprey.papers.growth_laws import SCALES
from predprey.papers.statements import Statement
from predprey.papers.subject import about

TAKENS, DEGENERATE = "bogdanov-takens", "degenerate bogdanov-takens"
SYSTEM_34 = {"u": "u - u*v/(1 + alpha*u)", "v": "-gamma*v + u*v/(1 + alpha*u) - delta*v**2"}
SYSTEM_44 = {"u": "u - u*v - epsilon*u**2", "v": "-gamma*v + u*v**2/(n + v)"}
SYSTEM_55 = {**SYSTEM_34, "u": "u - u*v/(1 + alpha*u) - epsilon*u**2"}

competition = about(models.bazykin_competition()).let(gamma="c/a", alpha="A*a/d")
system35 = about(Model(SYSTEM_34).at(gamma=1)).let(
    R="(alpha - 1)**2 - 4*alpha*delta",
    S="sqrt(R)",
    T41="(alpha*(-S + alpha + 2) + S - 1)/(2*alpha)",
    T42="-(-alpha*(S + alpha + 2) + S + 1)/(2*alpha)",
)
point37 = system35.given("alpha < 1", "R > 0").point(
    "-(2*alpha*delta + S + alpha - 1)/(2*alpha**2*delta)", "-(S + alpha - 1)/(2*alpha*delta)"
)
point38 = system35.given("alpha < 1", "R > 0").point(
    "(-alpha*(2*delta + 1) + S + 1)/(2*alpha**2*delta)", "(S - alpha + 1)/(2*alpha*delta)"
)


def _has_one_stable_cycle(model: Model) -> bool:
    from predprey.numerics.cycles import limit_cycles  # numba loads only for this claim

    return [cycle.stable for cycle in limit_cycles(model)] == [True]


COMPETITION = [
    Claim(
        "eq-34-params",
        "Scaling gives (34), with δ = ea/b.",
        competition.let(delta="e*a/b").becomes(SYSTEM_34, states=SCALES, time="1/a"),
        place="Equation (34)",
        note="The text also has α = c/a for γ = c/a.",
    ).corrected(
        "The parameter is δ = e/b.",
        competition.let(delta="e/b").becomes(SYSTEM_34, states=SCALES, time="1/a"),
        label="misprint",
    ),
    Claim(
        "eq-36",
        "The nullclines of (35).",
        system35.anywhere.always(
            "u' == 0 iff v == 1 + alpha*u",
            "v' == 0 iff v == ((1 - alpha)*u - 1)/(delta*(1 + alpha*u))",
        ),
        place="Equation (36)",
    ),
    Claim(
        "alpha-gt-1",
        "For α > 1 the ratio u/(1 + αu) exceeds 1, and so the predators decline.",
        system35.anywhere.given("alpha > 1").always(
            "u/(1 + alpha*u) > 1", "v' < 0", trying={"alpha": 2, "delta": 1, "u": 1, "v": 1}
        ),
        place="Section 3.7",
    ).corrected(
        "The ratio is less than 1, and the conclusion stands.",
        system35.anywhere.given("alpha > 1").always(
            "u/(1 + alpha*u) < 1", "v' == -v*(1 - u/(1 + alpha*u) + delta*v)", "v' < 0"
        ),
        label="misprint",
    ),
    Claim(
        "three-equilibria",
        "For α < 1 there are two equilibria besides the origin.",
        system35.given("alpha < 1").always("count == 2", trying={"alpha": "2/5", "delta": "3/10"}),
        place="Section 3.7",
        note="The text adds (39) a few lines later.",
    ).corrected(
        "Inequality (39) must also hold, strictly.",
        system35.always("count == 2 iff alpha < 1 and delta < (alpha - 1)**2/(4*alpha)"),
        label="omission",
    ),
    Claim(
        "eq-37-38",
        "The formulas of the two positive equilibria.",
        point37.always("equilibrium", "positive"),
        point38.always("equilibrium", "positive"),
        place="Equations (37) and (38)",
    ),
    Claim(
        "eq-39",
        "They are real up to δ = (α - 1)²/(4α), where they meet in a fold.",
        system35.always("R >= 0 iff delta <= (alpha - 1)**2/(4*alpha)"),
        system35.given("alpha < 1").bifurcation("saddle-node", "R == 0"),
        place="Equation (39)",
    ),
    Claim(
        "eq-40",
        "The Jacobian matrix of (35).",
        system35.anywhere.jacobian(
            ("1 - v/(alpha*u + 1)**2", "-u/(alpha*u + 1)"),
            ("v/(alpha*u + 1)**2", "u/(alpha*u + 1) - 2*delta*v - 1"),
        ),
        place="Equation (40)",
    ),
    Claim(
        "eq-41",
        "The trace at (37), whose zeros are Hopf points.",
        point37.always("trace == T41", "hopf iff T41 == 0"),
        place="Equation (41)",
    ),
    Claim(
        "eq-42",
        "The zeros of the trace at (38) are a second branch of Hopf points.",
        point38.always(
            "trace == T42", "hopf iff T42 == 0", trying={"alpha": "3/7", "delta": "3/16"}
        ),
        place="Equation (42)",
    ).corrected(
        "The formula is the trace, but (38) is always a saddle. Its zeros are neutral saddles.",
        point38.always("trace == T42", "saddle"),
        label="error",
    ),
    Claim(
        "eq-43",
        "The fold and the Hopf curve meet in one Bogdanov–Takens point.",
        system35.on(TAKENS).always("alpha == -1 + sqrt(2)", "delta == (-1 + sqrt(2))/2"),
        system35.on(TAKENS).normal_form(codimension=2),
        place="Equation (43)",
    ),
    Claim(
        "homoclinic-35",
        "A curve of homoclinic loops leaves that point.",
        system35.on(TAKENS).normal_form(type="cusp", codimension=2, unfolds=True),
        place="Section 3.7",
        note="Given these facts, the theorem of Bogdanov and Takens supplies the curve.",
    ),
    Claim(
        "fig-5-6",
        "The four portraits show different regions: no coexistence, an attractor, and a repeller "
        "with a cycle or past the loop.",
        system35.at(alpha="0.4", delta="0.3").always("count == 0"),
        system35.at(alpha="0.1", delta=1).always("count == 2", "saddle or stable focus"),
        system35.at(alpha="0.3", delta="0.2").always("count == 2", "saddle or unstable focus"),
        system35.at(alpha="0.3", delta="0.2").numerically(
            "there is one limit cycle, and it is stable", _has_one_stable_cycle
        ),
        system35.at(alpha="0.4", delta="0.1").always("count == 2", "saddle or unstable focus"),
        place="Figures 5 and 6",
    ),
]

NOTATION_44 = {
    "R": "(1 - gamma*epsilon)**2 - 4*gamma*epsilon*n",
    "P52": "-(-1 + v)*v*(2*n + v) + (n + v)**2*(-1 + v - gamma)*epsilon",
    "P53": "2*gamma*epsilon*(n + v)**2 - gamma*n*v + (v - 1)*v*(n + v)",
    "P54": "gamma*epsilon*(gamma*epsilon - 1) + n**2*epsilon"
    " + n*(-3*gamma*epsilon + gamma + 2*epsilon - 1) + epsilon",
}
first = about(models.bazykin_1()).let(gamma="c/a", n="b*N/a")
system44 = about(Model(SYSTEM_44)).let(**NOTATION_44)
signed44 = about(Model(SYSTEM_44, real=["n", "epsilon"])).let(**NOTATION_44)
takens44 = (
    system44.let("w")
    .given(
        "w < 1/2",
        "gamma == (1 - w)**2/w",
        "n == w**2/(1 - 2*w)",
        "epsilon == w*(1 - 2*w)/(1 - w)**2",
    )
    .point("(1 - w)/epsilon", "w")
)


def _only_takens_point(gamma: str, n: str, epsilon: str) -> list[Statement]:
    points = system44.at(gamma=gamma).on(TAKENS)
    return [points.always(f"n == {n}", f"epsilon == {epsilon}"), points.normal_form(codimension=2)]


MODEL_1 = [
    Claim(
        "eq-44-params",
        "Scaling gives (44), with ε = (a/d)K.",
        first.let(epsilon="a/d*K").becomes(SYSTEM_44, states=SCALES, time="1/a"),
        place="Equation (44)",
    ).corrected(
        "The parameter is ε = a/(dK).",
        first.let(epsilon="a/(d*K)").becomes(SYSTEM_44, states=SCALES, time="1/a"),
        label="misprint",
    ),
    Claim(
        "eq-45",
        "The nullclines of (44).",
        system44.anywhere.always(
            "u' == 0 iff u == (1 - v)/epsilon", "v' == 0 iff v == n*gamma/(u - gamma)"
        ),
        place="Equation (45)",
    ),
    Claim(
        "eq-46-48",
        "There are two equilibria on the axes, and a pair given by radicals.",
        system44.boundary_equilibria((0, 0), ("1/epsilon", 0)),
        *(
            system44.given("R >= 0")
            .point(
                f"(1 + gamma*epsilon {one} sqrt(R))/(2*epsilon)",
                f"(1 - gamma*epsilon {other} sqrt(R))/2",
            )
            .always("equilibrium")
            for one, other in ("+-", "-+")
        ),
        place="Equations (46) to (48)",
        note="The pair is positive only when γε < 1.",
    ),
    Claim(
        "eq-49",
        "The Jacobian matrix. The origin is a saddle, and the prey alone are a stable node.",
        system44.anywhere.jacobian(
            ("-2*u*epsilon - v + 1", "-u"), ("v**2/(n + v)", "u*v*(2*n + v)/(n + v)**2 - gamma")
        ),
        system44.point(0, 0).always("saddle", "trace == 1 - gamma", "det == -gamma"),
        system44.point("1/epsilon", 0).always("stable node", "trace == -1 - gamma", "det == gamma"),
        place="Equation (49)",
    ),
    Claim(
        "res-fg",
        "Eliminating v between the two rates leaves a quadratic factor in u.",
        system44.anywhere.let(F="gamma + gamma*n + u**2*epsilon - gamma*u*epsilon - u").always(
            "-u*subs(v', v, 1 - epsilon*u) == -(u**2*epsilon - u)*(gamma*n*u + u**3*epsilon"
            " - gamma*u**2*epsilon - u**2 + gamma*u)/(n*u - u**2*epsilon + u)",
            "resultant(u', (n + v)*v', v) == u**2*(epsilon*u - 1)*F",
            "discriminant(F, u) == R",
        ),
        place="Before equation (50)",
        note="The printed quotient is the resultant up to factors that the text discards.",
    ),
    Claim(
        "eq-50",
        "The surface R = 0 is that of the saddle-nodes.",
        system44.bifurcation(
            "saddle-node", "R == 0", trying={"gamma": 1, "n": "1/8", "epsilon": 2}
        ),
        place="Equation (50)",
    ).corrected(
        "Only on its part with γε < 1 is the double point positive.",
        system44.bifurcation("saddle-node", "R == 0 and gamma*epsilon < 1"),
        label="omission",
    ),
    Claim(
        "eq-51-53",
        "The trace, and a factor of its resultant with each rate.",
        system44.anywhere.always(
            "trace == -gamma - u*v**2/(n + v)**2 + v*(2*u/(n + v) - 1) - 2*u*epsilon + 1",
            "remainder(numerator(resultant(trace, u', u)), P52, v) == 0",
            "remainder(numerator(resultant(trace, v', u)), P53, v) == 0",
        ),
        place="Equations (51) to (53)",
    ),
    Claim(
        "eq-54",
        "The surface (54) is that of the Hopf bifurcations.",
        system44.bifurcation("hopf", "P54 == 0", trying={"gamma": 1, "n": "2/3", "epsilon": "2/9"}),
        place="Equation (54)",
    ).corrected(
        "It is where a trace is zero, and holds neutral saddles too. A Hopf point needs "
        "γv > (1 - v)².",
        system44.given("trace == 0").always("P54 == 0", "hopf iff gamma*v > (1 - v)**2"),
        label="omission",
    ),
    Claim(
        "slices",
        "The curves (50) and (54) for three values of γ.",
        system44.at(gamma="1/2").always(
            "4*R == 4 - 4*epsilon - 8*n*epsilon + epsilon**2",
            "4*P54 == -2*n + 2*epsilon + 2*n*epsilon + 4*n**2*epsilon + epsilon**2",
        ),
        system44.at(gamma="11/10").always(
            "100*R == 100 - 220*epsilon - 440*n*epsilon + 121*epsilon**2",
            "100*P54 == 10*n - 10*epsilon - 130*n*epsilon + 100*n**2*epsilon + 121*epsilon**2",
        ),
        system44.at(gamma="5/3").always(
            "9*R == 9 - 30*epsilon - 60*n*epsilon + 25*epsilon**2",
            "9*P54 == 6*n - 6*epsilon - 27*n*epsilon + 9*n**2*epsilon + 25*epsilon**2",
        ),
        place="Sections 3.9 to 3.11",
    ),
    Claim(
        "bt-1/2",
        "For γ = 1/2 the two curves meet only at negative parameters.",
        signed44.at(gamma="1/2").given("R == 0", "P54 == 0").always("n == -4/3", "epsilon == -6"),
        system44.at(gamma="1/2").on(TAKENS).never(),
        place="Section 3.9",
    ),
    Claim(
        "case-0-1",
        "The value 1/2 stands for all γ < 1, which then have no Bogdanov–Takens point.",
        system44.given("gamma < 1")
        .on(TAKENS)
        .never(trying={"gamma": "9/10", "n": "4/5", "epsilon": "2/9"}),
        place="Section 3.9",
    ).corrected(
        "There is one exactly when γ > 1/2: as w runs from 1/2 to 0, γ takes each such value.",
        system44.on(TAKENS).always("gamma > 1/2"),
        takens44.always("positive", TAKENS),
        label="omission",
    ),
    Claim(
        "bt-11/10",
        "The Bogdanov–Takens point for γ = 11/10.",
        *_only_takens_point("11/10", "(-141 + 11*sqrt(561))/240", "(-21 + sqrt(561))/11"),
        place="Section 3.10",
    ),
    Claim(
        "bt-5/3",
        "The Bogdanov–Takens point for γ = 5/3.",
        *_only_takens_point("5/3", "(-37 + 5*sqrt(85))/42", "(-8 + sqrt(85))/5"),
        place="Section 3.11",
    ),
    Claim(
        "dbt-4/3",
        "For γ = 4/3 that point is degenerate.",
        system44.on(DEGENERATE).always("gamma == 4/3", "n == 1/3", "epsilon == 1/4"),
        system44.on(DEGENERATE).normal_form(type="cusp", codimension=3, unfolds=True),
        place="Section 3.12",
    ),
    Claim(
        "fig-9-12",
        "The diagrams have a Bautin point for γ = 1/2 and 11/10, and none for 4/3 and 5/3.",
        *(system44.at(gamma=gamma).on("bautin").sometimes() for gamma in ("1/2", "11/10")),
        *(system44.at(gamma=gamma).on("bautin").never() for gamma in ("4/3", "5/3")),
        place="Figures 9 to 12",
    ),
]

second = about(models.bazykin_2()).let(gamma="c/a", alpha="A*a/d", epsilon="e/d", delta="h/b")
system55 = about(Model(SYSTEM_55)).let(
    P56=long.P56,
    P57=long.P57,
    P58=long.P58,
    P59=long.P59,
    B58=long.B58,
    B59=long.B59,
    C="alpha**2*delta*epsilon*u**3 - alpha*delta*(alpha - 2*epsilon)*u**2"
    " + (1 - 2*alpha*delta - alpha*gamma + delta*epsilon)*u - delta - gamma",
    T="u*(alpha - epsilon - 2*alpha*epsilon*u) - delta*(1 - epsilon*u)*(1 + alpha*u)**2",
)
NILPOTENT = {"alpha": "15/16", "gamma": "2/5", "delta": "1/8", "epsilon": "1/16"}
takens55 = (
    system55.let("a", "e", m="a - e - 2*a*e", U="m**2/(1 - e)")
    .given(
        "2*a*e < a - 1",
        "alpha == a/U",
        "epsilon == e/U",
        "delta == m/((1 + a)**2*(1 - e))",
        "gamma == m*(a - 2*a*e - 1)/((1 + a)*(1 - e))",
    )
    .point("U", "(1 - e)*(1 + a)")
)
SLICES = (
    {"gamma": 1, "epsilon": "0.001"},
    {"epsilon": "0.075", "delta": "0.05"},
    {"delta": "0.05", "gamma": "0.05"},
    {"alpha": "1.5", "epsilon": "0.05"},
    {"alpha": "1.95", "gamma": "0.0005"},
)

MODEL_2 = [
    Claim(
        "eq-55",
        "Scaling gives (55), with four parameters.",
        second.becomes(SYSTEM_55, states=SCALES, time="1/a"),
        place="Equation (55)",
    ),
    Claim(
        "eq-56",
        "The saddle-nodes lie on (56), the discriminant of the cubic of the equilibria.",
        system55.always("C == 0", "det == 0 iff diff(C, u) == 0"),
        system55.anywhere.always("discriminant(C, u) == alpha**2*delta*P56"),
        place="Equation (56)",
    ),
    Claim(
        "eq-57",
        "The surface (57) is that of the Hopf bifurcations.",
        system55.bifurcation(
            "hopf",
            "P57 == 0",
            trying={"alpha": "12/11", "gamma": "7/18", "delta": "1/12", "epsilon": "3/55"},
        ),
        place="Equation (57)",
    ).corrected(
        "All its terms are right, but it is where a trace is zero, and holds neutral saddles too.",
        system55.always("C == 0", "trace == T/(1 + alpha*u)"),
        system55.anywhere.always("resultant(C, T, u) == alpha**4*delta*epsilon**2*P57"),
        label="omission",
    ),
    Claim(
        "eq-58",
        "Eliminating ε between (56) and (57) gives (58), the locus of the Bogdanov–Takens points.",
        system55.on(TAKENS).always("P58 == 0", trying=NILPOTENT),
        place="Equation (58)",
        note="On (58) one equilibrium is double while another has a zero trace.",
    ).corrected(
        "The resultant has a second, squared factor, and the points lie on that one.",
        system55.always("resultant(P56, P57, epsilon) == delta**3*P58*B58**2"),
        system55.on(TAKENS).always("B58 == 0"),
        label="error",
    ),
    Claim(
        "eq-59",
        "Eliminating γ gives (59), again the locus of the Bogdanov–Takens points.",
        system55.on(TAKENS).always("P59 == 0", trying=NILPOTENT),
        place="Equation (59)",
    ).corrected(
        "Here too they lie on the squared factor that is left out.",
        system55.always("resultant(P56, P57, gamma) == -alpha**6*P59*B59**2"),
        system55.on(TAKENS).always("B59 == 0"),
        label="error",
    ),
    Claim(
        "bt-not-exact",
        "No Bogdanov–Takens point of model II can be given exactly.",
        system55.at(NILPOTENT).never(TAKENS),
        place="Section 4.1",
        note="One exact point is enough to answer this.",
    ).corrected(
        "They have a rational parametrisation by a = αu and e = εu.",
        takens55.always("positive", TAKENS),
        label="error",
    ),
    Claim(
        "bt-infinite",
        "There are infinitely many Bogdanov–Takens points.",
        system55.at(NILPOTENT).point("16/5", "16/5").normal_form(kind=TAKENS, unfolds=True),
        place="Section 4.1",
        note="A point that the four parameters unfold lies on a smooth surface of such points.",
    ),
    Claim(
        "bazykin-conjecture",
        "Where the Hopf curve passes through the cusp of the fold curve, there is a degenerate "
        "Bogdanov–Takens point.",
        system55.on("cusp").sometimes("trace == 0"),
        system55.on(DEGENERATE).always("diff(diff(C, u), u) == 0"),
        system55.on(DEGENERATE).normal_form(type="focus", codimension=3, unfolds=True),
        place="Section 4.1",
        note="The point A2 of the sketch is read as the cusp. The result is published, in Global "
        "analysis in Bazykin's model with Holling II functional response and predator competition "
        "(Zbl 1464.34070).",
    ),
    Claim(
        "fig-15-18",
        "Five slices are said to show candidates for degenerate points.",
        place="Figures 15 to 18",
    ).corrected(
        "None of those slices holds one.",
        *(system55.at(values).on(DEGENERATE).never() for values in SLICES),
        label="unreadable",
    ),
]
