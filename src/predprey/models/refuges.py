"""Volterra's model, and its variants in which some prey are hidden."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp

from predprey.model import Model
from predprey.models import blocks, citations
from predprey.models.entry import entry

_MEANINGS = {
    "r": "intrinsic growth rate of the prey",
    "K": "carrying capacity of the prey",
    "q": "attack rate on exposed prey",
    "p": "predator births for each exposed prey",
    "c": "death rate of the predator",
}


def _variant(
    number: int,
    title: str,
    hidden: Any,
    domain: str,
    meanings: Mapping[str, str],
    groups: Mapping[str, str],
    values: Mapping[str, Any],
    unit: str = "K",
    assume: tuple[str, ...] = (),
) -> Model:
    """Volterra's model with that many prey `hidden`. `unit` is the scale of the prey."""
    x, y, p, q, c = sp.symbols("x y p q c")
    exposed = x - hidden
    model = Model(
        {x: blocks.logistic() - q * exposed * y, y: (p * exposed - c) * y},
        assume=assume,
        scales={
            "states": {"x": unit, "y": "r/q"},
            "time": "1/r",
            "groups": {"B": f"p*{unit}/r", "C": f"c/(p*{unit})", **groups},
        },
        name=f"refuge-{number}" if number else "volterra",
    )
    defaults = {"r": 1, "q": 1, "p": 1, "K": 4, "c": 1, **values}
    return entry(
        model,
        f"Volterra's model{title}",
        citations.GONZALEZ_2024,
        {**_MEANINGS, **meanings},
        defaults,
        f"{domain} and y >= 0",
    )


def volterra() -> Model:
    """Logistic prey and a linear response, with no refuge.

    Returns:
        The model, with its `description` and `defaults`.
    """
    return _variant(0, "", 0, "x > 0", {}, {}, {})


def refuge_1() -> Model:
    """A fixed share of the prey is hidden.

    Returns:
        The model, with its `description` and `defaults`.
    """
    meanings = {"beta": "share of the prey that is hidden"}
    hidden = blocks.proportional_refuge()
    return _variant(
        1,
        " with a proportional refuge",
        hidden,
        "x > 0",
        meanings,
        {},
        {"beta": "1/2"},
        assume=("beta < 1",),
    )


def refuge_2() -> Model:
    """A fixed number of prey is hidden.

    Returns:
        The model, with its `description` and `defaults`.
    """
    meanings = {"sigma": "density of hidden prey"}
    return _variant(
        2,
        " with a constant refuge",
        blocks.constant_refuge(),
        "x > sigma",
        meanings,
        {"M": "sigma/K"},
        {"sigma": 1},
    )


def refuge_3() -> Model:
    """The hidden prey are proportional to the predators.

    Returns:
        The model, with its `description` and `defaults`.
    """
    meanings = {"epsilon": "prey hidden for each predator"}
    title = " with a refuge proportional to the predators"
    return _variant(
        3,
        title,
        blocks.predator_refuge(),
        "x > epsilon*y",
        meanings,
        {"D": "epsilon*r/(q*K)"},
        {"epsilon": "8/3"},
    )


def refuge_4() -> Model:
    """The hidden prey are proportional to the encounters.

    Returns:
        The model, with its `description` and `defaults`.
    """
    meanings = {"delta": "share of the prey hidden for each predator"}
    title = " with a refuge proportional to the encounters"
    values = {"K": 1, "c": "1/11", "delta": "36/121"}
    return _variant(
        4,
        title,
        blocks.encounter_refuge(),
        "x > 0 and delta*y < 1",
        meanings,
        {"D": "delta*r/q"},
        values,
    )


_SATURATING = {
    "alpha": "prey density at which the refuge is half full",
    "beta": "capacity of the refuge",
}


def refuge_5() -> Model:
    """The refuge fills up as the prey grow.

    Returns:
        The model, with its `description` and `defaults`.
    """
    groups, values = {"A": "alpha/K", "M": "beta/K"}, {"alpha": 1, "beta": 1, "c": "4/3"}
    domain = "x > 0 and x > beta - alpha"
    return _variant(
        5,
        " with a saturating refuge",
        blocks.saturating_refuge(),
        domain,
        _SATURATING,
        groups,
        values,
    )


def refuge_6() -> Model:
    """The refuge fills up along a sigmoid curve.

    Returns:
        The model, with its `description` and `defaults`.
    """
    groups = {"m": "beta/alpha", "k": "K/alpha"}
    values = {"alpha": 1, "beta": 1, "c": "3/10", "K": 2}
    domain = "x > 0 and x**2 - beta*x + alpha**2 > 0"
    return _variant(
        6,
        " with a sigmoid refuge",
        blocks.sigmoid_refuge(),
        domain,
        _SATURATING,
        groups,
        values,
        unit="alpha",
    )


def refuge_7() -> Model:
    """The hidden share of the prey saturates as the predators grow.

    Returns:
        The model, with its `description` and `defaults`.
    """
    meanings = {
        "alpha": "predator density at which half the greatest share is hidden",
        "beta": "greatest share of the prey that is hidden",
    }
    title = " with a refuge that saturates in the predators"
    values = {"K": 1, "alpha": 1, "beta": "1/2", "c": "35/72"}
    domain = "x > 0 and (beta - 1)*y < alpha"
    return _variant(
        7, title, blocks.saturating_encounter_refuge(), domain, meanings, {"A": "alpha*q/r"}, values
    )
