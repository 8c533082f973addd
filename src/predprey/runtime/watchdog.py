"""Ends a stretch of Python that runs past its time limit without polling it, as sympy's do.

A thread raises `Overdue` in the late one, as Ctrl-C would raise `KeyboardInterrupt`. It does so
only in code that keeps no state that could be left half made: never in an import or in a compiler.
"""

from __future__ import annotations

import ctypes
import sys
import threading
from types import FrameType

from predprey.errors import Reason, Stopped, Undecided

OUT_OF_TIME = Reason(
    "the time limit was reached; pass a larger timeout or fix some parameters", Stopped.TIMEOUT
)

_DELAY = 0.4  # seconds that the late code has to notice by itself
_GLANCE = 0.02
_MOST_ALARMS = 10

_OURS = ("algebra", "semialgebraic", "analysis", "exposition", "typeset")
_SAFE = ("sympy.", "mpmath.", *(f"predprey.{package}." for package in _OURS))
_DELICATE = ("predprey.runtime.budget", "predprey.runtime.worker", __name__)
_FORBIDDEN = ("importlib", "numba", "llvmlite", "rich")


class Overdue(Undecided):
    def __init__(self) -> None:
        super().__init__(OUT_OF_TIME)


def _is_safe(frame: FrameType | None) -> bool:
    modules = []
    while frame is not None:
        modules.append(str(frame.f_globals.get("__name__")))
        frame = frame.f_back
    if not modules or not modules[0].startswith(_SAFE) or modules[0] in _DELICATE:
        return False
    # The user's own frames, such as those of a module that is being imported, do not count.
    outermost = max(k for k, name in enumerate(modules) if name.startswith(("predprey.", *_SAFE)))
    return not any(name.partition(".")[0] in _FORBIDDEN for name in modules[:outermost])


def watch(seconds: float) -> threading.Event:
    """Watch over the calling thread, until the event that is returned is set."""
    done, target = threading.Event(), threading.get_ident()

    def wait() -> None:
        pause, alarms = min(seconds + _DELAY, threading.TIMEOUT_MAX / 2), 0
        while alarms < _MOST_ALARMS and not done.wait(pause):
            pause = _GLANCE
            if _is_safe(sys._current_frames().get(target)) and not done.is_set():
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(target), ctypes.py_object(Overdue))
                pause, alarms = _DELAY, alarms + 1

    threading.Thread(target=wait, daemon=True).start()
    return done
