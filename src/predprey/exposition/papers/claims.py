"""The claims of a paper in words: each in full, the table of verdicts, and the errata."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import sympy as sp

from predprey.derivation import Derivation, Formula, Prime, Recorder, Words, listing
from predprey.exposition.papers import assertions
from predprey.model import Model
from predprey.syntax.expression import Node

_COLUMNS = ("claim", "verdict", "correction", "fault", "place")
_VERDICTS = {"holds": "true as printed", "false": "false as printed", "undecided": "undecided"}


class ClaimWriter:
    """Records claims one after another. It numbers their systems, and displays each once."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self._systems: dict[Model, int] = {}
        self._model: Model | None = None  # the last system that this claim has named
        self._notation: dict[str, Node] = {}  # the names that this claim has defined

    def claim(self, id: str, place: str, status: str, text: str) -> None:
        """Begin a claim, with its words as they are printed."""
        heading = f"{id}, {place}" if id and place else id or place
        self.recorder.lemma(f"{heading}: {status}", rule="claim", subject=id)
        self.recorder.say("{}", text)
        self._model, self._notation = None, {}

    def correction(self, label: str, text: str) -> None:
        """Begin the claim's correction. The label names the kind of fault."""
        self.note(f"Correction ({label}). {text}" if label else f"Correction. {text}")

    def note(self, text: str) -> None:
        """Add a paragraph."""
        self.recorder.paragraph()
        self.recorder.say("{}", text)

    def about(self, model: Model, definitions: Iterable[tuple[str, Node]]) -> None:
        """Begin an assertion: say its system and its notation, as far as they are new."""
        recorder = self.recorder
        recorder.paragraph()
        if model not in self._systems:
            self._systems[model] = len(self._systems) + 1
            rates = map(Formula, map(Prime, model.states), model.field)
            recorder.say("System {} is", self._systems[model], show=list(rates))
            if model.assumptions:
                recorder.say("with {}.", listing(model.assumptions))
        elif model != self._model:
            recorder.say("This is about system {}.", self._systems[model])
        self._model = model
        new = [pair for pair in definitions if pair not in self._notation.items()]
        self._notation.update(new)
        assertions.define(recorder, new)

    def support(self, id: str, model: Model, derivation: Derivation) -> None:
        """Add the derivation of a result about the model, on which the claim rests."""
        recorder = self.recorder
        recorder.text()
        recorder.paragraph()
        recorder.say("Claim {} rests on this result about system {}.", id, self._systems[model])
        recorder.restart()
        recorder.include(derivation)


def summary(
    id: str, status: str, text: str, details: Iterable[Words], difference: sp.Expr | None
) -> list[Words]:
    """A claim's verdict and words, and below them the summaries of some of its assertions."""
    lines: list[Words] = [(f"{id}: {status}. {text}",), *(("  ", *line) for line in details)]
    if difference is not None:
        lines.append(("    ", *assertions.difference(difference)))
    return lines


def correction_line(status: str, text: str) -> Words:
    """The line of a claim's summary that gives its correction."""
    return (f"  Correction ({status}): {text}",)


def erratum(id: str, place: str, text: str, correction: str | None) -> Words:
    """A false claim as it is printed, and its correction."""
    heading = f"{id} ({place})" if place else id
    corrected = "" if correction is None else f" Correction: {correction}"
    return (f"{heading}. As printed: {text}{corrected}",)


def errata(
    recorder: Recorder, citation: str, note: str, tally: str, lines: Iterable[Words]
) -> None:
    """Where a paper appeared, how it was read and how its claims fared; then each erratum."""
    recorder.text()
    opening = [f"{citation}." if citation else "", note, tally]
    recorder.say("{}", " ".join(filter(None, opening)))
    for line in lines:
        recorder.paragraph()
        recorder.say("{}", line)


def tally(verdicts: Sequence[str | None]) -> str:
    """How many claims have each verdict. Those without one are remarks."""
    counts = Counter(verdicts)
    parts = [f"{counts[v]} {phrase}" for v, phrase in _VERDICTS.items() if counts[v]]
    if counts[None]:
        parts.append(_counted(counts[None], "remark"))
    return f"{_counted(len(verdicts), 'claim')}: {', '.join(parts)}."


def _counted(number: int, noun: str) -> str:
    """`1 claim`, `2 claims`."""
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def table(rows: Sequence[tuple[str, str, str, str, str]]) -> list[Words]:
    """The table of verdicts, as lines of text. A column that is empty is left out.

    A row has a claim's id and status, its correction's status, its label and its place.
    """
    columns = [column for column in zip(_COLUMNS, *rows, strict=True) if any(column[1:])]
    padded = ([cell.ljust(max(map(len, column))) for cell in column] for column in columns)
    return [("  ".join(row).rstrip(),) for row in zip(*padded, strict=True)]


def headings(titles: Sequence[str]) -> tuple[str, list[tuple[str, str]]]:
    """The title of an article on some papers, and for each the headings of errata and claims."""
    if len(titles) == 1:
        return f"{titles[0]}: the claims checked", [("Errata", "The claims")]
    return "Published claims, checked", [(f"{t}: errata", f"{t}: the claims") for t in titles]
