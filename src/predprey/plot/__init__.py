"""Pictures that are fit to print. Each function takes `ax=` and returns the axes."""

from predprey.plot.diagrams import diagram
from predprey.plot.discs import disc
from predprey.plot.patterns import dispersion, pattern
from predprey.plot.portraits import portrait
from predprey.plot.series import time_series

__all__ = ["diagram", "disc", "dispersion", "pattern", "portrait", "time_series"]
