"""Equilibria and their bifurcations in models with one state, or with three and more."""
