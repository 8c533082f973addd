"""What a relation requires in order to be defined, said outright where its formula stops saying it.

`(a - 1)/(a - 1) > 0` is false at a = 1, and `sqrt(a - 1)^2 < 4` below it. A syntax tree keeps that,
but sympy cancels it, and so may a substitution.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

import sympy as sp

from predprey.model.logic import joined, without_not
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

_ZERO = ex.number(0)


def restrictions(relation: Node) -> list[Node]:
    """That its denominators are not zero, and its radicands not negative. Inner ones come first."""
    found = []
    for part in reversed(ex.walk(relation)):
        if ex.is_fractional_power(part):
            found.append(Node(">=", (part.args[0], _ZERO)))
        if ex.is_reciprocal(part):
            found.append(Node("!=", (part.args[0], _ZERO)))
    return list(dict.fromkeys(found))


def keeping(relation: Node, needed: Iterable[Node], positive: Collection[str]) -> Node:
    """The relation, and those `needed` restrictions that its form in sympy does not show."""
    if not (needed := [n for n in needed if ex.names_in(n)]):
        return relation
    shown = ex.to_sympy(relation)
    lost = _not_shown(shown, needed, positive)
    if lost and not shown.free_symbols and shown.doit() == sp.true:
        return joined("and", lost)
    return joined("and", [relation, *lost])


def spelled_out(condition: Node, positive: Collection[str]) -> Node:
    """The same condition, in a form that loses nothing as a sympy Boolean."""
    if not restrictions(condition):
        return condition
    plain = without_not(condition)
    spelled = _spelled_out(plain, positive)
    return condition if spelled == plain else spelled


def _spelled_out(node: Node, positive: Collection[str]) -> Node:
    """`spelled_out`, for a condition without `not`."""
    if node.op in ex.RELATIONS:
        return keeping(node, restrictions(node), positive)
    parts = [_spelled_out(part, positive) for part in node.args]
    if node.op == "or" and ex.to_sympy(Node("or", tuple(parts))) == sp.true:
        # Sympy takes a relation or its opposite to be true, even where both are undefined.
        parts = [
            joined("and", [p, *_not_shown(sp.true, restrictions(p), positive)])
            if p.op in ex.RELATIONS
            else p
            for p in parts
        ]
    return joined(node.op, parts)


def _not_shown(shown: sp.Basic, needed: Iterable[Node], positive: Collection[str]) -> list[Node]:
    """The restrictions that follow neither from the powers in a formula nor from the signs."""
    powers = shown.atoms(sp.Pow)
    known = {
        "!=": {p.base for p in powers if p.exp.is_negative},
        ">=": {p.base for p in powers if not p.exp.is_Integer},
    }
    lost = []
    for restriction in needed:
        op, value = restriction.op, ex.to_sympy(restriction.args[0])
        if value in known[op]:
            continue
        covered = {part for other in known[op] for part in _essential(op, other, positive)}
        for part in _essential(op, value, positive):
            if part not in covered:
                lost.append(Node(op, (ex.from_value(part), _ZERO)))
                known[op].add(part)
    return lost


def _essential(op: str, value: sp.Expr, positive: Collection[str]) -> list[sp.Expr]:
    """What must be `op` zero for the value to be so, without its evidently positive factors."""
    signs = {
        s: sp.Dummy(positive=True) if s.name in positive else sp.Dummy(real=True)
        for s in value.free_symbols
    }
    if not signs or value.xreplace(signs).is_positive:
        return []
    factors = [f for f in sp.Mul.make_args(sp.factor(value)) if not f.xreplace(signs).is_positive]
    if op == "!=":
        powers = (f.as_base_exp() for f in factors if f.free_symbols)
        return [base for base, exponent in powers if not exponent.is_negative]
    product = sp.Mul(*factors)
    is_root = product.is_Pow and not product.exp.is_Integer
    return [] if is_root or product.xreplace(signs).is_nonnegative else [product]
