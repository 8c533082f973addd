"""Simulations with diffusion."""

from __future__ import annotations

from predprey.derivation import Recorder, Words
from predprey.numerics.patterns.kinds import PatternKind
from predprey.numerics.patterns.simulation import Pattern
from predprey.numerics.reading import shown
from predprey.result import explains, summarise, summarises


@summarises(Pattern)
def summarise_pattern(pattern: Pattern) -> list[Words]:
    """Its kind, and its wavenumber and amplitudes or else its uniform state."""
    line = f"{pattern.kind} at the time {shown(pattern.t[-1], 4)}"
    if pattern.wavenumber is not None:
        line += f", with wavenumber {shown(pattern.wavenumber, 3)}"
        line += f" and amplitudes {shown(pattern.amplitude, 3)}"
    elif pattern.kind == PatternKind.HOMOGENEOUS:
        line += f", at {shown(pattern.means[-1], 4)}"
    if not pattern.settled:
        line += "; not settled yet"
    return [(line,)]


@explains(Pattern)
def explain_pattern(recorder: Recorder, pattern: Pattern) -> None:
    """What was simulated, and the outcome."""
    recorder.say(
        "With the diffusion coefficients {} and no flux through the sides, a simulation on {} "
        "cells of a habitat of size {} gives: {}. This is numerical evidence, not a proof.",
        shown(pattern.diffusion),
        " by ".join(map(str, pattern.habitat.shape)),
        " by ".join(shown(length, 4) for length in pattern.size),
        summarise(pattern)[0],
    )
