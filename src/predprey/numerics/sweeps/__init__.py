"""The attractors at each point of a grid of parameters."""
