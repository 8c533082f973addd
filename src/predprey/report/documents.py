"""A report as a whole document, in LaTeX, Markdown or HTML."""

from __future__ import annotations

import base64
import errno
import os
import shutil
import tempfile
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from predprey.derivation import Derivation, Words
from predprey.errors import PredpreyError
from predprey.runtime.worker import run_program
from predprey.typeset import latex, markdown, plain
from predprey.typeset.escaping import escape

_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=30mm]{geometry}
\usepackage{amsmath,amssymb,amsthm,graphicx}
\theoremstyle{definition}
\newtheorem{lemma}{Lemma}[section]
\newtheorem{theorem}[lemma]{Theorem}
\allowdisplaybreaks
\sloppy
"""
_PDFLATEX_SECONDS = 300
_PROBE = 1 << 20  # bytes, whose writing tells whether pdflatex failed for want of room


class Picture(NamedTuple):
    """An image, and the `path` by which the document refers to it."""

    path: str
    caption: Words
    data: bytes


class Part(NamedTuple):
    """A section of a document."""

    title: str
    derivation: Derivation
    pictures: Sequence[Picture] = ()


def to_latex(title: str, parts: Sequence[Part]) -> str:
    """The article's source."""
    lines = [f"{_PREAMBLE}\\title{{{escape(title)}}}\n\\author{{}}\n\\date{{}}\n"]
    lines.append("\\begin{document}\n\\maketitle\n")
    for part in parts:
        lines.append(f"\\section{{{escape(part.title)}}}\n\n{latex.body(part.derivation)}")
        lines += map(_latex_figure, part.pictures)
    return "\n".join([*lines, "\\end{document}\n"])


def _latex_figure(picture: Picture) -> str:
    """The article still compiles if it is moved without its pictures."""
    size = r"width=0.85\textwidth,height=0.4\textheight,keepaspectratio"
    image = rf"\includegraphics[{size}]{{{picture.path}}}"
    absent = rf"\fbox{{{escape(picture.path)} is missing}}"
    return (
        "\\begin{figure}[!htbp]\n\\centering\n"
        f"\\IfFileExists{{{picture.path}}}{{{image}}}{{{absent}}}\n"
        f"\\caption[]{{{latex.sentence(picture.caption, ())}}}\n\\end{{figure}}\n"
    )


def to_pdf(title: str, parts: Sequence[Part]) -> bytes:
    """The article, compiled in a temporary folder."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            Path(folder, "report.tex").write_text(to_latex(title, parts), encoding="utf-8")
            for picture in (picture for part in parts for picture in part.pictures):
                Path(folder, picture.path).parent.mkdir(exist_ok=True)
                Path(folder, picture.path).write_bytes(picture.data)
            _run_pdflatex(folder)
            return Path(folder, "report.pdf").read_bytes()
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        cause = "the disc is full" if full else error.strerror
        raise PredpreyError(
            f"Cannot make the PDF in the folder for temporary files: {cause}. Set TMPDIR to a "
            "folder that has room and can be written, or save as .html or .tex."
        ) from None


def _run_pdflatex(folder: str) -> None:
    """Compile `report.tex` in the folder, or raise an error that gives the cause."""
    options = ["-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode"]
    try:
        run = run_program(["pdflatex", *options, "report.tex"], folder, _PDFLATEX_SECONDS)
    except TimeoutError:
        raise PredpreyError("pdflatex did not finish. Save as .tex and compile that.") from None
    except OSError as error:
        raise PredpreyError(
            f"pdflatex did not start: {error.strerror}. Save as .html, which does not need it."
        ) from None
    # On a full disc pdflatex may even claim success, and leave half a file.
    pdf = Path(folder, "report.pdf")
    if run.returncode or not pdf.exists() or b"%%EOF" not in pdf.read_bytes()[-32:]:
        Path(folder, "probe").write_bytes(os.urandom(_PROBE))
        log = run.stdout.decode(errors="replace").splitlines()
        cause = next((line for line in log if line.startswith("!")), "no message")
        raise PredpreyError(f"pdflatex failed ({cause}). Save as .tex to see the source.")


def check_pdflatex() -> None:
    """Raise an error unless pdflatex is installed."""
    if not shutil.which("pdflatex"):
        raise PredpreyError(
            "Writing a PDF needs LaTeX, but pdflatex was not found. Install TeX Live or MiKTeX, "
            "or save as .html, which needs neither."
        )


def to_markdown(title: str, parts: Sequence[Part]) -> str:
    """The article in Markdown, which refers to its pictures by their paths."""
    blocks, figures = [f"# {markdown.escape(title)}"], 0
    for number, part in enumerate(parts, 1):
        blocks.append(f"## {number}. {markdown.escape(part.title)}")
        blocks.append(markdown.body(part.derivation, number))
        for picture in part.pictures:
            figures += 1
            blocks.append(f"![Figure {figures}]({picture.path})")
            blocks.append(f"Figure {figures}: {markdown.sentence(picture.caption, ())}")
    return "\n\n".join(filter(None, blocks)) + "\n"


def to_html(title: str, parts: Sequence[Part]) -> str:
    """One page, whose policy lets it run no script and fetch nothing."""
    from predprey.typeset import html  # its table of symbols takes a while to load

    style = resources.files("predprey.report").joinpath("page.css").read_text(encoding="utf-8")
    links = (f'<li><a href="#s{k}">{html.escape(p.title)}</a></li>' for k, p in enumerate(parts, 1))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">",
        f"<title>{html.escape(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f"<h1>{html.escape(title)}</h1>\n<nav><ol>{''.join(links)}</ol></nav>",
    ]
    figures = 0
    for number, part in enumerate(parts, 1):
        lines.append(f'<h2 id="s{number}">{number}. {html.escape(part.title)}</h2>')
        lines.append(html.body(part.derivation, number))
        for picture in part.pictures:
            figures += 1
            source = f"data:image/png;base64,{base64.b64encode(picture.data).decode()}"
            lines.append(
                f'<figure><img alt="{html.escape(plain.sentence(picture.caption))}" src="{source}">'
                f"<figcaption>Figure {figures}: {html.sentence(picture.caption, ())}</figcaption>"
                "</figure>"
            )
    return "\n".join([*lines, "</body>\n</html>\n"])
