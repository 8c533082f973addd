"""Parameters that are legitimate but may be something else: they are kept, with a warning."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import GREEK, split_word
from predprey.syntax.parsing.tokens import Source, Token
from predprey.syntax.parsing.typed import STEM, KnownNames, has_symbolic_exponent

_RATE_OF = re.compile(r"(?:d|D|dot)_?(.+?)(?:_?dt)?|(.+?)_?(?:dot|prime|p|t)")
_LATIN = str.maketrans("АВЕКМНОРСТХаекорсух", "ABEKMHOPCTXaekopcyx")  # Cyrillic lookalikes


def warn(messages: Iterable[str]) -> None:
    """Issues each warning once, as a `UserWarning` at the line of the program that called us."""
    for message in dict.fromkeys(messages):
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "predprey":
            frame, level = frame.f_back, level + 1
        warnings.warn(message, UserWarning, stacklevel=level)


def as_parameter(name: str, place: str, other: str) -> str:
    """The warning about a parameter. `other` says what else it may be, and how to write that."""
    return (
        f"{name} in {place} is read as a parameter. {other}. If the parameter is meant, declare "
        f"it: parameters=['{name}'], --parameters {name}, or a line 'parameters {name}'."
    )


def suspicious_names(
    source: Source, tokens: list[Token], scope: KnownNames
) -> Iterator[tuple[str, str]]:
    """The undeclared names that look like something else, each with its warning."""
    reserved = {*ex.FUNCTIONS, *scope.times}
    for k, token in enumerate(tokens):
        name = token.text
        if token.kind != "name" or name in scope.declared or name in reserved:
            continue
        before = [t.text for t in tokens[max(k - 2, 0) : k]]
        of_state = before[1:] in (["("], ["["]) and before[0] in scope.states
        other = None
        if name == "E" and has_symbolic_exponent(tokens, k):
            other = "For the exponential, write exp(...)"
        elif (latin := name.translate(_LATIN)) != name and latin in scope.used:
            other = f"It has a Cyrillic letter, and looks like {latin}. If it is that, retype it"
        elif name == "time":
            other = "The time cannot enter a model"
        elif of_state and name in ("T", "tau", "s") and tokens[k + 1].text in (")", "]"):
            other = f"If it is the time, write {before[0]} for {before[0]}({name})"
        elif source.text[token.start : token.end].isascii() and (product := _product(name, scope)):
            other = f"If it stands for {product}, write that"
        if other:
            yield name, as_parameter(name, source.place, other)


def _product(name: str, scope: KnownNames) -> str:
    """The product with a state in it that the name spells, as a*x*y^2 for axy2; else nothing."""
    if not any(state in name for state in scope.states):
        return ""
    if name.rstrip("0123456789_") in (*GREEK, "eps") or name.endswith(("max", "min")):
        return ""

    def is_power(part: str) -> bool:
        return part[:-1] in scope.states and part[-1] in "23456789" and part not in scope.states

    def is_state(part: str) -> bool:
        return part in scope.states or is_power(part)

    def is_known(part: str) -> bool:
        return is_state(part) or (part in scope.used and part != name)

    def is_letter(part: str) -> bool:
        return is_state(part) or (part != name and bool(STEM.fullmatch(part)))

    parts = split_word(name, is_known)
    if not parts and (stem := STEM.match(name)):  # one new coefficient, in front
        rest = split_word(name[stem.end() :], is_known)
        parts = [stem[0], *rest] if any(map(is_state, rest)) else []
    if not parts and len(name) < 6:  # any coefficients, with two states side by side
        row = split_word(name, is_letter)
        parts = row if any(is_state(a) and is_state(b) for a, b in pairwise(row)) else []
    if not any(map(is_state, parts)):
        return ""
    return "*".join(f"{p[:-1]}^{p[-1]}" if is_power(p) else p for p in parts)


def suspicious_rates(
    rates: dict[str, Node], used: Collection[str], free: Collection[str]
) -> Iterator[str]:
    """Warnings about the undeclared, `free` names: an x beside a state dx, and pi in an angle."""
    for state in rates:
        match = _RATE_OF.fullmatch(state)
        name = (match[1] or match[2]) if match else ""
        if state in used and not state.startswith("d"):
            continue
        if name not in free and state not in used and state not in GREEK:
            name = state.removeprefix("eps") if state.startswith("eps") else state[1:]
        if name in free:
            other = f"If {state} stands for the derivative of a state {name}, write {name}'"
            yield as_parameter(name, f"a model with the state {state}", other)
    angles = (n for n in ex.walk(*rates.values()) if n.op == "call")
    if "pi" in free and any(
        n.value in ("sin", "cos", "tan") and "pi" in ex.names_in(n) for n in angles
    ):
        yield as_parameter("pi", "an angle", "For the number, write 4*atan(1)")
