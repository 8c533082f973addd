"""Ends a stretch of Python that runs past its time limit without polling it, as sympy's do.

A thread raises `Overdue` in the late one, as Ctrl-C would raise `KeyboardInterrupt`. It does so
only in code that keeps no state that could be left half made: in sympy, and in those of our
packages that say `INTERRUPTIBLE = True`. A module or a subpackage may say otherwise for itself.
It never does so during an import or in a compiler.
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

_OURS = __name__.partition(".")[0]
_SAFE_LIBRARIES = ("sympy", "mpmath")
_DELICATE_LIBRARIES = ("importlib", "numba", "llvmlite", "rich")


class Overdue(Undecided):
    """What the late thread receives. It is raised from outside, so it takes no arguments."""

    def __init__(self) -> None:
        super().__init__(OUT_OF_TIME)


def is_interruptible(module: str) -> bool:
    """What the module says of itself, or else the nearest package round it that says anything."""
    if module.partition(".")[0] in _SAFE_LIBRARIES:
        return True
    while module.startswith(f"{_OURS}."):
        declared = getattr(sys.modules.get(module), "__dict__", {})
        if "INTERRUPTIBLE" in declared:
            return bool(declared["INTERRUPTIBLE"])
        module = module.rpartition(".")[0]
    return False


def _is_safe(frame: FrameType | None) -> bool:
    """Whether a thread may be interrupted in this frame."""
    modules = []
    while frame is not None:
        modules.append(str(frame.f_globals.get("__name__")))
        frame = frame.f_back
    if not modules or not is_interruptible(modules[0]):
        return False
    # The user's own frames, such as those of a module that is being imported, do not count.
    libraries = [name.partition(".")[0] for name in modules]
    outermost = max(k for k, name in enumerate(libraries) if name in (_OURS, *_SAFE_LIBRARIES))
    return not any(name in _DELICATE_LIBRARIES for name in libraries[:outermost])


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
