"""Renderings of formulas and derivations, as LaTeX and as plain text."""
