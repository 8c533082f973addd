"""Webs of three species, with logistic prey and saturating responses."""

from __future__ import annotations

import sympy as sp

from predprey.model import Model
from predprey.models import blocks, citations
from predprey.models.entry import entry

_x, _y, _z = sp.symbols("x y z")
_DOMAIN = "x >= 0, y >= 0 and z >= 0"
_GOALS = f"this library's formulation of a web proposed in {citations.ESPINOSA_2017}"


def _eaten(prey: sp.Symbol, predator: sp.Symbol, link: int) -> sp.Expr:
    """The prey that are eaten in one link of a web, by a saturating response."""
    return blocks.trophic(2, prey, predator, b=f"a{link}", alpha=f"b{link}")


def food_chain() -> Model:
    """Hastings and Powell's chain in its scaled form: z eats y, which eats x.

    Returns:
        The model, with its `description` and `defaults`.
    """
    low, high = _eaten(_x, _y, 1), _eaten(_y, _z, 2)
    rates = {
        _x: blocks.logistic(r=1, K=1) - low,
        _y: low - high - blocks.malthus(_y, r="d1"),
        _z: high - blocks.malthus(_z, r="d2"),
    }
    meanings = {
        "z": "top predator density",
        "a1": "attack rate of the predator",
        "b1": "saturation of the predator",
        "d1": "death rate of the predator",
        "a2": "attack rate of the top predator",
        "b2": "saturation of the top predator",
        "d2": "death rate of the top predator",
    }
    return entry(
        Model(rates, name="food-chain"),
        "The Hastings–Powell food chain",
        citations.HASTINGS_POWELL,
        meanings,
        {"a1": 5, "b1": 3, "a2": "1/10", "b2": 2, "d1": "2/5", "d2": "1/100"},
        _DOMAIN,
    )


def two_prey() -> Model:
    """A predator z divides its time between two prey, x and y. Each prey has capacity 1.

    Returns:
        The model, with its `description` and `defaults`.
    """
    first, second = (
        blocks.trophic(1, prey, _z, b=rate)
        / (1 + blocks.malthus(_x, r="b1") + blocks.malthus(_y, r="b2"))
        for prey, rate in ((_x, "a1"), (_y, "a2"))
    )
    rates = {
        _x: blocks.logistic(r=1, K=1) - first,
        _y: blocks.logistic(_y, K=1) - second,
        _z: first + sp.Symbol("c") * second - blocks.malthus(_z, r="d"),
    }
    meanings = {
        "x": "density of the first prey",
        "y": "density of the second prey",
        "z": "predator density",
        "a1": "attack rate on the first prey",
        "a2": "attack rate on the second prey",
        "b1": "saturation by the first prey",
        "b2": "saturation by the second prey",
        "c": "food value of the second prey, relative to the first",
        "d": "death rate of the predator",
        "r": "growth rate of the second prey, relative to the first",
    }
    values = {"a1": 2, "a2": 1, "b1": 1, "b2": 1, "c": 1, "d": "3/5", "r": "3/4"}
    model = Model(rates, name="two-prey")
    return entry(model, "One predator with two prey", _GOALS, meanings, values, _DOMAIN)


def two_predators() -> Model:
    """Two predators, y and z, share the prey x, and each competes within its own kind.

    Returns:
        The model, with its `description` and `defaults`.
    """
    first, second = _eaten(_x, _y, 1), _eaten(_x, _z, 2)
    rates = {
        _x: blocks.logistic(r=1, K=1) - first - second,
        _y: first - blocks.malthus(_y, r="d1") - sp.Symbol("h1") * _y**2,
        _z: second - blocks.malthus(_z, r="d2") - sp.Symbol("h2") * _z**2,
    }
    meanings = {"y": "density of the first predator", "z": "density of the second predator"}
    for k, which in enumerate(("the first predator", "the second predator"), 1):
        meanings |= {
            f"a{k}": f"attack rate of {which}",
            f"b{k}": f"saturation of {which}",
            f"d{k}": f"death rate of {which}",
            f"h{k}": f"competition within {which}",
        }
    values = {
        "a1": 2,
        "b1": 1,
        "d1": "1/2",
        "h1": "1/2",
        "a2": 3,
        "b2": 2,
        "d2": "3/5",
        "h2": "1/2",
    }
    model = Model(rates, name="two-predators")
    return entry(model, "Two predators with one prey", _GOALS, meanings, values, _DOMAIN)
