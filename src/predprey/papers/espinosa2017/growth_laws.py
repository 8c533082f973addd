"""espinosa2017, sections 3.1 to 3.6: growth laws, trophic functions and the classical models."""

from __future__ import annotations

from predprey import models
from predprey.model import Model
from predprey.papers.claim import Claim
from predprey.papers.espinosa2017.notation import SCALES
from predprey.papers.statements.subject import Subject, about

malthus = about(Model({"x": "(b - d)*x"}))
hyperbolic = about(Model({"x": "k*x**2 - d*x"}))
mating = about(Model({"x": "b*x**2/(N + x) - d*x"})).let(f="b*x/(N + x)")
volterra = about(models.lotka_volterra()).let(V="-c*log(x) - a*log(y) + d*x + b*y")
centre = volterra.point("c/d", "a/b")
saturation = about(models.lotka_volterra_saturation())
trophic = saturation.anywhere
predators = about(
    Model({"x": "a*x - b*x*y/(1 + A*x)", "y": "-c*y + d*x*y/(1 + A*x) - h*y**2"})
).anywhere.let(D="d*x*y/(1 + A*x)")
rosenzweig = about(models.rosenzweig_macarthur())


def _kolmogorov(S: str, W: str, factor: str = "y") -> Subject:
    """An instance of system (9), in which the prey alone tend to 1."""
    return about(Model({"x": f"x*({S})", "y": f"{factor}*({W})"})).let(S=S, W=W)


INVASION = "subs(subs(W, x, 1), y, 0) > 0"
saturated = _kolmogorov("1 - x - a*y/(1 + y)", "x - 1/4 - y/(8*(1 + y))")
cooperating = _kolmogorov("1 - x - y", "x - c + k*y**2")
competing = _kolmogorov("1 - x - y", "x - c - k*y**2")

CLAIMS = [
    Claim(
        "eq-1-5",
        "Law (3) has the threshold d/k. With the fertility (4), growth is hyperbolic in a small "
        "population and exponential in a large one.",
        malthus.anywhere.always("x' > 0 iff b > d"),
        hyperbolic.always("count == 1", "x == d/k", "source"),
        hyperbolic.anywhere.always("x' > 0 iff x > d/k"),
        mating.anywhere.always(
            "x' == x*(f - d)", "limit(f/x, x, 0) == b/N", "limit(f, x, oo) == b"
        ),
        mating.always("count == 1 iff b > d", "x == d*N/(b - d)", "source"),
        place="Equations (1) to (5)",
    ),
    Claim(
        "eq-6-roles", "The prose calls x the predator and y the prey.", place="Equation (6)"
    ).corrected(
        "It is y that feeds on x.",
        volterra.anywhere.always("J12 < 0", "J21 > 0"),
        label="wording",
    ),
    Claim(
        "lv-quadrature",
        "Separating the variables gives -c ln x + dx = a ln y + by + h.",
        volterra.anywhere.let(h="-c*log(x) + d*x - (a*log(y) + b*y)").always("h' == 0"),
        place="Section 3.1",
        note="The next line of the text is right.",
    ).corrected(
        "The right side is a ln y - by + h.",
        volterra.anywhere.let(h="-c*log(x) + d*x - (a*log(y) - b*y)").always("h' == 0"),
        label="misprint",
    ),
    Claim(
        "lv-integral",
        "V is constant on orbits, and is least at the equilibrium (c/d, a/b).",
        volterra.anywhere.always("V' == 0"),
        volterra.anywhere.always("diff(V, x) > 0 iff x > c/d", "diff(V, y) > 0 iff y > a/b"),
        centre.always("equilibrium", "V == -c*log(c/d) - a*log(a/b) + c + a"),
        place="Section 3.1",
    ),
    Claim(
        "lv-log",
        "The logarithm splits at the equilibrium, and ln x is close to x - x²/2.",
        volterra.let("u").always("-c*log(c/d + u) == log(c/d) + log(1 + d*u/c)"),
        volterra.let("u").always("subs(diff(log(u), u), u, 1) == subs(diff(u - u**2/2, u), u, 1)"),
        place="Section 3.1",
    ).corrected(
        "The right side keeps the factor -c, and the series is that of ln(1 + x).",
        volterra.let("u").always(
            "-c*log(c/d + u) == -c*(log(c/d) + log(1 + d*u/c))",
            "limit((log(1 + u) - u + u**2/2)/u**2, u, 0) == 0",
        ),
        label="misprint",
    ),
    Claim(
        "lv-ellipse",
        "Small orbits are close to the ellipses h - h0 = d²u²/c + b²v²/a.",
        centre.always("diff(diff(V, x), x)/2 == d**2/c", "diff(diff(V, y), y)/2 == b**2/a"),
        place="Section 3.1",
    ).corrected(
        "Both terms have a factor 1/2.",
        centre.always(
            "diff(diff(V, x), x)/2 == d**2/(2*c)",
            "diff(diff(V, y), y)/2 == b**2/(2*a)",
            "diff(diff(V, x), y) == 0",
        ),
        label="error",
    ),
    Claim(
        "eq-7",
        "Scaling leaves the one parameter γ = c/a.",
        volterra.let(gamma="c/a").becomes(
            {"u": "u - u*v", "v": "-gamma*v + u*v"}, states=SCALES, time="1/a"
        ),
        place="Equation (7)",
    ),
    Claim(
        "eq-9b",
        "In Kolmogorov's system y' = xW, and predators can invade the equilibrium of the prey.",
        _kolmogorov("1 - x - y", "x - c - y", "x")
        .point(1, 0)
        .given(INVASION)
        .always("equilibrium", trying={"c": "1/2"}),
        place="Equation (9b)",
        note="The functions are arbitrary, so the claim is tried on an instance.",
    ).corrected(
        "That point is an equilibrium when y' = yW.",
        _kolmogorov("1 - x - y", "x - c - y").point(1, 0).given(INVASION).always("saddle"),
        label="misprint",
    ),
    Claim(
        "eq-10",
        "Both growth rates per head are supposed to fall as the predators grow.",
        place="Equation (10)",
        note="This is a hypothesis on arbitrary functions. Model II meets it; model I does not.",
    ),
    Claim(
        "eq-11",
        "If predators can invade the only equilibrium of the prey, the species have one in common.",
        saturated.anywhere.always("diff(S, y) < 0", "diff(W, y) < 0", INVASION),
        saturated.always("count >= 1", trying={"a": "1/2"}),
        place="Equation (11)",
        note="The functions are arbitrary, so the claim is tried on an instance.",
    ).corrected(
        "It is enough that the prey's isocline also reaches the y-axis where W < 0, as it does in "
        "this instance for a > 1.",
        saturated.given("a > 1").point(0, "1/(a - 1)").always("S == 0", "W < 0"),
        saturated.given("a > 1").always("count >= 1"),
        label="omission",
    ),
    Claim(
        "eq-12",
        "That equilibrium is unique if S falls and W rises with y.",
        cooperating.anywhere.always("diff(S, y) < 0", "diff(W, y) > 0"),
        cooperating.given(INVASION).always("count <= 1", trying={"c": "22/25", "k": 2}),
        place="Equation (12)",
        note="The printed condition contradicts (10). The claim is tried on an instance.",
    ).corrected(
        "The derivatives are by x, and (10) stays. In this instance that gives uniqueness.",
        competing.anywhere.always(
            "diff(S, x) < 0", "diff(W, x) > 0", "diff(S, y) < 0", "diff(W, y) < 0"
        ),
        competing.given(INVASION).always("count == 1"),
        label="misprint",
    ),
    Claim(
        "enzyme-scheme",
        "In the extracted text the first arrow of the enzyme's scheme points only backwards.",
        place="Section 3.3",
        note="That step is reversible.",
        label="unreadable",
    ),
    Claim(
        "eq-13-18",
        "With α = 1/N the two forms of predation agree. With many prey it depends on y alone.",
        trophic.let(N="1/alpha").always(
            "x' == a*x - b*N*x*y/(N + x)",
            "limit(b*x*y/(1 + alpha*x), x, oo) == b*N*y",
            "limit(y', x, oo) == -c*y + d*N*y",
        ),
        place="Equations (13) to (18)",
    ),
    Claim(
        "eq-20",
        "Ivlev's ration (20) is his function (21) in other letters.",
        trophic.let("R", "xi").always("R*(1 - exp(-xi)) == R*(1 - exp(-xi*x))"),
        place="Equation (20)",
        note="The extraction may have lost the letter.",
    ).corrected(
        "The exponent holds the density of the prey, and the ration then tends to R.",
        trophic.let("R", "xi", rho="R*(1 - exp(-xi*x))").always(
            "limit(rho, x, oo) == R", "diff(rho, x) == xi*(R - rho)"
        ),
        label="misprint",
    ),
    Claim(
        "eq-21-22",
        "Ivlev's and Monod's functions saturate. Monod's reaches half of b/α at x = 1/α.",
        trophic.let("R", "xi", B="b*x/(1 + alpha*x)").always(
            "limit(R*(1 - exp(-xi*x)), x, oo) == R",
            "limit(B, x, oo) == b/alpha",
            "B == b/(2*alpha) iff x == 1/alpha",
        ),
        place="Equations (21) and (22)",
    ),
    Claim(
        "eq-23",
        "The sigmoid function has the denominator 1 + α1 + α2 x², in which α1 adds nothing.",
        place="Equation (23)",
        note="The extraction may have lost a letter.",
    ).corrected(
        "The middle term is presumably α1 x. The function is tangent to the axis at 0.",
        trophic.let("alpha1", "alpha2", B="b*x**2/(1 + alpha1*x + alpha2*x**2)").always(
            "subs(B, x, 0) == 0", "subs(diff(B, x), x, 0) == 0"
        ),
        label="misprint",
    ),
    Claim(
        "eq-24-27",
        "Competition halves a predator's intake at y = 1/β, and its fertility is halved at y = N.",
        trophic.let("beta", "N", B="b*y/(1 + beta*y)", D="d*y/(N + y)").always(
            "B/y == b/2 iff y == 1/beta", "limit(D, y, oo) == d", "D == d/2 iff y == N"
        ),
        place="Equations (24) to (27)",
    ),
    Claim(
        "eq-28",
        "The loss of predators, which (19b) subtracts, is C = -cy - hy².",
        predators.let(C="-c*y - h*y**2").always("y' == -C + D"),
        place="Equation (28)",
    ).corrected(
        "It is cy + hy², as in (33).",
        predators.let(C="c*y + h*y**2").always("y' == -C + D"),
        label="misprint",
    ),
    Claim(
        "eq-29-30",
        "Sharing the time between search and handling gives the response of (30).",
        rosenzweig.anywhere.let("N", "T")
        .given("N == x*s*(T - N*tau)")
        .always("N/T == s*x/(1 + s*tau*x)", "x' == r*x*(1 - x/K) - y*N/T"),
        place="Equations (29) and (30)",
    ),
    Claim(
        "eq-31",
        "Bazykin's system (31) is a case of (30).",
        rosenzweig.let(a="r", b="s", A="s*tau", D="d*s").becomes(
            {"u": "a*u*(K - u)/K - b*u*v/(1 + A*u)", "v": "-c*v + D*u*v/(1 + A*u)"},
            states={"x": "u", "y": "v"},
        ),
        place="Equation (31)",
        note="It is the whole of (30), in other letters.",
    ),
]
