"""Polynomials, series, real algebraic numbers and balls. No ecology here."""

from predprey.algebra.backend import pickling

INTERRUPTIBLE = True  # by the watchdog of a time limit

pickling.register()
