"""Users' text and names in LaTeX: whatever they hold, they stay text."""

from __future__ import annotations

import unicodedata

from predprey.names import GREEK, split_name

_SPECIAL = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "`": "{`}",
    "–": "--",
    "—": "---",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "∞": r"$\infty$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "√": r"$\surd$",
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "→": r"$\to$",
}
_SPECIAL |= {c: f"$^{{{k}}}$" for k, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_SPECIAL |= {c: f"$_{{{k}}}$" for k, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_LATIN_LOOKING = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
_GREEK_TEX = {
    name: rf"\mathrm{{{_LATIN_LOOKING[letter]}}}" if letter in _LATIN_LOOKING else "\\" + name
    for name, letter in GREEK.items()
} | {"epsilon": r"\varepsilon"}
_SPECIAL |= {letter: f"${_GREEK_TEX[name]}$" for name, letter in GREEK.items()}


def escape(text: str) -> str:
    """Text for LaTeX, in ASCII. A character that pdflatex cannot set is shown by its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(c: str) -> str:
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c.isspace():
        return " "
    if c.isascii() and c.isprintable():
        return c
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"


def symbol(name: str) -> str:
    """A name in mathematics mode."""
    stem, subscript = split_name(name)
    return _word(stem) + (f"_{{{_word(subscript)}}}" if subscript else "")


def web_symbol(name: str) -> str:
    """The same for MathJax and MathML."""

    def word(part: str) -> str:
        if part.isascii() and part.isalnum():
            return _word(part)
        pieces = (rf"\textit{{{piece}}}" if piece else "" for piece in part.split("_"))
        return r"\_".join(pieces)

    stem, subscript = split_name(name)
    return word(stem) + (f"_{{{word(subscript)}}}" if subscript else "")


def printable(text: str) -> str:
    """The text on one line, without the characters that a terminal or a browser would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def _word(word: str) -> str:
    if word in _GREEK_TEX:
        return _GREEK_TEX[word]
    if word.isascii() and word.isalnum():
        return word if len(word) == 1 or word.isdigit() else rf"\mathit{{{word}}}"
    return rf"\textit{{{escape(word)}}}"
