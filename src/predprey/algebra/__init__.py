"""Polynomials, real algebraic numbers and decisions over the reals. No ecology lives here."""
