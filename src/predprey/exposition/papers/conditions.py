"""The formulas and conditions of assertions, as they are printed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from predprey.derivation import Label, Prime, Words, words
from predprey.exposition.notation import DET, TRACE
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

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
_LABELS = {"trace": TRACE, "det": DET, "count": Label(r"\mathrm{count}"), "oo": sp.oo}


class subs(sp.Function):
    """A substitution, for display."""


class resultant(sp.Function):
    """A resultant, for display."""


class discriminant(sp.Function):
    """A discriminant, for display."""


class remainder(sp.Function):
    """The remainder of a division, for display."""


class numerator(sp.Function):
    """A numerator, for display."""


_OPERATIONS = {
    "diff": sp.Derivative,
    "limit": sp.Limit,
    **{f.__name__: f for f in (subs, resultant, discriminant, remainder, numerator)},
}


def joined(separator: str, parts: Iterable[Words]) -> Words:
    """The parts, with the separator between them."""
    parts = list(parts)
    return words(separator.join(["{}"] * len(parts)), *parts)


def shown(node: Node) -> Any:
    """A formula or a comparison in sympy, with its notation and operations left as they are."""

    def leaf(part: Node) -> Node:
        if part.op == "prime":
            return Node("constant", value=Prime(shown(part.args[0])))
        if part.op == "operation":
            return Node("constant", value=_OPERATIONS[part.value](*map(shown, part.args)))
        if part.op == "name" and part.value in _LABELS:
            return Node("constant", value=_LABELS[part.value])
        return part._replace(args=tuple(map(leaf, part.args)))

    return ex.to_sympy(leaf(node))


def _phrase(word: str, *, negated: bool) -> str:
    """A word such as `saddle` as a clause."""
    if word in _PHRASES:
        affirmed, denied = _PHRASES[word]
        return denied if negated else affirmed
    article = "" if word in _ADJECTIVES else "an " if word[0] in "aeiou" else "a "
    noun = {"hopf": "Hopf point", "bogdanov-takens": "Bogdanov–Takens point"}.get(word, word)
    return f"it is not {article}{noun}" if negated else f"it is {article}{noun}"


def spoken(node: Node, outside: int = -1) -> Words:
    """A condition as a sentence, in brackets unless it binds more tightly than the `outside`."""
    if node.op == "word":
        return (_phrase(node.value, negated=False),)
    if node.op == "not" and node.args[0].op == "word":
        return (_phrase(node.args[0].value, negated=True),)
    if node.op not in _BINDING:
        return (shown(node),)
    parts = [spoken(argument, _BINDING[node.op]) for argument in node.args]
    if node.op == "not":
        return words("not {}", parts[0])
    sentence = joined(_SPOKEN[node.op], parts)
    return words("({})", sentence) if _BINDING[node.op] <= outside and parts[1:] else sentence


def shown_point(coordinates: Sequence[Node]) -> Any:
    """A point in brackets, unless it has only one coordinate."""
    values = sp.Tuple(*map(shown, coordinates))
    return values if len(values) > 1 else values[0]
