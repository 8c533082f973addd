"""The checks on an SBML document as a whole."""

from __future__ import annotations

import re
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from predprey.errors import LimitError, ModelError, PredpreyError
from predprey.formats.sbml.reactions import Reader
from predprey.syntax.limits import MAX_DEPTH, MAX_NODES
from predprey.syntax.parsing.draft import Draft
from predprey.syntax.parsing.tokens import NUMBER

_MAX_ELEMENTS = 10 * MAX_NODES
_QUANTITIES = ("parameter", "localParameter", "species", "compartment", "speciesReference")
_DECIMAL = rf"[-+]?(?:{NUMBER}|INF|NaN)", "a number. Write decimals with a point, and no unit"
_INTEGER = r"[-+]?[0-9]+", "a whole number"
_BOOLEAN = "true|false|1|0", "true or false"
_FORMS = {
    **dict.fromkeys(("value", "size", "volume", "spatialDimensions", "stoichiometry"), _DECIMAL),
    **dict.fromkeys(("initialAmount", "initialConcentration"), _DECIMAL),
    **dict.fromkeys(("hasOnlySubstanceUnits", "boundaryCondition", "fast"), _BOOLEAN),
}


class _Element(NamedTuple):
    """An XML element. It is `ours` unless it stands in a note or an annotation."""

    tag: str
    attributes: dict[str, str]
    content: list[str]
    line: int
    ours: bool


def read(text: str) -> Draft:
    """What an SBML document says of its model."""
    try:
        import libsbml
    except ImportError:
        raise PredpreyError(
            "Reading SBML needs libSBML. Install it with: pip install python-libsbml"
        ) from None
    document = libsbml.readSBMLFromString(_well_formed(text))
    model = document.getModel()
    for error in map(document.getError, range(document.getNumErrors())):
        # libSBML drops the mathematics that it cannot read; faults elsewhere change no equation.
        serious = 10200 < error.getErrorId() < 10300 or error.getErrorId() == 99107
        if error.isFatal() or (error.isError() and (serious or model is None)):
            raise ModelError(f"Invalid SBML in line {error.getLine()}: {error.getShortMessage()}.")
    if model is None:
        raise ModelError("The file holds no SBML model.")
    for package in map(document.getPlugin, range(document.getNumPlugins())):
        name = package.getPackageName()
        if document.getLevel() > 2 and "/core" not in package.getURI() and package.getRequired():
            raise ModelError(f"The SBML package {name} is not supported. Export a flat model.")
    try:
        return Reader(libsbml, model).read()
    except ZeroDivisionError:
        raise ModelError("A denominator, or the size of a compartment, is zero.") from None


def _check_values(element: _Element) -> None:
    """Refuses a number or a truth value that libSBML would drop, or read only a part of."""
    values = []
    if element.tag in (*_QUANTITIES, "reaction"):
        given = element.attributes.items()
        values = [(f"the {key}", text, _FORMS[key]) for key, text in given if key in _FORMS]
    elif element.tag == "cn":
        whole = element.attributes.get("type") in ("integer", "rational")
        parts = "".join(element.content).split("\0")
        values = [("the number", part, _INTEGER if whole else _DECIMAL) for part in parts]
    for what, text, (form, expected) in values:
        flags = re.IGNORECASE if form == _DECIMAL[0] else re.NOFLAG
        if text.strip() and not re.fullmatch(form, text.strip(), flags):
            raise ModelError(f"In line {element.line}, {what} {text[:40]!r} must be {expected}.")


def _well_formed(text: str) -> str:
    """The document in UTF-8, once it is known to be XML that cannot overwhelm libSBML."""
    start = max(text.find("<"), 0)
    body = re.sub(r"\A<\?xml[^>]*>", "", text[start:])
    text = '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * text.count("\n", 0, start) + body
    parser, elements = expat.ParserCreate(), 0
    path: list[_Element] = []

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        if tag.endswith("sep") and path:
            path[-1].content.append("\0")
        ours = not path or (path[-1].ours and path[-1].tag not in ("annotation", "notes"))
        line = parser.CurrentLineNumber
        path.append(_Element(tag.rpartition(":")[2], attributes, [], line, ours))
        elements += 1
        if len(path) > MAX_DEPTH or elements > _MAX_ELEMENTS:
            raise LimitError(
                f"The XML nests deeper than {MAX_DEPTH} levels, or has more than "
                f"{_MAX_ELEMENTS:,} elements."
            )

    def closed(_: str) -> None:
        if (element := path.pop()).ours:
            _check_values(element)

    def doctype(*_: Any) -> NoReturn:
        raise ModelError(f"Line {parser.CurrentLineNumber} holds a DOCTYPE, which SBML never has.")

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = lambda data: path[-1].content.append(data)
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, UnicodeError) as error:
        raise ModelError(f"This is not well-formed XML: {error}.") from None
    return text
