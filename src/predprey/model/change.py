"""The record of how a derived model comes from the one that the user gave."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from predprey.syntax.expression import Node


@dataclass(frozen=True)
class Change:
    """The changes of states and of time that are not valid everywhere. Scalings need no record.

    Each of the user's states is a multiple of the model's raised to its entry of `degrees`, which
    is empty if none was replaced. The user's rates were multiplied by the factors in `time`.
    `analysis.transforms.validity` works out what holds where.
    """

    degrees: tuple[int, ...] = ()
    time: tuple[Node, ...] = ()

    def rewritten(self, rewrite: Callable[[Node], Node]) -> Change:
        """The same change, with its formulas in other names or at some values."""
        return replace(self, time=tuple(map(rewrite, self.time)))


UNCHANGED = Change()
