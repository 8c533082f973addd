"""Curves, cells and isolated solutions in two variables."""
