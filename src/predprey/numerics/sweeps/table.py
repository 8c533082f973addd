"""What a sweep found: its table, its summary and its file."""

from __future__ import annotations

import csv
import io
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from predprey.derivation import Recorder, Words, words
from predprey.errors import PredpreyError
from predprey.formats.files import as_path, write_whole
from predprey.numerics.sweeps.points import CycleRecord, EquilibriumRecord, SweepPoint
from predprey.result import Collection


def _row(census: SweepPoint) -> dict[str, Any]:
    """Each name holds a space, so that none can be a parameter's."""
    counted = census.reason is None
    cycles = census.cycles if counted else None
    return {
        **census.values,
        "positive equilibria": sum(e.positive for e in census.equilibria) if counted else None,
        "stable equilibria": sum(bool(e.stable) for e in census.equilibria) if counted else None,
        "stable cycles": None if cycles is None else sum(bool(c.stable) for c in cycles),
        "other cycles": None if cycles is None else sum(not c.stable for c in cycles),
        "attractors found": "; ".join(map(str, census.attractors)),
        "equilibria found": "; ".join(map(str, census.equilibria)),
        "cycles found": "; ".join(map(str, census.cycles or ())),
        "undecided because": census.reason,
    }


def _attractors(census: SweepPoint) -> str:
    """Their sorts alone, by which the summary groups the points."""

    def sort(attractor: object) -> str:
        if isinstance(attractor, EquilibriumRecord):
            return f"{'positive' if attractor.positive else 'boundary'} equilibrium"
        return "cycle" if isinstance(attractor, CycleRecord) else "pole"

    return ", ".join(sorted(map(sort, census.attractors))) or "none"


def _cell(value: Any) -> Any:
    """A cell that no spreadsheet takes for a formula."""
    if value is None or isinstance(value, int | float):
        return value
    return "'" * str(value).lstrip().startswith(("=", "+", "-", "@")) + str(value)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Sweep(Collection[SweepPoint]):
    """A census for each point, in the order of the grid."""

    _numerical = True

    @property
    def reason(self) -> str | None:
        if not (open_ := [census for census in self if census.reason]):
            return None
        return f"{len(open_)} of {len(self)} points are undecided; at the first, {open_[0].reason}"

    @property
    def table(self) -> list[dict[str, Any]]:
        """A row for each point, as `pandas.DataFrame` takes them. An unknown count is None."""
        return [_row(census) for census in self]

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the table as CSV, whole or not at all, and return the path."""
        file, text, table = as_path(path), io.StringIO(), self.table
        if file.suffix.lower() != ".csv":
            raise PredpreyError(f"Cannot write {file}: the name of a sweep must end in .csv.")
        rows = [list(table[0]), *(list(row.values()) for row in table)]
        csv.writer(text).writerows(map(_cell, row) for row in rows)
        write_whole(file, text.getvalue().encode())
        return file

    def _summary(self) -> list[Words]:
        counts = Counter(_attractors(census) for census in self if not census.reason).most_common()
        lines = [words("{} of {} points: {}", n, len(self), text) for text, n in counts]
        return [words("The attractors that were found:"), *lines]

    def _explain(self, recorder: Recorder) -> None:
        first, *lines = self._summary()
        recorder.say("{} {}.", first, "; ".join("".join(line) for line in lines))
