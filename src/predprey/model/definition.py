"""What a model stores, and how that is made from what was read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from predprey.algebra.decimals import approximate
from predprey.algebra.numbers import sign
from predprey.algebra.symbolic import number_from_sympy
from predprey.errors import ModelError
from predprey.model.change import UNCHANGED, Change
from predprey.model.inputs import (
    check_names,
    check_partner,
    listed,
    read_assumptions,
    read_domain,
    read_names,
    read_real,
    supported,
    written_out,
)
from predprey.model.scales import Scales
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName
from predprey.syntax.parsing.draft import Draft
from predprey.syntax.parsing.suspicions import warn
from predprey.syntax.radicals import have_small_field


@dataclass(frozen=True)
class Description:
    """What a model means and where it comes from. Documentation only: no analysis reads it.

    Attributes:
        title: The model's name in words.
        citation: The publication whose notation it follows; empty if there is none.
        meanings: What each state and parameter stands for, by name.
        meaningful_domain: The condition under which it has a biological meaning, as text.
    """

    title: str
    citation: str = ""
    meanings: Mapping[str, str] = field(default_factory=ByName)
    meaningful_domain: str = ""


@dataclass(frozen=True)
class Definition:
    """Everything that a model stores; the rest is derived on first use."""

    states: tuple[str, ...]
    rates: tuple[Node, ...]
    real: frozenset[str] = frozenset()
    assumptions: tuple[Node, ...] = ()
    domain: str = "quadrant"
    scales: Scales | None = None
    name: str | None = None
    defaults: Mapping[str, Any] = field(default_factory=ByName)
    description: Description | None = None
    removed: tuple[Node, ...] = ()  # the zeros of these are left out of the domain
    change: Change = UNCHANGED  # how it comes from the user's own model
    constants: tuple[Node, ...] = ()  # other formulas, whose irrational numbers the ring must hold
    dormant: frozenset[str] = frozenset()  # parameters of terms that were switched off
    start: Mapping[str, Node] = field(default_factory=ByName)  # a file's initial values
    window: Mapping[str, tuple[float, float]] = field(default_factory=ByName)  # a file's plot


def defined(draft: Draft, at: Any, real: Any, assume: Any, domain: str) -> Definition:
    """What a draft defines. `at` serves here only to switch off what would be refused."""
    rates = written_out(draft)
    states, stated = (
        tuple(rates),
        [draft.expanded(a, "an assumption") for a in draft.assumptions],
    )
    removed = tuple(draft.expanded(r, "an excluded curve") for r in draft.removed)
    used = ex.names_in(*rates.values(), *removed) - {*states, *draft.refusals, "t"}
    known = {*draft.values, *draft.declared}
    parameters = sorted(used | ex.names_in(*stated) & known)
    check_names(states, parameters)
    check_partner(states, used - known)
    declared = sorted({*parameters, *known})
    signed = read_real([*draft.real, *read_names(real)], declared)
    signed |= {name for name, value in draft.values.items() if sign_of(value) <= 0}
    definition = Definition(
        states,
        tuple(supported(draft, rates, at)),
        signed,
        read_assumptions([*stated, *listed(assume)], states, parameters),
        read_domain(domain, draft.domain),
        None if draft.scales is None else Scales.read(draft.scales, states, parameters),
        draft.name,
        ByName({name: ex.to_sympy(value) for name, value in draft.values.items()}),
        Description(**draft.description) if draft.description else None,
        removed,
        change=Change(time=removed),  # a file keeps the cleared denominators as excluded curves
        dormant=frozenset(declared),
        start=ByName({x: _start(draft, x) for x in states if x in draft.start}),
        window=ByName(draft.window),
    )
    warn(draft.warnings)
    return definition


def _start(draft: Draft, state: str) -> Node:
    """A file's initial value of a state, at the file's values of the parameters."""
    place = f"the initial value of {state}"
    try:
        return ex.substitute(draft.expanded(draft.start[state], place), draft.values)
    except ZeroDivisionError:
        raise ModelError(f"A denominator in {place} is zero.") from None


def sign_of(constant: Node) -> int:
    """The sign of a number: -1, 0 or 1."""
    if constant.op == "number":
        return sign(constant.value.numerator)
    if not have_small_field([constant.value]):
        return int(sp.sign(approximate(constant.value)))
    return sign(number_from_sympy(constant.value))
