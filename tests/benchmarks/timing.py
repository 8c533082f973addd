"""Ways to time a job."""

import math
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import sympy as sp

_TURN = 0.05  # seconds for which a job is repeated before its peer takes over

# A process starts with its parent's peak of memory, so a small one stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print("", time.perf_counter() - began, peak, sep="|")
"""


def _running_workers():
    """The processor time of this process's living children. Only Linux tells it."""
    nanoseconds = 0
    for listing in Path("/proc/self/task").glob("*/children"):
        with suppress(OSError):  # a thread or a child has just ended
            for child in listing.read_text().split():
                nanoseconds += int(Path(f"/proc/{child}/schedstat").read_text().split()[0])
    return nanoseconds / 1e9


def _workers():
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return _running_workers() + ended.ru_utime + ended.ru_stime


def cpu():
    """A clock of the processor time of this process, and of its workers."""
    return time.process_time() + _workers()


def best(job, repeats):
    """The least CPU time of some runs, and the answer."""
    least = math.inf
    for _ in range(repeats):
        sp.core.cache.clear_cache()
        sp.CRootOf.clear_cache()
        # Reading the workers' clock takes as long as a small job, so it stays outside our own.
        elsewhere, began = _workers(), time.process_time()
        answer = job()
        own = time.process_time() - began
        least = min(least, own + _workers() - elsewhere)
    return least, answer


def in_turns(ours, theirs, rounds):
    """The least CPU time and the answer of two jobs, which take turns so as to share any noise."""
    runs = [], []
    for _ in range(rounds):
        for job, own in zip((ours, theirs), runs, strict=True):
            end = cpu() + _TURN
            while cpu() < end:
                own.append(best(job, 1))
    return [min(own, key=lambda run: run[0]) for own in runs]


def timed(job):
    sp.core.cache.clear_cache()
    began = time.perf_counter()
    answer = job()
    return time.perf_counter() - began, answer


def in_new_process(*arguments):
    """Wall seconds, peak megabytes and output of a Python run."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *arguments]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    output, seconds, peak = printed.rsplit("|", 2)
    return float(seconds), megabytes(int(peak)), output


def megabytes(peak):
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
