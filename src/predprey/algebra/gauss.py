"""Gauss-Jordan elimination on any values whose zeros a `NumericSigns` can tell."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from predprey.algebra.signs import NumericSigns


def eliminate(
    matrix: Iterable[Sequence[Any]], columns: Iterable[int], signs: NumericSigns
) -> tuple[dict[int, list[Any]], list[list[Any]]]:
    """The pivot rows by their column, and the other rows, which are zero in all those columns."""
    rows = [list(row) for row in matrix]
    pivots: dict[int, list[Any]] = {}
    for k in columns:
        index = signs.first_nonzero([row[k] for row in rows])
        if index is not None:
            pivot = rows.pop(index)
            pivot = [entry / pivot[k] for entry in pivot]
            for row in (*rows, *pivots.values()):
                row[:] = [entry - row[k] * other for entry, other in zip(row, pivot, strict=True)]
            pivots[k] = pivot
    return pivots, rows
