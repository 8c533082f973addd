"""The section of pictures, drawn when a report is saved."""

from __future__ import annotations

from predprey.algebra.budget import OUT_OF_TIME, check_time, remaining
from predprey.derivation import Recorder, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.report.documents import Part, Picture

_LEAST_SECONDS = 4.0  # loading matplotlib and the integrator takes some, and cannot be cut short


def illustrations(model: Model, folder: str, suffix: str) -> list[Part]:
    """The pictures that can be drawn in the time left, or no section if none fits the model."""
    drawn, recorder = [], Recorder()
    try:
        if remaining() < _LEAST_SECONDS:
            raise Undecided(OUT_OF_TIME)
        from predprey.report.figures import pictures

        for figure in pictures(model):
            caption = words("{}", figure.caption)
            drawn.append(Picture(f"{folder}/{figure.name}.{suffix}", caption, figure.image(suffix)))
            check_time()
    except Undecided as error:
        recorder.say("{} pictures are left out: {}.", "Some" if drawn else "The", str(error))
    if drawn:
        recorder.say("The pictures are computed numerically: they illustrate, and prove nothing.")
    text = recorder.done()
    return [Part("Pictures", text, drawn)] if len(text) else []
