"""The prose on blow-ups and infinity."""

from predprey.exposition.singularities import blow_ups, compactification

__all__ = ["blow_ups", "compactification"]
