"""Our own format, which stores all of a model."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection
from dataclasses import asdict
from decimal import Decimal
from typing import Any

import sympy as sp
import tomli_w

from predprey.errors import LimitError, ModelError
from predprey.formats.formulas import Writer
from predprey.model import Model
from predprey.syntax import expression as ex
from predprey.syntax.limits import MAX_EXPONENT, MAX_LINES, MAX_NODES
from predprey.syntax.names import ByName, fresh_name, normal_name, unknown_name
from predprey.syntax.parsing import parse_condition
from predprey.syntax.parsing.draft import Draft
from predprey.syntax.parsing.statements import Text, TypedLine, definition, is_heading
from predprey.syntax.parsing.text import assemble, rate_statement
from predprey.syntax.parsing.tokens import Source, tidy

VERSION = 1

_LISTS = ("parameters", "real", "assume", "excluded")
_TABLES = ("equations", "definitions", "defaults", "start", "window", "scales", "description")
_KEYS: dict[str, type] = {
    "name": str,
    "domain": str,
    "roots": dict,
    **dict.fromkeys(_LISTS, list),
    **dict.fromkeys(_TABLES, dict),
}
_DESCRIPTION: dict[str, type] = {
    "title": str,
    "citation": str,
    "meanings": dict,
    "meaningful_domain": str,
}
_KINDS: dict[type, str] = {str: "a string", list: "a list", dict: "a table"}


class _Document:
    """The data of a TOML file, and the line in which each entry stands."""

    def __init__(self, text: str) -> None:
        if text.count("\n") + text.count("\r") > 2 * MAX_LINES:
            raise LimitError(f"The file has more than {MAX_LINES:,} lines.")
        self.lines = [_cleaned(line) for line in re.split(r"\r\n|[\n\r]", text)]
        first = next((k for k, line in enumerate(self.lines) if line.strip()), 0)
        title = self.lines[first].strip()
        if title[:1].isalnum() and "=" not in title and is_heading(title, first=True):
            self.lines[first] = ""
        if len(re.findall(r"[=,.[]", text)) > MAX_NODES or re.search(r"(?:\.[^.=\n]*){200}", text):
            raise LimitError(f"The file has more than {MAX_NODES:,} entries, or too long a key.")
        try:
            self.data = tomllib.loads("\n".join(self.lines), parse_float=Decimal)
        except RecursionError:
            raise LimitError("The file's tables or lists nest too deeply.") from None
        except (ValueError, ArithmeticError) as error:
            line = re.search(r"at line (\d+)", str(error))
            shown = f"\n    {self.lines[int(line[1]) - 1].strip()[:90]}" if line else ""
            raise ModelError(
                f"This is not valid TOML: {error}. Put a formula or a fraction in quotes, and "
                f"write decimals with a point.{shown}"
            ) from None
        self.places: dict[tuple[str, str], str] = {}
        table = ""
        for number, row in enumerate(self.lines, 1):
            if header := re.match(r"\s*\[([\w.]+)\]", row):
                table = header[1]
            elif "=" in row:
                key = row.partition("=")[0].strip().strip('"')
                self.places.setdefault((table, key), f"line {number}")

    def place(self, table: str, key: str) -> str:
        return self.places.get((table, key), f"the entry {key}")

    def check(self, table: str, entries: dict[str, Any], kinds: dict[str, type]) -> None:
        for key, value in entries.items():
            try:
                if key not in kinds:
                    unknown_name(key, kinds, "key")
                if type(value) is not kinds[key]:
                    raise ModelError(f"{key} must be {_KINDS[kinds[key]]}.")
            except ModelError as error:
                raise ModelError(f"In {self.place(table, key)}: {error}") from None

    def originals(self) -> list[Source]:
        """The names and the formulas, as they were given."""
        return [
            Source(text.partition("#")[0], self.place(table, entry[0]))
            for table in ("equations", "definitions", "defaults", "start")
            for entry in self.data.get(table, {}).items()
            for text in entry
            if isinstance(text, str)
        ] + [
            Source(str(item), self.place("", key))
            for key in ("assume", "excluded")
            for item in self.data.get(key, ())
        ]

    def entries(self, table: str) -> list[tuple[str, Any, str]]:
        found = self.data.get(table, {}).items()
        return [(key, _tidied(value), self.place(table, key)) for key, value in found]


def _cleaned(line: str) -> str:
    """The line without what copying from a web page adds: a fence, or spaces that do not break."""
    head, quote, rest = line.partition('"')
    return "" if line.startswith("```") else head.replace("\u00a0", " ") + quote + rest


def _tidied(value: Any) -> Any:
    """Text or a finite decimal as tidied text; any other value as it is."""
    return tidy(str(value)) if isinstance(value, str | Decimal) and _finite(value) else value


def _finite(value: Any) -> bool:
    """False for TOML's `inf` and `nan`."""
    return not isinstance(value, Decimal) or value.is_finite()


def read(text: str, declared: Collection[str] = ()) -> Draft:
    """What a TOML file says of its model. The `declared` names are meant as parameters."""
    document = _Document(text)
    data = document.data
    if (version := str(data.pop("format_version", 1))) != str(VERSION):
        raise ModelError(
            f"The format version is {version}, but this release of predprey reads version "
            f"{VERSION}. If the file comes from a later release, install that."
        )
    document.check("", data, _KEYS)
    draft = assemble(Text(_statements(document), document.originals()), declared)
    for key, _, place in document.entries("defaults"):
        _set_default(draft, normal_name(key), place)
    for key, ends, place in document.entries("window"):
        numbers = isinstance(ends, list) and all(type(e) in (int, Decimal) for e in ends)
        if not (numbers and len(ends) == 2 and -1e300 < float(Decimal(ends[0])) < 1e300):
            raise ModelError(f"The window in {place} must be a pair of numbers, [low, high].")
        low, high = (float(Decimal(end)) for end in ends)
        if not low < high < 1e300 or normal_name(key) not in draft.rates:
            raise ModelError(f"The window in {place} must give a state's [low, high].")
        draft.window[normal_name(key)] = low, high
    draft.name, draft.domain, draft.scales = map(data.get, ("name", "domain", "scales"))
    if about := data.get("description"):
        document.check("description", about, _DESCRIPTION)
        meanings = ByName({normal_name(k): str(v) for k, v in about.get("meanings", {}).items()})
        draft.description = {"title": draft.name or "", **about, "meanings": meanings}
        if about.get("meaningful_domain"):
            parse_condition(about["meaningful_domain"], "the meaningful domain")
    return draft


def _statements(document: _Document) -> list[TypedLine]:
    """The file's entries, as the lines of a typed model."""
    data, found = document.data, []
    for key, right, place in document.entries("equations"):
        rate = rate_statement(key, right)
        found.append(rate._replace(place=f"{place}, {rate.place}"))
    for key, right, place in document.entries("definitions") + document.entries("defaults"):
        if not (statement := definition(tidy(key), right, place)):
            raise ModelError(f"{key!r} in {place} must be a name, or a function such as f(u).")
        found.append(statement)
    for key, entry, place in document.entries("roots"):
        found.append(TypedLine("constant", normal_name(key), _root(entry, place), place))
    for key, right, place in document.entries("start"):
        found.append(TypedLine("start", normal_name(key), right, place))
    for key in ("parameters", "real"):
        names = tuple(map(normal_name, data.get(key, ())))
        found.append(TypedLine(key, "", None, document.place("", key), names))
    for key, kind in (("assume", "assumption"), ("excluded", "excluded")):
        place = f"{document.place('', key)}, {key}"
        found += [TypedLine(kind, "", tidy(str(item)), place) for item in data.get(key, ())]
    return found


def _root(entry: Any, place: str) -> Any:
    """The real root of a polynomial that an entry of `[roots]` stands for."""
    form = f"The root in {place} needs integer coefficients, and the index of a real root."
    try:
        coefficients, index = [int(str(c)) for c in entry["coefficients"]], entry["index"]
        if len(coefficients) > MAX_EXPONENT // 2 or max(map(abs, coefficients)) > 10**400:
            raise LimitError(f"The polynomial in {place} is too large.")
        polynomial = sp.Poly(coefficients, sp.Symbol("x"))
        if type(index) is not int or index < 0:
            raise ModelError(form)
        return polynomial.real_roots()[index]
    except (TypeError, ValueError, LookupError, sp.PolynomialError):
        raise ModelError(form) from None


def _set_default(draft: Draft, name: str, place: str) -> None:
    """Turn the definition of a name into its default, which must be a number."""
    if macro := draft.macros.get(name):
        value = draft.expanded(macro.body, place)
        if not ex.is_algebraic(value):
            raise ModelError(
                f"The default of {name} in {place} must be a rational or algebraic number. "
                "Put a formula under [definitions]."
            )
        draft.values[name] = value
        del draft.macros[name]


def write(model: Model) -> str:
    """The text of a TOML file that keeps all of the model."""
    d, roots = model.definition, dict[Any, str]()

    def root(value: Any) -> str:
        taken = [*d.states, *model.parameter_names, *roots.values()]
        return roots.setdefault(value, fresh_name(["root"], taken))

    text = Writer(root).text
    data: dict[str, Any] = {
        "format_version": VERSION,
        "name": d.name,
        "domain": d.domain,
        "parameters": list(model.parameter_names),
        "real": [p.name for p in model.real],
        "assume": list(map(text, d.assumptions)),
        "excluded": list(map(text, d.removed)),
        "equations": dict(zip(d.states, map(text, d.rates), strict=True)),
        "defaults": {name: text(ex.from_value(v)) for name, v in model.defaults.items()},
        "start": {x: text(value) for x, value in d.start.items() if ex.is_constant(value)},
        "window": {x: list(ends) for x, ends in d.window.items()},
        "scales": _scales(model),
        "description": d.description and asdict(d.description),
    }
    data["roots"] = {
        name: {"coefficients": list(map(str, value.poly.all_coeffs())), "index": value.index}
        for value, name in roots.items()
    }
    return tomli_w.dumps({key: value for key, value in data.items() if value})


def _scales(model: Model) -> dict[str, Any] | None:
    """They are a preference only, and left out where they hold a name that the model has lost."""
    if not (scales := model.definition.scales):
        return None
    nodes = [*scales.states.values(), *scales.groups.values(), *filter(None, [scales.time])]
    constants = [n.value for node in nodes for n in ex.walk(node) if n.op == "constant"]
    if ex.names_in(*nodes) - set(model.parameter_names) or any(
        c.has(sp.CRootOf) for c in constants
    ):
        return None
    text = Writer(str).text
    found = {
        "time": scales.time and text(scales.time),
        "states": {x: text(unit) for x, unit in scales.states.items()},
        "groups": {name: text(group) for name, group in scales.groups.items()},
        "names": dict(scales.names),
    }
    return {key: value for key, value in found.items() if value}
