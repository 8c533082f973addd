"""Reading and checking the arguments that make a model."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from predprey.errors import LimitError, ModelError
from predprey.model.assumptions import relations_in
from predprey.model.logic import clauses, joined, without_not
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_PARAMETERS, MAX_STATES
from predprey.syntax.names import normal_name, unknown_name
from predprey.syntax.parsing import parse_condition, parse_formula
from predprey.syntax.parsing.draft import Draft
from predprey.syntax.parsing.sizes import check_radicals, check_size
from predprey.syntax.parsing.text import read_mapping, read_text
from predprey.syntax.parsing.tokens import KEYWORDS, RESERVED
from predprey.typeset.plain import plain

DOMAINS = ("quadrant", "plane")
_MOST_ALTERNATIVES = 64
_PARTNERS = {"x": "y", "y": "x", "u": "v", "v": "u", "N": "P", "P": "N"}


def listed(items: Any) -> list[Any]:
    """The items of a collection, or a single item in a list."""
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


class _Unstated(str):
    """A default that gives way to what a model's text or file says."""

    __slots__ = ()


QUADRANT = _Unstated("quadrant")


def read_names(names: Any) -> list[str]:
    """Names from a list, or from text in which commas or spaces part them."""
    items = re.findall(r"[^\s,]+", names) if isinstance(names, str) else listed(names)
    return list(map(normal_name, items))


def read_real(real: Any, parameters: Sequence[str]) -> frozenset[str]:
    """The names given as `real`, each of which must be a parameter."""
    signed = frozenset(read_names(real))
    for unknown in sorted(signed - set(parameters)):
        unknown_name(unknown, parameters, "parameter")
    return signed


def read_domain(domain: Any, stored: str | None = None) -> str:
    """The domain that was asked for; by default the `stored` one of a text or a file."""
    if domain is QUADRANT and stored:
        domain = stored
    if not isinstance(domain, str) or domain not in DOMAINS:
        unknown_name(str(domain), DOMAINS, "domain")
    return DOMAINS[DOMAINS.index(domain)]


def read_equations(equations: Any, declared: Collection[str]) -> Draft:
    """The draft of a model, from a mapping or from text."""
    if isinstance(equations, str):
        return read_text(equations, declared)
    if isinstance(equations, Mapping):
        return read_mapping(equations, declared)
    raise ModelError(
        "The equations must be a mapping from states to right-hand sides, or text of "
        f"x' = ... lines, not {type(equations).__name__}."
    )


def written_out(draft: Draft) -> dict[str, Node]:
    """The right-hand sides without their definitions, once they are known to be within limits."""
    if not draft.rates:
        raise ModelError(
            "The model has no equation. Give one such as x' = x*(1 - x) for each state."
        )
    if len(draft.rates) > MAX_STATES:
        raise LimitError(f"The model has more than {MAX_STATES} states.")
    rates = {x: draft.expanded(rate, draft.places[x]) for x, rate in draft.rates.items()}
    for x, rate in rates.items():
        check_size(rate, draft.places[x])
    if len(ex.names_in(*rates.values())) - len(rates) > MAX_PARAMETERS:
        raise LimitError(f"The model has more than {MAX_PARAMETERS} parameters.")
    check_radicals(rates.values())
    for value in draft.values.values():
        check_radicals([value])
    return rates


def supported(draft: Draft, rates: Mapping[str, Node], at: Any) -> Iterator[Node]:
    """The rates. The time and unsupported terms are refused, unless a zero in `at` removes them."""
    refused = {*draft.refusals, "t"} - set(rates)
    for x, rate in rates.items():
        if isinstance(at, Mapping) and ex.names_in(rate) & refused:
            given = {normal_name(k): parse_formula(v, f"the value of {k}") for k, v in at.items()}
            with suppress(ZeroDivisionError):
                rate = ex.substitute(rate, {k: v for k, v in given.items() if v == ex.number(0)})
        names = ex.names_in(rate)
        for bad in sorted(names & refused):
            message = draft.refusals.get(bad) or (
                f"The time t explicitly enters {draft.places[x]}, but the model must be "
                "autonomous. If t is a parameter, rename it."
            )
            switches = [p for p in sorted(names - {bad, *rates}) if _removes(p, bad, rate)]
            for p in sorted(switches, key=lambda p: draft.values.get(p) != ex.number(0))[:1]:
                message += f" Setting {p} to zero removes it: at={{'{p}': 0}}, or --at {p}=0."
                if draft.values.get(p) == ex.number(0):
                    message += " So do the file's defaults: at='defaults', or --at defaults."
            raise ModelError(message)
        yield rate


def _removes(parameter: str, term: str, rate: Node) -> bool:
    """Whether setting a parameter to zero removes a term from a rate, but not all of the rate."""
    try:
        rest = ex.names_in(ex.substitute(rate, {parameter: ex.number(0)}))
    except (ZeroDivisionError, ModelError):
        return False
    return term not in rest and bool(rest) and not parameter.startswith("?")


def check_names(states: tuple[str, ...], parameters: list[str]) -> None:
    """Refuse a reserved name, and the time as a parameter."""
    for name in (*states, *parameters):
        if name in RESERVED or name in ex.FUNCTIONS or name in KEYWORDS:
            raise ModelError(f"The name {name!r} is reserved. Rename it, for instance to {name}0.")
    if "t" in parameters:
        raise ModelError(
            "The equations hold the time t explicitly, but the model must be autonomous. "
            "If t is a parameter, rename it."
        )


def check_partner(states: tuple[str, ...], undeclared: Collection[str]) -> None:
    """Refuse a lone equation in which the usual name of a second state is a parameter."""
    if len(states) == 1 and (other := _PARTNERS.get(states[0], "")) in undeclared:
        raise ModelError(
            f"{other} looks like a state but has no equation. Add {other}' = ..., or rename it "
            "if it is a parameter."
        )


def read_assumptions(
    items: Iterable[Any], states: Iterable[str], parameters: Any
) -> tuple[Node, ...]:
    """Conditions that all hold, in the form that `assumptions` describes."""
    trees = [i if isinstance(i, Node) else parse_condition(i, "an assumption") for i in items]
    for node in trees:
        check_size(node, "an assumption")
    check_radicals(trees)
    whole = without_not(Node("and", tuple(trees)))
    for node in relations_in(whole):
        shown = plain(ex.to_sympy(node))
        if node.op == "==":
            raise ModelError(f"The assumption {shown} is an equation. Fix a parameter with at().")
        for name in sorted(ex.names_in(node)):
            if name in states:
                raise ModelError(
                    f"The assumption {shown} holds the state {name}; use parameters only."
                )
            if name not in parameters:
                unknown_name(name, parameters, "parameter")
    return tuple(joined("or", _alternatives(part)) for part in clauses(whole))


def _alternatives(node: Node) -> list[Node]:
    """The terms of the disjunctive normal form."""
    if node.op in ex.RELATIONS:
        return [node]
    parts = list(map(_alternatives, node.args))
    sizes = list(map(len, parts))
    count = sum(sizes) if node.op == "or" else math.prod(sizes)
    if count > _MOST_ALTERNATIVES:
        raise LimitError(
            f"An assumption has more than {_MOST_ALTERNATIVES} alternatives. Analyse them in parts."
        )
    if node.op == "or":
        return [term for part in parts for term in part]
    return [joined("and", choice) for choice in product(*parts)]
