"""Sweeps over a grid of parameters."""

from __future__ import annotations

from collections import Counter

from predprey.derivation import Recorder, Words, words
from predprey.numerics.sweeps.points import CycleRecord, EquilibriumRecord, PoleRecord, SweepPoint
from predprey.numerics.sweeps.table import Sweep
from predprey.result import explains, summarise, summarises


@summarises(SweepPoint)
def summarise_point(point: SweepPoint) -> list[Words]:
    """Its values and its attractors."""
    values = ", ".join(f"{name} = {value}" for name, value in point.values.items())
    found = "; ".join(map(str, point.attractors)) or "no attractor was found"
    return [words("{}: {}", values, found)]


@explains(SweepPoint)
def explain_point(recorder: Recorder, point: SweepPoint) -> None:
    """The summary as a sentence."""
    recorder.say("Numerically, at {}.", summarise(point)[0])


def _sort_of(attractor: EquilibriumRecord | CycleRecord | PoleRecord) -> str:
    """What an attractor is, without its numbers."""
    if isinstance(attractor, EquilibriumRecord):
        return "positive equilibrium" if attractor.positive else "boundary equilibrium"
    return "cycle" if isinstance(attractor, CycleRecord) else "pole"


@summarises(Sweep)
def summarise_sweep(sweep: Sweep) -> list[Words]:
    """How many of the decided points have each combination of attractors."""
    decided = (point for point in sweep if not point.reason)
    counts = Counter(", ".join(sorted(map(_sort_of, p.attractors))) or "none" for p in decided)
    lines = [words("{} of {} points: {}", n, len(sweep), text) for text, n in counts.most_common()]
    return [words("The attractors that were found:"), *lines]


@explains(Sweep)
def explain_sweep(recorder: Recorder, sweep: Sweep) -> None:
    """The summary as a sentence."""
    first, *lines = summarise(sweep)
    recorder.say("{} {}.", first, "; ".join("".join(line) for line in lines))
