"""A progress bar for long work: shown on a terminal, silent in a pipe."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

_QUIET = 1.0  # seconds before a bar appears


def tracked(items: Sequence[T], description: str) -> Iterator[T]:
    """The items, with a bar on standard error once they have taken a while."""
    began = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - began > _QUIET and sys.stderr is not None and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            console = Console(stderr=True)
            yield from track(
                items[done:],
                description,
                len(items),
                completed=done,
                console=console,
                transient=True,
            )
            return
        yield item
