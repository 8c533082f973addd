"""The time that the claims of the five papers take."""

from timing import in_new_process


def papers():
    seconds, megabytes, output = in_new_process("-m", "predprey", "check")
    decided = "undecided" not in output
    line = f"predprey check: {seconds:.0f} s (target 120 s), {megabytes:.0f} MB"
    yield line + ", with a claim undecided" * (not decided), decided and seconds < 120


JOBS = [papers]
