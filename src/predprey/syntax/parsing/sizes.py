"""Refusing a formula for its size, before any arithmetic is done with it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import sympy as sp

from predprey.errors import LimitError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_DEPTH, MAX_EXPONENT, MAX_NODES, MAX_RADICALS, MAX_TERMS
from predprey.syntax.radicals import SMALL_INDEX, number_roots


def _check_shape(root: Any, place: str) -> None:
    """Refuses a tree that has too many nodes or levels when it is written out."""
    level, count = [root], 0
    for _ in range(MAX_DEPTH):
        if (count := count + sum([len(node.args) for node in level])) > MAX_NODES:
            raise LimitError(f"Written out, {place} has more than {MAX_NODES:,} symbols.")
        if not (level := [argument for node in level for argument in node.args]):
            return
    raise LimitError(f"Written out, {place} nests deeper than {MAX_DEPTH} levels.")


def check_sympy(value: Any, place: str) -> None:
    """A sympy expression shares its parts, so that a small object can be a huge formula."""
    if isinstance(value, sp.Basic):
        _check_shape(value, place)


class _SizeBound(NamedTuple):
    """Upper bounds for a polynomial."""

    degree: float = 0
    terms: float = 1

    def times(self, other: _SizeBound) -> _SizeBound:
        return _SizeBound(self.degree + other.degree, self.terms * other.terms)


def check_size(tree: Node, place: str) -> None:
    """Refuses a tree that is too large, written out or multiplied out."""
    _check_shape(tree, place)
    if 2 ** min(_weight(tree), 64) > MAX_TERMS:
        _bounds(tree, len(ex.names_in(tree)), place)


def _weight(node: Node) -> int:
    """The number of leaves, were powers products. It bounds the degree and log₂ of the terms."""
    if node.op == "^" and node.args[1].op == "number":
        return _weight(node.args[0]) * abs(node.args[1].value.numerator)
    return sum(map(_weight, node.args)) or 1


def _bounds(node: Node, names: int, place: str) -> tuple[_SizeBound, _SizeBound]:
    """For the numerator and the denominator."""
    if not node.args:
        return _SizeBound(node.op == "name"), _SizeBound()
    parts = [_bounds(argument, names, place) for argument in node.args]
    above, below = parts[0]
    if node.op == "^" and node.args[1].op == "number":
        exponent = node.args[1].value
        n = math.ceil(abs(exponent))
        above, below = (
            _SizeBound(b.degree * n, math.comb(int(b.terms) + n - 1, n))
            for b in (parts[0] if exponent > 0 else parts[0][::-1])
        )
    elif node.op == "*":
        for top, bottom in parts[1:]:
            above, below = above.times(top), below.times(bottom)
    elif node.op == "+":
        # Terms with the same denominators share them.
        seen = {_denominators(node.args[0])}
        for argument, (top, bottom) in zip(node.args[1:], parts[1:], strict=True):
            top, key = top.times(below), bottom.degree and _denominators(argument)
            if key and key not in seen:
                seen.add(key)
                above, below = above.times(bottom), below.times(bottom)
            above = _SizeBound(max(above.degree, top.degree), above.terms + top.terms)
    else:
        return _SizeBound(1), _SizeBound()
    return _checked(above, node, names, place), _checked(below, node, names, place)


def _denominators(node: Node) -> frozenset[Node]:
    """The negative powers in the tree."""
    return frozenset(filter(ex.is_reciprocal, ex.walk(node)))


def _checked(bound: _SizeBound, node: Node, names: int, place: str) -> _SizeBound:
    """The bound, sharpened by the number of monomials of its degree, if it is within the limits."""
    if bound.degree > MAX_EXPONENT:
        raise LimitError(f"The degree of {place} is beyond the limit of {MAX_EXPONENT}.")
    if bound.terms > 1000:
        names = min(names, len(ex.names_in(node)))
        bound = bound._replace(terms=min(bound.terms, math.comb(int(bound.degree) + names, names)))
    if bound.terms > MAX_TERMS:
        raise LimitError(f"Multiplied out, {place} may have more than {MAX_TERMS:,} terms.")
    return bound


def check_radicals(trees: Iterable[Node]) -> None:
    """The roots of numbers multiply the degree of the field that all arithmetic is done in.

    Higher roots than cube roots come from fitted exponents, which the numerical analyses take.
    """
    constants = {n.value for n in ex.walk(*trees) if n.op == "constant"}
    roots = {root for c in constants for root in number_roots(c)}
    if math.prod(index for _, index in roots if index <= SMALL_INDEX) > MAX_RADICALS:
        raise LimitError(
            f"The roots of numbers in the model may have a joint degree above {MAX_RADICALS}. "
            "Use parameters or decimals in their place."
        )
