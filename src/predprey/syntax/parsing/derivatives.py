"""The left-hand side of a state's equation, in the notations of papers and of other programs."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from predprey.syntax.limits import MAX_NAME
from predprey.syntax.parsing.tokens import NAME, spelled

_STATE = rf"(?P<state>{NAME})"
_TIME = r"(t|τ|\\tau|tau|T|s)"
_D = r"(?:d|\\(?:mathrm|text|operatorname)\s*\{d\}|\{\\rm d\})"
_OF_TIME = rf"(?:\s*(?:\\left)?[(\[]\s*{_TIME}\s*(?:\\right)?[)\]])?"
_FRAC = r"\\[dt]?frac\s*"
_FORMS = [  # left to `re` to compile on first use, since most models need only the first
    pattern + _OF_TIME
    for pattern in (
        rf"{_STATE}\s*(?:'|˙|\^\s*\\prime|\^\{{\s*(?:\\prime|')\s*\}})",
        rf"{_D}\s*{_STATE}{_OF_TIME}\s*/\s*{_D}\s*{_TIME}",
        rf"{_FRAC}\{{\s*{_D}\s*{_STATE}{_OF_TIME}\s*\}}\s*\{{\s*{_D}\s*{_TIME}\s*\}}",
        rf"(?:{_FRAC}\{{{_D}\}}\s*\{{{_D}\s*{_TIME}\}}|d/d{_TIME})\s*\(?{_STATE}{_OF_TIME}\)?",
        rf"(?:\\dot|˙)\s*{_STATE}",
        rf"(?:'?[dD]iff|Derivative|D(?=\[))[(\[]\s*{_STATE}{_OF_TIME}\s*,\s*{_TIME}\s*[)\]]",
        rf"diff\(\s*{_STATE}\({_TIME}\)\s*\)",
        rf"D\(\s*{_STATE}\s*\)(?=\s*\()",
        rf"{_STATE}{_OF_TIME}\.diff\({_TIME}\)",
    )
]
_DOTTED = re.compile(r"\\dot\s*\{(.+?)\}((?:_.+?)?(?:\(\\?\w+\))?)")
# Where a derivative may begin after its coefficient: anywhere but inside a word or a command.
_BOUNDARY = re.compile(r"(?<=[^A-Za-z_\\\s])\s*|(?<=[A-Za-z])(?![A-Za-z0-9_])\s*")


class Derivative(NamedTuple):
    """`times` are the names given to the time. `factor` is the text of the eps in `eps x'`."""

    state: str
    times: tuple[str, ...]
    factor: str = ""


def derivative_in(left: str) -> Derivative | None:
    """What a left-hand side such as x', dx/dt, ẋ, diff(x(t), t) or eps x' says."""
    if len(left) > 10 * MAX_NAME:
        return None
    if found := _derivative(left):
        return found
    for gap in _BOUNDARY.finditer(left):
        if found := _derivative(left[gap.end() :]):
            factor = left[: gap.end()]
            no_factor = re.search(r"['˙ẋẏż\u0307]|\\d?dot|^[-+*\s]*$", factor)
            return None if no_factor else found._replace(factor=factor)
    above, _, below = left.rpartition("/")
    if (found := _derivative(above.strip())) and below.strip() == found.state:  # x'/x
        return found._replace(factor=f"1/{below.strip()}")
    return None


def _derivative(left: str) -> Derivative | None:
    """The derivative that the text spells in one of the usual ways, or None."""
    if left.startswith("(") and left.endswith(")"):
        left = left[1:-1].strip()
    left = re.sub(r"^(\w)˙(?=\w)", "˙\\1", left)  # x˙1
    if "\u0307" in (apart := unicodedata.normalize("NFD", left)):
        left = r"\dot " + unicodedata.normalize("NFC", apart.replace("\u0307", "", 1))
    elif dotted := _DOTTED.fullmatch(left):
        left = rf"\dot {dotted[1].strip()}{dotted[2]}"
    match = next(filter(None, (re.fullmatch(form, left) for form in _FORMS)), None)
    if not match:
        return None
    own = match.re.groupindex["state"]
    times = (time for k, time in enumerate(match.groups(), 1) if time and k != own)
    return Derivative(spelled(match["state"]), tuple(map(spelled, times)))
