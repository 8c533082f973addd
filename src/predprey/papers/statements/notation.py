"""The names that a statement may use, and what each stands for."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from predprey.analysis.claims.calculus import INFINITY, OPERATIONS, derivative
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.papers.statements import language
from predprey.papers.statements.vocabulary import WORDS
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import unknown_name


@dataclass(frozen=True)
class Notation:
    """A model's names, further positive `variables`, and `definitions` in terms of earlier ones."""

    model: Model
    variables: tuple[str, ...] = ()
    definitions: tuple[tuple[str, Any], ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.model.definition.states, *self.model.parameter_names, *self.variables)

    def read(self, source: Any, *, condition: bool = False) -> Node:
        names = {*self.names, *dict(self.definitions)}
        phrases = set(WORDS) - {name.lower() for name in names}
        return language.read(source, condition=condition, names=names, phrases=phrases)

    def expand(self, node: Node) -> Node:
        """The tree in the `names` and `count` alone. Its words stay."""
        if node.op == "name":
            return _named(self, node.value)
        if node.op == "operation":
            return _operated(self, node)
        args = tuple(map(self.expand, node.args))
        if node.op == "prime":
            d = self.model.definition
            pairs = zip(d.states, d.rates, strict=True)
            return ex.add(*(ex.multiply(derivative(args[0], x), rate) for x, rate in pairs))
        return ex.substitute(node._replace(args=args), {})

    def used(self, *nodes: Node) -> list[tuple[str, Node]]:
        """The definitions that the trees need, in their order."""
        wanted, found = ex.names_in(*nodes), []
        for name, source in reversed(self.definitions):
            if name in wanted:
                found.append((name, self.read(source)))
                wanted |= ex.names_in(found[-1][1])
        return found[::-1]


@lru_cache(maxsize=1024)
def _named(notation: Notation, name: str) -> Node:
    """What a name stands for: a definition, a part of the Jacobian, or itself."""
    d = notation.model.definition
    size = len(d.states)
    for k, (defined, source) in enumerate(notation.definitions):
        if defined == name:
            earlier = replace(notation, definitions=notation.definitions[:k])
            return earlier.expand(earlier.read(source))
    if name in (*notation.names, "count"):
        return ex.name(name)
    if (entry := re.fullmatch("J([1-9])([1-9])", name)) and int(max(entry.groups())) <= size:
        return derivative(d.rates[int(entry[1]) - 1], d.states[int(entry[2]) - 1])
    if name not in ("trace", "det"):
        unknown_name(name, [*notation.names, *dict(notation.definitions), "trace", "det"], "name")
    matrix = notation.model.field.jacobian(notation.model.states)
    return ex.from_value(matrix.trace() if name == "trace" else matrix.det(method="laplace"))


@lru_cache(maxsize=256)
def _operated(notation: Notation, node: Node) -> Node:
    """The result of an operation such as `diff` or `limit`."""
    operation, form = OPERATIONS[node.value]
    arguments: list[Node | str] = []
    for kind, argument in zip(form, node.args, strict=True):
        value = (
            argument
            if argument == INFINITY and node.value == "limit"
            else notation.expand(argument)
        )
        if kind == "x" and value.op != "name":
            raise ModelError(f"{node.value} needs a variable, but {argument.value} is a formula.")
        arguments.append(value.value if kind == "x" else value)
    if node.value == "limit":
        d = notation.model.definition
        signed = {*d.real, *(d.states if d.domain == "plane" else ())} - {arguments[1]}
        if names := sorted(signed & ex.names_in(*(a for a in arguments if isinstance(a, Node)))):
            raise Undecided(f"a limit is taken for positive values, but {names[0]} may be negative")
    return operation(*arguments)
