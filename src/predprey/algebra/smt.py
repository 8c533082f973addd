"""The bridge to z3's decision procedure for the reals, always under a time limit."""

from __future__ import annotations

import atexit
import json
import os
import queue
import random
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flint import fmpq

from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, primitive
from predprey.algebra.regions import NONZERO, NULL, OPERATORS, Region, scaled
from predprey.algebra.roots import horner, in_one_tower, real_roots
from predprey.errors import PredpreyError, Undecided

_START, _GRACE = 60.0, 0.3  # seconds that z3 may take to load, and to notice its time limit


def _term(p: Poly) -> str:
    terms = []
    for exponents, coefficient in p.terms():
        number = f"{coefficient}" if coefficient > 0 else f"(- {-coefficient})"
        powers = "".join(f" v{k}" * int(e) for k, e in enumerate(exponents))
        terms.append(f"(* {number}{powers})" if powers else number)
    return f"(+ 0 {' '.join(terms)})"


def _script(region: Region, order: Sequence[int]) -> str:
    lines = [f"(declare-const v{k} Real)" for k in order]
    lines += [f"(assert (> v{k} 0))" for k in order if k in region.positive]
    for p, signs in region:
        signs = scaled(signs, 1 if p.leading_coefficient() > 0 else -1)
        operator = {NULL: "=", NONZERO: "distinct"}.get(signs) or OPERATORS[signs]
        lines.append(f"(assert ({operator} {_term(primitive(p))} 0))")
    ring = region.ring
    if ring.field:
        theta, near = ring.gens[-1], ring.field.ball(64)
        lines.insert(0, f"(declare-const v{ring.theta} Real)")
        lines += [
            f"(assert (= {_term(primitive(horner(ring.field.minimal.coeffs(), theta)))} 0))",
            f"(assert (>= {_term(primitive(theta - near.lower().fmpq()))} 0))",
            f"(assert (<= {_term(primitive(theta - near.upper().fmpq()))} 0))",
        ]
    return "\n".join(lines)


class _Worker:
    """z3 in a process of its own, since it can overrun its time limit, and can crash."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("smt_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        atexit.register(self.stop)
        if self._receive(_START) is None:
            raise PredpreyError(
                "z3 did not start. Reinstall it: pip install --force-reinstall z3-solver"
            )

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as lines, suppress(ValueError):
            for line in lines:
                self._answers.put(json.loads(line))
        self._answers.put(None)

    def _receive(self, seconds: float) -> Any:
        """The next answer. If none comes, or the wait is interrupted, the process is ended."""
        answer = None
        try:
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=seconds)
        finally:
            if answer is None:
                self.stop()
        return answer

    def ask(self, question: list[Any], seconds: float) -> Any:
        with suppress(OSError):
            print(json.dumps(question), file=self.process.stdin, flush=True)
        return self._receive(seconds + _GRACE)

    @property
    def alive(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def stop(self) -> None:
        atexit.unregister(self.stop)
        if self.owner == os.getpid() and self.process.stdin is not None:
            self.process.kill()
            self.process.wait()
            with suppress(OSError):
                self.process.stdin.close()


_idle: list[_Worker] = []  # each thread takes one for the length of a question


def solve(region: Region, seconds: float, attempt: int = 0) -> dict[int, Number] | None:
    """Values for the region's variables, or None when it is empty.

    The cost depends heavily on the order of the variables, so each attempt takes another.
    """
    order, seconds = sorted(region.variables), max(seconds, 0.001)
    random.Random(attempt).shuffle(order)
    try:
        worker = _idle.pop()
    except IndexError:
        worker = _Worker()
    worker = worker if worker.alive else _Worker()
    names = [f"v{k}" for k in order]
    answer = worker.ask([_script(region, order), names, int(1000 * seconds), attempt], seconds)
    _idle.append(worker)
    if answer == "unsat":
        return None
    if not isinstance(answer, list):
        raise Undecided("the solver did not decide in time; fix some parameters or add assumptions")
    values = [real_roots([fmpq(c) for c in terms])[index] for terms, index in answer]
    return dict(zip(order, in_one_tower(values, region.ring.field), strict=True))
