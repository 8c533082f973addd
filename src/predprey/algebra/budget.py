"""The time limit of the running analysis, which long loops poll."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from predprey.errors import ModelError, Undecided

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Run the block under a limit. An enclosing limit that ends sooner still applies."""
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise ModelError(f"timeout must be a number of seconds or None, not {seconds!r}.")
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def remaining() -> float:
    """The seconds left; infinite without a limit."""
    return _deadline.get() - time.monotonic()


def check_time() -> None:
    """Raise `Undecided` once the limit has passed."""
    if remaining() <= 0:
        raise Undecided("the time limit was reached; pass a larger timeout or fix some parameters")
