"""The catalogue: published models in their papers' notation, and `blocks` to build others.

Examples:
    >>> get("bazykin-2") == bazykin_2()
    True
"""

from __future__ import annotations

from collections.abc import Callable

from predprey.model import Model
from predprey.models import blocks
from predprey.models.bazykin import (
    bazykin_1,
    bazykin_2,
    bazykin_competition,
    lotka_volterra,
    lotka_volterra_saturation,
    rosenzweig_macarthur,
)
from predprey.models.leslie_gower import (
    leslie,
    leslie_gower_holling3,
    leslie_gower_holling4,
    leslie_gower_power,
)
from predprey.models.refuges import (
    refuge_1,
    refuge_2,
    refuge_3,
    refuge_4,
    refuge_5,
    refuge_6,
    refuge_7,
    volterra,
)
from predprey.models.webs import food_chain, two_predators, two_prey
from predprey.syntax.names import unknown_name

__all__ = [
    "bazykin_1",
    "bazykin_2",
    "bazykin_competition",
    "blocks",
    "food_chain",
    "get",
    "leslie",
    "leslie_gower_holling3",
    "leslie_gower_holling4",
    "leslie_gower_power",
    "lotka_volterra",
    "lotka_volterra_saturation",
    "names",
    "refuge_1",
    "refuge_2",
    "refuge_3",
    "refuge_4",
    "refuge_5",
    "refuge_6",
    "refuge_7",
    "rosenzweig_macarthur",
    "two_predators",
    "two_prey",
    "volterra",
]

_CATALOGUE: dict[str, Callable[[], Model]] = {
    build.__name__.replace("_", "-"): build
    for build in (
        *(leslie, leslie_gower_holling3, leslie_gower_holling4, leslie_gower_power),
        *(volterra, refuge_1, refuge_2, refuge_3, refuge_4, refuge_5, refuge_6, refuge_7),
        *(lotka_volterra, lotka_volterra_saturation, rosenzweig_macarthur),
        *(bazykin_competition, bazykin_1, bazykin_2),
        *(food_chain, two_prey, two_predators),
    )
}


def names() -> list[str]:
    """List the catalogue.

    Returns:
        The names of its models, for `get`.
    """
    return list(_CATALOGUE)


def get(name: str) -> Model:
    """Look a model up in the catalogue.

    Args:
        name: One of `names()`, such as `"bazykin-2"`.

    Returns:
        The model, with its `description` and `defaults`.
    """
    if name not in names():
        unknown_name(str(name), names(), "model")
    return _CATALOGUE[name]()
