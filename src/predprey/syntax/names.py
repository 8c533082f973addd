"""The names of states and parameters: how they are spelled, looked up and invented."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from itertools import chain, count
from typing import Any, NoReturn, TypeVar

from predprey.errors import LimitError, ModelError
from predprey.syntax.limits import MAX_NAME

V = TypeVar("V")

_LOWER = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "omicron",
    "pi",
    "rho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "chi",
    "psi",
    "omega",
]
_SPELLED = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LOWER, strict=True))
_SPELLED |= {letter.upper(): name.capitalize() for letter, name in _SPELLED.items()} | {
    "ς": "sigma"
}
GREEK = {name: letter for letter, name in reversed(_SPELLED.items())}
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"


def normal_name(name: Any) -> str:
    """The stored form of a string's or a Symbol's name: `α₁` and `\\alpha1` become `alpha1`."""
    text = name if isinstance(name, str) else getattr(name, "name", None)
    if not isinstance(text, str):
        raise ModelError(f"{name!r} is not a name. Use a string or a sympy Symbol.")
    if len(text) <= MAX_NAME and text.isascii() and text.isalpha():
        return text
    if len(text) > 4 * MAX_NAME:
        raise LimitError(f"A name is longer than {MAX_NAME} characters: {text[:20]!r}...")
    if not (text.isascii() and text.isalnum()):
        text = re.sub(rf"(?<![{SUBSCRIPTS}])(?=[{SUBSCRIPTS[10:]}])", "_", text.strip())
        text = re.sub(r"\\var|[\\{}]", "", unicodedata.normalize("NFKC", text))
        text = "".join(_SPELLED.get(letter, letter) for letter in text)
    if len(text) > MAX_NAME:
        raise LimitError(f"A name is longer than {MAX_NAME} characters: {text[:20]!r}...")
    if not re.fullmatch(r"[^\W\d_]\w*", text):
        raise ModelError(
            f"{text!r} cannot be a name. Start with a letter and go on with letters, digits or _."
        )
    return text


def split_name(name: str) -> tuple[str, str]:
    """A name as its stem and its subscript: `alpha1`, `K_max`."""
    match = re.fullmatch(r"([^_]+?)_?(\d+)|([^_]+)_(.+)", name)
    return (match[1] or match[3], match[2] or match[4]) if match else (name, "")


def split_word(word: str, known: Callable[[str], bool]) -> list[str]:
    """The word as a row of known names; empty if there is no such row."""
    rows: dict[int, list[str]] = {0: []}
    for start in range(len(word)):
        for end in range(start + 1, len(word) + 1) if start in rows else ():
            if end not in rows and known(word[start:end]):
                rows[end] = [*rows[start], word[start:end]]
    return rows.get(len(word), [])


def unknown_name(name: str, known: Collection[str], role: str) -> NoReturn:
    """Raise the error for a name that is not one of the known ones, suggesting the nearest."""
    folded = {k.lower(): k for k in known}
    close = difflib.get_close_matches(name.lower(), folded, 1, 0.5)
    hint = f" Did you mean {folded[close[0]]!r}?" if close else ""
    listing = f"The {role}s are {', '.join(known)}." if known else f"There are no {role}s."
    raise ModelError(f"Unknown {role} {name!r}.{hint} {listing}")


def fresh_name(preferred: Iterable[str], taken: Collection[str]) -> str:
    """The first preferred name that is free, else the very first with a number appended."""
    names = list(preferred)
    return next(n for n in chain(names, (f"{names[0]}{k}" for k in count(1))) if n not in taken)


class ByName(dict[str, V]):
    """A read-only dict keyed by name, which a Symbol or a Greek letter finds as well."""

    def __missing__(self, key: Any) -> V:
        if key not in self:
            raise KeyError(key)
        return self[normal_name(key)]

    def __contains__(self, key: Any) -> bool:
        try:
            return super().__contains__(normal_name(key))
        except (ModelError, LimitError):
            return False

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("This mapping is read-only; copy it with dict(...) first.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
