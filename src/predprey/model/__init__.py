"""The model, what it stores, and what an analysis requires of it."""

from predprey.model import released
from predprey.model.model import Model

__all__ = ["Model"]

released.register()
