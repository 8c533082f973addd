"""Floating point: orbits, cycles, manifolds, continuation and patterns."""
