"""espinosa2017, sections 3.8 to 3.12: Bazykin's model I."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.papers.claim import Claim
from predprey.papers.espinosa2017.notation import DEGENERATE, SCALES, TAKENS
from predprey.papers.statements.statement import Assertion
from predprey.papers.statements.subject import about

SYSTEM_44 = {"u": "u - u*v - epsilon*u**2", "v": "-gamma*v + u*v**2/(n + v)"}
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


def _only_takens_point(gamma: str, n: str, epsilon: str) -> list[Assertion]:
    """That at this γ the only Bogdanov–Takens point lies there, and has codimension two."""
    points = system44.at(gamma=gamma).on(TAKENS)
    return [points.always(f"n == {n}", f"epsilon == {epsilon}"), points.normal_form(codimension=2)]


CLAIMS = [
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
