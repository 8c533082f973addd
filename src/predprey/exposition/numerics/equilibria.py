"""Equilibria that were searched in floating point."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from predprey.derivation import Recorder, Table, Words, words
from predprey.numerics.equilibria.results import NumericalEquilibria, NumericalEquilibrium
from predprey.numerics.reading import shown
from predprey.result import explains, summarise, summarises

Window = Mapping[str, tuple[float, float]]


def ranges_of(window: Window) -> list[str]:
    """Each name with the ends of its range."""
    return [f"{name} from {low:g} to {high:g}" for name, (low, high) in window.items()]


def searched_in(window: Window) -> Words:
    """The sentence that says where the equilibria were sought."""
    return words("Searched numerically, with {}.", " and ".join(ranges_of(window)))


@summarises(NumericalEquilibrium)
def summarise_equilibrium(equilibrium: NumericalEquilibrium) -> list[Words]:
    """Its point and its kind."""
    return [words("{}: {}", shown(equilibrium.point), str(equilibrium.kind))]


@explains(NumericalEquilibrium)
def explain_equilibrium(recorder: Recorder, equilibrium: NumericalEquilibrium) -> None:
    """The summary as a sentence."""
    recorder.say("Numerically, there is an equilibrium at {}.", summarise(equilibrium)[0])


@summarises(NumericalEquilibria)
def summarise_equilibria(found: NumericalEquilibria) -> list[Words]:
    """A line for each equilibrium, and the window."""
    return [line for e in found for line in summarise(e)] + [searched_in(found.window)]


@explains(NumericalEquilibria)
def explain_equilibria(recorder: Recorder, found: NumericalEquilibria) -> None:
    """The method, and a table of what it found."""
    items = cast("list[NumericalEquilibrium]", list(found))
    rows = tuple(((shown(e.point, 8),), (str(e.kind),), (shown(e.error, 1),)) for e in items)
    recorder.say(
        "The equations are not rational, so Newton's method was run from a grid of points. "
        "{} It found {}",
        searched_in(found.window),
        "these equilibria, and may have missed others." if rows else "no equilibrium.",
        table=Table((("equilibrium",), ("kind",), ("error",)), rows) if rows else None,
    )
