"""A syntax tree as text that reads back as the same tree, in our notation and in XPP's alike."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from predprey.errors import ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node


class Writer:
    """`rename` spells a name, and `root` an algebraic number that has no radical form."""

    def __init__(self, root: Callable[[Any], str], rename: Callable[[str], str] = str) -> None:
        self.root, self.rename = root, rename

    def text(self, node: Node) -> str:
        if node.op == "constant":
            return self.text(self.unfolded(node.value))
        if node.op == "name":
            return self.rename(node.value)
        if not node.args:
            return str(node.value)
        if node.op == "call":
            return f"{node.value}({self.text(node.args[0])})"
        if node.op == "+":
            first, *others = map(self.text, node.args)
            return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others)
        if node.op == "*" or ex.is_reciprocal(node):
            return self._product(node.args if node.op == "*" else (node,))
        if node.op == "^":
            return self._power(*node.args)
        if node.op == "not":
            return f"not ({self.text(node.args[0])})"
        parts = (f"({self.text(a)})" if a.op in ("and", "or") else self.text(a) for a in node.args)
        return f" {node.op} ".join(parts)

    def _power(self, base: Node, exponent: Node) -> str:
        if exponent == ex.number(1):
            return self._factor(base, "^")
        if exponent.op == "number" and 2 * exponent.value == 1:
            return f"sqrt({self.text(base)})"
        left, right = self._factor(base), self._factor(exponent)
        # A bare e before a symbolic exponent would be read as Euler's number.
        return f"({left})^{right}" if left == "e" and not right.isdigit() else f"{left}^{right}"

    def _product(self, factors: tuple[Node, ...]) -> str:
        sign, above, below = "", [], []
        for factor in factors:
            if factor.op == "number":
                value = factor.value
                sign = "-" if value < 0 else ""
                if abs(value.numerator) != 1:
                    above.append(str(abs(value.numerator)))
                if value.denominator != 1:
                    below.append(str(value.denominator))
            elif ex.is_reciprocal(factor):
                below.append(self._power(factor.args[0], ex.number(-factor.args[1].value)))
            else:
                above.append(self._factor(factor, "^"))
        return sign + "/".join(["*".join(above) or "1", *below])

    def _factor(self, node: Node, allowed: str = "") -> str:
        text = self.text(node)
        simple = node.op in ("name", "call") or text.isdigit()
        return (
            text if simple or (node.op == allowed and not ex.is_reciprocal(node)) else f"({text})"
        )

    def unfolded(self, value: Any) -> Node:
        """A constant's own tree, unfolded."""
        if value.is_Rational:
            return ex.from_value(value)
        if isinstance(value, sp.CRootOf):
            return Node("text", value=self.root(value))
        if value is sp.pi or value is sp.E:
            return Node("text", value="4*atan(1)" if value is sp.pi else "exp(1)")
        args = tuple(map(self.unfolded, value.args))
        if value.is_Add or value.is_Mul or value.is_Pow:
            return Node("+" if value.is_Add else "*" if value.is_Mul else "^", args)
        if type(value).__name__ not in ex.FUNCTIONS:
            raise ModelError(f"The number {value} cannot be saved. Use a parameter in its place.")
        return Node("call", args, type(value).__name__)
