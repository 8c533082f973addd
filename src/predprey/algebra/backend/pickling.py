"""Teaches pickle the FLINT types that results hold."""

from __future__ import annotations

import copyreg
from typing import Any

from flint import arb, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly


def _context(variables: int) -> fmpq_mpoly_ctx:
    """The ring in so many variables."""
    return fmpq_mpoly_ctx.get(("v", variables), "lex")


def _polynomial(variables: int, terms: dict[tuple[int, ...], fmpq]) -> fmpq_mpoly:
    """The polynomial that `_terms` took apart."""
    return _context(variables).from_dict(terms)


def _terms(p: fmpq_mpoly) -> dict[tuple[int, ...], Any]:
    """The coefficients by their exponents."""
    return {tuple(map(int, exponents)): c for exponents, c in p.terms()}


def register() -> None:
    """Every ring of the package is lexicographic, in variables v0, v1 and so on."""
    copyreg.pickle(fmpq_mpoly_ctx, lambda context: (_context, (context.nvars(),)))
    copyreg.pickle(fmpq_mpoly, lambda p: (_polynomial, (p.context().nvars(), _terms(p))))
    copyreg.pickle(fmpq_poly, lambda p: (fmpq_poly, (p.coeffs(),)))
    copyreg.pickle(fmpq_mat, lambda m: (fmpq_mat, (m.tolist(),)))
    copyreg.pickle(arb, lambda ball: (arb, (ball.mid().man_exp(), ball.rad().man_exp())))
