"""A model as it was read, in whatever notation: definitions still unexpanded, nothing checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from predprey.errors import LimitError, ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_DEPTH, MAX_NODES


class Macro(NamedTuple):
    """A definition such as h = q*x, or with `arguments` a function such as f(u) = u/(1 + u)."""

    body: Node
    place: str
    arguments: tuple[str, ...] = ()


@dataclass
class Draft:
    """`places` says where each equation stands.

    A term that no model may hold is read as a made-up name, since a parameter of zero may yet
    switch it off. `refusals` has the message for each such name. `warnings` are the ones to give
    if the model is accepted.
    """

    rates: dict[str, Node] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    macros: dict[str, Macro] = field(default_factory=dict)
    values: dict[str, Node] = field(default_factory=dict)
    declared: set[str] = field(default_factory=set)
    real: set[str] = field(default_factory=set)
    assumptions: list[Node] = field(default_factory=list)
    removed: list[Node] = field(default_factory=list)
    domain: str | None = None
    start: dict[str, Node] = field(default_factory=dict)
    window: dict[str, tuple[float, float]] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    name: str | None = None
    scales: Mapping[str, Any] | None = None
    description: Mapping[str, Any] | None = None
    _work: int = 0

    def refused(self, message: str) -> Node:
        """A stand-in for a term that is an error unless it is switched off."""
        name = f"?{len(self.refusals)}"
        self.refusals[name] = message
        return ex.name(name)

    def expanded(self, node: Node, place: str) -> Node:
        """The tree with every definition written out."""
        try:
            return self._expand(node, {}, (), 0) if self.macros else node
        except ZeroDivisionError:
            raise ModelError(f"A denominator in {place} is zero.") from None
        except LimitError as error:
            raise LimitError(f"In {place}: {error}") from None

    def _expand(
        self, node: Node, bound: Mapping[str, Node], within: tuple[str, ...], depth: int
    ) -> Node:
        argument = bound.get(node.value) if node.op == "name" else None
        self._work += len(ex.walk(argument)) if argument else 1
        if self._work > 2 * MAX_NODES:
            raise LimitError(
                f"With its definitions written out, the model has more than {MAX_NODES:,} symbols."
            )
        if depth > MAX_DEPTH:
            raise LimitError(f"The definitions nest deeper than {MAX_DEPTH} levels.")
        if argument:
            return argument
        args = tuple([self._expand(a, bound, within, depth + 1) for a in node.args])
        if node.op not in ("name", "apply") or node.value not in self.macros:
            return ex.rebuilt(node, args) if args else node
        name, macro = node.value, self.macros[node.value]
        if name in within:
            circle = " -> ".join((*within[within.index(name) :], name))
            raise ModelError(
                f"{name} is defined by itself in {macro.place} ({circle}). "
                f"If it is a state, write {name}' = ..."
            )
        if len(args) != len(macro.arguments):
            raise ModelError(
                f"{name} is defined with {len(macro.arguments)} arguments in {macro.place}, "
                f"but used with {len(args)}."
            )
        inner = dict(zip(macro.arguments, args, strict=True))
        return self._expand(macro.body, inner, (*within, name), depth + 1)
