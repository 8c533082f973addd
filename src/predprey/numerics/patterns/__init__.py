"""Diffusion in floating point: thresholds of models that are not rational, and simulations."""
