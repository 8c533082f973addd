"""One formula or condition, from text, a number or sympy."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from predprey.errors import ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.parsing.pasted import check_numbers
from predprey.syntax.parsing.suspicions import warn
from predprey.syntax.parsing.tokens import Source, Token, is_latex, scan, tidy
from predprey.syntax.parsing.typed import KnownNames, TypedParser

_FRACTION = re.compile(r"([0-9]{1,99})(?:/([0-9]{1,99}))?")
_LOGIC = ("and", "or", "not")


def is_logical(node: Node) -> bool:
    """Whether the tree is true or false, and not a number."""
    return node.op in ex.RELATIONS or node.op in _LOGIC


def tokenized(source: Source, declared: Any = (), *, latex: bool = False) -> list[Token]:
    """The tokens. Those who write * for their products mean their letters as words."""
    return scan(source, declared, latex=(latex or is_latex(source.text)) and "*" not in source.text)


def _tree(given: Any, place: str, *, condition: bool = False) -> Node:
    """The tree of text, a number or a sympy expression."""
    try:
        if not isinstance(given, str):
            return ex.from_value(given)
        if match := _FRACTION.fullmatch(given):
            return ex.number(Fraction(int(match[1]), int(match[2] or 1)))
    except ZeroDivisionError:
        raise ModelError(f"A denominator in {place} is zero.") from None
    source = Source(tidy(given), place)
    scope = KnownNames(warnings=list(check_numbers(Source(given, place))))
    tokens = tokenized(source)
    if condition and not any(token.text in ("or", "not") for token in tokens):
        tokens = [t._replace(text="and") if t.text == "," else t for t in tokens]
    tree = TypedParser(source, tokens, scope).whole()
    warn(scope.warnings)
    return tree


def as_formula(node: Node, place: str) -> Node:
    """The tree, which must hold no comparison."""
    if any(map(is_logical, ex.walk(node))):
        raise ModelError(f"Expected a formula in {place}, but it holds a comparison.")
    return node


def as_condition(node: Node, place: str, given: Any) -> Node:
    """The tree, which must be comparisons joined by `and`, `or` and `not`."""
    for part in (Node("not", (node,)), *ex.walk(node)):
        if any(is_logical(a) != (part.op in _LOGIC) for a in part.args):
            raise ModelError(f"Expected a comparison such as 'a < 1' in {place}, not {given!r}.")
    return node


def parse_formula(source: Any, place: str) -> Node:
    """An arithmetic formula from text, a number or sympy. `place` says where, for messages."""
    return as_formula(_tree(source, place), place)


def parse_condition(source: Any, place: str) -> Node:
    """Comparisons joined by `and`, `or` and `not`, from text or sympy."""
    return as_condition(_tree(source, place, condition=True), place, source)
