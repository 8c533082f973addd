"""Linear algebra over the rationals and the integers, on rows of exponents."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from flint import fmpq_mat, fmpz_mat

from predprey.algebra.numbers import rational

Vector = tuple[Fraction, ...]
Rows = Sequence[Sequence[int | Fraction]]


def _matrix(rows: Rows) -> fmpq_mat:
    """The rows as a FLINT matrix."""
    return fmpq_mat([[rational(entry) for entry in row] for row in rows])


def rank(rows: Rows) -> int:
    """The rank; 0 without rows or columns."""
    return int(_matrix(rows).rank()) if rows and rows[0] else 0


def echelon(rows: Rows) -> dict[int, Vector]:
    """The non-zero rows of the reduced echelon form, by pivot column."""
    if not rank(rows):
        return {}
    reduced, height = _matrix(rows).rref()
    found = [tuple(Fraction(int(e.p), int(e.q)) for e in row) for row in reduced.tolist()[:height]]
    return {next(k for k, e in enumerate(row) if e): row for row in found}


def coordinates(basis: Rows, vector: Sequence[int | Fraction]) -> Vector | None:
    """The vector as a combination of the rows, with 0 for redundant ones; None if it is none."""
    reduced = echelon([[*(row[k] for row in basis), entry] for k, entry in enumerate(vector)])
    if len(basis) in reduced:
        return None
    return tuple(reduced[k][-1] if k in reduced else Fraction(0) for k in range(len(basis)))


def lattice_basis(rows: Rows) -> list[Vector]:
    """A short basis of the integer combinations of the rows: Hermite normal form, then LLL."""
    if not rank(rows):
        return []
    scale = lcm(*(entry.denominator for row in rows for entry in row))
    normal = fmpz_mat([[int(entry * scale) for entry in row] for row in rows]).hnf()
    short = fmpz_mat([row for row in normal.tolist() if any(row)]).lll()
    return [tuple(Fraction(int(entry), scale) for entry in row) for row in short.tolist()]
