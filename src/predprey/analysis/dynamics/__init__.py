"""Global dynamics: hypotheses that can be checked, the search for them, and the theorems."""
