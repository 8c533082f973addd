"""The exceptions of the package."""


class PredpreyError(Exception):
    """The base of every error that predprey raises."""


class ModelError(PredpreyError, ValueError):
    """The input is wrong. The message names the cause and the remedy."""


class LimitError(PredpreyError):
    """The input is legal but beyond a stated limit."""


class Undecided(PredpreyError):
    """A computation gave up. Analyses catch this and report its text as their `reason`."""
