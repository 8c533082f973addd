"""Calls that run in another process, where a time limit or Ctrl-C can end them.

Each is a plain subprocess, so the user's script needs no `__main__` guard. `in_worker` asks a
lasting process that runs z3 and FLINT; a `Task` runs a function of the package in a fresh one.
"""

from __future__ import annotations

import atexit
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from predprey.errors import PredpreyError, Undecided
from predprey.runtime import worker_process
from predprey.runtime.budget import OUT_OF_TIME, charge, check_time, effort_left, time_left
from predprey.runtime.worker_process import FORKS, pack, unpack

_GRACE = 0.3  # seconds that the process may take to notice a limit
_INSTANT = 0.001
_NAP = 0.2  # a Ctrl-C that the system gives to another thread does not end a wait
_TASK = "from predprey.runtime.worker import perform_task; perform_task()"


def _search_path() -> str:
    """Where this process finds modules, less the current folder, whose files could hide some."""
    # Python's own imports also pass over entries that are not strings.
    entries = [entry for entry in sys.path if isinstance(entry, str) and entry]
    entries = [entry for entry in entries if os.pathsep not in entry and "\0" not in entry]
    home = str(Path(__file__).parents[2])
    return os.pathsep.join(entries if home in entries else [home, *entries])


class _Process:
    """A Python that reads pickles from its standard input and writes pickles to its output."""

    def __init__(self, *arguments: str) -> None:
        self.owner = os.getpid()
        try:
            self.process = subprocess.Popen(
                [sys.executable or "", "-P", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": _search_path()},
                start_new_session=True,
            )
        except OSError as error:
            raise PredpreyError(
                f"Cannot start a second Python, {sys.executable!r}: {error.strerror}."
            ) from None
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        atexit.register(self.stop)

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as stream, suppress(EOFError, ValueError, pickle.PickleError):
            while True:
                self._answers.put(pickle.load(stream))
        self._answers.put(None)

    def _send(self, message: Any) -> None:
        assert self.process.stdin is not None
        self.process.stdin.write(pickle.dumps(message))
        self.process.stdin.flush()

    def _receive(self, seconds: float) -> Any:
        """The next message, or None if the process has ended. Raises `queue.Empty` if late."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > _NAP:
            with suppress(queue.Empty):
                return self._answers.get(timeout=_NAP)
        return self._answers.get(timeout=max(left, 0))

    @property
    def alive(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def stop(self) -> None:
        atexit.unregister(self.stop)
        if self.owner == os.getpid() and self.process.stdin is not None:
            if FORKS and self.process.returncode is None:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
            self.process.wait()
            with suppress(OSError):
                self.process.stdin.close()


class _Worker(_Process):
    def __init__(self) -> None:
        super().__init__(worker_process.__file__)
        self.ready = False

    def await_start(self) -> None:
        with suppress(queue.Empty):
            if not self.ready and self._receive(time_left()) is None:
                raise PredpreyError(
                    "z3 did not start. Reinstall it: pip install --force-reinstall z3-solver"
                )
            self.ready = True
        check_time()

    def ask(self, question: Any, seconds: float) -> Any:
        """The packed answer, or None. If the wait is cut short, the process is ended."""
        effort, wall = max(min(seconds, effort_left()), _INSTANT), max(time_left(), _INSTANT)
        message = None
        try:
            with suppress(OSError, queue.Empty):
                self._send((question, effort, wall))
                message = self._receive((wall if FORKS else min(wall, effort)) + _GRACE)
        finally:
            if message is None:
                self.stop()
        answer, spent = message or (None, None)
        if spent is not None or effort < math.inf:
            charge(effort if spent is None else spent)
        return answer


_idle: list[_Worker] = []  # each thread takes one for the length of a question


def in_worker(name: str, *arguments: Any, seconds: float = math.inf) -> Any:
    """`worker_process.perform(name, *arguments)`, in at most some seconds of processor time."""
    check_time()
    answer = None
    with suppress(MemoryError):
        question = pack((name, *arguments))
        try:
            worker = _idle.pop()
        except IndexError:
            worker = _Worker()
        worker = worker if worker.alive else _Worker()
        try:
            worker.await_start()
            answer = worker.ask(question, seconds)
        finally:
            _idle.append(worker)
    if answer is None:
        check_time()
        raise Undecided("the polynomials grow too large; fix some parameters")
    return unpack(answer)


class Task(_Process):
    """A call of a module's function in a fresh process, which never outlives this one."""

    def __init__(self, function: Callable[..., Iterator[Any] | None], *arguments: Any) -> None:
        super().__init__("-c", _TASK)
        with suppress(OSError):  # it has died already, as `results` will tell
            self._send((function, arguments))

    def results(self) -> Iterator[Any]:
        """What the function yields, as it comes. Raises `PredpreyError` if the function fails.

        At the time limit this raises `Undecided`, and the process goes on until it is stopped.
        """
        while True:
            try:
                message = self._receive(time_left())
            except queue.Empty:
                raise Undecided(OUT_OF_TIME) from None
            kind, value = message or ("failure", "its process ended unexpectedly")
            if kind != "result":
                break
            yield value
        self.stop()
        self._answers.put(message)  # for another thread that waits for the end
        if kind == "failure":
            raise PredpreyError(value)


def follow_caller(caller: int) -> None:
    """In a process of a pool: leave Ctrl-C to the caller, and end as soon as that has ended."""

    def watch() -> None:
        while os.getppid() == caller:
            time.sleep(_NAP)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # only there does an orphan get a new parent
        threading.Thread(target=watch, daemon=True).start()


def perform_task() -> None:
    """The other side of a `Task`."""
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not spoil a message

    def send(kind: str, value: Any = None) -> None:
        channel.write(pickle.dumps((kind, value)))
        channel.flush()

    def end_with_caller() -> None:
        os.read(sys.stdin.fileno(), 1)  # returns when the caller's end of the pipe closes
        os._exit(1)

    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_caller, daemon=True).start()
        for result in function(*arguments) or ():
            send("result", result)
        send("end")
    except Exception as error:
        send("failure", f"{type(error).__name__}: {error}")
