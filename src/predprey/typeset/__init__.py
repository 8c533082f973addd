"""Renderings of formulas and derivations: LaTeX, Markdown, HTML and plain text."""

INTERRUPTIBLE = True  # by the watchdog of a time limit
