"""Conditions as syntax trees: relations joined by `and`, `or` and `not`."""

from __future__ import annotations

from collections.abc import Sequence

from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

TRUE, FALSE = Node("and"), Node("or")

OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "and": "or"}
OPPOSITE |= {b: a for a, b in OPPOSITE.items()}


def joined(op: str, parts: Sequence[Node]) -> Node:
    """The `and` or the `or` of conditions, of which some may be `TRUE` or `FALSE`."""
    settling = FALSE if op == "and" else TRUE
    if settling in parts:
        return settling
    args = tuple(a for part in parts for a in (part.args if part.op == op else (part,)))
    return args[0] if len(args) == 1 else Node(op, args)


def clauses(node: Node) -> tuple[Node, ...]:
    """The parts of an `and`; of any other condition, that condition alone."""
    return node.args if node.op == "and" else (node,)


def without_not(node: Node, *, negated: bool = False) -> Node:
    """The condition, or its negation, with each `not` moved into the relations."""
    if node.op == "not":
        return without_not(node.args[0], negated=not negated)
    op = OPPOSITE[node.op] if negated else node.op
    if op in ex.RELATIONS:
        return Node(op, node.args)
    return joined(op, [without_not(part, negated=negated) for part in node.args])
