"""The checks on an SBML document as a whole."""

from __future__ import annotations

import re
from typing import Any, NoReturn
from xml.parsers import expat

from predprey.errors import LimitError, ModelError, PredpreyError
from predprey.formats.sbml.reactions import Reader
from predprey.limits import MAX_DEPTH, MAX_NODES
from predprey.parsing.draft import Draft

_MAX_ELEMENTS = 10 * MAX_NODES


def read(text: str) -> Draft:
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


def _well_formed(text: str) -> str:
    """The document in UTF-8, once it is known to be XML that cannot overwhelm libSBML."""
    start = max(text.find("<"), 0)
    body = re.sub(r"\A<\?xml[^>]*>", "", text[start:])
    text = '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * text.count("\n", 0, start) + body
    parser, depth, elements = expat.ParserCreate(), 0, 0

    def opened(*_: Any) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > MAX_DEPTH or elements > _MAX_ELEMENTS:
            raise LimitError(
                f"The XML nests deeper than {MAX_DEPTH} levels, or has more than "
                f"{_MAX_ELEMENTS:,} elements."
            )

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(*_: Any) -> NoReturn:
        raise ModelError(f"Line {parser.CurrentLineNumber} holds a DOCTYPE, which SBML never has.")

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, UnicodeError) as error:
        raise ModelError(f"This is not well-formed XML: {error}.") from None
    return text
