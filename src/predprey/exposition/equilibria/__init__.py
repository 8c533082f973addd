"""The prose on equilibria."""
