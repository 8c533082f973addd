"""The exact analyses: a module for each method."""

INTERRUPTIBLE = True  # by the watchdog of a time limit
