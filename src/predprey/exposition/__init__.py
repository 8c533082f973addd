"""All prose. It words what the analyses found, and computes nothing."""

INTERRUPTIBLE = True  # by the watchdog of a time limit
