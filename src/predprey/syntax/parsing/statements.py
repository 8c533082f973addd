"""A model's text cut into statements, each known by its left-hand side."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from predprey.errors import LimitError, ModelError
from predprey.syntax.limits import MAX_LINES, MAX_NAME, MAX_NODES
from predprey.syntax.parsing.derivatives import derivative_in
from predprey.syntax.parsing.tokens import NAME, Source, spelled, tidy

# What surrounds the equations in a LaTeX source.
_WRAPPING = re.compile(
    r"\\begin\{(?:array|alignat\*?)\}\{[^{}]{0,40}\}|\\(?:begin|end|label|tag)\{[^{}]{0,99}\}"
    r"|\\left\s*\\(?:\{|lbrace)(?=\s*(?:\\begin|$))|\\(?:left|right)\s*\."
    r"|\\(?:nonumber|notag|displaystyle)\b|(?<!\\)\\[][()]|\$|&"
)
_BREAK = re.compile(
    r"\\\\(?:\[[^]]{0,20}\])?|(?<!\\);"
    r"|\\q?quad\s*(?=(?:\\text\{[a-z ]{1,40}\}\s*)?\\?\w{1,40}\(0\)\s*(?:[=>≥,]|\\ge))"
)
_GAP = re.compile(r"\\q?quad\b|\\[,;:! ]|\{\}")
_COMMENT = re.compile(r"#|//|%")
_LEADING = re.compile(
    r"(?:\\text\{\s*)?\b(?:(?:with |subject to )?(?:the )?[Ii]nitial (?:conditions?|values?)"
    r"|subject to|where|with|and|let|assume|assuming)\b(?:\s*\})?"
    r"(?!\s*(?:[-+*/^=<>']|\((?![^()]*[<>≤≥])))\s*:?"
)
# A bullet, a number or a label before a statement, and an equation's number after one.
_LABEL = re.compile(
    r"(?:[-*+]\s(?=[^=;,\\]+=)|\(?[0-9.]{1,5}[a-c]?[).]\s|[^=:<>']{1,40}:(?!=)"
    r"|\w{1,40}\s*:?=(?=\s*diff\())\s*(?=[^=]+=)"
)
_NUMBERED = re.compile(r"([,.;]|[\w)\]}])\s+(\([0-9]{1,3}(?:\.[0-9]{1,2})?[a-c]?\))$")
_NEXT_VALUE = re.compile(r"(=\s?[-+]?[0-9./]{1,40}(?:[eE][-+]?[0-9]+)?) (?=\w{1,40} ?=)")
_START = re.compile(rf"({NAME})\s*(?:\\left)?[(\[]\s*0\s*(?:\\right)?[)\]]")
_LINE_END = re.compile(r"\r\n|[\n\r\x85\u2028]")
_OR = re.compile(r"\bor\b|[|∨]|\\(?:lor|vee)\b")
_FUNCTION = re.compile(rf"({NAME})\s*(?:\\left)?\((.*?)(?:\\right)?\)")
_NAME = re.compile(NAME)
_EQUALS = re.compile(r":?(?<![<>!=])=(?!=)")
_COMPARISON = re.compile(r"[<>≤≥≠∈]|!=|\\(?:in|[lg]eq?|neq?|[lg]eqslant)(?![A-Za-z])")
_LIST = re.compile(r"(real|parameters?|params?|par)\b\s*:?(?![-\s]*[-+*/^=<>'(])(.+)|(\S+) real")
_DOMAIN = re.compile(r"domain\s*[:=\s]\s*(\w+)|the whole (plane)")


class TypedLine(NamedTuple):
    """One thing that a model's text says.

    `kind` is rate, start, definition, constant, assumption, excluded, real, parameters or domain.
    A rate's `arguments` are its names for the time, and its `factor` stands before the derivative.
    """

    kind: str
    name: str
    right: Any
    place: str
    arguments: tuple[str, ...] = ()
    factor: str = ""


class Text(NamedTuple):
    """A model's statements, its lines as they were given but for comments, and any warnings."""

    statements: list[TypedLine]
    originals: Sequence[Source] = ()
    warnings: Sequence[str] = ()


def read_statements(text: str) -> Text:
    """Split a typed model into its statements."""
    originals: list[Source] = []
    warnings: list[str] = []
    found: list[TypedLine] = []
    for number, piece in _pieces(text, originals, warnings):
        try:
            statement = _statement(piece, f"line {number}")
        except (ModelError, LimitError) as error:
            raise type(error)(f"In line {number}: {error}") from None
        if statement is None:
            raise ModelError(
                f"Syntax error in line {number}: expected an equation such as x' = x*(1 - x), a "
                "definition or a value. Begin a comment with #.\n"
                f"    {''.join(filter(str.isprintable, piece[:90]))}\n    ^"
            )
        found.append(statement)
    states = {s.name for s in found if s.kind == "rate"}
    return Text([s for s in found if not _restricts_start(s, states)], originals, warnings)


def _restricts_start(s: TypedLine, states: Collection[str]) -> bool:
    """Whether the statement is like x(0) > 0, which says nothing about the model."""
    if (
        s.kind != "assumption"
        or len(s.right) > 10 * MAX_NAME
        or re.search(r"\b(?:and|or)\b", s.right)
    ):
        return False
    return any(spelled(match[1]) in states for match in _START.finditer(s.right))


def _pieces(text: str, originals: list[Source], warnings: list[str]) -> Iterator[tuple[int, str]]:
    """Each statement with the number of its first line. A formula may go on in the next."""
    lines, given = _LINE_END.split(tidy(text), MAX_LINES), _LINE_END.split(text, MAX_LINES)
    if len(lines) > MAX_LINES or text.count(";") + text.count(",") + text.count("\\\\") > MAX_LINES:
        raise LimitError(f"The text has more than {MAX_LINES:,} lines or statements.")
    joined: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines, 1):
        line = _without_comment(line, number, warnings).strip()
        if len(line) > 10 * MAX_NODES:
            raise LimitError(f"Line {number} is longer than {10 * MAX_NODES:,} characters.")
        line = _WRAPPING.sub(" ", line).strip()
        if is_heading(line, first=not joined):
            continue
        originals.append(Source(_COMMENT.split(given[number - 1], 1)[0], f"line {number}"))
        for part in _BREAK.split(_unlabelled(line, number)):
            part = " ".join(_GAP.sub(" ", part).split()).removesuffix("\\").removesuffix("...")
            if not (part := part.strip()):
                continue
            if joined and _goes_on(joined[-1][1][-1], part):
                joined[-1][1].append(part)
            else:
                joined.append((number, [part]))
    for number, parts in joined:
        yield from ((number, piece) for piece in _listed(" ".join(parts)) if piece)


def _unlabelled(line: str, number: int) -> str:
    """The line without a label before it, or an equation's number after it."""
    for _ in range(2):
        line = line[label.end() :] if (label := _LABEL.match(line[:400])) else line
    if not (match := _NUMBERED.search(line, max(len(line) - 200, 0))):
        return line
    if match[1] not in ",.;":
        raise ModelError(
            f"Ambiguous text in line {number}: {match[2]} can mean the equation's number or a "
            "factor. Put # or * before it."
        )
    return line[: match.end(1)]


def _without_comment(line: str, number: int, warnings: list[str]) -> str:
    """The line up to its comment. A mark that may belong to a formula is ambiguous."""
    match = _COMMENT.search(line)
    if not match:
        return line
    before, after = line[: match.start()], line[match.end() :]
    if match[0] != "#" and before.strip():
        value = match[0] == "%" and re.search(r"=\s*[-+]?[0-9.]+\s*$", before[-80:])
        percent = match[0] == "%" and bool(re.search(r"(?:[0-9]|(?<!\\)\\)$", before[-2:]))
        percent |= bool(value and re.match(r"\s*(?:$|[,;.)])", after))
        if percent or re.fullmatch(r"\s*(?:[0-9(].*|\w\s*(?:[-+*/].*)?)", after[:200]):
            raise ModelError(
                f"In line {number}, {match[0]} can begin a comment or be a part of the formula. "
                "Begin the comment with #, or write a quotient such as 5/100."
            )
        if value and re.match(r"\s*(?:/|of\b|per\b(?![ -]capita))", after):
            warnings.append(
                f"The % in line {number} is read as the beginning of a comment. For a percentage, "
                "write a quotient such as 5/100. If the comment is meant, begin it with #."
            )
    return before


def is_heading(line: str, *, first: bool) -> bool:
    """Whether the line is a rule or a heading, or if `first` a title: text that states nothing."""
    if re.fullmatch(r"[-=_*~\s]{3,}|`{3}\w*|[^\W\d][\w ]*:", line):
        return True
    line = re.sub(r"(?<=\w{3}) \([^()]*\)$", "", line[: 10 * MAX_NAME])  # a title's (a = 1)
    left, equals, _ = line.partition("=")
    if not first or _LIST.fullmatch(line) or _DOMAIN.fullmatch(line) or _LEADING.match(line):
        return False
    if re.match(r"'?(?:[dD]iff|Derivative)\(|\w+(?:\(\w+\))?\.diff\(", left):
        return False
    if equals or _COMPARISON.search(line):
        return bool(re.search(r"(?<!\\)\b[^\W\d]{3,}[\s,:(]+[^\W\d]{3,}\b(?!\s*['/])", left)) and (
            not re.search(r"['\u0307ẋẏż˙]\s*(?:[(\[]\w+[)\]]\s*)?$|/\s*d[tTτs]|\\", left)
        )
    return not re.match(r"\w+\s*'(?!s\b)|d\w+\s*/\s*dt|\\|\w+[*^+]|[ẋẏż]", line)


def _goes_on(before: str, part: str) -> bool:
    """Whether the part continues the formula before it."""
    if before[-1] in "+-*/^([{=" or part.startswith((*"+-*/^)]}=", ".*", "./", ".^")):
        return not _EQUALS.search(part, 1)
    if _COMPARISON.search(part):
        return False
    return not _EQUALS.search(part) and part.startswith(
        ("(", "\\left", "\\right", "\\frac", "\\cdot", "\\times", "\\big")
    )


def _listed(text: str) -> list[str]:
    """The statements in `a = 1, b = 2.`, without the words and stops that make it a sentence."""
    if (match := _LIST.fullmatch(text)) and match[1]:
        if not _EQUALS.search(text):
            return [text]
        if match[1] != "real":
            text = match[2]
    if "==" in text:  # Mathematica's list of equations
        text = text.removeprefix("{")
        text = text.removesuffix("}") if text.count("}") > text.count("{") else text
    text, cuts, depth = _NEXT_VALUE.sub(r"\1, ", text), [0], 0
    alternatives = _OR.search(text)
    for sign in re.finditer(r"[][(){},]|\band\b", text):
        k = sign.start()
        if sign[0] in "([{":
            depth += 1
        elif sign[0] in ")]}":
            depth -= 1
        decimal = text[k - 1 : k].isdigit() and text[k + 1 : k + 2].isdigit()
        if sign[0] in (",", "and") and depth == 0 and not decimal:
            # Within a condition that has an "or", an "and" binds more tightly.
            so_far = text[max(cuts[-1], k - 400) : k]
            condition = _COMPARISON.search(so_far) and not _EQUALS.search(so_far)
            if not (sign[0] == "and" and condition and alternatives):
                cuts += [k, sign.end()]
    pieces, names = [], []
    for start, end in zip(cuts[::2], [*cuts[1::2], len(text)], strict=True):
        piece = text[start:end].strip()
        piece = piece[word.end() :] if (word := _LEADING.match(piece)) else piece
        piece = piece.strip().removesuffix(".").strip()
        alone = _NAME.fullmatch(piece) or _START.fullmatch(piece)
        if alone and end < len(text):  # the a of "a, b > 0"
            names.append(piece)
            continue
        shared = _START.match(piece) or _NAME.match(piece)
        tail = piece[shared.end() :] if shared and _COMPARISON.search(piece) else ""
        pieces += [*(name + tail for name in names), piece]
        names = []
    return pieces


def _statement(piece: str, line: str) -> TypedLine | None:
    """The statement that a piece of a line makes; None if it makes none."""
    if match := _DOMAIN.fullmatch(piece):
        return TypedLine("domain", match[1] or match[2], None, line)
    left, twice, right = piece.partition("==")
    if twice and (derivative_in(left.strip()) or _START.fullmatch(left.strip())):
        piece = f"{left}={right}"
    equals = _EQUALS.search(piece)
    if not equals:
        if _COMPARISON.search(piece):
            return TypedLine("assumption", "", piece, f"the assumption in {line}")
        if match := _LIST.fullmatch(piece):
            names = tuple(map(spelled, re.findall(r"[^\s,]+", match[2] or match[3])))
            kind = "real" if match[1] in ("real", None) else "parameters"
            return TypedLine(kind, "", None, line, names)
        return None
    left, right = piece[: equals.start()].strip(), piece[equals.end() :].strip()
    if len(left) > 10 * MAX_NAME:
        return None
    if found := derivative_in(left):
        place = f"{line}, the equation for {found.state}"
        return TypedLine("rate", found.state, right, place, found.times, found.factor)
    if match := _START.fullmatch(left):
        value = _COMPARISON.split(right, 1)[0].strip()  # x(0) = x_0 > 0
        return TypedLine("start", spelled(match[1]), value, line)
    if re.search(r"''|″|\\ddot|d\^?[2²]\w*\s*/", left):
        raise ModelError("Write a second derivative as two equations: x' = v and v' = ...")
    return definition(left, right, line)


def definition(left: str, right: Any, place: str) -> TypedLine | None:
    """The definition of a name, or of a function such as f(u, v)."""
    if _NAME.fullmatch(left):
        return TypedLine("definition", spelled(left), right, place)
    if match := _FUNCTION.fullmatch(left):
        arguments = tuple(spelled(a.strip()) for a in match[2].split(","))
        return TypedLine("definition", spelled(match[1]), right, place, arguments)
    return None
