"""Equilibria in floating point."""
