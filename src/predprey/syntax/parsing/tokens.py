"""A formula's text as tokens, whether it was typed, or pasted from a PDF or from LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple, NoReturn

from predprey.errors import LimitError, ModelError
from predprey.syntax.expression import FUNCTIONS
from predprey.syntax.limits import MAX_BYTES, MAX_NODES
from predprey.syntax.names import GREEK, SUBSCRIPTS, normal_name

KEYWORDS = ("and", "or", "not")
RESERVED = ("trace", "det", "count")
ALIASES = {"arctan": "atan", "Exp": "exp", "Log": "log", "Sqrt": "sqrt"}
# Known to be functions, so that none is ever taken for a factor.
UNSUPPORTED = frozenset(
    {"abs", "Abs", "min", "max", "Min", "Max", "sign", "sgn", "heav", "heaviside", "Heaviside"}
    | {"floor", "ceil", "mod", "pow", "erf", "lg", "log2", "log10", "asin", "acos", "arcsin"}
    | {"arccos", "cot", "sec", "csc", "coth", "sech", "asinh", "acosh", "atanh"}
)
_WORDS = frozenset([*KEYWORDS, *RESERVED, *FUNCTIONS, *ALIASES, *UNSUPPORTED])

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵖᵏ"
_VULGAR = "¼½¾⅐-⅞"
_ALIKE = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("·⋅∙•×∗\u2062", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’‘´ʹʼ", "'"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\u00ad", " "),
    "⩽": "≤",
    "⩾": "≥",
    "ˆ": "^",
    "∆": "Δ",
    "ɛ": "ε",
    "≔": "=",
}
_SYNONYMS = {
    "**": "^",
    ".^": "^",
    ".*": "*",
    "./": "/",
    "=": "==",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "&": "and",
    "|": "or",
    "~": "not",
    **dict.fromkeys(("&&", "∧", r"\land", r"\wedge"), "and"),
    **dict.fromkeys(("||", "∨", r"\lor", r"\vee"), "or"),
    **dict.fromkeys(("¬", r"\neg", r"\lnot"), "not"),
    r"\cdot": "*",
    r"\times": "*",
    r"\ast": "*",
    r"\div": "/",
    r"\lt": "<",
    r"\gt": ">",
    **dict.fromkeys((r"\le", r"\leq", r"\leqslant"), "<="),
    **dict.fromkeys((r"\ge", r"\geq", r"\geqslant"), ">="),
    **dict.fromkeys((r"\dfrac", r"\tfrac", r"\cfrac"), r"\frac"),
    r"\ne": "!=",
    r"\neq": "!=",
    r"\{": "{",
    r"\}": "}",
    r"\lbrack": "[",
    r"\rbrack": "]",
}

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GREEK = "Α-Ωα-ω"
_LETTER = rf"[^\W\d_{_GREEK}{_RAISED}{SUBSCRIPTS}{_VULGAR}]"
_FONT = r"\\(?:math(?:rm|it|sf|bf|cal)|text(?:rm|it)?|operatorname)"
_COMMAND = rf"\\(?:(?:var)?(?:{'|'.join(GREEK)})|ell)(?![A-Za-z])"
_GROUP = r"\{(?:[^{}]|\{[^{}]{0,99}\}){1,99}\}"
_BRACED = rf"{_GROUP}|{_FONT}{_GROUP}|\\[A-Za-z]+|[{_GREEK}]"
_SHORT_SUBSCRIPT = rf"(?:_(?:{_BRACED}|[0-9]+|max|min|{_LETTER})|[{SUBSCRIPTS}]+)?"
_SUBSCRIPTS = rf"(?:_(?:{_BRACED}|(?:{_LETTER}|[0-9])*))*+[{SUBSCRIPTS}]*"
# A Greek letter or a word in a font of its own is one name, whatever stands next to it.
_MARKED = rf"{_COMMAND}[0-9]*|[{_GREEK}](?:[0-9]+|max|min)?|{_FONT}\s*\{{\s*(?:\\_|\w)+\s*\}}"
_WORD = rf"{_LETTER}(?:{_LETTER}|[0-9])*+"
NAME = rf"(?:{_MARKED}|{_WORD}){_SUBSCRIPTS}"

_SPACING = (
    r"\\(?:left|right|[bB]igg?[lrm]?|q?quad|displaystyle|textstyle|allowbreak)(?![A-Za-z])"
    r"|\\[,;:! ]|\{\}|^\$+|\$+\s*$"
)
_TOKEN = re.compile(
    rf"(?P<plain>[-+/()]|\*(?!\*))|(?P<space>\s+|{_SPACING})|(?P<number>{NUMBER})"
    rf"|(?P<marked>{_MARKED}){_SUBSCRIPTS}|(?P<word>{_WORD}){_SUBSCRIPTS}"
    rf"|(?P<raised>[{_RAISED}]+)|(?P<vulgar>[{_VULGAR}])"
    r"|(?P<symbol>\*\*|\.[*/^]|&&|\|\||<=|>=|==|!=|\\[A-Za-z]+|\\[{}]|.)",
    re.DOTALL,
)
ONE_LETTER = re.compile(rf"(?:{_MARKED}|{_LETTER}[0-9]*){_SHORT_SUBSCRIPT}")
_LATEX = re.compile(r"\\[A-Za-z]|[_^]\{")
# What Python makes of \frac, \alpha and the like in a string that is not raw.
_ESCAPED = re.compile(
    r"\x0crac|\x07lpha|\x08(?:eta|ig|egin)|\x0bar|\t(?:heta|imes|frac|ext\{)"
    r"|(?:\r(?:ight|ho)|(?<![\r\n\t])\tau)(?![A-Za-z])"
)


class Token(NamedTuple):
    """A `number`, `name`, `symbol` or the `end`. A `marked` name cannot be a product of names."""

    kind: str
    text: str
    start: int
    end: int
    marked: bool = False


class Source(NamedTuple):
    """A formula's text, and where it stands, for messages."""

    text: str
    place: str

    def fail(self, problem: str, column: int, heading: str = "Syntax error") -> NoReturn:
        start = max(column - 60, 0)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : column + 30])
        raise ModelError(
            f"{heading} in {self.place}, column {column + 1}: {problem}\n"
            f"    {shown}\n    {' ' * (column - start)}^"
        )

    def ambiguous(
        self, start: int, end: int, first: str, second: str, remedy: str = ""
    ) -> NoReturn:
        self.fail(
            f"{self.text[start:end]} can mean {first} or {second}. "
            + (remedy or "Write the one that you mean."),
            start,
            "Ambiguous text",
        )

    def warning(self, start: int, end: int, read: str, other: str) -> str:
        """The warning for text that is read in one way, though it may mean another."""
        return (
            f"{self.text[start:end]} in {self.place} is read as {read}, but it can mean {other}. "
            "Write the one that you mean."
        )


def tidy(text: str) -> str:
    """The text with one form for the characters that look alike, such as the many dashes."""
    if len(text) > MAX_BYTES:
        raise LimitError(f"The text is longer than the limit of {MAX_BYTES:,} characters.")
    if _ESCAPED.search(text):
        raise ModelError(
            "Python has turned a LaTeX command into a control character. "
            'Write the text as a raw string: r"...".'
        )
    text = without_end_mark(text)
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    return text.translate({ord(c): _plain_form(c) for c in set(text)})


def without_end_mark(text: str) -> str:
    """The text without the Ctrl-Z by which DOS programs end a file."""
    body = text.rstrip("\x1a \t\r\n")
    return body if "\x1a" in text[len(body) :] else text


def _plain_form(c: str) -> str:
    """The usual character for one that looks like it. Raised and lowered ones stay."""
    if re.match(f"[{_RAISED}{SUBSCRIPTS}]", c) or "<super>" in unicodedata.decomposition(c):
        return c
    folded = unicodedata.normalize("NFKC", c)
    return _ALIKE.get(c) or (_ALIKE.get(folded, folded) if len(folded) == 1 else c)


def is_latex(text: str) -> bool:
    """Whether the text is written in LaTeX."""
    return bool(_LATEX.search(text))


def spelled(text: str) -> str:
    """The stored form of what `NAME` matches."""
    if not text.isalnum():
        text = re.sub(rf"{_FONT}|\\rm\b|\\,|[\s,]", "", text)
    return normal_name(text)


def scan(source: Source, declared: Collection[str] = (), *, latex: bool = False) -> list[Token]:
    """The tokens. In `latex`, letters side by side are a product unless they are `declared`."""
    tokens = list(islice(_tokens(source, declared, latex), MAX_NODES + 1))
    if len(tokens) > MAX_NODES:
        raise LimitError(f"The text of {source.place} has more than {MAX_NODES:,} symbols.")
    end = len(source.text.rstrip())
    return [*tokens, Token("end", "", end, end)]


def _tokens(source: Source, declared: Collection[str], latex: bool) -> Iterator[Token]:
    """The tokens of the text, in order."""
    position, text = 0, source.text
    while match := _TOKEN.match(text, position):
        kind, (start, position), word = match.lastgroup, match.span(), match[0]
        if kind == "plain":
            yield Token("symbol", word, start, position)
        elif kind in ("word", "marked"):
            token = _name(source, match, declared, latex)
            position = token.end
            yield token
        elif kind == "number":
            if word.isdigit() and text.endswith("frac", 0, start):  # \frac12
                yield Token("number", word[0], start, start + 1)
                position = start + 1
            else:
                yield Token("number", word, start, position)
        elif kind in ("raised", "vulgar"):
            inner = tidy(unicodedata.normalize("NFKC", word))
            written = f"^({inner})" if kind == "raised" else f"({inner})"
            for token in _tokens(Source(written, ""), (), False):
                yield token._replace(start=start, end=position)
        elif kind == "symbol" and not (word in "&~" and latex):
            function = ALIASES.get(word[1:], word[1:])
            if word[0] == "\\" and (function in FUNCTIONS or function in UNSUPPORTED):
                yield Token("name", function, start, position, True)
            else:
                yield Token("symbol", _SYNONYMS.get(word, word), start, position)


def _name(source: Source, match: re.Match[str], declared: Collection[str], latex: bool) -> Token:
    """The token of a name or a keyword that begins at the match."""
    start, end = match.span()
    marked, word = match.lastgroup == "marked", match[0]
    if word in KEYWORDS:
        return Token("symbol", word, start, end)
    try:
        name = spelled(word)
        if latex and name not in declared and name not in _WORDS:
            stem = "" if source.text[start - 1 : start].isalpha() else match["word"] or ""
            stem = stem.rstrip("0123456789")
            if stem in GREEK and stem[-1] in declared:
                source.ambiguous(start, end, f"\\{name}", "*".join(stem))
            whole = stem in GREEK or stem.endswith(("max", "min"))
            if not whole and (letter := ONE_LETTER.match(source.text, start)):
                name, end, marked = spelled(letter[0]), letter.end(), True
    except ModelError as error:
        if source.place in str(error):
            raise
        source.fail(str(error), start)
    if name.istitle() and name.lower() in FUNCTIONS and name not in declared:
        name = name.lower() if source.text.startswith("[", end) else name  # Mathematica's Sin[x]
    kind = "symbol" if name in KEYWORDS else "name"
    return Token(kind, name if name in declared else ALIASES.get(name, name), start, end, marked)
