"""The prose on changes of variables."""

from predprey.exposition.transforms import powers, scaling

__all__ = ["powers", "scaling"]
