"""The prose on equilibria."""

from predprey.exposition.equilibria import counting, nonsmooth, survey

__all__ = ["counting", "nonsmooth", "survey"]
