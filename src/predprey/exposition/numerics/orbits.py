"""The orbit of a point."""

from __future__ import annotations

import math

from predprey.derivation import Recorder, Words, words
from predprey.numerics.integrate.orbits import Orbit
from predprey.numerics.reading import shown
from predprey.result import explains, summarises

_VERBS = {
    None: "reaches",
    "boundary": "leaves the domain through",
    "pole": "runs into a point where the field is undefined, near",
    "extinction": "loses a species in finite time, near",
    "blow-up": "blows up in finite time, after passing",
    "underflow": "has a population too small for floating point, near",
    "overflow": "outgrows floating point, after passing",
}


def _outcome(orbit: Orbit) -> Words:
    """Where an orbit starts, and how it ends."""
    start, end, time = shown(orbit.start_point), shown(orbit.end_point), shown(orbit.end_time)
    return words("The orbit of {} {} {} at time {}.", start, _VERBS[orbit.ending], end, time)


@summarises(Orbit)
def summarise_orbit(orbit: Orbit) -> list[Words]:
    """Its outcome, with a warning if its error is large or unknown."""
    lines = [_outcome(orbit)]
    if orbit.reason is None and math.isnan(orbit.error):
        lines.append(words("Its error was not estimated within the time limit."))
    elif orbit.reason is None and orbit.error > 1e-6:
        lines.append(words("It is sensitive: the estimated error is {}.", shown(orbit.error, 1)))
    return lines


@explains(Orbit)
def explain_orbit(recorder: Recorder, orbit: Orbit) -> None:
    """Its outcome, the method and the error."""
    recorder.say("{}", _outcome(orbit))
    if orbit.reason is not None or math.isnan(orbit.error):
        recorder.say("This is numerical: by a Taylor method, with no estimate of the error.")
        return
    recorder.say(
        "This is numerical: by a Taylor method, with an estimated relative error of {}.",
        shown(orbit.error, 1),
    )
