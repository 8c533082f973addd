"""Sets cut out by the signs of polynomials: regions, cases, conditions and decisions."""

INTERRUPTIBLE = True  # by the watchdog of a time limit
