"""The prose on bifurcations."""
