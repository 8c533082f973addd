"""Compiling with numba, so that no time limit, Ctrl-C or unwritable folder breaks a call.

Nothing can interrupt the compiler. So a long compilation runs in another process, which leaves
its result in numba's cache, and this process only loads that.

A compiled function that Python calls returns numbers only, and fills the arrays that it is given.
To hand back an array numba runs Python code, and turns a Ctrl-C there into a `SystemError`.
"""

from __future__ import annotations

import importlib
import os
import signal
import stat
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from predprey.errors import PredpreyError, Reason, Stopped, Undecided
from predprey.progress import working
from predprey.runtime.worker import Task

COMPILING = Reason(
    "the time limit was reached while the integrator was being compiled, which is done once for "
    "an installation; pass a larger timeout",
    Stopped.TIMEOUT,
)

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},
}
_functions: list[Any] = []
_tasks: dict[tuple[int, Any], Task] = {}  # by the process that started it, and the function


def _private_folder() -> Path:
    """A temporary folder that lasts between runs. A cache is code, so no one else may write it."""
    user = os.getuid() if hasattr(os, "getuid") else 0  # Windows gives each user a folder anyway
    folder = Path(tempfile.gettempdir(), f"predprey-cache-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    shared = os.name == "posix" and (found.st_uid != user or found.st_mode & 0o077)
    if shared or not stat.S_ISDIR(found.st_mode):
        raise PermissionError(f"{folder} is not private")
    return folder


def compiled(function: Callable[..., Any]) -> Any:
    """The function for numba. It is cached where numba likes, else in a temporary folder or not."""
    found = numba.njit(**_OPTIONS)(function)
    _functions.append(found)
    if numba.config.DISABLE_JIT:
        return found
    try:
        found.enable_caching()
    except RuntimeError:  # neither the package's folder nor the user's own can be written
        usual = numba.config.CACHE_DIR
        try:
            with suppress(OSError, RuntimeError):
                numba.config.CACHE_DIR = str(_private_folder())
                found.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return found


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """LLVM calls back into Python, where a `KeyboardInterrupt` would be lost and do damage."""
    handler, caught = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            handler(signal.SIGINT, None)


class _NotCachedError(Exception):
    """The cache does not hold a function, so numba would compile it."""


class _Refusal(event.Listener):
    """Stops numba where this thread would begin to compile."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCachedError

    def on_end(self, _: Any) -> None:
        pass


def _from_cache(function: Any, signature: tuple[Any, ...]) -> bool:
    """Load the function if it is in the cache."""
    try:
        with _ctrl_c_deferred(), event.install_listener("numba:compile", _Refusal()):
            function.compile(signature)
    except Exception:  # a damaged file can raise anything
        return False
    return True


def load_here(function: Any, signature: tuple[Any, ...]) -> None:
    """Make a function ready for arguments of some types, if need be by compiling it here."""
    if numba.config.DISABLE_JIT or function.overloads:
        return
    with _ctrl_c_deferred():
        for remedy in (_empty_cache, _forgo_cache):
            try:
                function.compile(signature)
                return
            except Exception:  # the cache is damaged, or its disc is full
                remedy()
        function.compile(signature)


def _empty_cache() -> None:
    """Forget what is cached of every compiled function."""
    for function in _functions:
        with suppress(OSError):
            function._cache.flush()


def _forgo_cache() -> None:
    """Neither read nor write the cache from now on."""
    for function in _functions:
        function._cache.disable()


def _fill_cache(module: str, name: str, signature: tuple[Any, ...]) -> None:
    """The job of the other process: compile a function, and so cache it."""
    load_here(getattr(importlib.import_module(module), name), signature)


def load(function: Any, signature: tuple[Any, ...]) -> None:
    """The same for a function that takes long to compile. Raises `Undecided` at the time limit.

    The compilation then goes on in the background, for the next call.
    """
    if numba.config.DISABLE_JIT or function.overloads:
        return
    key = os.getpid(), function
    if key not in _tasks and _from_cache(function, signature):
        return
    try:
        if function.stats.cache_path is not None:
            if key not in _tasks:
                _tasks[key] = Task(_fill_cache, function.__module__, function.__name__, signature)
            with working("Compiling the integrator"):
                list(_tasks[key].results())
    except Undecided:
        raise Undecided(COMPILING) from None
    except PredpreyError:
        pass  # the work is left to this process
    load_here(function, signature)
