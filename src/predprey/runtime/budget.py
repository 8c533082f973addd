"""The limits of the running analysis, which long loops poll.

The user's `timeout` is wall time. The engine's own allowances, for a proof that it can do without,
are processor time, so that a busy machine gives the same answers as an idle one.
"""

from __future__ import annotations

import math
import numbers
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar, cast

from predprey.errors import ModelError, Undecided
from predprey.runtime.watchdog import OUT_OF_TIME as OUT_OF_TIME
from predprey.runtime.watchdog import watch

T = TypeVar("T")

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_allowance: ContextVar[float] = ContextVar("allowance", default=math.inf)


class _Elsewhere(threading.local):
    seconds = 0.0


_elsewhere = _Elsewhere()


def effort() -> float:
    """A clock of the processor time of this thread, and of the workers that it has waited for."""
    return time.thread_time() + _elsewhere.seconds


def charge(seconds: float) -> None:
    """Count a worker's processor time as this thread's."""
    _elsewhere.seconds += seconds


@contextmanager
def _until(limit: ContextVar[float], end: float) -> Iterator[None]:
    token = limit.set(min(end, limit.get()))
    try:
        yield
    finally:
        limit.reset(token)


def read_timeout(seconds: object) -> float:
    if seconds is None or seconds is math.inf:
        return math.inf
    try:
        real = isinstance(seconds, numbers.Real) and not isinstance(seconds, bool)
        found = float(cast(float, seconds)) if real else math.nan
    except OverflowError:
        found = math.inf if cast(float, seconds) > 0 else math.nan
    if not found >= 0:
        raise ModelError(f"timeout must be a number of seconds or None, not {seconds!r}.")
    return found


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Run the block under a limit on wall time. An enclosing one that ends sooner still applies."""
    seconds = read_timeout(seconds)
    if seconds >= time_left():
        yield
        return
    with _until(_deadline, time.monotonic() + seconds):
        done = watch(seconds)
        try:
            yield
        finally:
            done.set()


@contextmanager
def effort_limit(seconds: float | None) -> Iterator[None]:
    """The same for processor time."""
    with _until(_allowance, math.inf if seconds is None else effort() + seconds):
        yield


def time_left() -> float:
    """The seconds to the deadline; infinite without one."""
    return _deadline.get() - time.monotonic()


def effort_left() -> float:
    end = _allowance.get()
    return end if end == math.inf else end - effort()


def remaining() -> float:
    """The seconds to the nearer of the two limits."""
    return min(time_left(), effort_left())


def check_time() -> None:
    """Raise `Undecided` once a limit has passed."""
    if remaining() <= 0:
        raise Undecided(OUT_OF_TIME)


def polled(items: Iterable[T], every: int = 500) -> Iterator[T]:
    """The items, with the limits checked now and then if there are many."""
    for k, item in enumerate(items, 1):
        if not k % every:
            check_time()
        yield item
