"""Text to syntax trees, by recursive descent. Nothing is ever evaluated as code."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from predprey import expression as ex
from predprey.errors import LimitError, ModelError
from predprey.expression import Node
from predprey.names import normal_name

MAX_DEPTH = 60
MAX_DIGITS = 2000

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d_²³¹⁰-⁹][^\W²³¹⁰-⁹]*)"
    r"|(?P<symbol>\*\*|<=|>=|==|!=|\S))"
)
_SYNONYMS = {
    "**": "^",
    "=": "==",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "&": "and",
    "|": "or",
    "~": "not",
}
_FRACTION = re.compile(r"([0-9]{1,99})(?:/([0-9]{1,99}))?")
_EQUATION = re.compile(r"\s*(?:(?P<prime>\w+)\s*'|d(?P<leibniz>\w+)\s*/\s*dt)\s*=(?P<rate>.*)")


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


class _Parser:
    def __init__(self, text: str, place: str) -> None:
        self.text, self.place = text, place
        self.tokens = []
        for match in _TOKEN.finditer(text):
            kind = str(match.lastgroup)
            word = _SYNONYMS.get(match[kind], match[kind])
            keyword = word in ("and", "or", "not")
            self.tokens.append(_Token("symbol" if keyword else kind, word, match.start(kind)))
        self.tokens.append(_Token("end", "", len(text.rstrip())))
        self.position = self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def fail(self, problem: str, token: _Token | None = None) -> NoReturn:
        column = (token or self.next).column
        start = max(column - 60, 0)
        shown = re.sub(r"\s", " ", self.text[start : column + 30])
        raise ModelError(
            f"Syntax error in {self.place}, column {column + 1}: {problem}\n"
            f"    {shown}\n    {' ' * (column - start)}^"
        )

    def take(self, *symbols: str) -> str | None:
        if self.next.kind != "symbol" or self.next.text not in symbols:
            return None
        self.position += 1
        return self.tokens[self.position - 1].text

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise LimitError(f"{self.place.capitalize()} nests deeper than {MAX_DEPTH} levels.")
        node = rule()
        self.depth -= 1
        return node

    def whole(self) -> Node:
        node = self.disjunction()
        if self.next.kind != "end":
            self.unexpected()
        return node

    def unexpected(self) -> NoReturn:
        token = self.next
        if token.kind in ("name", "number") or token.text == "(":
            self.fail("an operator is missing. Write a product with *.")
        if token.text == "'":
            self.fail(
                "a derivative cannot stand on a right-hand side. Give each state one equation."
            )
        self.fail(
            "this bracket was never opened." if token.text == ")" else f"unexpected {token.text!r}."
        )

    def disjunction(self) -> Node:
        return self.joined("or", lambda: self.joined("and", self.negation))

    def joined(self, word: str, rule: Callable[[], Node]) -> Node:
        parts = [rule()]
        while self.take(word):
            parts.append(rule())
        return parts[0] if len(parts) == 1 else Node(word, tuple(parts))

    def negation(self) -> Node:
        if self.take("not"):
            return Node("not", (self.nested(self.negation),))
        left, links = self.sum(), []
        while op := self.take(*ex.RELATIONS):
            right = self.sum()
            links.append(Node(op, (left, right)))
            left = right
        return Node("and", tuple(links)) if len(links) > 1 else (links or [left])[0]

    def sum(self) -> Node:
        terms = [self.product()]
        while op := self.take("+", "-"):
            term = self.product()
            terms.append(term if op == "+" else ex.multiply(ex.MINUS_ONE, term))
        return ex.add(*terms) if len(terms) > 1 else terms[0]

    def product(self) -> Node:
        factors = [self.signed()]
        while op := self.take("*", "/"):
            factor = self.signed()
            factors.append(factor if op == "*" else ex.power(factor, ex.MINUS_ONE))
        return ex.multiply(*factors) if len(factors) > 1 else factors[0]

    def signed(self) -> Node:
        if op := self.take("+", "-"):
            operand = self.nested(self.signed)
            return operand if op == "+" else ex.multiply(ex.MINUS_ONE, operand)
        base = self.atom()
        return ex.power(base, self.nested(self.signed)) if self.take("^") else base

    def atom(self) -> Node:
        token = self.next
        if token.text == "(":
            return self.bracket()
        if token.kind == "end":
            self.fail("the formula ends too early.")
        if token.kind == "symbol":
            self.fail(f"expected a number, a name or a bracket, not {token.text!r}.")
        self.position += 1
        if token.kind == "number":
            exponent = token.text.lower().partition("e")[2]
            if len(token.text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
                raise LimitError(f"A number in {self.place} has more than {MAX_DIGITS} digits.")
            return ex.number(int(token.text) if token.text.isdigit() else Fraction(token.text))
        if token.text in ex.FUNCTIONS:
            if self.next.text != "(":
                self.fail(f"{token.text} is a function. Write {token.text}(...).", token)
            return ex.call(token.text, self.bracket())
        if self.next.text == "(":
            self.fail(
                f"{token.text} is not a function ({', '.join(ex.FUNCTIONS)}). "
                f"For a product, write {token.text}*(...).",
                token,
            )
        return ex.name(normal_name(token.text))

    def bracket(self) -> Node:
        opening = self.next
        self.take("(")
        node = self.nested(self.disjunction)
        if self.next.kind == "end":
            self.fail("this bracket is never closed.", opening)
        if not self.take(")"):
            self.unexpected()
        return node


def _is_logical(node: Node) -> bool:
    return node.op in (*ex.RELATIONS, "and", "or", "not")


def _tree(source: Any, place: str) -> Node:
    try:
        if isinstance(source, str) and (match := _FRACTION.fullmatch(source)):
            return ex.number(Fraction(int(match[1]), int(match[2] or 1)))
        return _Parser(source, place).whole() if isinstance(source, str) else ex.from_value(source)
    except ZeroDivisionError:
        raise ModelError(f"A denominator in {place} is zero.") from None


def parse_formula(source: Any, place: str) -> Node:
    """An arithmetic formula from text, a number or sympy. `place` says where, for messages."""
    node = _tree(source, place)
    if any(map(_is_logical, ex.walk(node))):
        raise ModelError(f"Expected a formula in {place}, but it holds a comparison.")
    return node


def parse_condition(source: Any, place: str) -> Node:
    """Comparisons joined by `and`, `or` and `not`, from text or sympy."""
    node = _tree(source, place)
    for part in (Node("not", (node,)), *ex.walk(node)):
        if any(_is_logical(a) != (part.op in ("and", "or", "not")) for a in part.args):
            raise ModelError(f"Expected a comparison such as 'a < 1' in {place}, not {source!r}.")
    return node


def parse_equations(text: str) -> list[tuple[str, str]]:
    """The states and right-hand sides in lines of the form `x' = ...`."""
    equations = []
    for number, line in enumerate(text.splitlines(), 1):
        for statement in filter(str.strip, line.partition("#")[0].split(";")):
            match = _EQUATION.fullmatch(statement)
            if not match:
                raise ModelError(
                    f"Syntax error in line {number}: expected an equation such as x' = x*(1 - x).\n"
                    f"    {statement.strip()[:90]}\n    ^"
                )
            equations.append((match["prime"] or match["leibniz"], match["rate"].strip()))
    return equations
