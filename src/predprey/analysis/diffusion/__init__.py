"""Planar models in space: with diffusion, and in two patches."""
