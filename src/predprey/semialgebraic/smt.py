"""The bridge to z3's decision procedure for the reals, always under a time limit."""

from __future__ import annotations

import random
from collections.abc import Sequence

from flint import fmpq

from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, primitive
from predprey.algebra.roots import horner, in_one_tower, real_roots
from predprey.errors import Undecided
from predprey.runtime.worker import in_worker
from predprey.semialgebraic.regions import (
    NONZERO,
    NULL,
    OPERATORS,
    Constraint,
    Either,
    Region,
    scaled,
)


def _term(p: Poly) -> str:
    terms = []
    for exponents, coefficient in p.terms():
        number = f"{coefficient}" if coefficient > 0 else f"(- {-coefficient})"
        powers = "".join(f" v{k}" * int(e) for k, e in enumerate(exponents))
        terms.append(f"(* {number}{powers})" if powers else number)
    return f"(+ 0 {' '.join(terms)})"


def _formula(constraint: Constraint) -> str:
    if isinstance(constraint, Either):
        options = (f"(and true {' '.join(map(_formula, o))})" for o in constraint.options)
        return f"(or {' '.join(options)})"
    p, signs = constraint
    signs = scaled(signs, 1 if p.leading_coefficient() > 0 else -1)
    operator = {NULL: "=", NONZERO: "distinct"}.get(signs) or OPERATORS[signs]
    return f"({operator} {_term(primitive(p))} 0)"


def _script(region: Region, order: Sequence[int]) -> str:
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


def solve(region: Region, seconds: float, attempt: int = 0) -> dict[int, Number] | None:
    """Values for the region's variables, or None when it is empty.

    The cost depends heavily on the order of the variables, so each attempt takes another.
    """
    order, seconds = sorted(region.variables), max(seconds, 0.001)
    random.Random(attempt).shuffle(order)
    question = _script(region, order), [f"v{k}" for k in order], seconds, attempt
    try:
        answer = in_worker("satisfy", *question, seconds=seconds)
    except Undecided:
        answer = "unknown"
    if answer == "unsat":
        return None
    if not isinstance(answer, list):
        raise Undecided("the solver did not decide in time; fix some parameters or add assumptions")
    values = [real_roots([fmpq(c) for c in terms])[index] for terms, index in answer]
    return dict(zip(order, in_one_tower(values, region.ring.field), strict=True))
