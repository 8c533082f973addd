"""What runs in the processes that `worker` starts.

Where the system can fork, a lasting process leaves the work to a child, so that a new child can
take its place at once when it is killed. Elsewhere the caller starts the whole process again.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from predprey.errors import Reason, Undecided
from predprey.runtime.budget import effort, effort_limit

FORKS = hasattr(os, "fork")
NAP = 0.2  # seconds; a Ctrl-C that the system gives to another thread does not end a wait

_MEMORY = 4 << 30  # bytes
_LONGEST = 1e8  # seconds that a timer can hold
_RETIRED = 75  # the exit status of a child that has answered, and wants a successor

_retiring = threading.Event()

Send = Callable[[Any], None]


class Answer(NamedTuple):
    """A call's value, or the `reason` why it gave up, or that its process `died`."""

    value: Any = None
    reason: Reason | None = None
    died: bool = False
    spent: float = 0.0  # effort
    last: bool = False  # whether the process takes no more questions


def retire() -> None:
    """In a lasting process: let a fresh one take over after the present call."""
    _retiring.set()


def _open_channel() -> Send:
    """Keep the standard output for messages, so that a stray print cannot spoil one."""
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: Any) -> None:
        channel.write(pickle.dumps(message))
        channel.flush()

    return send


def _set_alarm(seconds: float) -> None:
    """Have the system end this process at the user's deadline; 0 cancels that."""
    if FORKS:
        signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST))


def _answer_questions(send: Send) -> None:
    """Make one call after another, until the caller has gone or this process retires."""
    while not _retiring.is_set():
        try:
            function, arguments, allowance, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        began, value, reason = effort(), None, None
        _set_alarm(seconds)
        try:
            with effort_limit(allowance):
                value = function(*arguments)
        except Undecided as error:
            reason = error.reason
        _set_alarm(0)
        send(Answer(value, reason, spent=effort() - began, last=_retiring.is_set()))


def _supervise(send: Send) -> None:
    """Keep a child that answers questions, for as long as the caller lives."""
    import resource

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    for limit, most in ((resource.RLIMIT_AS, _MEMORY), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # a lower one is in force
            resource.setrlimit(limit, (most, most))
    caller = os.getppid()

    def end_with_caller(*_: Any) -> None:
        if os.getppid() != caller:
            os.killpg(os.getpid(), signal.SIGKILL)

    signal.signal(signal.SIGALRM, end_with_caller)
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    while child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 0:
            return
        if status != _RETIRED:
            send(Answer(died=True))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    _answer_questions(send)
    os._exit(_RETIRED if _retiring.is_set() else 0)


def serve() -> None:
    """The other side of `Workers`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C ends
    sys.set_int_max_str_digits(0)
    send = _open_channel()
    prepare = pickle.load(sys.stdin.buffer)
    prepare()
    send(Answer())
    if FORKS:
        _supervise(send)
    else:
        _answer_questions(send)


def perform_task() -> None:
    """The other side of a `Task`."""
    send = _open_channel()

    def end_with_caller() -> None:
        os.read(sys.stdin.fileno(), 1)  # returns when the caller's end of the pipe closes
        os._exit(1)

    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_caller, daemon=True).start()
        for result in function(*arguments) or ():
            send(("result", result))
        send(("end", None))
    except Exception as error:
        send(("failure", f"{type(error).__name__}: {error}"))


def follow_caller(caller: int) -> None:
    """In a process of a pool: leave Ctrl-C to the caller, and end as soon as that has ended."""

    def end_with_caller() -> None:
        while os.getppid() == caller:
            time.sleep(NAP)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # only there does an orphan get a new parent
        threading.Thread(target=end_with_caller, daemon=True).start()
