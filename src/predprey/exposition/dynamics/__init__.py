"""The prose on the global theorems."""

from predprey.exposition.dynamics import hypotheses, survey, theorems

__all__ = ["hypotheses", "survey", "theorems"]
