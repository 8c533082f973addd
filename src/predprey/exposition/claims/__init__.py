"""The prose on a user's claim."""

from predprey.exposition.claims import statements

__all__ = ["statements"]
