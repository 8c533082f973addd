"""The poles of a model, which stay out of its domain when values make them cancel."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction

from predprey.algebra.polynomials import Poly
from predprey.model.definition import Definition
from predprey.model.system import System
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node


def _is_positive(node: Node, positive: Collection[str], states: Collection[str]) -> bool | None:
    """By the shape of a formula: True if it is positive, False if it is at least zero."""
    if node.op == "name":
        if node.value in positive:
            return True
        return False if node.value in states else None
    if node.op in ("+", "*"):
        parts = [_is_positive(a, positive, states) for a in node.args]
        if None in parts:
            return None
        return any(parts) if node.op == "+" else all(parts)
    if node.op == "^":
        return _is_positive(node.args[0], positive, states)
    return True if ex.is_positive_form(node) else None


def may_have_poles(d: Definition) -> bool:
    """False where the shapes show that no denominator with a state vanishes in the domain."""
    below = [n.args[0] for n in ex.walk(*d.rates) if ex.is_reciprocal(n)]
    positive = ex.names_in(*below) - {*d.states, *d.real}
    bounded = d.states if d.domain == "quadrant" else ()
    return any(
        not _is_positive(node, positive, bounded) and ex.names_in(node) & set(d.states)
        for node in below
    )


def poles_of(system: System, degrees: Sequence[int]) -> list[Node]:
    """The excluded factors that may vanish, in states that are these powers of the system's."""
    roots = {
        x: ex.power(ex.name(x), ex.number(Fraction(1, n)))
        for x, n in zip(system.ring.names, degrees, strict=False)
    }
    walls = (system.ring.expr(p) for p in system.excluded if system.may_vanish(p))
    return [ex.substitute(ex.from_value(wall), roots) for wall in walls]


def is_cancelled(system: System, p: Poly) -> bool:
    """Whether a polynomial may vanish in the domain where the rates have no pole."""
    poles = system.ring.irreducibles(*(rate.den for rate in system.rates))
    return any(f not in poles and system.may_vanish(f) for f in system.ring.irreducibles(p))
