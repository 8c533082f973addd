"""The prose on diffusion and patches."""

from predprey.exposition.diffusion import amplitudes, patches, stability, turing

__all__ = ["amplitudes", "patches", "stability", "turing"]
