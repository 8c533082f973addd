"""What printing and copying do to numbers and names.

These checks need the text as it was given, before `tidy` makes its dots, dashes and letters alike.
Each refuses what is ambiguous, and yields a warning for what is legitimate but surprising.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from predprey.errors import LimitError, ModelError
from predprey.syntax.parsing.tokens import ONE_LETTER, Source, spelled, tidy

_FRESH = r"(?<![\w.^])(?<!\*\*)(?<!\^[-−])"  # not the digits of a name or of an exponent
_DECIMAL = r"(?:[0-9]{1,40}+(?:\.[0-9]{0,40}+)?|\.[0-9]{1,40}+)(?:[eE][-+]?[0-9]{1,3})?"
_DASH = "[-−–—‐‑‒]"
_DOT = r"(?:[·⋅∙•]|\\cdot)"
_VALUE_BEGINS = r"(?:^|(?<==))\s{0,9}"
_VALUE_ENDS = r"(?=\s{0,9}(?:$|[,;$]|\\\\|\.(?![0-9])|and\b|\w{1,40}\s?=))"
_EXPONENT = r"\s?(?:\^|\*\*|[⁰¹²³⁴-⁹⁺⁻])"

_RAISED_POINT = re.compile(
    rf"{_FRESH}([0-9]{{1,40}})(?:{_DOT}|(?<=\b0)\s?{_DOT}\s?)(?!10{_EXPONENT})([0-9]++)(?!\.[0-9])"
)
_TIMES_TEN = re.compile(
    rf"{_FRESH}({_DECIMAL})\s?([×xX*]|\\times|{_DOT})\s?10(\s?{_DASH}\s?|)([1-9][0-9]?+)"
    rf"(?![0-9]|\.[0-9]|{_EXPONENT})"
)
_MIXED = re.compile(
    rf"{_FRESH}([0-9]{{1,40}})\s?(?:\\[,;! ]\s?)?"
    r"([¼½¾⅐-⅞]|\\[dt]?frac\s?(?:\{[0-9]\}\s?\{[0-9]{1,2}\}|[0-9]{2}))"
)
_RANGE = re.compile(
    rf"{_VALUE_BEGINS}(([-−]?{_DECIMAL})(\s?(?:--|{_DASH})\s?)({_DECIMAL})){_VALUE_ENDS}"
)
_FORTRAN = re.compile(rf"{_FRESH}([0-9]{{1,40}}\.[0-9]{{0,40}}|1)[dD]([-+]?[0-9]{{1,2}})(?![\w.])")
_ERROR_BAR = re.compile(rf"{_VALUE_BEGINS}(({_DECIMAL})\s?\+[-−]\s?({_DECIMAL})){_VALUE_ENDS}")
_FOOTNOTE = re.compile(
    rf"{_VALUE_BEGINS}([0-9]{{1,9}}\.[0-9]{{1,9}}(?![²³](?!\w))[⁰¹²³⁴-⁹]+){_VALUE_ENDS}"
)
_FLAT_EXPONENTIAL = re.compile(rf"{_FRESH}1 {_DASH} (e{_DASH}(\w{{1,9}}))")
# The two bytes of a Greek letter or a sign in UTF-8, shown as Windows-1252.
_GARBLED = re.compile("[ÎÏ][²³¹¼½¾µº·´ƒˆ]|Â[·²³µ\u00a0]|Ã—")
_LETTERS = re.compile(rf"({ONE_LETTER.pattern})|\\[A-Za-z]+")


def check_numbers(source: Source) -> Iterator[str]:
    """Finds the numbers that only look like arithmetic: 1·5, 2×10−3, 1½, 0.1–0.5."""
    text = source.text
    if garbled := _GARBLED.search(text):
        problem = f"{garbled[0]} is a character read in the wrong encoding. Retype it."
        source.fail(problem, garbled.start())
    for m in _TIMES_TEN.finditer(text):
        number, times, dash, digits = m.groups()
        minus = "-" if dash else ""
        readings = f"{number}e{minus}{digits}", f"{number}*10{' - ' if dash else ''}{digits}"
        if dash and not dash.endswith(" ") and (times != "*" or not dash.isascii()):
            source.ambiguous(*m.span(), *readings)
        if times != "*" or dash == "-":
            yield source.warning(*m.span(), readings[1], readings[0])
    for m in _RAISED_POINT.finditer(text):
        source.ambiguous(*m.span(), f"{m[1]}.{m[2]}", f"{m[1]}*{m[2]}")
    for m in _MIXED.finditer(text):
        above, *below = re.findall("[0-9]", unicodedata.normalize("NFKC", m[2]))
        part = f"{above}/{''.join(below)}"
        source.ambiguous(*m.span(), f"({m[1]} + {part})", f"{m[1]}*({part})")
    for m in _RANGE.finditer(text):
        yield from _check_range(source, m)
    for m in _ERROR_BAR.finditer(text):
        source.ambiguous(*m.span(1), f"{m[2]} - {m[3]}", f"{m[2]} with an error bar")
    for m in _FOOTNOTE.finditer(text):
        yield source.warning(*m.span(1), "a power", "a number with a citation")
    for m in _FLAT_EXPONENTIAL.finditer(text):
        yield source.warning(*m.span(1), f"e - {m[2]}", f"exp(-{m[2]})")
    for m in _FORTRAN.finditer(text):
        yield source.warning(*m.span(), f"{m[1]}*{m[0][len(m[1]) :]}", f"{m[1]}e{m[2]}")


def _check_range(source: Source, match: re.Match[str]) -> Iterator[str]:
    """Refuses, or warns of, a difference that may be a range or a power of ten."""
    _, low, dash, high = match.groups()
    tight, rising = dash == dash.strip(), float(low.replace("−", "-")) < float(high)
    if low == "10" and high.isdigit() and tight and not rising:
        other, certain = f"1e-{high}", not dash.isascii()
    elif dash == "–" or (rising and low[0] not in "-−"):
        other, certain = "a range, of which one value is needed", dash.strip() not in ("-", "−")
    else:
        return
    if certain:
        source.ambiguous(*match.span(1), f"({low} - {high})", other)
    yield source.warning(*match.span(1), f"({low} - {high})", other)


def check_lookalikes(sources: Iterable[Source], meant: Collection[str]) -> Iterator[str]:
    r"""Finds two symbols that would be stored as one name, such as \phi and \varphi."""
    seen: dict[tuple[str, bool], tuple[tuple[bool, str, str], str]] = {}
    for source in sources:
        if source.text.isascii() and "\\" not in source.text and "{" not in source.text:
            continue
        given = unicodedata.normalize("NFC", source.text)
        matches = {given[m.start() : m.end()]: m for m in _LETTERS.finditer(tidy(given))}
        for symbol, match in matches.items():
            try:
                name = spelled(match[1]) if match[1] else None
            except (ModelError, LimitError):
                continue  # the parser says what is wrong with it
            if name is None or name in meant:
                continue
            look = _look(symbol)
            # Which of \phi and \varphi a typed φ stands for depends on the font.
            command = bool(re.match(r"\\(?!math)", symbol))
            first_look, first = seen.setdefault((name, command), (look, symbol))
            if look == first_look:
                continue
            remedy = (
                "If they are two, rename one. If they are one, spell them in one way, "
                f"or add a line 'parameters {name}'."
            )
            if look[:2] != first_look[:2] and not name.startswith("epsilon"):
                source.fail(
                    f"{first} and {symbol} can be one name or two. {remedy}",
                    match.start(),
                    "Ambiguous text",
                )
            yield f"{first} and {symbol} are both read as {name}. {remedy}"


def _look(symbol: str) -> tuple[bool, str, str]:
    """Whether the symbol holds a variant letter, where its subscript has commas, and its font."""
    names = " ".join(unicodedata.name(letter, "") for letter in symbol)
    variant = "\\var" in symbol or bool(re.search("SYMBOL|FINAL", names))
    indices = re.sub(r"\\,|[\s{}]", "", symbol.partition("_")[2])
    font = re.search("SCRIPT (?:CAPITAL|SMALL [^EL])|BOLD|FRAKTUR|DOUBLE-STRUCK", names)
    font = re.search(r"mathcal|mathbf", symbol) or (None if "SUBSCRIPT" in names else font)
    return variant, indices if "," in indices else "", font[0] if font else ""
