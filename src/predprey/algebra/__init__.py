"""Polynomials, series, real algebraic numbers and balls. No ecology here."""

from predprey.algebra import pickling

pickling.register()
