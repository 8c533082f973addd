"""The process that runs z3 and the large calls of FLINT, neither of which can be interrupted.

It reads pickled questions and writes pickled answers. It is run as a script, and imports nothing
from the package. Where the system can fork, a child does the work under timers that kill it, and
a new child takes its place at once; elsewhere the caller ends the whole process.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import flint

MOST_TERMS = 300_000  # of a polynomial that is handed back
FORKS = hasattr(os, "fork")

_MEMORY = 4 << 30  # bytes
_LONGEST = 1e8  # seconds that a timer can hold
_PRECISION = threading.RLock()


def pack(value: Any) -> Any:
    """The value in types that can be pickled."""
    kind = type(value)
    if kind is flint.fmpq_mpoly:
        if len(value) > MOST_TERMS:
            raise MemoryError
        return "mpoly", value.context().nvars(), str(value)
    if kind is flint.fmpq_poly:
        return "poly", value.coeffs()
    if kind is flint.fmpq_mat:
        return "matrix", value.tolist()
    if kind is flint.arb:
        return "ball", value.mid().man_exp(), value.rad().man_exp()
    return ("list", list(map(pack, value))) if kind in (list, tuple) else ("plain", value)


def unpack(packed: Any) -> Any:
    kind, *parts = packed
    if kind == "mpoly":
        return flint.fmpq_mpoly(parts[1], flint.fmpq_mpoly_ctx.get(("v", parts[0]), "lex"))
    if kind == "list":
        return list(map(unpack, parts[0]))
    builders = {"poly": flint.fmpq_poly, "matrix": flint.fmpq_mat, "ball": flint.arb}
    return builders[kind](*parts) if kind in builders else parts[0]


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Ball arithmetic at so many bits. FLINT has one precision for all threads, so they take turns.

    A ball holds its number at any precision: arithmetic outside such a block stays rigorous.
    """
    with _PRECISION, flint.ctx.workprec(bits):
        yield


def real_balls(polynomial: Any, bits: int) -> list[Any]:
    """Disjoint balls round the distinct real roots, in increasing order."""
    if polynomial.degree() > 1:  # FLINT isolates the roots of each multiplicity on their own
        polynomial = polynomial // polynomial.gcd(polynomial.derivative())
    with precision(bits):
        balls = [z.real for z, _ in polynomial.complex_roots() if z.imag.is_zero()]
    return sorted(balls, key=flint.arb.mid)


def satisfy(script: str, names: list[str], seconds: float, attempt: int) -> Any:
    """`"unsat"`, `"unknown"`, or for each name its polynomial and the index of its root."""
    import z3

    options = {"shuffle_vars": True, "seed": attempt} if attempt else {}
    solver = z3.With(z3.Tactic("qfnra-nlsat"), **options).solver()
    if not FORKS:
        solver.set(timeout=max(int(1000 * seconds), 1))
    solver.from_string(script)
    verdict = solver.check()
    if verdict != z3.sat:
        return str(verdict)
    model = solver.model()
    values = (model.eval(z3.Real(name), model_completion=True) for name in names)
    return [
        ([str(-v.as_fraction()), "1"], 0)
        if z3.is_rational_value(v)
        else ([str(c.as_fraction()) for c in v.poly()], v.index() - 1)
        for v in values
    ]


def perform(name: str, *arguments: Any) -> Any:
    """One of the functions above, or else a method of the first argument."""
    own: dict[str, Any] = {"real_balls": real_balls, "satisfy": satisfy}
    return own[name](*arguments) if name in own else getattr(arguments[0], name)(*arguments[1:])


def _send(answer: Any, seconds: float | None) -> None:
    sys.stdout.buffer.write(pickle.dumps((answer, seconds)))
    sys.stdout.buffer.flush()


def _set_timers(effort: float, wall: float) -> None:
    if FORKS:
        signal.setitimer(signal.ITIMER_PROF, min(effort, _LONGEST))
        signal.setitimer(signal.ITIMER_REAL, min(wall, _LONGEST))


def _answer_questions() -> None:
    with suppress(EOFError):
        while True:
            question, effort, wall = pickle.load(sys.stdin.buffer)
            began = time.process_time()
            _set_timers(effort, wall)
            try:
                answer = pack(perform(*unpack(question)))
            except MemoryError:
                answer = None
            _set_timers(0, 0)
            _send(answer, time.process_time() - began)


def _supervise() -> None:
    import resource

    for limit, most in ((resource.RLIMIT_AS, _MEMORY), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError, OSError):  # a lower one is in force
            resource.setrlimit(limit, (most, most))
    caller = os.getppid()

    def watch(*_: Any) -> None:
        if os.getppid() != caller:
            os.killpg(os.getpid(), signal.SIGKILL)

    signal.signal(signal.SIGALRM, watch)
    signal.setitimer(signal.ITIMER_REAL, 1, 1)
    while child := os.fork():
        if not os.waitpid(child, 0)[1]:
            return
        _send(None, None)
    for number in (signal.SIGALRM, signal.SIGPROF):
        signal.signal(number, signal.SIG_DFL)
    _answer_questions()
    os._exit(0)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C ends
    sys.set_int_max_str_digits(0)
    _send(satisfy("", [], 1, 0), 0)
    if FORKS:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        _supervise()
    else:
        _answer_questions()


if __name__ == "__main__":
    serve()
