"""The claims of one paper: their table, and their derivation with its errata."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from predprey.derivation import Recorder, Words, listing
from predprey.errors import ModelError
from predprey.model import Model
from predprey.papers.claim import Claim
from predprey.report.article import Report, Section, weakest
from predprey.report.remarks import Remark
from predprey.result import Collection, Result
from predprey.syntax.names import unknown_name

READING = (
    "The claims were read from extracted text, not from the typeset pages, and the kind of each "
    "fault is model-labelled."
)


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Paper(Collection[Claim]):
    """A `title` and some claims, which are found by position or by id. It prints as a table.

    `citation` says where the paper appeared, and `note` how it was read.

    >>> from predprey import Claim, Model, papers
    >>> model = papers.about(Model({"x": "x*(1 - x - y)", "y": "y*(x - c)"}))
    >>> Paper("A draft", [Claim("lemma-1", "Coexistence is stable.", model.always("sink"))])
    A draft
    claim    verdict
    lemma-1  holds
    1 claim: 1 true as printed.
    """

    title: str
    citation: str
    note: str

    def __init__(
        self, title: str, claims: Iterable[Claim], *, citation: str = "", note: str = ""
    ) -> None:
        texts = {"title": title, "citation": citation, "note": note}
        for name, text in texts.items():
            if not isinstance(text, str):
                raise ModelError(f"The {name} of a paper must be text, not {type(text).__name__}.")
        items = tuple(claims) if isinstance(claims, Iterable) else ()
        if not items or not all(isinstance(item, Claim) for item in items):
            raise ModelError("A paper takes a list of one or more claims. Make each with pp.Claim.")
        if repeated := [name for name, n in Counter(c.id for c in items).items() if n > 1]:
            raise ModelError(f"Two claims have the id {repeated[0]}. Give each its own.")
        vars(self).update(texts, _items=items, _reason=None)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, str):
            return self._items[index]
        by_id = {claim.id: claim for claim in self}
        if index not in by_id:
            unknown_name(index, list(by_id), "claim")
        return by_id[index]

    def __contains__(self, item: object) -> bool:
        return any(item is claim or item == claim.id for claim in self)

    @property
    def reason(self) -> str | None:
        ids = [c.id for c in self if any(part.verdict == "undecided" for part in c._versions)]
        return f"there is no verdict on {''.join(listing(ids))}" if ids else None

    @property
    def evidence(self) -> str:
        """That of the weakest verdict: `"exact"`, `"numerical"` or `"undecided"`."""
        return weakest(part for claim in self for part in claim._versions)

    @property
    def _tally(self) -> str:
        counts = Counter(claim.verdict for claim in self)
        nouns = {"holds": "true as printed", "false": "false as printed", "undecided": "undecided"}
        parts = [f"{counts[v]} {noun}" for v, noun in nouns.items() if counts[v]]
        parts += [f"{counts[None]} remark{'s' * (counts[None] > 1)}"] * bool(counts[None])
        return f"{len(self)} claim{'s' * (len(self) > 1)}: {', '.join(parts)}."

    def _summary(self) -> list[Words]:
        rows = [("claim", "verdict", "correction", "fault", "place")]
        for c in self:
            better = "" if c.correction is None else c.correction._status
            rows.append((c.id, c._status, better, c.label, c.place))
        columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
        padded = ([cell.ljust(max(map(len, column))) for cell in column] for column in columns)
        table = [("  ".join(row).rstrip(),) for row in zip(*padded, strict=True)]
        return [(self.title,), *table, (self._tally,)]

    def _repr_latex_(self) -> None:  # type: ignore[override]
        """A notebook shows the table as text, which keeps its columns."""

    def _explain(self, recorder: Recorder) -> None:
        systems: dict[Model, int] = {}
        told: set[Result] = set()
        for claim in self:
            claim._tell_all(recorder, systems, told)

    def _explain_errata(self, recorder: Recorder) -> None:
        recorder.text()
        opening = [f"{self.citation}." * bool(self.citation), self.note, self._tally]
        recorder.say("{}", " ".join(filter(None, opening)))
        for line in self._errata():
            recorder.paragraph()
            recorder.say("{}", line)

    def _errata(self) -> list[Words]:
        return [(claim._erratum,) for claim in self if claim.verdict == "false"]

    def _sections(self, *titles: str) -> list[Section]:
        """The errata, and then every claim in full, under those two titles."""
        errata = Remark(_account=self._explain_errata, _outline=self._errata)
        claims = Remark(
            _account=lambda recorder: recorder.include(self.derivation),
            _outline=lambda: self._summary()[1:],
            source=self,
        )
        return [Section(t, (told,)) for t, told in zip(titles, (errata, claims), strict=True)]

    def to_latex(self) -> str:
        """A whole article, for pdflatex: the errata, and then every claim with its verdict."""
        return article(self).to_latex()

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write that article, in the format that the suffix names, as a report does."""
        return article(self).save(path)


def article(*papers: Paper) -> Report:
    """The article on one paper or several. Its model is the first of which they speak."""
    if len(papers) == 1:
        title = f"{papers[0].title}: the claims checked"
        sections = papers[0]._sections("Errata", "The claims")
    else:
        title = "Published claims, checked"
        sections = [
            section
            for paper in papers
            for section in paper._sections(f"{paper.title}: errata", f"{paper.title}: the claims")
        ]
    models = (s._scope.notation.model for paper in papers for claim in paper for s in claim.printed)
    return Report(title=title, model=next(models, Model({"x": "0"})), sections=tuple(sections))
