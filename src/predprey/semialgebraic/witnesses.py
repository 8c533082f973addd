"""A second, longer search in the cases that were neither found to occur nor proved empty."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from predprey.errors import Undecided
from predprey.runtime import efforts
from predprey.runtime.budget import effort_limit
from predprey.semialgebraic.cases import Leaf
from predprey.semialgebraic.isolated import Infinite, all_points
from predprey.semialgebraic.regions import Region
from predprey.semialgebraic.search import Point, find


def settled(leaves: Sequence[Leaf[Any]], key: Callable[[Any], Hashable]) -> list[Leaf[Any]]:
    """The leaves less those proved empty, with a witness for as many keys as can be given one."""
    shown = {key(leaf.value) for leaf in leaves if leaf.witness}
    kept = []
    with effort_limit(efforts.PATIENT):
        for leaf in leaves:
            if key(leaf.value) not in shown:
                with suppress(Undecided):
                    point = _point(leaf.region)
                    if point is None:
                        continue
                    leaf = replace(leaf, witness=point)
                    shown.add(key(leaf.value))
            kept.append(leaf)
    return kept


def _point(region: Region) -> Point | None:
    """As `find`. With as many equations as unknowns, resultants do better than the solver."""
    unknowns = sorted(region.variables)
    if len(region.equations) >= len(unknowns) > 1:
        with suppress(Infinite, Undecided), effort_limit(efforts.PATIENT / 2):
            return next(filter(region.contains, all_points(region, unknowns)), None)
    return find(region, efforts.PATIENT / 4)
