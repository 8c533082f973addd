"""Fractional powers in syntax trees: taking them apart, and judging what they cost."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

import sympy as sp

from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_RADICALS

SMALL_INDEX = 3  # higher roots than cube roots come from fitted exponents
HIGHEST_INDEX = 12  # of a root of a parameter or of a number that the exact analyses take
_HIGHEST_OF_STATE = 20  # the same for a state, once every parameter is fixed


def _factors(node: Node, positive: Collection[str]) -> list[tuple[Node, Fraction]] | None:
    """The bases and exponents of a product of powers of what is evidently not negative."""
    if node.op == "*":
        parts = [_factors(a, positive) for a in node.args]
        return None if None in parts else [pair for part in parts for pair in part or ()]
    if node.op == "^" and node.args[1].op == "number":
        inner = _factors(node.args[0], positive)
        return inner and [(base, e * node.args[1].value) for base, e in inner]
    signed = (
        node.value > 0 if ex.is_constant(node) else node.op == "name" and node.value in positive
    )
    return [(node, Fraction(1))] if signed else None


def spread(node: Node, positive: Collection[str]) -> Node:
    """The tree with each root of a product of `positive` names written as a product of roots."""
    if ex.is_fractional_power(node) and (factors := _factors(node, positive)):
        return ex.multiply(*(ex.power(base, ex.number(e)) for base, e in factors))
    args = tuple(spread(a, positive) for a in node.args)
    return node if args == node.args else ex.rebuilt(node, args)


def root_index(name: str, trees: Iterable[Node]) -> int:
    """The least n such that each power of the name is a whole power of its n-th root."""
    roots = filter(ex.is_fractional_power, ex.walk(*trees))
    return math.lcm(*(n.args[1].value.denominator for n in roots if n.args[0] == ex.name(name)))


def replaced(node: Node, new: Mapping[str, tuple[str, int]]) -> Node:
    """The tree with each name replaced by the given power of the given new name."""
    base, exponent = (
        (node.args[0], node.args[1].value) if ex.is_fractional_power(node) else (node, 1)
    )
    if base.op == "name" and base.value in new:
        name, degree = new[base.value]
        return ex.power(ex.name(name), ex.number(exponent * degree))
    return ex.rebuilt(node, tuple(replaced(a, new) for a in node.args)) if node.args else node


def unfolded(node: Node) -> Node:
    """The tree with its irrational numbers spelled out, as far as they are made of roots."""
    if node.op != "constant":
        return node._replace(args=tuple(map(unfolded, node.args)))
    value = node.value
    if not (value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Rational)):
        return node
    op = "+" if value.is_Add else "*" if value.is_Mul else "^"
    return Node(op, tuple(unfolded(ex.from_value(part)) for part in value.args))


def number_roots(value: sp.Expr) -> set[tuple[sp.Expr, int]]:
    """The radicand and the index of each root in a number."""
    return {(p.base, p.exp.q) for p in value.atoms(sp.Pow) if p.exp.is_Rational}


def _joint_degree(values: Iterable[sp.Expr]) -> int:
    """A bound on the degree that the roots in some numbers give to their field."""
    together: set[tuple[sp.Expr, int]] = set()
    apart = 1
    for value in {v.as_coeff_Mul()[1] for v in values}:
        roots = number_roots(value)
        together |= roots
        indices = [index for _, index in roots]
        one_root = all(f.is_Pow and f.base.is_Rational for f in sp.Mul.make_args(value))
        apart *= math.lcm(*indices) if one_root else math.prod(indices)
    return min(apart, math.prod(index for _, index in together))


def have_small_field(values: Collection[sp.Expr]) -> bool:
    """Whether exact arithmetic with these numbers is worth its cost."""
    high = any(index > SMALL_INDEX for value in values for _, index in number_roots(value))
    return _joint_degree(values) <= (HIGHEST_INDEX if high else MAX_RADICALS)


def is_fitted(degrees: Iterable[int], trees: Iterable[Node], *, fixed: bool) -> bool:
    """Whether roots of the states, of these indices, make exact work slower than it is worth.

    With `fixed` parameters the numerical analyses can take over, so less is tried.
    """
    index = max(degrees)
    field = _joint_degree(n.value for n in ex.walk(*trees) if n.op == "constant")
    return min(index, field) > SMALL_INDEX or (fixed and index > _HIGHEST_OF_STATE)
