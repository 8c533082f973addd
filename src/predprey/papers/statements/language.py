"""The language of statements: the formulas of `prove`, with words, primes and operations."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from predprey.analysis.claims.calculus import OPERATIONS
from predprey.errors import ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.parsing.formulas import tokenized
from predprey.syntax.parsing.tokens import Source, tidy
from predprey.syntax.parsing.typed import KnownNames, TypedParser

CONNECTIVES = ("and", "or", "not", "implies", "iff")


class _Reader(TypedParser):
    """The parser of typed formulas, extended by the connectives and the `phrases`."""

    def __init__(self, source: Source, names: Collection[str], phrases: Collection[str]) -> None:
        spelled = {*names, *CONNECTIVES, *OPERATIONS, *" ".join(phrases).replace("-", " ").split()}
        tokens = [
            token._replace(kind="symbol") if token.text in CONNECTIVES else token
            for token in tokenized(source, spelled)
        ]
        super().__init__(source, tokens, KnownNames(declared=names))
        self.phrases = sorted(phrases, key=len, reverse=True)

    def disjunction(self) -> Node:
        left = super().disjunction()
        word = self.take("implies", "iff")
        node = Node(word, (left, super().disjunction())) if word else left
        if self.next.text in ("implies", "iff"):
            self.fail("use brackets to say which part this joins.")
        return node

    def atom(self) -> Node:
        token, ahead = self.next, [t.text for t in self.tokens[self.position :]]
        if token.kind != "name":
            return super().atom()
        for phrase in self.phrases:
            parts = phrase.replace("-", " - ").split()
            if [text.lower() for text in ahead[: len(parts)]] == parts:
                self.position += len(parts)
                return Node("word", value=phrase)
        if ahead[1] == "'":
            self.position += 2
            return Node("prime", (ex.name(token.text),))
        if ahead[1] != "(" or token.text not in OPERATIONS:
            return super().atom()
        self.position += 1
        outer, self.in_call = self.in_call, True
        arguments, form, self.in_call = self.arguments(), OPERATIONS[token.text][1], outer
        pairs = zip(form, arguments, strict=False)
        if len(arguments) != len(form) or any(k == "x" and a.op != "name" for k, a in pairs):
            usage = ", ".join("variable" if k == "x" else "formula" for k in form)
            self.fail(f"write {token.text}({usage}).", token)
        return Node("operation", tuple(arguments), token.text)


def _is_logical(node: Node) -> bool:
    """Whether the tree is true or false, and not a number."""
    return node.op in (*ex.RELATIONS, *CONNECTIVES, "word")


def has_words(*nodes: Node) -> bool:
    """Whether one of the trees holds a word such as `saddle`."""
    return any(part.op == "word" for part in ex.walk(*nodes))


def read(
    source: Any, *, condition: bool, names: Collection[str] = (), phrases: Collection[str] = ()
) -> Node:
    """The tree of a condition or of a formula, from text, a number or sympy."""
    place = "the statement" if condition else "the formula"
    try:
        if isinstance(source, str):
            node = _Reader(Source(tidy(source), place), names, phrases).whole()
        else:
            node = ex.from_value(source)
    except ZeroDivisionError:
        raise ModelError(f"A denominator in {source!r} is zero.") from None
    for part in (Node("not" if condition else "+", (node,)), *ex.walk(node)):
        if any(_is_logical(a) != (part.op in CONNECTIVES) for a in part.args):
            wanted = "comparisons such as 'a < 1', or words such as 'saddle'"
            raise ModelError(f"Expected {wanted if condition else 'a formula'}, not {source!r}.")
    return node


def all_of(*parts: Node) -> Node:
    """The conjunction; true if it is empty."""
    return Node("and", parts)


def any_of(*parts: Node) -> Node:
    """The disjunction; false if it is empty."""
    return Node("or", parts)


def negation(node: Node) -> Node:
    """That the condition fails."""
    return Node("not", (node,))


def equal(left: Node, right: Node) -> Node:
    """The equation of the two formulas."""
    return Node("==", (left, right))


TRUE, FALSE = all_of(), any_of()
ZERO = ex.number(0)
