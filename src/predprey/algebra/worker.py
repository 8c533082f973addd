"""Calls that run in another process, where a time limit or Ctrl-C can end them.

The process is a plain subprocess, so the user's script needs no `__main__` guard.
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
from contextlib import suppress
from typing import Any

from predprey.algebra import worker_process
from predprey.algebra.budget import charge, check_time, effort_left, time_left
from predprey.algebra.worker_process import FORKS, pack, unpack
from predprey.errors import PredpreyError, Undecided

_GRACE = 0.3  # seconds that the process may take to notice a limit
_INSTANT = 0.001
_NAP = 0.2  # a Ctrl-C that the system gives to another thread does not end a wait


class _Worker:
    def __init__(self) -> None:
        self.owner, self.ready = os.getpid(), False
        self.process = subprocess.Popen(
            [sys.executable, "-P", worker_process.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        atexit.register(self.stop)

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as stream, suppress(EOFError, ValueError, pickle.PickleError):
            while True:
                self._answers.put(pickle.load(stream))
        self._answers.put(None)

    def _receive(self, seconds: float) -> Any:
        """The next message, or None if the process has ended. Raises `queue.Empty` if late."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > _NAP:
            with suppress(queue.Empty):
                return self._answers.get(timeout=_NAP)
        return self._answers.get(timeout=max(left, 0))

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
        assert self.process.stdin is not None
        effort, wall = max(min(seconds, effort_left()), _INSTANT), max(time_left(), _INSTANT)
        message = None
        try:
            with suppress(OSError, queue.Empty):
                self.process.stdin.write(pickle.dumps((question, effort, wall)))
                self.process.stdin.flush()
                message = self._receive((wall if FORKS else min(wall, effort)) + _GRACE)
        finally:
            if message is None:
                self.stop()
        answer, spent = message or (None, None)
        if spent is not None or effort < math.inf:
            charge(effort if spent is None else spent)
        return answer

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
