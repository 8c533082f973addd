"""Progress of long work: shown on a terminal, silent in a pipe."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from predprey.errors import LimitError, Undecided
from predprey.runtime.budget import read_timeout, time_limit

T = TypeVar("T")

_QUIET = 1.0  # seconds before anything appears
_LEAST = 1.5  # seconds for setting a model up, however short the timeout
_screen = threading.Lock()  # one thread draws at a time


class _Own(threading.local):
    """The display that this thread draws, if any."""

    display: Any = None


_own = _Own()


@contextmanager
def _shown() -> Iterator[Any]:
    """The display of the outermost piece of work, or None where nothing is to be shown."""
    on_terminal = getattr(sys.stderr, "isatty", bool)()
    if not on_terminal or not _screen.acquire(blocking=False):
        yield _own.display
        return
    from rich import progress
    from rich.console import Console

    display = _own.display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    timer = threading.Timer(_QUIET, display.start)
    timer.daemon = True
    timer.start()
    try:
        yield display
    finally:
        _own.display = None
        _screen.release()
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()


@contextmanager
def _line(description: str, total: int | None) -> Iterator[Any]:
    """A line of the display. Gives the function that counts one item as done."""
    with _shown() as display:
        if display is None:
            yield lambda: None
            return
        task = display.add_task(description, total=total)
        try:
            yield lambda: display.advance(task)
        finally:
            display.remove_task(task)


@contextmanager
def working(description: str, timeout: float | None = None) -> Iterator[None]:
    """Run the block under a time limit, with a line on standard error once it has taken a while."""
    with time_limit(timeout), _line(description, None):
        yield


@contextmanager
def setting_up(timeout: float | None) -> Iterator[Callable[[], float | None]]:
    """Limit the work without which there is no result at all. Gives what is left of the timeout."""
    seconds = read_timeout(timeout)
    end = time.monotonic() + seconds
    try:
        with time_limit(max(seconds, _LEAST)):
            yield lambda: None if timeout is None else max(end - time.monotonic(), 0)
    except Undecided as error:
        raise LimitError(f"The model is too large to set up: {error}.") from None


def tracked(items: Sequence[T], description: str) -> Iterator[T]:
    """The items, with a bar on standard error once they have taken a while."""
    with _line(description, len(items)) as advance:
        for item in items:
            yield item
            advance()
