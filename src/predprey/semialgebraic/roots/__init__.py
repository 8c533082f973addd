"""Counting the real roots of polynomials whose coefficients hold parameters."""
