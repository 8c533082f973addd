"""Writing XPPAUT's .ode files."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, count
from typing import Any

import sympy as sp

from predprey.formats.formulas import Writer
from predprey.formats.xpp import NOTE
from predprey.model import Model
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

_NAME_LENGTH = 9
_LINE_LENGTH = 400  # of a formula; XPP's buffers hold 1024 characters, and fewer operations
_DIGITS = 15  # that a float holds
_BOUND = "bound=1e300"  # by default XPP halts once a state passes 100
_RESERVED = re.compile(
    r"t|pi|a?(?:sin|cos|tan)h?|atan2|exp|ln|log|log10|sqrt|abs|max|min|mod|flr|ceil|ran|heav|sign"
    r"|delay|shift|del_shft|ishift|normal|poisson|bessel[jyi]|erfc?|lgamma|hom_bcs|if|then|else"
    r"|not|sum|of|int|set|start|end|nxxqq|mouse_v?[xy]|arg\d+"
)


def _decimal(value: Any) -> str:
    """A number as XPP reads it: an integer or a decimal."""
    if isinstance(value, Fraction) and value.denominator == 1 and abs(value) < 10**15:
        return str(value)
    if isinstance(value, Fraction):
        value = sp.Rational(value.numerator, value.denominator)
    return repr(float(value)) if 1e-300 < abs(float(value)) < 1e300 else str(sp.N(value, 17))


def _in_short_numbers(node: Node, writer: Writer) -> Node:
    """The same tree, exactly, without the long numbers on which XPP crashes."""
    if node.op == "constant":
        return _in_short_numbers(writer.unfolded(node.value), writer)
    if node.op != "number":
        return node._replace(args=tuple(_in_short_numbers(a, writer) for a in node.args))
    above, below = str(abs(node.value.numerator)), str(node.value.denominator)
    if max(len(above), len(below)) <= 2 * _DIGITS:
        return node
    # Both are scaled so that the denominator is near 1, and neither overflows needlessly.
    shift = len(below) - 1
    factors = [ex.number(-1 if node.value < 0 else 1), _in_blocks(above, shift)]
    if below.rstrip("0") != "1":
        factors.append(Node("^", (_in_blocks(below, shift), ex.MINUS_ONE)))
    return Node("*", tuple(factors))


def _in_blocks(digits: str, shift: int) -> Node:
    """The integer over 10^shift, as a sum of short decimals."""
    blocks = ((digits[k : k + _DIGITS], len(digits) - k) for k in range(0, len(digits), _DIGITS))
    terms = [f"{int(block)}e{left - len(block) - shift}" for block, left in blocks if int(block)]
    return Node("+", tuple(Node("text", value=term) for term in terms))


class _Names:
    """XPP ignores case, and takes only short ASCII names that are not its own."""

    def __init__(self, names: list[str]) -> None:
        self.taken: set[str] = set()
        self.spelled = {name: name for name in names if self._claim(name)}
        self.spelled |= {name: self.fresh(name) for name in names if name not in self.spelled}

    def _claim(self, name: str) -> bool:
        key = name.lower()
        legal = name.isascii() and len(name) <= _NAME_LENGTH and not _RESERVED.fullmatch(key)
        if not legal or key in self.taken:
            return False
        self.taken.add(key)
        return True

    def fresh(self, name: str) -> str:
        stem = re.sub(r"^[^A-Za-z]*|[^A-Za-z0-9_]", "", name)[: _NAME_LENGTH - 4] or "q"
        return next(filter(self._claim, (f"{stem}_{k}" for k in count(1))))


def write(model: Model) -> str:
    """The text of an `.ode` file for the model."""
    d = model.definition
    names = _Names([*d.states, *model.parameter_names])
    writer = Writer(_decimal, lambda name: names.spelled.get(name, name))
    parts: list[str] = []

    def short(node: Node) -> Node:
        """The tree, with as many of its parts named on lines of their own as makes it short."""
        if len(writer.text(node)) <= _LINE_LENGTH or not node.args:
            return node
        half = len(node.args) // 2
        groups = [node.args[:half], node.args[half:]] if half > 1 else [(a,) for a in node.args]
        return node._replace(
            args=tuple(named(g[0] if len(g) == 1 else node._replace(args=g)) for g in groups)
        )

    def named(node: Node) -> Node:
        if not node.args:
            return node
        text, name = writer.text(short(node)), names.fresh("part")
        parts.append(f"{name}={text}")
        return ex.name(name)

    x = [names.spelled[state] for state in d.states]
    trees = [_in_short_numbers(rate, writer) for rate in d.rates]
    rates = [f"{s}'={writer.text(short(tree))}" for s, tree in zip(x, trees, strict=True)]
    defaults = {name: ex.from_value(value) for name, value in model.defaults.items()}
    values = {name: defaults.get(name, ex.number(1)).value for name in model.parameter_names}
    start = {s: node.value for s, node in d.start.items() if ex.is_constant(node)}
    options = [f"xp={x[0]}", f"yp={x[1]}"] if len(x) > 1 else []
    for axis, state in zip("xy" if len(x) > 1 else "y", d.states, strict=False):
        ends = zip(("lo", "hi"), d.window.get(state, ()), strict=False)
        options += [f"{axis}{end}={value!r}" for end, value in ends]
    lines = chain(
        parts,
        rates,
        (f"par {names.spelled[name]}={_decimal(value)}" for name, value in values.items()),
        (f"init {names.spelled[state]}={_decimal(value)}" for state, value in start.items()),
        [f"@ {','.join([*options, _BOUND])}", "done"],
        (NOTE + json.dumps(note) for note in _notes(model, names, defaults)),
    )
    return "\n".join(lines) + "\n"


def _notes(model: Model, names: _Names, defaults: dict[str, Node]) -> Iterator[list[str]]:
    """What XPP's syntax cannot say of the model. The file keeps it in comments."""
    d, text = model.definition, Writer(_decimal).text
    yield from [["model", "name", d.name]] if d.name else []
    yield ["model", "domain", d.domain]
    yield from (["names", new, old] for old, new in names.spelled.items() if new != old)
    yield from (["real", p.name, ""] for p in model.real)
    yield from (["assume", text(a), ""] for a in d.assumptions)
    yield from (["excluded", text(f), ""] for f in d.removed)
    for name in model.parameter_names:
        if name not in defaults:
            yield ["unset", name, ""]
        elif defaults[name] != ex.number(Fraction(_decimal(defaults[name].value))):
            yield ["exact", name, text(defaults[name])]
