"""Reading XPPAUT's .ode files."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NoReturn

import sympy as sp

from predprey.errors import LimitError, ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_LINES, MAX_NAME, MAX_NODES
from predprey.syntax.names import normal_name
from predprey.syntax.parsing import parse_condition, parse_formula
from predprey.syntax.parsing.draft import Draft, Macro
from predprey.syntax.parsing.grammar import Parser, read_number
from predprey.syntax.parsing.pasted import check_numbers
from predprey.syntax.parsing.statements import is_heading
from predprey.syntax.parsing.tokens import KEYWORDS, NUMBER, RESERVED, Source, Token, tidy

NOTE = "# predprey 1: "  # a comment that holds, in JSON, what XPP has no words for

_NAME = r"[A-Za-z_][A-Za-z0-9_]*+(?:\.[A-Za-z0-9_]++)*+"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{_NAME})|(?P<symbol>\*\*|[<>=!]=|\S)")
_KEYWORD = re.compile(r"([A-Za-z]++)(?:\s++(?![='/]|\(.*=)(.*)|)")
_INCLUDE = re.compile(r"#include(?:\s+\S+\s*(?:#.*)?|\S*\s+\S+\.(?:ode|inc)\b.*)", re.IGNORECASE)
_ARRAY = re.compile(r"\[\s*[0-9]+\s*\.\.")
_PLAIN = re.compile(rf"[-+]?{NUMBER}")
_LEFT = re.compile(
    rf"(?:(?P<rate>{_NAME})'|d(?P<leibniz>{_NAME})/dt|(?P<start>{_NAME})\(0\)|!?(?P<fixed>{_NAME})"
    rf"|(?P<function>{_NAME})\((?P<arguments>{_NAME}(?:,{_NAME})*)\))",
    re.IGNORECASE,
)
_SKIPPED = ("a", "se", "on", "b", "ex")
_REFUSED = {
    "w": "noise",
    "m": "a Markov process",
    "g": "an event",
    "t": "a table",
    "v": "an integral equation",
    "so": "an algebraic equation",
    "sp": "a network",
    "op": "options from another file",
}
_WORDS = (
    *("parameters", "params", "init", "initial", "number", "done", "wiener", "markov", "global"),
    *("table", "volterra", "solve", "special", "options", "aux", "set", "only", "bndry", "export"),
)
_ENDINGS = ("end", "quit", "stop")
_SYMBOLS = {"**": "^", "&": "and", "|": "or"}


class _Parser(Parser):
    """XPP's formulas: case is ignored, every product has its sign, and ^ groups to the left."""

    def __init__(self, source: Source, reader: _XppParser, arguments: tuple[str, ...]) -> None:
        tokens = [
            Token(str(m.lastgroup), _SYMBOLS.get(m[0], m[0]), *m.span())
            for m in _TOKEN.finditer(source.text)
        ]
        super().__init__(source, [*tokens, Token("end", "", len(source.text), len(source.text))])
        self.reader, self.bound = reader, arguments

    def power(self) -> Node:
        node, count = self.atom(), 0
        while self.take("^"):
            negative = self.take("-", "+") == "-"
            exponent = self.atom()
            node = ex.power(node, ex.multiply(ex.MINUS_ONE, exponent) if negative else exponent)
            if (count := count + 1) > 10:
                raise LimitError("A power has more than 10 exponents.")
        return node

    def atom(self) -> Node:
        first = self.next
        return self.checked(super().atom(), first)

    def checked(self, node: Node, first: Token) -> Node:
        return self.refused(first) if node.op in (*ex.RELATIONS, *KEYWORDS) else node

    def refused(self, first: Token, why: str = "is not supported: a model must be smooth") -> Node:
        term = self.since(first)[:80]
        return self.reader.draft.refused(f"The term {term} in {self.source.place} {why}.")

    def named(self, token: Token) -> Node:
        key, reader = token.text.lower(), self.reader
        if self.next.text == "(":
            return self.call(token, key)
        if key in self.bound:
            return ex.name(f"#{key}")
        if key in reader.names:
            return ex.name(reader.names[key])
        if key in ("t", "pi"):
            return ex.name("t") if key == "t" else ex.from_value(sp.pi)
        return self.refused(token, f"is not declared. Add a line such as par {token.text[:40]}=1")

    def call(self, token: Token, key: str) -> Node:
        arguments, reader = self.arguments(), self.reader
        while key in ("if", "sum") and self.next.text.lower() in ("then", "else", "of"):
            self.position += 1
            self.atom()
        if key in reader.functions:
            if len(arguments) != reader.functions[key]:
                self.fail(f"{token.text} takes {reader.functions[key]} arguments.", token)
            return Node(
                "apply", tuple(self.checked(a, token) for a in arguments), reader.names[key]
            )
        if len(arguments) == 1 and key in (*ex.FUNCTIONS, "log10"):
            argument = self.checked(arguments[0], token)
            if key != "log10":
                return ex.call(key, argument)
            base = ex.call("log", ex.number(10))
            return ex.multiply(ex.call("log", argument), ex.power(base, ex.MINUS_ONE))
        if key in reader.names:
            self.fail(f"{token.text} is not a function. Write a product with *.", token)
        return self.refused(token, f"is not supported. The functions are {', '.join(ex.FUNCTIONS)}")


class _XppParser:
    """Collects the statements of an `.ode` file into a draft."""

    def __init__(self, renamed: dict[str, str]) -> None:
        self.draft, self.renamed = Draft(), renamed
        self.names: dict[str, str] = {}  # from lower case to the spelling of the declaration
        self.places: dict[str, str] = {}
        self.functions: dict[str, int] = {}
        self.formulas: list[tuple[str, str, tuple[str, ...], Source]] = []
        self.options: dict[str, str] = {}
        self.derived: set[str] = set()  # the names of the lines that begin with !

    def warn(self, place: str, difference: str) -> None:
        self.draft.warnings.append(f"In {place}, XPP itself may read another model: {difference}.")

    def declare(self, spelling: str, place: str) -> str:
        key = spelling.lower()
        if key in ("t", "pi"):
            raise ModelError(f"{spelling} is reserved in XPP, so {place} cannot declare it.")
        if key in self.names:
            raise ModelError(
                f"The name {spelling} is a duplicate: it is declared in {self.places[key]} and "
                f"again in {place}. XPP ignores case. Remove or rename one."
            )
        name = self.renamed.get(spelling, spelling)
        if name in (*RESERVED, *KEYWORDS) or name.startswith("_") or "." in name:
            name = re.sub("^_*(?=[0-9]|$)", "q", name.replace(".", "_")).lstrip("_") + "_"
            while name in self.names.values():
                name += "_"
        if normal_name(name) in self.names.values() or name == "t":
            raise ModelError(f"The name {name} in {place} is a duplicate. Rename it.")
        self.names[key], self.places[key] = normal_name(name), place
        return self.names[key]

    def statement(self, line: str, place: str) -> bool:
        """Takes in one line. False once the file has said that it is done."""
        if line[0] == "@":
            self.options |= dict(re.findall(r"\b(\w+)\s*=\s*([^\s,]+)", line.lower()))
            if self.options.get("meth", self.options.get("method", ""))[:1] in ("d", "0"):
                _refuse(line, place, "a map in discrete time")
        elif re.search(r"\bint\s*(?:\[[^]]{0,40}\]\s*)?\{", line, re.IGNORECASE):
            if not line.lower().startswith("aux"):
                _refuse(line, place, "an integral, int{...}")
        elif "[" in line and not line.lower().startswith("aux"):
            _refuse(line, place, "an array")
        elif match := _KEYWORD.fullmatch(line):
            return self.keyword(match[1].lower(), match[2] or "", line, place)
        else:
            self.equation(line, place)
        return True

    def keyword(self, word: str, rest: str, line: str, place: str) -> bool:
        if word[0] == "d":
            if "=" in rest:
                self.equation(line, place)
            return "=" in rest
        if word[0] in "pin":
            if spaced := re.search(rf"({_NAME})= +([^\s,]+)", rest):
                name, value = spaced.groups()
                self.warn(place, f"it sets {name} to 0 for the space. Write {name}={value}")
            for name, value in _items(rest, place):
                if word[0] == "i":
                    self.formulas.append(("start", name, (), Source(value, place)))
                elif word[0] == "n":
                    self.draft.macros[self.declare(name, place)] = Macro(
                        _value(value, place), place
                    )
                else:
                    self.draft.values[self.declare(name, place)] = _value(value, place)
        elif not word.startswith(_SKIPPED):
            what = next((v for k, v in _REFUSED.items() if word.startswith(k)), None)
            # XPP passes over words that it does not know, such as a closing "end".
            if what or word not in _ENDINGS or "=" in rest:
                _refuse(line, place, what)
        return True

    def equation(self, line: str, place: str) -> None:
        left, equals, right = line.partition("=")
        spaced, left = left, "".join(left.split())
        if not equals or not (match := _LEFT.fullmatch(left)):
            what = "a map in discrete time" if left.lower().endswith("(t+1)") else None
            _refuse(line, place, "an algebraic equation" if left == "0" else what)
        if re.match(r"\w+ +\S", spaced):
            self.warn(place, f"it passes over this line for the space. Write {left}=")
        if state := match["rate"] or match["leibniz"]:
            name = self.declare(state, place)
            source = Source(right.strip(), f"{place}, the equation for {name}")
            self.formulas.append(("rate", name, (), source))
        elif match["start"]:
            read = re.match(rf"(?:-| *){NUMBER}", right)
            if not read or read.end() < len(right):
                start = read[0].strip() if read else 0
                self.warn(
                    place, f"it starts at {start}. Write init {match['start']}= and a decimal"
                )
            self.formulas.append(("start", match["start"], (), Source(right.strip(), place)))
        else:
            name = match["fixed"] or match["function"]
            arguments = tuple(filter(None, (match["arguments"] or "").lower().split(",")))
            self.functions |= {name.lower(): len(arguments)} if arguments else {}
            source = Source(right.strip(), place)
            self.formulas.append(("macro", self.declare(name, place), arguments, source))
            if left.startswith("!"):
                self.derived.add(self.names[name.lower()])

    def finish(self) -> Draft:
        draft, starts = self.draft, {}
        if sum(len(source.text) for *_, source in self.formulas) > 10 * MAX_NODES:
            raise LimitError(f"The formulas have more than {10 * MAX_NODES:,} characters.")
        for kind, name, arguments, source in self.formulas:
            parser = _Parser(source, self, arguments)
            if len(parser.tokens) > MAX_NODES:
                raise LimitError(f"The text of {source.place} has more than {MAX_NODES:,} symbols.")
            tree = parser.checked(parser.whole(), parser.tokens[0])
            if kind == "rate":
                draft.rates[name], draft.places[name] = tree, source.place
            elif kind == "macro":
                draft.macros[name] = Macro(tree, source.place, tuple(f"#{a}" for a in arguments))
            else:
                starts[self.names.get(name.lower())] = tree
        self.check_order()
        draft.start = {
            x: starts[x] for x in draft.rates if x in starts and ex.is_constant(starts[x])
        }
        for axis, default in (("x", "t"), ("y", next(iter(draft.rates), ""))):
            shown = self.options.get(f"{axis}p", self.options.get(f"{axis}plot", default))
            with suppress(KeyError, ValueError):
                low, high = (float(self.options[axis + end]) for end in ("lo", "hi"))
                if self.names[shown.lower()] in draft.rates and -math.inf < low < high < math.inf:
                    draft.window[self.names[shown.lower()]] = low, high
        return draft

    def check_order(self) -> None:
        """We write definitions out. XPP computes those with ! once, and the others in order."""
        draft = self.draft
        lines = [name for kind, name, *_ in self.formulas if kind == "macro"]
        functions = {name for name in lines if draft.macros[name].arguments}
        order = {name: k for k, name in enumerate(lines) if name not in functions}
        uses = {name: _mentioned(macro.body) for name, macro in draft.macros.items()}
        needed = _reached(_mentioned(*draft.rates.values()), uses, uses)
        for name in (name for name in lines if name in needed and name not in functions):
            place = draft.macros[name].place
            if name in self.derived and (
                moving := _reached(uses[name], uses, uses) & {*draft.rates}
            ):
                raise ModelError(
                    f"In {place}, !{name} depends on the state {min(moving)}, so XPP keeps it at "
                    f"its first value. To follow the state, remove the !. Otherwise write a number."
                )
            for other in sorted(_reached(uses[name], uses, functions) & order.keys()):
                if name in self.derived and other not in self.derived:
                    self.warn(place, f"it computes !{name} before {other}. Remove the !")
                elif order[other] > order[name] and (
                    name in self.derived or other not in self.derived
                ):
                    self.warn(place, f"it uses an old value of {other}. Move that line before this")


def _mentioned(*trees: Node) -> set[str]:
    """The names and the functions that the trees use."""
    return {node.value for node in ex.walk(*trees) if node.op in ("name", "apply")}


def _reached(names: set[str], uses: dict[str, set[str]], through: Collection[str]) -> set[str]:
    """The names, and all that they use by way of the definitions in `through`."""
    found, pending = set(names), list(names)
    while pending:
        if (name := pending.pop()) in through:
            pending += uses[name] - found
            found |= uses[name]
    return found


def _refuse(line: str, place: str, what: str | None) -> NoReturn:
    """Raise the error for a line that declares `what` is unsupported, or that cannot be read."""
    shown = "".join(filter(str.isprintable, line[:90]))
    if what is None:
        raise ModelError(
            f"Syntax error in {place}: expected an equation such as x'=x*(1-x), a definition or a "
            f"keyword such as par.\n    {shown}"
        )
    raise ModelError(
        f"In {place}, '{shown}' declares {what}, which is not supported. "
        "A model must consist of ordinary differential equations."
    )


def _items(text: str, place: str) -> Iterator[tuple[str, str]]:
    """The names and values in `a=1, b=2 c`."""
    text = "=".join(part.strip() for part in text.split("="))
    if comma := re.search(r"=([-+]?[0-9]+),([0-9]+)", text):
        whole, tail = comma.groups()
        raise ModelError(
            f"In {place}, {whole},{tail} can mean {whole}.{tail} or {whole}{tail}, and XPP reads "
            f"it as {whole}. Write decimals with a point, and thousands with no separator."
        )
    for item in re.findall(r"[^\s,;]+", text):
        name, equals, value = item.partition("=")
        if not re.fullmatch(_NAME, name) or len(name) > MAX_NAME:
            raise ModelError(f"In {place}, expected name=number, not {item[:60]!r}.")
        if equals and not _PLAIN.fullmatch(value):
            prefix = _PLAIN.match(value)
            raise ModelError(
                f"In {place}, {item[:60]} is not a plain number. XPP reads it as "
                f"{prefix[0] if prefix else 0}, but it may mean {value[:60] or 'nothing'}. Write a "
                f"decimal, or a derived parameter on a line of its own: !{item[:60]}"
            )
        yield name, value or "0"


def _value(text: str, place: str) -> Node:
    """A number with its sign."""
    number = read_number(text.lstrip("+-"), place)
    return ex.multiply(ex.MINUS_ONE, number) if text[0] == "-" else number


def _lines(text: str, warnings: list[str]) -> Iterator[tuple[str, str]]:
    """The statements and their places, without comments, and joined where a line ends in \\."""
    lines = re.split(r"\r\n|[\n\r]", text, maxsplit=MAX_LINES)
    if len(lines) > MAX_LINES or text.count(",") > MAX_NODES:
        raise LimitError(f"The file has more than {MAX_LINES:,} lines or {MAX_NODES:,} items.")
    pending, place, first = "", "", True
    for number, raw in enumerate([*lines, ""], 1):
        place = place if pending else f"line {number}"
        if _INCLUDE.fullmatch(raw.strip()):
            _refuse(raw.strip(), place, "another file")
        if not pending and raw.lstrip().startswith("%") and not _ARRAY.search(raw):
            continue
        line = pending + raw.partition("#")[0].strip()
        if len(line) > 2 * MAX_NODES:
            raise LimitError(f"Line {number} is longer than {2 * MAX_NODES:,} characters.")
        pending = line[:-1] if line.endswith("\\") else ""
        if line and not pending and line[0] != '"':
            keyword = any(word.startswith(line.split()[0].lower()) for word in _WORDS)
            if not first or keyword or not line[0].isalnum() or not is_heading(line, first=True):
                warnings += check_numbers(Source(line, place)) if not line.isascii() else ()
                yield tidy(line).removesuffix(";") or line, place
            first = False


def read(text: str) -> Draft:
    """What an `.ode` file says of its model."""
    notes = _notes(text)
    reader = _XppParser(notes.get("names", {}))
    for line, place in _lines(text, reader.draft.warnings):
        if line.strip() and not reader.statement(line.strip(), place):
            break
    draft = reader.finish()
    _apply(notes, draft)
    return draft


def _notes(text: str) -> dict[str, dict[str, str]]:
    """Each note is a line `["topic", "key", "value"]`."""
    notes: dict[str, dict[str, str]] = {}
    for number, line in enumerate(text.splitlines()[:MAX_LINES], 1):
        if (line := line.strip()).startswith(NOTE):
            try:
                topic, key, value = map(str, json.loads(line.removeprefix(NOTE)))
            except (ValueError, TypeError, RecursionError):
                raise ModelError(f"The note in line {number} is damaged. Delete it.") from None
            notes.setdefault(topic, {})[key] = value
    return notes


def _apply(notes: dict[str, dict[str, str]], draft: Draft) -> None:
    """A note on a value holds only while nobody has edited that value."""
    draft.declared.update(draft.values)
    for name, value in list(draft.values.items()):
        if name in notes.get("unset", {}) and value == ex.number(1):
            del draft.values[name]
        elif name in notes.get("exact", {}):
            exact = parse_formula(notes["exact"][name], f"the note on {name}")
            written = value.value
            if ex.is_algebraic(exact) and abs(exact.value - written) * 10**15 <= abs(written):
                draft.values[name] = exact
    draft.real.update(set(notes.get("real", {})) & draft.declared)
    draft.assumptions = [parse_condition(a, "a note") for a in notes.get("assume", {})]
    draft.removed = [parse_formula(f, "a note") for f in notes.get("excluded", {})]
    draft.domain, draft.name = map(notes.get("model", {}).get, ("domain", "name"))
