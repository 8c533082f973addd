"""Former names."""

from predprey.exposition.equilibria.spectrum import coefficient_label, minor_label, notation

__all__ = ["coefficient_label", "minor_label", "notation"]
