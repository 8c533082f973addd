"""Formulas as instructions, and the compiled integrator that runs them."""
