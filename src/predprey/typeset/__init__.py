"""Renderings of formulas and derivations: LaTeX, Markdown, HTML and plain text."""
