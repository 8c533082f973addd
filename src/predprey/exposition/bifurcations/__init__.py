"""The prose on bifurcations. Importing a module registers its functions."""

from predprey.exposition.bifurcations import atlas, normal_forms, points, sets, surfaces, thresholds

__all__ = ["atlas", "normal_forms", "points", "sets", "surfaces", "thresholds"]
