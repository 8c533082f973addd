"""A report: sections of results, and the files that it can be saved as."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from predprey.derivation import Derivation, Recorder, Words, listing
from predprey.errors import PredpreyError
from predprey.formats.files import as_path, check_writable, write_all
from predprey.model import Model
from predprey.report import data, documents
from predprey.report.documents import Part
from predprey.report.illustration import illustrations
from predprey.report.preface import Preface
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.typeset import markdown
from predprey.typeset.escaping import printable

# For each suffix, the format of its pictures.
_SUFFIXES = {".tex": "pdf", ".pdf": "pdf", ".md": "png", ".html": "png", ".json": None}
_PICTURE_SECONDS = 120.0  # the first use on a machine compiles the integrator


@dataclass(frozen=True, eq=False)
class Section:
    """A heading and the results that are told under it."""

    title: str
    results: tuple[Result, ...]

    @cached_property
    def derivation(self) -> Derivation:
        recorder = Recorder()
        for result in self.results:
            recorder.include(result.derivation)
        return recorder.done()

    @cached_property
    def summary_lines(self) -> list[Words]:
        return [line for result in self.results for line in result.summary_lines()]

    def _finished(self) -> Section:
        """The section once its results have done the work that they put off."""
        _ = self.derivation, self.summary_lines
        return self


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Report(Result):
    """The analyses of a model. `model` is the system that they are about, after rescaling."""

    title: str
    model: Model
    sections: tuple[Section, ...]
    _illustrated: bool = False  # whether pictures of `model` belong in it

    @property
    def reason(self) -> str | None:
        open_ones = [s.title.lower() for s in self.sections if any(r.reason for r in s.results)]
        plural = "s" * (len(open_ones) > 1)
        return f"see the section{plural} on {''.join(listing(open_ones))}" if open_ones else None

    @property
    def evidence(self) -> str:
        """`"undecided"` if a section is, else `"numerical"` if one is, else `"exact"`."""
        return weakest(result for section in self.sections for result in section.results)

    @property
    def ordering(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(v for s in self.sections for v in s.derivation.variables))

    def _explain(self, recorder: Recorder) -> None:
        for section in self.sections:
            recorder.include(section.derivation)

    def _summary(self) -> list[Words]:
        lines: list[Words] = [(printable(self.title),)]
        for section in (s for s in self.sections if s.summary_lines):
            lines += [("",), (section.title,), *(("  ", *line) for line in section.summary_lines)]
        return lines

    @property
    def _parts(self) -> list[Part]:
        return [Part(section.title, section.derivation) for section in self.sections]

    def to_latex(self) -> str:
        """A whole article for pdflatex, without pictures."""
        return documents.to_latex(self.title, self._parts)

    def _repr_latex_(self) -> None:  # type: ignore[override]
        """A notebook shows the Markdown instead, whose lines it can break."""

    def _repr_markdown_(self) -> str:
        blocks = [f"### {markdown.escape(self.title)}"]
        for section in (s for s in self.sections if s.summary_lines):
            blocks.append(f"**{markdown.escape(section.title)}**")
            blocks += (_in_markdown(result, self.ordering) for result in section.results)
        return "\n\n".join(filter(None, blocks))

    def save(self, path: str | os.PathLike[str], *, pictures: bool = True) -> Path:
        """Write the report as `.tex`, `.pdf`, `.md`, `.html` or `.json`, and return the path.

        The file is written whole or not at all. `.pdf` needs pdflatex; `.html` is one page that
        needs nothing. The pictures of `report.tex` or `report.md` go into the folder
        `report-figures`. They take some seconds to compute, within the report's timeout;
        `pictures=False` leaves them out.
        """
        file = as_path(path)
        check_destination(file)
        suffix, parts = file.suffix.lower(), self._parts
        if pictures and self._illustrated and (image := _SUFFIXES[suffix]):
            folder = re.sub(r"[^A-Za-z0-9-]", "-", file.stem).lstrip("-") + "-figures"
            with time_limit(self._timeout), time_limit(_PICTURE_SECONDS):
                parts += illustrations(self.model, folder, image)
        beside = [p for part in parts for p in part.pictures] * (suffix in (".tex", ".md"))
        files = {file.parent / picture.path: picture.data for picture in beside}
        write_all({**files, file: self._document(suffix, parts)})
        return file

    def _document(self, suffix: str, parts: list[Part]) -> bytes:
        if suffix == ".pdf":
            return documents.to_pdf(self.title, parts)
        if suffix == ".json":
            return data.to_json(self).encode()
        render = {".tex": documents.to_latex, ".md": documents.to_markdown}
        return render.get(suffix, documents.to_html)(self.title, parts).encode()


def weakest(results: Iterable[Result]) -> str:
    """The evidence of the result that has the least."""
    found = {result.evidence for result in results}
    return next((kind for kind in ("undecided", "numerical") if kind in found), "exact")


def _in_markdown(result: Result, variables: tuple[str, ...]) -> str:
    if isinstance(result, Preface):
        return f"{markdown.sentence(result.opening, variables)}\n\n{result.model._repr_latex_()}"
    items = (markdown.sentence(line, variables) for line in result.summary_lines())
    return "\n".join(f"{'  ' * i.startswith(' ')}- {i.strip()}" for i in items if i.strip())


def check_destination(path: Path) -> None:
    """Raise the error that saving a report there would run into."""
    if path.suffix.lower() not in _SUFFIXES:
        raise PredpreyError(f"Cannot write {path}: the name must end in {', '.join(_SUFFIXES)}.")
    check_writable(path)
    if path.suffix.lower() == ".pdf":
        documents.check_pdflatex()
