"""A report, and its LaTeX article."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from predprey.derivation import Derivation, Recorder, Words
from predprey.errors import PredpreyError
from predprey.formats.files import check_writable, write_whole
from predprey.model import Model
from predprey.result import Result
from predprey.typeset import latex
from predprey.typeset.escaping import escape

SUFFIXES = (".tex", ".pdf")

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=30mm]{geometry}
\usepackage{amsmath,amssymb,amsthm}
\theoremstyle{definition}
\newtheorem{lemma}{Lemma}[section]
\newtheorem{theorem}[lemma]{Theorem}
\allowdisplaybreaks
\sloppy
"""
_PDFLATEX_SECONDS = 300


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
    def _lines(self) -> list[Words]:
        return [line for result in self.results for line in result._lines()]

    def finished(self) -> Section:
        """The section once its results have done the work that they put off."""
        _ = self.derivation, self._lines
        return self


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Report(Result):
    """The analyses of a model. `model` is the system that they are about, after rescaling."""

    title: str
    model: Model
    sections: tuple[Section, ...]

    @property
    def reason(self) -> str | None:
        open_ones = [s.title.lower() for s in self.sections if any(r.reason for r in s.results)]
        return f"see the section on {' and on '.join(open_ones)}" if open_ones else None

    @property
    def _variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(v for s in self.sections for v in s.derivation.variables))

    def _explain(self, recorder: Recorder) -> None:
        for section in self.sections:
            recorder.include(section.derivation)

    def _summary(self) -> list[Words]:
        lines: list[Words] = [(self.title,)]
        for section in (s for s in self.sections if s._lines):
            lines += [("",), (section.title,), *(("  ", *line) for line in section._lines)]
        return lines

    def to_latex(self) -> str:
        """A whole article, for pdflatex."""
        head = f"{_PREAMBLE}\\title{{{escape(self.title)}}}\n\\author{{}}\n\\date{{}}\n"
        parts = (
            f"\\section{{{escape(s.title)}}}\n\n{latex.body(s.derivation)}" for s in self.sections
        )
        return "\n".join([head, "\\begin{document}\n\\maketitle\n", *parts, "\\end{document}\n"])

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the article as `.tex`, or as `.pdf` where pdflatex is installed."""
        file = Path(path)
        check_destination(file)
        source = self.to_latex()
        write_whole(file, _compiled(source) if file.suffix.lower() == ".pdf" else source.encode())
        return file


def check_destination(path: Path) -> None:
    """Raise the error that saving a report there would run into."""
    if path.suffix.lower() not in SUFFIXES:
        raise PredpreyError(f"Cannot write {path}: the name must end in {' or '.join(SUFFIXES)}.")
    check_writable(path)
    if path.suffix.lower() == ".pdf" and not shutil.which("pdflatex"):
        raise PredpreyError(
            "Writing a PDF needs LaTeX, but pdflatex was not found. Install TeX Live or MiKTeX, "
            "or save as .tex and compile that elsewhere."
        )


def _compiled(source: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "report.tex").write_text(source, encoding="utf-8")
        command = [
            "pdflatex",
            "-no-shell-escape",
            "-halt-on-error",
            "-interaction=nonstopmode",
            "report.tex",
        ]
        try:
            run = subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_PDFLATEX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise PredpreyError("pdflatex did not finish. Save as .tex and compile that.") from None
        if run.returncode:
            log = run.stdout.decode(errors="replace").splitlines()
            cause = next((line for line in log if line.startswith("!")), "no message")
            raise PredpreyError(f"pdflatex failed ({cause}). Save as .tex to see the source.")
        return Path(folder, "report.pdf").read_bytes()
