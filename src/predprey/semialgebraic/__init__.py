"""Sets cut out by the signs of polynomials: regions, cases, conditions and decisions."""
