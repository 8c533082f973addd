"""The captions of a report's pictures, and the text of their section."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from predprey.derivation import Recorder, Words, listing, words


def _at(values: Mapping[sp.Symbol, sp.Expr]) -> Words:
    """The values at which a picture is drawn; nothing if the model has no parameters."""
    parts = [words("{} = {}", parameter, value) for parameter, value in values.items()]
    return words(" at {}", listing(parts)) if parts else ()


def orbit(values: Mapping[sp.Symbol, sp.Expr]) -> Words:
    """The caption of a time series."""
    return words("The states of one orbit against time{}.", _at(values))


def portrait(values: Mapping[sp.Symbol, sp.Expr], cycles: Sequence[Words]) -> Words:
    """The caption of a phase portrait, given the summary of each of its limit cycles."""
    caption = words("The phase portrait{}. Stable equilibria are black.", _at(values))
    for cycle in cycles:
        caption += words(" There is one {}.", cycle)
    return caption


def disc(values: Mapping[sp.Symbol, sp.Expr]) -> Words:
    """The caption of a portrait on the Poincaré disc."""
    return words("The portrait on the Poincaré disc{}. The arc is infinity.", _at(values))


def diagram(parameters: Sequence[sp.Symbol]) -> Words:
    """The caption of a bifurcation diagram in one or two parameters."""
    caption = words("The bifurcation diagram in {}.", listing(parameters))
    if len(parameters) == 2:
        caption += words(" Regions that share a number were found to share their portrait.")
    return caption


def section(
    recorder: Recorder, drawn: int, left_out: Sequence[tuple[str, str]], failure: str | None
) -> None:
    """What the pictures are worth, why each named one is left out, and why drawing ended early."""
    if drawn:
        recorder.say("The pictures are computed numerically: they illustrate, and prove nothing.")
    for name, reason in left_out:
        recorder.say("The {} is left out: {}.", name, reason.rstrip("."))
    if failure:
        which = "Further" if drawn or left_out else "The"
        recorder.say("{} pictures are left out: {}.", which, failure)
