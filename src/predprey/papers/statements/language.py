"""The language of statements: the formulas of `prove`, with words, primes and operations."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache
from typing import Any

import sympy as sp

from predprey.analysis.claims.calculus import INFINITY, OPERATIONS
from predprey.derivation import Label, Prime, Words, words
from predprey.errors import ModelError
from predprey.exposition.notation import DET, TRACE
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.parsing.formulas import tokenized
from predprey.syntax.parsing.tokens import Source, tidy
from predprey.syntax.parsing.typed import KnownNames, TypedParser

CONNECTIVES = ("and", "or", "not", "implies", "iff")
_SPOKEN = {"and": " and ", "or": " or ", "implies": " implies ", "iff": " if and only if "}
_ADJECTIVES = ("positive", "hyperbolic")
_PHRASES = {
    "bounded": ("the orbits end in a bounded set", "the orbits do not all end in a bounded set"),
    "permanent": ("the system is permanent", "the system is not permanent"),
    "cycle": ("there is a periodic orbit", "there is no periodic orbit"),
    "no cycles": ("there is no periodic orbit", "there is a periodic orbit"),
    "globally stable": (
        "the equilibrium is globally stable",
        "the equilibrium is not globally stable",
    ),
    "reached": (
        "an orbit of the open quadrant tends to it",
        "no orbit of the open quadrant tends to it",
    ),
    "encircled": ("a periodic orbit surrounds it", "no periodic orbit surrounds it"),
}
_BINDING = {"iff": 0, "implies": 0, "or": 1, "and": 2, "not": 3}
_NOTATIONS = {"diff": sp.Derivative, "limit": sp.Limit}
_LABELS = {"trace": TRACE, "det": DET, "count": Label(r"\mathrm{count}"), "oo": sp.oo}


class _Reader(TypedParser):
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
    return node.op in (*ex.RELATIONS, *CONNECTIVES, "word")


def has_words(*nodes: Node) -> bool:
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
            wanted = "comparisons such as 'a < 1', or words such as 'saddle'" * condition
            raise ModelError(f"Expected {wanted or 'a formula'}, not {source!r}.")
    return node


def all_of(*parts: Node) -> Node:
    return Node("and", parts)


def any_of(*parts: Node) -> Node:
    return Node("or", parts)


def negation(node: Node) -> Node:
    return Node("not", (node,))


def equal(left: Node, right: Node) -> Node:
    return Node("==", (left, right))


TRUE, FALSE = all_of(), any_of()
ZERO = ex.number(0)


@cache
def _function(name: str) -> Any:
    return type(name, (sp.Function,), {})


def shown(node: Node) -> Any:
    """A formula or a comparison in sympy, with its notation and operations left as they are."""

    def leaf(part: Node) -> Node:
        if part.op == "prime":
            return Node("constant", value=Prime(shown(part.args[0])))
        if part.op == "operation":
            notation = _NOTATIONS.get(part.value) or _function(part.value)
            return Node("constant", value=notation(*map(shown, part.args)))
        if part.op == "name" and part.value in _LABELS:
            return Node("constant", value=sp.oo if part == INFINITY else _LABELS[part.value])
        return part._replace(args=tuple(map(leaf, part.args)))

    return ex.to_sympy(leaf(node))


def _phrase(word: str, *, negated: bool) -> str:
    if word in _PHRASES:
        return _PHRASES[word][negated]
    article = "" if word in _ADJECTIVES else "an " if word[0] in "aeiou" else "a "
    noun = {"hopf": "Hopf point", "bogdanov-takens": "Bogdanov–Takens point"}.get(word, word)
    return f"it is {'not ' * negated}{article}{noun}"


def spoken(node: Node, outside: int = -1) -> Words:
    """A condition as a sentence."""
    if node.op == "word":
        return (_phrase(node.value, negated=False),)
    if node.op == "not" and node.args[0].op == "word":
        return (_phrase(node.args[0].value, negated=True),)
    if node.op not in CONNECTIVES:
        return (shown(node),)
    parts = [spoken(argument, _BINDING[node.op]) for argument in node.args]
    if node.op == "not":
        return words("not {}", parts[0])
    sentence = words(_SPOKEN[node.op].join(["{}"] * len(parts)), *parts)
    return words("({})", sentence) if _BINDING[node.op] <= outside and parts[1:] else sentence
