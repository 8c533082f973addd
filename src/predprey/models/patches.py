"""Two copies of a planar model, joined by migration."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from predprey.analysis.diffusion.coefficients import read_migration
from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.change import UNCHANGED
from predprey.model.definition import Description
from predprey.model.requirements import require
from predprey.model.scales import Scales
from predprey.syntax import expression as ex
from predprey.syntax.names import ByName


def two_patch(model: Model, migration: Any = None) -> Model:
    """Join two equal patches, between which each species moves down its difference in density.

    The states x and y become x1, y1, x2, y2, and x1' gains the term m (x2 - x1).

    Args:
        model: A model with two states.
        migration: The two rates m, as a pair or by state: numbers, or formulas in old and new
            parameters. By default they are the new parameters m_x and m_y.

    Returns:
        The model with four states.

    Examples:
        >>> two_patch(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}), migration=(0, "m"))
        x1' = x1*(1 - y1)
        y1' = y1*(x1 - 1) + m*(y2 - y1)
        x2' = x2*(1 - y2)
        y2' = y2*(x2 - 1) + m*(y1 - y2)
    """
    d = require(model, "two_patch", states=2).definition
    speeds = read_migration(model, migration)
    taken = {*model.parameter_names, *ex.names_in(*speeds)}
    options = ([[f"{x}{mark}{k}" for x in d.states] for k in (1, 2)] for mark in ("", "_", "_p"))
    names = next(
        (
            o
            for o in options
            if len({*o[0], *o[1]} - taken) == 4
            and not (d.states[0][-1].isdigit() and "_" not in o[0][0])
        ),
        None,
    )
    if names is None:
        raise ModelError("The names of the patches' states are taken. Rename some parameters.")
    copies = [{x: ex.name(new) for x, new in zip(d.states, row, strict=True)} for row in names]
    rates = tuple(
        ex.add(
            ex.substitute(rate, here),
            ex.multiply(speed, ex.add(there[x], ex.multiply(ex.MINUS_ONE, here[x]))),
        )
        for here, there in (copies, copies[::-1])
        for x, rate, speed in zip(d.states, d.rates, speeds, strict=True)
    )
    return Model.from_definition(
        replace(
            d,
            states=(*names[0], *names[1]),
            rates=rates,
            removed=tuple(ex.substitute(node, here) for here in copies for node in d.removed),
            change=UNCHANGED,  # movement makes it another model
            scales=_doubled(d.scales, d.states, names) if d.scales else None,
            name=f"{d.name} in two patches" if d.name else d.name,
            description=_described(model, names, speeds),
        )
    )


def _doubled(scales: Scales, states: tuple[str, ...], names: list[list[str]]) -> Scales:
    """The scales of the model's states, for their copies in both patches."""
    pairs = [pair for row in names for pair in zip(states, row, strict=True)]
    units = {new: scales.states[old] for old, new in pairs if old in scales.states}
    return replace(scales, states=units, names={})


def _described(model: Model, names: list[list[str]], speeds: Any) -> Description | None:
    """The model's description, extended to both patches and to the rates of migration."""
    about, states = model.description, model.definition.states
    if about is None:
        return None
    meanings = {
        new: f"{about.meanings[old]} in patch {k}"
        for k, row in enumerate(names, 1)
        for old, new in zip(states, row, strict=True)
        if old in about.meanings
    }
    meanings |= {name: text for name, text in about.meanings.items() if name not in states}
    meanings |= dict.fromkeys(
        sorted(ex.names_in(*speeds) - set(model.parameter_names)), "migration rate"
    )
    return Description(f"{about.title}, in two patches", about.citation, ByName(meanings))
