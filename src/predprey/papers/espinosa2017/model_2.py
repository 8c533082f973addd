"""espinosa2017, section 4.1: Bazykin's model II."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.papers.claim import Claim
from predprey.papers.espinosa2017 import polynomials
from predprey.papers.espinosa2017.notation import DEGENERATE, SCALES, TAKENS
from predprey.papers.statements.subject import about

SYSTEM_55 = {
    "u": "u - u*v/(1 + alpha*u) - epsilon*u**2",
    "v": "-gamma*v + u*v/(1 + alpha*u) - delta*v**2",
}
second = about(models.bazykin_2()).let(gamma="c/a", alpha="A*a/d", epsilon="e/d", delta="h/b")
system55 = about(Model(SYSTEM_55)).let(
    P56=polynomials.P56,
    P57=polynomials.P57,
    P58=polynomials.P58,
    P59=polynomials.P59,
    B58=polynomials.B58,
    B59=polynomials.B59,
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

CLAIMS = [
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
