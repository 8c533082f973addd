"""Reading and checking the arguments that make a model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from predprey import expression as ex
from predprey.errors import ModelError
from predprey.expression import Node
from predprey.names import GREEK, normal_name, unknown_name
from predprey.parsing import parse_condition, parse_equations, parse_formula
from predprey.typeset.plain import plain

RESERVED = ("trace", "det", "count")
DOMAINS = ("quadrant", "plane")
_PARTNERS = {"x": "y", "y": "x", "u": "v", "v": "u", "N": "P", "P": "N"}


def listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def read_real(real: Any, parameters: Sequence[str]) -> frozenset[str]:
    names = re.findall(r"[^\s,]+", real) if isinstance(real, str) else listed(real)
    signed = frozenset(map(normal_name, names))
    for unknown in sorted(signed - set(parameters)):
        unknown_name(unknown, parameters, "parameter")
    return signed


def read_domain(domain: Any) -> str:
    if domain not in DOMAINS:
        unknown_name(str(domain), DOMAINS, "domain")
    return str(domain)


def read_equations(equations: Any) -> tuple[tuple[str, ...], tuple[Node, ...]]:
    if not isinstance(equations, str | Mapping):
        raise ModelError(
            "The equations must be a mapping from states to right-hand sides, or text of "
            f"x' = ... lines, not {type(equations).__name__}."
        )
    rates: dict[str, Node] = {}
    for key, source in (
        parse_equations(equations) if isinstance(equations, str) else equations.items()
    ):
        state = normal_name(key.rstrip("' ") if isinstance(key, str) else key)
        if state in rates:
            raise ModelError(f"The state {state} has two equations. Remove one.")
        if source is None or (isinstance(source, str) and not source.strip()):
            raise ModelError(f"The state {state} has no equation. Give its right-hand side.")
        rates[state] = parse_formula(source, f"the equation for {state}")
    if not rates:
        raise ModelError(
            "The model has no equation. Give one such as x' = x*(1 - x) for each state."
        )
    return tuple(rates), tuple(rates.values())


def check_names(states: tuple[str, ...], parameters: list[str]) -> None:
    for name in (*states, *parameters):
        if name in RESERVED or name in ex.FUNCTIONS:
            raise ModelError(f"The name {name!r} is reserved. Rename it, for instance to {name}0.")
    if "t" in parameters:
        raise ModelError(
            "The equations hold the time t explicitly, but the model must be autonomous. "
            "If t is a parameter, rename it."
        )
    if len(states) == 1 and _PARTNERS.get(states[0]) in parameters:
        other = _PARTNERS[states[0]]
        raise ModelError(
            f"{other} looks like a state but has no equation. Add {other}' = ..., or rename it "
            "if it is a parameter."
        )
    state = "|".join(map(re.escape, sorted(states, key=len, reverse=True)))
    for name in parameters:
        if name not in GREEK and re.fullmatch(f"(?:{state}){{2,}}", name):
            product = "*".join(re.findall(state, name))
            raise ModelError(
                f"{name!r} would be a new parameter. For the product of the states, write "
                f"{product}; for a parameter, choose another name."
            )


def read_assumptions(
    items: Iterable[Any], states: Iterable[str], parameters: Any
) -> tuple[Node, ...]:
    found = []
    pending = [parse_condition(item, "an assumption") for item in items]
    while pending:
        node = pending.pop(0)
        if node.op == "and":
            pending[:0] = node.args
            continue
        shown = plain(ex.to_sympy(node))
        if node.op == "==":
            raise ModelError(f"The assumption {shown} is an equation. Fix a parameter with at().")
        if node.op not in ex.RELATIONS:
            raise ModelError(
                f"The assumption {shown} must be an inequality. Analyse each case apart."
            )
        for name in sorted(ex.names_in(node)):
            if name in states:
                raise ModelError(
                    f"The assumption {shown} holds the state {name}; use parameters only."
                )
            if name not in parameters:
                unknown_name(name, parameters, "parameter")
        found.append(node)
    return tuple(found)
