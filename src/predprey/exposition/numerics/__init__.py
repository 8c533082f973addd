"""The wording of numerical results. They prove nothing, so it has no lemmas."""

from predprey.exposition.numerics import continuation, equilibria, orbits, patterns, planar, sweeps

__all__ = ["continuation", "equilibria", "orbits", "patterns", "planar", "sweeps"]
