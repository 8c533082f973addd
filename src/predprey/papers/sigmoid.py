"""What tintinago2022 and tintinago2015 print alike, about the same model.

Each function takes the paper's name for s/r, which is S in one and B in the other.
"""

from __future__ import annotations

from predprey.model import Model
from predprey.papers.statements.statement import Assertion
from predprey.papers.statements.subject import Subject, about

CUBIC = "u**3 - (1 - Q)*u**2 + (A + C*Q)*u - A"
Q_OF_H = "(1 - H)*(A + H**2)/(H*(H + C))"
# Values with one positive root though Q < 1; and with no negative root though Q > 1.
ONE_ROOT = {"A": "1/4", "C": "1/2", "Q": "1/2"}
NO_NEGATIVE_ROOT = {"A": "1/100", "C": "1/20", "Q": "6/5"}

# The positive equilibria of this law are the negative roots of the cubic.
reflected = about(Model({"u": "-u**3 - (1 - Q)*u**2 - (A + C*Q)*u - A"}))


def quintic(S: str) -> dict[str, str]:
    """The rescaled equations, which are of degree five."""
    return {"u": "u*(u + C)*((1 - u)*(u**2 + A) - Q*u*v)", "v": f"{S}*v*(u + C - v)*(u**2 + A)"}


def charts(system: Subject, S: str) -> tuple[Assertion, ...]:
    """The field near the end of the v-axis, its blow-up, and the linear part of that."""
    chart = {
        "X": f"-X*(-X**3*Y + X**4 - A*{S}*Y**3 - A*C*Y**4 - A*X*Y**3 - {S}*X**2*Y + {S}*X**3*Y"
        f" + C*X**3*Y + Q*X**2*Y + A*X**2*Y**2 - C*X**2*Y**2 + A*{S}*C*Y**4 + A*{S}*X*Y**3"
        f" + A*C*X*Y**3 + C*Q*X*Y**2 + {S}*C*X**2*Y**2)",
        "Y": f"-{S}*Y**2*(X + C*Y - 1)*(A*Y**2 + X**2)",
    }
    blown_up = {
        "r": f"r*({S}*s - Q*s + r*s - A*r**2*s**2 + A*r**3*s**3 + C*r**2*s**2 - {S}*r*s - C*r*s"
        f" - C*Q*r*s**2 + A*{S}*r**2*s**3 - A*{S}*r**3*s**3 - A*C*r**3*s**3 - {S}*C*r**2*s**2"
        f" + A*C*r**4*s**4 - A*{S}*C*r**4*s**4 - 1)",
        "s": f"s*(-{S}*s + 2*Q*s - 2*r*s + 2*A*r**2*s**2 - 2*A*r**3*s**3 - 2*C*r**2*s**2"
        f" + {S}*r*s + 2*C*r*s + 2*C*Q*r*s**2 - A*{S}*r**2*s**3 + A*{S}*r**3*s**3"
        f" + 2*A*C*r**3*s**3 + {S}*C*r**2*s**2 - 2*A*C*r**4*s**4 + A*{S}*C*r**4*s**4 + 2)",
    }
    near = about(Model(chart))
    return (
        system.becomes(chart, states={"u": "X/Y", "v": "1/Y"}, time="Y**4"),
        near.point(0, 0).jacobian((0, 0), (0, 0)),
        near.becomes(blown_up, states={"X": "r", "Y": "r**2*s"}, time="1/r**4"),
        about(Model(blown_up)).point(0, 0).jacobian((-1, 0), (0, 2)),
    )
