"""One question to z3's decision procedure for the reals, under bounds that read no clock.

The procedure is that of D. Jovanović and L. de Moura, "Solving non-linear arithmetic", 2012.
z3 counts its steps, but one step can take minutes once its polynomials or their coefficients have
swollen. So its memory and its tally of allocations are bounded too. Both bounds hold for a whole
process and may end it, so `satisfy` is for a worker only. Each question has a context and a thread
of its own, in which all three counts start afresh.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple

from predprey.runtime import efforts
from predprey.runtime.worker_process import retire

# What a unit of effort buys. Questions that get an answer nearly always stay far below the other
# bounds; those that stall pass one of them in about the time that their steps should have taken.
_STEPS = 6_000_000
_MEGABYTES = 15  # beyond the first
_TALLY, _TALLY_SQUARED = 12e6, 3e8  # z3 adds up running totals, so its tally grows as a square

_QUESTION = 0.002  # the effort of putting one, however easy
_LARGEST = 2**32 - 1  # of z3's options
_MOST_TALLY = 3e9  # for one question, which leaves room for the earlier ones
_MOST_LEAKED = 16_000  # bytes; more would come off the memory of the next question
_MEGABYTE = 1 << 20

Coordinate = tuple[list[str], int]  # a polynomial's coefficients, and the index of a real root


class SolverAnswer(NamedTuple):
    """What z3 said, `"sat"`, `"unsat"` or `"unknown"`, with a point if it has one."""

    status: str
    point: list[Coordinate]
    cost: float


class _Memory(NamedTuple):
    """Bytes held between questions, and with a new solver."""

    idle: int
    ready: int


def unknown(amount: float) -> SolverAnswer:
    """No answer costs the whole amount, whichever bound was met."""
    return SolverAnswer("unknown", [], amount + _QUESTION)


def prepare() -> None:
    """Load z3, and have it make the tables that all contexts share."""
    script = "(declare-const x Real) (assert (= (* x x) 2))"
    for attempt in (0, 1):
        solver = _solver(script, attempt)
        solver.check()
        _point(solver, ["x"])
    del solver
    _memory_at_start()


def satisfy(script: str, names: list[str], amount: float, attempt: int) -> SolverAnswer:
    """Decide an SMT-LIB script with an amount of effort. An attempt has its order of variables."""

    def ask() -> SolverAnswer:
        answer = _bounded(script, names, amount, attempt)
        if abs(_memory_held() - _memory_at_start().idle) > _MOST_LEAKED:
            retire()
        return answer

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(ask).result()


def _memory_held() -> int:
    """The bytes that z3 holds. A thread reports its share only when that changes by much."""
    import z3

    z3.AstVector().resize(50_000)
    return int(z3.Z3_get_estimated_alloc_size())


@cache
def _memory_at_start() -> _Memory:
    """What z3 holds before the first question."""
    idle, solver = _memory_held(), _solver("", 0)
    ready = _memory_held()
    del solver
    _memory_held()
    return _Memory(idle, ready)


def _solver(script: str, attempt: int) -> Any:
    """A solver for the script, in a context of its own."""
    import z3

    context = z3.Context()
    options = {"shuffle_vars": True, "seed": attempt} if attempt else {}
    solver = z3.With(z3.Tactic("qfnra-nlsat", context), ctx=context, **options).solver()
    solver.from_string(script)
    return solver


def _count(solver: Any, name: str) -> int:
    """One of z3's statistics, which leave out what is zero."""
    statistics = solver.statistics()
    return int(statistics.get_key_value(name)) if name in statistics.keys() else 0  # noqa: SIM118


def _bounded(script: str, names: list[str], amount: float, attempt: int) -> SolverAnswer:
    """The answer within the three bounds. To z3 a bound of 0 is none."""
    import z3

    solver = _solver(script, attempt)
    steps = max(amount * _STEPS, 1)
    megabytes = math.ceil(_memory_at_start().ready / _MEGABYTE) + 1 + amount * _MEGABYTES
    tally = _count(solver, "num allocs")
    if tally > _LARGEST - 1.1 * _MOST_TALLY:
        retire()
    tally += int(min(_TALLY * amount + _TALLY_SQUARED * amount * amount, _MOST_TALLY))
    solver.set(rlimit=int(steps) if steps < _LARGEST else 0)
    z3.set_param("memory_max_size", int(megabytes) if megabytes < 4000 else 0)
    z3.set_param("memory_max_alloc_count", min(tally, _LARGEST) if amount <= efforts.CLAIM else 0)
    try:
        status = str(solver.check())
    finally:
        z3.set_param("memory_max_size", 0)
        z3.set_param("memory_max_alloc_count", 0)
    if status == "unknown":
        if "memory" in solver.reason_unknown():
            retire()
        return unknown(amount)
    cost = _QUESTION + _count(solver, "rlimit count") / _STEPS
    return SolverAnswer(status, _point(solver, names) if status == "sat" else [], cost)


def _point(solver: Any, names: list[str]) -> list[Coordinate]:
    """The values of the variables in the solver's model."""
    import z3

    model = solver.model()
    values = (model.eval(z3.Real(name, solver.ctx), model_completion=True) for name in names)
    return [
        ([str(-v.as_fraction()), "1"], 0)
        if z3.is_rational_value(v)
        else ([str(c.as_fraction()) for c in v.poly()], v.index() - 1)
        for v in values
    ]
