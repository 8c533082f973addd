"""The solutions that are followed: equilibria, cycles, folds of cycles and connections."""
