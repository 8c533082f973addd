"""The process that runs z3: a JSON question on each line of input, an answer on each of output.

It is run as a script, and imports nothing from the package so that it starts quickly.
"""

from __future__ import annotations

import json
import signal
import sys
from typing import Any


def answer(script: str, names: list[str], milliseconds: int, attempt: int) -> Any:
    """`"unsat"`, `"unknown"`, or for each name its polynomial and the index of its root."""
    import z3

    options = {"shuffle_vars": True, "seed": attempt} if attempt else {}
    solver = z3.With(z3.Tactic("qfnra-nlsat"), **options).solver()
    solver.set(timeout=milliseconds)
    solver.from_string(script)
    verdict = solver.check()
    if verdict != z3.sat:
        return str(verdict)
    values = (solver.model().eval(z3.Real(name), model_completion=True) for name in names)
    return [
        ([str(-v.as_fraction()), "1"], 0)
        if z3.is_rational_value(v)
        else ([str(c.as_fraction()) for c in v.poly()], v.index() - 1)
        for v in values
    ]


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    sys.set_int_max_str_digits(0)
    print(json.dumps(answer("", [], 1000, 0)), flush=True)
    for line in sys.stdin:
        print(json.dumps(answer(*json.loads(line))), flush=True)


if __name__ == "__main__":
    serve()
