"""Equilibria, cycles and connections, followed as one or two parameters change."""
