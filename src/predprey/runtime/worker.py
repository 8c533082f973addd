"""Starting and ending other processes, in which a time limit or Ctrl-C can end any work.

| to run | use |
|---|---|
| a short call of z3 or FLINT, many times over | `Workers.call`, in a lasting Python |
| one long function, with its results as they come | `Task`, in a fresh Python |
| many like jobs on all cores | `process_pool` |
| a program that is not Python | `run_program` |

The first two are one kind of subprocess, which exchanges pickles with this one. No Python started
here outlives its caller, and none needs a `__main__` guard in the user's script.
"""

from __future__ import annotations

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from predprey.errors import PredpreyError, Stopped, Undecided
from predprey.runtime import worker_process
from predprey.runtime.budget import OUT_OF_TIME, charge, check_deadline, effort_left, time_left
from predprey.runtime.worker_process import FORKS, NAP, Answer, follow_caller

T = TypeVar("T")

_GRACE = 0.3  # seconds that the process may take to notice a limit
_INSTANT = 0.001
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_WORKER_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    # With these glibc keeps the tables of a z3 context, which makes a new one four times cheaper.
    "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}


class WorkerEnded(Undecided):
    """A call exhausted the memory of its process, or a bound that ends the process."""

    def __init__(self) -> None:
        super().__init__("the polynomials grow too large; fix some parameters", Stopped.TOO_LARGE)


def _search_path() -> str:
    """Where this process finds modules, less the current folder, whose files could hide some."""
    # Python's own imports also pass over entries that are not strings.
    entries = [entry for entry in sys.path if isinstance(entry, str) and entry]
    entries = [entry for entry in entries if os.pathsep not in entry and "\0" not in entry]
    home = str(Path(__file__).parents[2])
    return os.pathsep.join(entries if home in entries else [home, *entries])


class _Process:
    """A Python that runs a function of `worker_process`, and exchanges pickles with this one."""

    def __init__(self, main: Callable[[], None], environment: dict[str, str]) -> None:
        code = f"from {main.__module__} import {main.__name__} as main; main()"
        self.owner = os.getpid()
        try:
            self.process = subprocess.Popen(
                [sys.executable or "", "-P", "-c", code],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **environment, "PYTHONPATH": _search_path()},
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
        while (left := end - time.monotonic()) > NAP:
            with suppress(queue.Empty):
                return self._answers.get(timeout=NAP)
        return self._answers.get(timeout=max(left, 0))

    @property
    def alive(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def stop(self) -> None:
        """End the process and its children."""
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
    """A lasting process, which answers one question at a time."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        super().__init__(worker_process.serve, _WORKER_ENVIRONMENT)
        self.ready = False
        with suppress(OSError):  # it has died already, as `await_start` will tell
            self._send(prepare)

    def await_start(self) -> None:
        with suppress(queue.Empty):
            if not self.ready and self._receive(time_left()) is None:
                raise PredpreyError(
                    "z3 did not start. Reinstall it: pip install --force-reinstall z3-solver"
                )
            self.ready = True
        check_deadline()

    def ask(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Answer:
        """The answer. If the wait for it is cut short, the process is ended."""
        seconds, answer = max(time_left(), _INSTANT), None
        try:
            with suppress(OSError, queue.Empty):
                self._send((function, arguments, effort_left(), seconds))
                answer = self._receive(seconds + _GRACE)
        finally:
            if answer is None or (answer.last and not FORKS):
                self.stop()
        return answer or Answer(died=True)


class Workers:
    """Lasting processes, started when they are needed. Each calls `prepare` once, at its start."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        self._prepare = prepare
        self._idle: list[_Worker] = []  # each thread takes one for the length of a call

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """A module's function, run under this thread's limits and counted as its effort.

        Raises `Undecided` as the function would here, and `WorkerEnded` if it ends its process.
        """
        check_deadline()
        worker = self._take()
        try:
            worker.await_start()
            answer = worker.ask(function, arguments)
        finally:
            self._idle.append(worker)
        charge(answer.spent)
        if answer.died:
            check_deadline()
            raise WorkerEnded
        if answer.reason is not None:
            raise Undecided(answer.reason)
        return answer.value

    def stop(self) -> None:
        """End the idle processes. The next call starts a new one."""
        with suppress(IndexError):
            while True:
                self._idle.pop().stop()

    def _take(self) -> _Worker:
        with suppress(IndexError):
            if (worker := self._idle.pop()).alive:
                return worker
        return _Worker(self._prepare)


class Task(_Process):
    """A call of a module's function in a fresh process, which never outlives this one."""

    def __init__(self, function: Callable[..., Iterator[Any] | None], *arguments: Any) -> None:
        super().__init__(worker_process.perform_task, {})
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


def cores() -> int:
    """How many processors this process may use."""
    import loky

    return int(loky.cpu_count())


def process_pool() -> Any:
    """The shared executor with a process for each core. `stop_pool` ends its work.

    It is loky's, since the standard library's would run an unguarded script again.
    """
    import loky

    return loky.get_reusable_executor(
        cores(), env=_ONE_THREAD, initializer=follow_caller, initargs=(os.getpid(),)
    )


def stop_pool(pool: Any) -> None:
    """Kill the processes of a `process_pool`, whatever they are doing."""
    pool.shutdown(kill_workers=True)


def run_program(
    command: Sequence[str], folder: str, seconds: float
) -> subprocess.CompletedProcess[bytes]:
    """Run a program in a folder, with no input, and keep what it prints.

    Raises `TimeoutError` if it hangs for so many seconds, and another `OSError` if it cannot start.
    """
    try:
        return subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
