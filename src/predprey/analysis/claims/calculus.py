"""The operations that a statement may apply to its formulas: derivatives, limits, elimination."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy.series.gruntz import mrv_leadterm

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import coefficients, degree, variables
from predprey.algebra.presentation import factored
from predprey.errors import ModelError, Undecided
from predprey.model.system import NotRational, Translator
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

INFINITY = ex.name("oo")


def derivative(f: Node, x: str) -> Node:
    """The partial derivative of a formula."""
    return ex.from_value(ex.to_sympy(f).diff(sp.Symbol(x)))


def simplified(f: Node) -> sp.Expr:
    """A formula in factors, for display."""
    translator = Translator(sorted(ex.names_in(f)) or ["x"], [f])
    try:
        return factored(translator.ring, translator.rational(f))
    except NotRational:
        return sp.factor(ex.to_sympy(f))


def _substituted(f: Node, x: str, value: Node) -> Node:
    """A formula with a value in the place of a name."""
    return ex.substitute(f, {x: value})


def _limit(f: Node, x: str, point: Node) -> Node:
    """From above, or at infinity. It is right for all positive values at which it is defined."""
    e, far = ex.to_sympy(f), sp.Dummy(x, positive=True)
    moved = e.xreplace({sp.Symbol(x): far if point == INFINITY else ex.to_sympy(point) + 1 / far})
    moved, names = sp.posify(moved)
    try:
        value = sp.limit(moved, far, sp.oo)
        leads = [_leading(part, far) for part in _delicate(moved) if part.has(far)]
    except (NotImplementedError, sp.PoleError, ValueError):
        value, leads = sp.nan, []
    if value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Limit, sp.AccumBounds, sp.sign, sp.I):
        raise Undecided(f"no finite limit of {e} in {x} was found for all values of the rest")
    below = sp.denom(sp.factor(value))
    for factor in (f.as_base_exp()[0] for lead in leads for f in sp.Mul.make_args(lead)):
        if factor.is_zero is not False and sp.gcd(factor, below).is_number:
            raise Undecided(f"the limit of {e} may differ where {factor.xreplace(names)} = 0")
    return ex.from_value(value.xreplace(names))


def _delicate(e: sp.Expr) -> list[sp.Expr]:
    """The parts that are divided by, or of which a root or a logarithm is taken."""
    powers = (p.base for p in e.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0))
    return [*powers, *(call.args[0] for call in e.atoms(sp.log))]


def _leading(e: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The coefficient of the dominant term as x grows, in factors."""
    while e.has(x):
        e = mrv_leadterm(e, x)[0]
    return sp.factor(e)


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
    """The resultant in the first variable, which the denominators do not hold."""
    below = a.den ** degree(b.num, 0) * b.den ** max(degree(a.num, 0), 0)
    return Frac(a.num.resultant(b.num, 0), below)


def _discriminant(a: Frac) -> Frac:
    """The discriminant in the first variable, which the denominator does not hold."""
    return Frac(a.num.discriminant(0), a.den ** (2 * degree(a.num, 0) - 2))


def _remainder(a: Frac, b: Frac) -> Frac:
    """The remainder of a by b, as polynomials in the first variable."""
    x, lead = b.num.context().gens()[0], coefficients(b.num, 0)[-1]
    while a and (gap := degree(a.num, 0) - degree(b.num, 0)) >= 0:
        a = a - Frac(coefficients(a.num, 0)[-1] * x**gap * b.num, a.den * lead)
    return a


def _numerator(f: Node) -> Node:
    """The numerator of a formula in lowest terms."""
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
