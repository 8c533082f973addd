"""Former names."""

from predprey.analysis.equilibria.elimination import too_large
from predprey.analysis.equilibria.families import find_families as families

__all__ = ["families", "too_large"]
