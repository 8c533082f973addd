"""Units and words after a value or a formula, which would be read as factors."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NoReturn

from predprey.syntax.names import GREEK
from predprey.syntax.parsing.tokens import NUMBER, Source, Token
from predprey.syntax.parsing.typed import KnownNames

_UNIT = re.compile(
    r"[kcmnud]?(?:g|m|[lL]|mol|M)[23]?|mu|ha|s|sec|min|h|hrs?|d|wk|mo|yrs?|y|J|W|C|ind|per"
    r"|(?:hour|day|week|month|year|cell|individual)s?"
)
_PER = re.compile(r"[0-9] *[a-z](?:\^[({]?-1[)}]?|⁻¹)$|\.[0-9]+ ?/ ?[a-z]$")


def check_remark(source: Source, tokens: list[Token], once: Collection[str], *, rate: bool) -> None:
    """Refuses a closing word or unit made of names that stand only `once` in the model."""
    names = [k for k, token in enumerate(tokens) if token.kind == "name"]
    if not names or tokens[names[-1]].text not in once:
        return
    k, word = names[-1], tokens[names[-1]]
    before = [token for token in tokens[max(k - 2, 0) : k] if token.text not in ("(", "[")]
    signless = bool(before) and (before[-1].kind != "symbol" or before[-1].text in (")", "]"))
    unit = not rate and tokens[0].kind == "number" and "*" not in source.text
    unit &= all(tokens[n].text in once and not tokens[n].marked for n in names)
    unit &= not any(token.text in ("+", "-") for token in tokens[: names[0]])
    if unit or (_is_word(word.text) and signless and word.text[1:] not in ("max", "min")):
        _refuse(source, word)


def _is_word(name: str) -> bool:
    """Whether a name looks more like a word than like a symbol."""
    return len(name) > 2 and name.isalpha() and name not in (*GREEK, "eps")


def _refuse(source: Source, word: Token) -> NoReturn:
    """Raise the error that the word may be a parameter or a remark."""
    source.ambiguous(
        word.start,
        word.end,
        "a parameter",
        "a remark, such as a unit",
        f"Begin a remark with #, or declare it by a line 'parameters {word.text}'.",
    )


def unit_in(source: Source, tokens: list[Token], scope: KnownNames) -> list[Token]:
    """The names in the text, if it has the form of a number with a unit, as 10 g/m² has."""
    names = [token for token in tokens if token.kind == "name"]
    # In "mg N/l", the element may share its name with a state.
    names = [
        t
        for k, t in enumerate(names)
        if t.text not in ("N", "P", "C") or not 0 < k < len(names) - 1
    ]
    # A state is taken for a unit only in the form of a rate, as y is in 0.5 y^-1 or 0.5/y.
    if not names or (any(t.text in scope.states for t in names) and not _PER.search(source.text)):
        return []
    number, unit = source.text[: names[0].start], source.text[names[0].start :]
    upright = unit.startswith(("\\math", "\\text"))
    if not (upright or all(_UNIT.fullmatch(t.text) for t in names)) or "+" in unit:
        return []
    form = rf"-?{NUMBER}(?: ?\* ?10)?(?:\^[({{]?-?[0-9]+[)}}]?|[⁰¹²³⁴-⁹⁻]+)?[ ~]*(?:[(\[] ?1?)?/? ?"
    number = re.sub(r" ?\\(?:times|cdot) ?", "*", number)
    return names if len(number) < 80 and re.fullmatch(form, number) else []


def check_unit(
    source: Source, unit: list[Token], elsewhere: Collection[str], states: Collection[str]
) -> Iterator[str]:
    """Refuses a unit with a name that has no use `elsewhere`, and warns of one of parameters."""
    if re.fullmatch(r"-?[0-9]+(?:/\S+|[^\W\d]+)|[0-9.]+[^\W\d]", source.text):  # 2d, 1/h
        return
    for token in unit:
        if token.text not in elsewhere and token.text != "mu":
            _refuse(source, token)
    remedy = f"add a line 'parameters {', '.join(t.text for t in unit)}'"
    if any(token.text in states for token in unit):
        remedy = "put the number in brackets"
    yield (
        f"{source.text} in {source.place} is read as a formula in "
        f"{' and '.join(token.text for token in unit)}. If that is a unit, put # before it. "
        f"If the formula is meant, {remedy}."
    )


def check_coefficient(
    source: Source, tokens: list[Token], once: Collection[str], *, signed: bool
) -> None:
    """Refuses what stands before a derivative if it is a sum, or without a sign may be a label."""
    depth = 0
    for before, token in pairwise(tokens):
        if before.text in ("(", "[", "{"):
            depth += 1
        elif before.text in (")", "]", "}"):
            depth -= 1
        if token.text in ("+", "-") and depth == 0 and before.text != "^":
            source.fail("only a factor may stand before a derivative. Move the rest.", token.start)
    label = source.text.strip()
    numbered = label.isdigit() and source.text != label
    named = re.fullmatch(r"[Ee]qn?[0-9]*|[Ss]o|[Ii]f", label) is not None
    words = [t for t in tokens if t.text in once and _is_word(t.text) and not t.marked]
    if not signed and (numbered or named or words):
        remedy = f"Write {label}* for a factor, or {label}: for a label."
        source.ambiguous(0, len(label), "a factor of the derivative", "a label", remedy)
