"""Assumptions as signs of polynomials in the parameters, and what fixed values leave of them.

A stored assumption is a relation, or an `or` of relations and of `and`s of them. A relation is
false wherever one of its denominators is zero or one of its radicands is negative.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import sympy as sp

from predprey.algebra.decimals import approximate
from predprey.algebra.rings import Ring
from predprey.errors import LimitError, ModelError
from predprey.model.logic import FALSE, TRUE, clauses, joined
from predprey.model.restrictions import keeping, restrictions
from predprey.model.system import NotRational, Translator
from predprey.semialgebraic.regions import NONNEGATIVE, NONZERO, Constraint, either
from predprey.semialgebraic.roots.radicands import Root, without_roots
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_RADICALS


def relations_in(*nodes: Node) -> list[Node]:
    """The comparisons within some conditions."""
    return [node for node in ex.walk(*nodes) if node.op in ex.RELATIONS]


def restricted(node: Node, values: Mapping[str, Node], positive: Collection[str]) -> Node:
    """The condition once some names have values; `TRUE` or `FALSE` if they settle it."""
    if node.op not in ex.RELATIONS:
        return joined(node.op, [restricted(part, values, positive) for part in node.args])
    try:
        left = ex.substitute(node, values)
    except (ZeroDivisionError, ModelError):  # it is undefined there
        return FALSE
    # A factor that becomes zero takes the denominators and roots beside it away.
    kept = restrictions(left)
    lost = [r for r in (ex.substitute(r, values) for r in restrictions(node)) if r not in kept]
    if ex.names_in(left):
        return keeping(left, lost, positive)
    if _settled(left) == FALSE:
        return FALSE
    with_lost = keeping(left, lost, positive)
    return joined("and", [part for part in clauses(with_lost) if part != left])


def _settled(relation: Node) -> Node:
    """`TRUE` or `FALSE`, for a relation between numbers."""
    translator = Translator(["_"], [relation])
    try:
        found = constraints(translator, relation)
    except (NotRational, LimitError):
        return _by_digits(relation)
    return TRUE if all(c.holds(translator.ring.point({})) for c in found) else FALSE


def _by_digits(relation: Node) -> Node:
    """A relation between numbers whose field is too large to compute in."""
    left, right = map(ex.to_sympy, relation.args)
    difference = 0 if left == right else approximate(left - right)
    return TRUE if sp.Rel(difference, 0, relation.op) else FALSE


def constraints(translator: Translator, node: Node) -> list[Constraint]:
    """Sign conditions that all hold exactly where an assumption does."""
    ring = translator.ring
    if node.op == "and":
        return [c for part in node.args for c in constraints(translator, part)]
    if node.op == "or":
        options = []
        for part in node.args:
            try:
                options.append(constraints(translator, part))
            except ZeroDivisionError:
                continue
        return [either(ring, options)]
    radicals: dict[tuple[Node, int], str] = {}
    relation = _named_roots(node, radicals)
    wide = translator.with_names(list(radicals.values())) if radicals else translator
    roots = [
        Root(k, index, wide.rational(base))
        for k, (base, index) in enumerate(radicals, len(ring.names))
    ]
    parts = ex.walk(relation, *(base for base, _ in radicals))
    found = [
        Constraint(wide.rational(n.args[0]).num, NONZERO) for n in parts if ex.is_reciprocal(n)
    ]
    found += [Constraint(root.radicand.signed, NONNEGATIVE) for root in roots]
    found += wide.constraints(relation)
    return [_narrowed(without_roots(wide.ring, c, roots), ring) for c in found] if roots else found


def _named_roots(node: Node, radicals: dict[tuple[Node, int], str]) -> Node:
    """The tree with a name for each root. `radicals` gains them, the inner ones first."""
    node = node._replace(args=tuple(_named_roots(a, radicals) for a in node.args))
    if not ex.is_fractional_power(node):
        return node
    base, exponent = node.args[0], node.args[1].value
    name = radicals.setdefault((base, exponent.denominator), f"?{len(radicals)}")
    if math.prod(index for _, index in radicals) > MAX_RADICALS:
        raise LimitError(
            f"The roots in an assumption have a joint degree above {MAX_RADICALS}. "
            "Round its exponents, or give the power a name of its own."
        )
    return ex.power(ex.name(name), ex.number(exponent.numerator))


def _narrowed(constraint: Constraint, ring: Ring) -> Constraint:
    """The same constraint in the ring that lacks the roots' variables."""

    def moved(c: Constraint) -> Constraint:
        size = len(ring.names)
        terms = {m[:size] + m[-1:] if ring.field else m[:size]: v for m, v in c.poly.terms()}
        return Constraint(ring.context.from_dict(terms), c.signs)

    return constraint.mapped(ring, moved)
