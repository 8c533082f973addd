"""Where release 9dae72b documented `planar_system`, which now lives in `model.requirements`."""

from predprey.model.requirements import planar_system

__all__ = ["planar_system"]
