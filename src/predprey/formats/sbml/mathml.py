"""The mathematics of an SBML model as syntax trees."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp

from predprey.errors import LimitError, ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_DEPTH, MAX_NODES
from predprey.syntax.parsing.draft import Draft
from predprey.syntax.parsing.grammar import read_number

ONE = ex.number(1)


def place_of(element: Any) -> str:
    """Where an element stands, for a message."""
    return f"line {element.getLine()}"


def finite(value: float, element: Any) -> Node:
    """A number of the element as a tree. It must be finite."""
    if not math.isfinite(value):
        raise ModelError(f"A number in {place_of(element)} is missing or not finite.")
    return ex.from_value(value)


def over(above: Node, below: Node) -> Node:
    """The quotient."""
    return ex.multiply(above, ex.power(below, ex.MINUS_ONE))


class Mathematics:
    """Reads formulas. `names` has the draft's name for each of the model's identifiers."""

    def __init__(self, libsbml: Any, model: Any, draft: Draft, names: Mapping[str, str]) -> None:
        self.lib, self.model, self.draft, self.names = libsbml, model, draft, names
        self.size = 0

    def named(self, identifier: str, element: Any) -> Node:
        if identifier not in self.names:
            raise ModelError(f"The name {identifier} in {place_of(element)} is not declared.")
        return ex.name(self.names[identifier])

    def formula(self, tree: Any, element: Any, local: Mapping[str, str] | None = None) -> Node:
        if tree is None or not tree.isWellFormedASTNode():
            raise ModelError(f"The mathematics in {place_of(element)} is missing or malformed.")
        return self._term(tree, element, local or {}, 0)

    def _term(self, tree: Any, element: Any, local: Mapping[str, str], depth: int) -> Node:
        lib, kind, name = self.lib, tree.getType(), tree.getName()
        self.size += 1
        if self.size > MAX_NODES or depth > MAX_DEPTH:
            raise LimitError(f"The mathematics up to {place_of(element)} is too long or too deep.")
        if tree.isNumber():
            return self._literal(tree, element)
        if kind == lib.AST_NAME:
            return ex.name(local[name]) if name in local else self.named(name, element)
        if kind == lib.AST_NAME_TIME:
            return ex.name("t")
        if kind in (lib.AST_CONSTANT_PI, lib.AST_CONSTANT_E):
            return ex.from_value(sp.pi) if kind == lib.AST_CONSTANT_PI else ex.call("exp", ONE)
        args = [self._term(child, element, local, depth + 1) for child in _operands(lib, tree)]
        if kind in (lib.AST_PLUS, lib.AST_TIMES):
            return ex.add(*args) if kind == lib.AST_PLUS else ex.multiply(*args)
        if kind == lib.AST_MINUS:
            return ex.add(*args[:-1], ex.multiply(ex.MINUS_ONE, args[-1]))
        if kind == lib.AST_DIVIDE:
            return over(*args)
        if kind in (lib.AST_POWER, lib.AST_FUNCTION_POWER):
            return ex.power(*args)
        if kind == lib.AST_FUNCTION_ROOT:
            return ex.power(args[-1], over(ONE, args[0] if args[1:] else ex.number(2)))
        if kind == lib.AST_FUNCTION_LOG:
            base = args[0] if args[1:] else ex.number(10)
            return over(ex.call("log", args[-1]), ex.call("log", base))
        if kind == lib.AST_FUNCTION:
            if self.model.getFunctionDefinition(name) is None:
                raise ModelError(f"The function {name} in {place_of(element)} is not defined.")
            return Node("apply", tuple(args), self.names[name])
        function = "atan" if name == "arctan" else name
        if function in ex.FUNCTIONS and kind not in (lib.AST_FUNCTION_DELAY, lib.AST_NAME_AVOGADRO):
            return ex.call(function, args[0])
        what = "the delay" if kind == lib.AST_FUNCTION_DELAY else "the term"
        return self.draft.refused(
            f"In {place_of(element)}, {what} {lib.formulaToL3String(tree)[:80]} is not supported. "
            f"The functions are {', '.join(ex.FUNCTIONS)}."
        )

    def _literal(self, tree: Any, element: Any) -> Node:
        if tree.isInteger():
            return ex.number(tree.getInteger())
        if tree.isRational():
            return ex.number(Fraction(tree.getNumerator(), tree.getDenominator()))
        if tree.getType() != self.lib.AST_REAL_E:
            return finite(tree.getReal(), element)
        scale = read_number(f"1e{tree.getExponent()}", place_of(element))
        return ex.multiply(finite(tree.getMantissa(), element), scale)


def _operands(lib: Any, tree: Any) -> list[Any]:
    """The children. libSBML nests a long sum or product two by two; this undoes that."""
    found, pending = [], [tree]
    while pending:
        node = pending.pop()
        if node is tree or (node.getType() == tree.getType() in (lib.AST_PLUS, lib.AST_TIMES)):
            pending += map(node.getChild, reversed(range(node.getNumChildren())))
        else:
            found.append(node)
    return found
