"""Lets a model that an earlier release pickled find its classes under their old module names."""

from __future__ import annotations

import sys

from predprey.model import definition, scales
from predprey.syntax import expression, names


def register() -> None:
    """Unpickling imports `predprey.model` before it looks for any of these."""
    for module in (definition, scales, expression, names):
        sys.modules.setdefault(f"predprey.{module.__name__.rpartition('.')[2]}", module)
