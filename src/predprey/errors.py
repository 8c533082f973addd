"""The exceptions of the package, and the reasons for which an analysis stops."""

from __future__ import annotations

from enum import StrEnum


class PredpreyError(Exception):
    """The base of every error that predprey raises. Catch it to catch them all."""


class ModelError(PredpreyError, ValueError):
    """The input is wrong. The message names the cause and the remedy."""


class LimitError(PredpreyError):
    """The input is legal but beyond a stated limit."""


class Stopped(StrEnum):
    """Why a result is undecided. Each member is equal to its string.

    Attributes:
        TIMEOUT: The user's time ran out. A larger `timeout` may decide it.
        TOO_LARGE: The work exceeds what predprey allows itself. Fixing parameters may help.
        NO_METHOD: No method that predprey has applies, or none found a proof.
    """

    TIMEOUT = "timeout"
    TOO_LARGE = "too large"
    NO_METHOD = "no method"


class Reason(str):
    """The sentence that says why something is undecided, together with its kind."""

    stopped: Stopped

    def __new__(cls, sentence: str, stopped: Stopped = Stopped.NO_METHOD) -> Reason:
        reason = super().__new__(cls, sentence)
        reason.stopped = stopped
        return reason


def as_reason(sentence: str) -> Reason:
    """A sentence that names no kind of its own means that no method applied."""
    return sentence if isinstance(sentence, Reason) else Reason(sentence)


def because(template: str, cause: str) -> Reason:
    """A longer sentence of the same kind as its cause, which takes the place of `{}`."""
    return Reason(template.replace("{}", cause), as_reason(cause).stopped)


class Undecided(PredpreyError):
    """A computation gave up. Analyses catch this, and hand on its `reason`."""

    def __init__(self, reason: str | None = "", stopped: Stopped | None = None) -> None:
        self.reason = Reason(reason or "", stopped) if stopped else as_reason(reason or "")
        super().__init__(self.reason)
