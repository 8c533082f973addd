"""The operations that a statement may apply to its formulas: derivatives, limits, elimination."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from predprey import expression as ex
from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import coefficients, degree, variables
from predprey.algebra.presentation import factored
from predprey.errors import ModelError, Undecided
from predprey.expression import Node
from predprey.system import NotRational, Translator

INFINITY = ex.name("oo")


def derivative(f: Node, x: str) -> Node:
    return ex.from_value(ex.to_sympy(f).diff(sp.Symbol(x)))


def simplified(f: Node) -> sp.Expr:
    """A formula in factors, for display."""
    translator = Translator(sorted(ex.names_in(f)) or ["x"], [f])
    try:
        return factored(translator.ring, translator.rational(f))
    except NotRational:
        return sp.factor(ex.to_sympy(f))


def _substituted(f: Node, x: str, value: Node) -> Node:
    return ex.substitute(f, {x: value})


def _limit(f: Node, x: str, place: Node) -> Node:
    """From above, or at infinity; the other names are generic."""
    e, positive = ex.to_sympy(f), {sp.Symbol(n): sp.Dummy(n, positive=True) for n in ex.names_in(f)}
    target = sp.oo if place == INFINITY else ex.to_sympy(place).xreplace(positive)
    value = sp.limit(e.xreplace(positive), positive.get(sp.Symbol(x), sp.Dummy()), target)
    if value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Limit, sp.AccumBounds, sp.sign):
        raise Undecided(f"no finite limit of {e} in {x} was found")
    return ex.from_value(value)


def _on_polynomials(rule: Callable[..., Frac], name: str) -> Callable[..., Node]:
    """An operation on polynomials in one variable, whose coefficients are rational functions."""

    def operation(*arguments: Node | str) -> Node:
        *formulas, x = arguments
        trees = [f for f in formulas if isinstance(f, Node)]
        translator = Translator([str(x), *sorted(ex.names_in(*trees) - {x})], trees)
        values = [translator.rational(tree) for tree in trees]
        if any(0 in variables(v.den) for v in values) or degree(values[-1].num, 0) < 1:
            raise ModelError(
                f"{name} takes polynomials in {x}. Clear denominators with numerator(...)."
            )
        return ex.from_value(factored(translator.ring, rule(*values)))

    return operation


def _resultant(a: Frac, b: Frac) -> Frac:
    below = a.den ** degree(b.num, 0) * b.den ** max(degree(a.num, 0), 0)
    return Frac(a.num.resultant(b.num, 0), below)


def _discriminant(a: Frac) -> Frac:
    return Frac(a.num.discriminant(0), a.den ** (2 * degree(a.num, 0) - 2))


def _remainder(a: Frac, b: Frac) -> Frac:
    x, lead = b.num.context().gens()[0], coefficients(b.num, 0)[-1]
    while a and (gap := degree(a.num, 0) - degree(b.num, 0)) >= 0:
        a = a - Frac(coefficients(a.num, 0)[-1] * x**gap * b.num, a.den * lead)
    return a


def _numerator(f: Node) -> Node:
    return ex.from_value(sp.fraction(simplified(f))[0])


# Each with its arguments: a formula "f", or the name "x" of a variable.
OPERATIONS: dict[str, tuple[Callable[..., Node], str]] = {
    "diff": (derivative, "fx"),
    "subs": (_substituted, "fxf"),
    "limit": (_limit, "fxf"),
    "resultant": (_on_polynomials(_resultant, "resultant"), "ffx"),
    "discriminant": (_on_polynomials(_discriminant, "discriminant"), "fx"),
    "remainder": (_on_polynomials(_remainder, "remainder"), "ffx"),
    "numerator": (_numerator, "f"),
}
