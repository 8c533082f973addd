"""Users' text and names in LaTeX: whatever they hold, they stay text."""

from __future__ import annotations

import unicodedata

from predprey.syntax.names import GREEK, split_name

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
    "‘": "{`}",
    "„": ",\\kern0pt,",
    "‚": ",",
    "‐": "-",
    "‑": "-",
    "‒": "--",
    "―": "---",
    "ʼ": "'",
    "ʻ": "{`}",
    "…": r"\dots{}",
    "¡": r"\textexclamdown{}",
    "¿": r"\textquestiondown{}",
    "§": r"$\S$",
    "¶": r"$\P$",
    "†": r"$\dagger$",
    "‡": r"$\ddagger$",
    "•": r"$\bullet$",
    "°": r"$^\circ$",
    "′": "$'$",
    "″": "$''$",
    "⁄": "/",
    "⁺": "$^{+}$",
    "⁻": "$^{-}$",
    "ς": r"$\varsigma$",
    "ϑ": r"$\vartheta$",
    "ℓ": r"$\ell$",
    "∂": r"$\partial$",
    "∇": r"$\nabla$",
    "∈": r"$\in$",
    "∝": r"$\propto$",
    "≈": r"$\approx$",
    "∼": r"$\sim$",
    "≡": r"$\equiv$",
    "≪": r"$\ll$",
    "≫": r"$\gg$",
    "÷": r"$\div$",
    "←": r"$\leftarrow$",
    "↔": r"$\leftrightarrow$",
    "⇒": r"$\Rightarrow$",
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
_SPECIAL |= dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff", "")  # these are invisible
# Letters that are not a plain one with accents. Some exist in the encoding T1 only.
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i", "ȷ": "j"}
_LETTERS |= {"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"}
_IN_T1 = {"ð": "dh", "Ð": "DH", "đ": "dj", "Đ": "DJ", "þ": "th", "Þ": "TH", "ŋ": "ng", "Ŋ": "NG"}
_IN_T1 |= {"«": "guillemotleft", "»": "guillemotright", "‹": "guilsinglleft", "›": "guilsinglright"}
_SPECIAL |= {c: rf"\{name}{{}}" for c, name in _LETTERS.items()}
_SPECIAL |= {c: rf"\UseTextSymbol{{T1}}{{\{name}}}" for c, name in _IN_T1.items()}
_SPECIAL |= {c: rf"\{name}{{}}" for c, name in (("©", "copyright"), ("£", "pounds"))}
_ABOVE = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c",
        "`'^~=u.\"rHv",
        strict=True,
    )
)
_BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0331": "b"}
_BELOW["\u0328"] = r"UseTextAccent{T1}{\k}"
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
    """One character of a user's text, in LaTeX that is all ASCII."""
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c.isspace():
        return " "
    if c.isascii() and c.isprintable():
        return c
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and (accented := _accented(base, marks)):
        return accented
    if not marks and (plain := unicodedata.normalize("NFKC", c)) != c:  # such as a ligature
        return _plain_form(escape(plain), unicodedata.decomposition(c).partition(" ")[0])
    return f"{{[}}U+{ord(c):04X}{{]}}"


def _plain_form(text: str, kind: str) -> str:
    """A raised or lowered sign, or a fraction, must not read as part of the number before it."""
    if kind == "<fraction>":
        return r"$\frac{" + text.replace("/", "}{") + "}$"
    command = {"<super>": "textsuperscript", "<sub>": "textsubscript"}.get(kind)
    return rf"\{command}{{{text}}}" if command else text


def _accented(base: str, marks: list[str]) -> str | None:
    """A letter with its accents, if TeX has them all."""
    if base in GREEK.values() and marks == ["\u0301"]:
        return rf"$\acute{{{_SPECIAL[base].strip('$')}}}$"
    above = [_ABOVE[mark] for mark in marks if mark in _ABOVE]
    below = [_BELOW[mark] for mark in marks if mark in _BELOW]
    latin = base in _LETTERS or (base.isascii() and base.isalpha())
    if not latin or len(above) + len(below) < len(marks):
        return None
    text = f"\\{_LETTERS[base]}" if base in _LETTERS else base
    if above and base in "ij":
        text = f"\\{base}"  # without its dot
    if len(above) == 2:  # TeX stacks accents in mathematics only
        outer = {"`": "grave", "'": "acute", "~": "tilde", "=": "bar", "v": "check"}
        if above[1] not in outer:
            return None
        return rf"$\{outer[above[1]]}{{\mbox{{\{above[0]}{{{text}}}}}}}$"
    for accent in (*above, *below):
        text = f"\\{accent}{{{text}}}"
    return text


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
    """The stem or the subscript of a name, in mathematics mode."""
    if word in _GREEK_TEX:
        return _GREEK_TEX[word]
    if word.isascii() and word.isalnum():
        return word if len(word) == 1 or word.isdigit() else rf"\mathit{{{word}}}"
    return rf"\textit{{{escape(word)}}}"
