"""The bridge to z3's decision procedure for the reals, always under a limit on effort."""

from __future__ import annotations

import random
from collections.abc import Sequence

from flint import fmpq

from predprey.algebra.backend import nlsat
from predprey.algebra.backend.interruptible import WORKERS
from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, primitive
from predprey.algebra.roots import horner, in_one_tower, real_roots
from predprey.errors import Reason, Stopped, Undecided
from predprey.runtime.budget import charge, check_time, effort_left
from predprey.runtime.worker import WorkerEnded
from predprey.semialgebraic.regions import (
    NONZERO,
    NULL,
    OPERATORS,
    Constraint,
    Either,
    Region,
    scaled,
)

TOO_HARD = Reason(
    "the question is too hard for the solver; fix some parameters or add assumptions",
    Stopped.TOO_LARGE,
)
_LEAST = 0.001  # of effort for a question


def _term(p: Poly) -> str:
    """The polynomial in SMT-LIB."""
    terms = []
    for exponents, coefficient in p.terms():
        number = f"{coefficient}" if coefficient > 0 else f"(- {-coefficient})"
        powers = "".join(f" v{k}" * int(e) for k, e in enumerate(exponents))
        terms.append(f"(* {number}{powers})" if powers else number)
    return f"(+ 0 {' '.join(terms)})"


def _formula(constraint: Constraint) -> str:
    """The constraint in SMT-LIB."""
    if isinstance(constraint, Either):
        options = (f"(and true {' '.join(map(_formula, o))})" for o in constraint.options)
        return f"(or {' '.join(options)})"
    p, signs = constraint
    signs = scaled(signs, 1 if p.leading_coefficient() > 0 else -1)
    operator = {NULL: "=", NONZERO: "distinct"}.get(signs) or OPERATORS[signs]
    return f"({operator} {_term(primitive(p))} 0)"


def _script(region: Region, order: Sequence[int]) -> str:
    """The region in SMT-LIB, with its variables declared in a given order."""
    lines = [f"(declare-const v{k} Real)" for k in order]
    lines += [f"(assert (> v{k} 0))" for k in order if k in region.positive]
    lines += [f"(assert {_formula(c)})" for c in region]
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


def solve(region: Region, amount: float, attempt: int = 0) -> dict[int, Number] | None:
    """Values for the region's variables, or None when it is empty.

    The cost depends heavily on the order of the variables, so each attempt takes another.
    """
    check_time()
    order = sorted(region.variables)
    random.Random(attempt).shuffle(order)
    script, amount = _script(region, order), max(min(amount, effort_left()), _LEAST)
    known, key = region.ring.answers, (script, amount, attempt)
    if key not in known:
        names = [f"v{k}" for k in order]
        try:
            known[key] = WORKERS.call(nlsat.satisfy, script, names, amount, attempt)
        except WorkerEnded:
            known[key] = nlsat.unknown(amount)
    status, point, cost = known[key]
    charge(cost)  # also for a known answer, so that nothing depends on what was asked before
    if status == "unsat":
        return None
    if status != "sat":
        raise Undecided(TOO_HARD)
    values = [real_roots([fmpq(c) for c in terms])[index] for terms, index in point]
    return dict(zip(order, in_one_tower(values, region.ring.field), strict=True))
