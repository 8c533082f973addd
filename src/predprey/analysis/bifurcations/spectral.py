"""The saddle-node and Hopf conditions on the characteristic polynomial, for up to four states."""

from __future__ import annotations

from typing import Any

from predprey.analysis.bifurcations.thresholds import (
    Requirement,
    Rows,
    SpectralEvent,
    Threshold,
    threshold,
)
from predprey.analysis.kinds import Bifurcation
from predprey.derivation import Label, Recorder
from predprey.errors import LimitError
from predprey.exposition.equilibria.nonplanar import coefficient_label, minor_label, notation
from predprey.exposition.notation import DET, equal
from predprey.model import Model
from predprey.semialgebraic.regions import NEGATIVE, NONNEGATIVE, NULL, POSITIVE
from predprey.semialgebraic.roots.hurwitz import characteristic, hurwitz_minor, minor

_A = {k: coefficient_label(k) for k in range(1, 5)}


def _singular(jacobian: Rows, _: Any) -> list[list[Requirement]]:
    return [[Requirement(DET, minor(jacobian, range(len(jacobian))), NULL)]]


def _imaginary(jacobian: Rows, _: Any) -> list[list[Requirement]]:
    """The real and imaginary parts of p(iω) vanish for some ω² > 0."""
    size = len(jacobian)
    if size == 1:
        return []
    a = characteristic(jacobian, range(size))
    opposite = Requirement(minor_label(size - 1), hurwitz_minor(a, size - 1), NULL)
    if size == 3:
        return [[opposite, Requirement(_A[2], a[2], POSITIVE)]]
    even = [Requirement(_A[k], a[k], NULL) for k in (1, 3)]
    real = Requirement(_A[2] ** 2 - 4 * _A[4], a[2] ** 2 - 4 * a[4], NONNEGATIVE)
    return [
        [opposite, Requirement(_A[1] * _A[3], a[1] * a[3], POSITIVE)],
        [*even, Requirement(_A[4], a[4], NEGATIVE)],
        [*even, Requirement(_A[2], a[2], POSITIVE), real],
    ]


def _why_imaginary(recorder: Recorder, size: int) -> None:
    if size == 1:
        recorder.say("With one state the only eigenvalue is real.")
        return
    notation(recorder, size)
    recorder.say(
        "Two eigenvalues add up to zero exactly when {}. They are {} with {}, and where that is "
        "negative they are real, which makes a neutral saddle and no Hopf point.",
        equal(minor_label(size - 1)),
        Label(r"\pm i \omega"),
        equal(Label(r"\omega^2"), _A[2] if size == 3 else _A[3] / _A[1]),
    )
    if size == 4:
        recorder.say(
            "Where {} the polynomial must be even, and have a negative root as a quadratic.",
            equal(_A[1]),
        )


def nonplanar_surface(model: Model, kind: Bifurcation, timeout: float | None) -> Threshold:
    size = len(model.states)
    if kind == Bifurcation.SADDLE_NODE:
        event = SpectralEvent(
            "is isolated and has a zero eigenvalue",
            "Sigma",
            _singular,
            lambda recorder: recorder.say("An eigenvalue is zero exactly when {}.", equal(DET)),
        )
    elif size > 4:
        raise LimitError(
            f"The Hopf surface is computed for up to four states, but the model has {size}. "
            "equilibria gives the stability at fixed parameters."
        )
    else:
        event = SpectralEvent(
            "has a pair of purely imaginary eigenvalues",
            "Theta",
            _imaginary,
            lambda recorder: _why_imaginary(recorder, size),
        )
    return threshold(model, kind, event, timeout)
