"""What we rely on in z3 and FLINT."""

import random
import threading
from itertools import pairwise

import flint
import pytest
from flint import fmpq, fmpq_poly

from predprey.algebra.backend.balls import precision, real_balls
from predprey.algebra.backend.interruptible import WORKERS
from predprey.algebra.backend.nlsat import satisfy
from predprey.algebra.numbers import ball
from predprey.algebra.roots import real_roots, signs_at_roots


@pytest.mark.parametrize("attempt", range(12))
def test_z3_finds_a_point_in_every_order_of_the_variables(attempt):
    """p = √2, q = 5/4, x = 9/16 and m = 1 is one. z3 4.15 can answer that there is none."""
    names = ["p", "q", "x", "m"]
    random.Random(attempt).shuffle(names)
    facts = ["= (* p p) 2", "= (- (* q q) 1) x", "> x 0", "< x 1", "> m 0", ">= p q"]
    facts.append("distinct x (- 1 (* m m))")
    script = "".join(f"(declare-const {name} Real)" for name in names)
    script += "".join(f"(assert ({fact}))" for fact in facts)
    assert WORKERS.call(satisfy, script, names, 10, attempt).status == "sat"


def test_roots_of_different_multiplicities_are_apart_and_in_order():
    chooser = random.Random(0)
    for _ in range(30):
        roots = {fmpq(chooser.randint(-9, 9), 3) for _ in range(4)}
        roots = sorted(roots | {min(roots) + fmpq(1, 10**30)})
        p = fmpq_poly([1, 0, 1])
        for root in roots:
            p *= fmpq_poly([-root, 1]) ** chooser.randint(1, 3)
        balls = real_balls(p, 64)
        assert len(balls) == len(roots)
        assert all(a < b for a, b in pairwise(balls))
        assert all(b.overlaps(ball(r, 300)) for b, r in zip(balls, roots, strict=True))


def test_signs_follow_the_order_of_the_roots():
    p = fmpq_poly([-1, 1]) ** 2 * fmpq_poly([-3, 1])
    assert signs_at_roots(p.coeffs(), [[fmpq(-2), fmpq(1)]], None, positive=True) == [[-1], [1]]


def test_a_thread_waits_for_the_precision_of_another():
    before, found = flint.ctx.prec, []
    root = real_roots([fmpq(-2), fmpq(0), fmpq(1)])[1]
    other = threading.Thread(target=lambda: found.append(ball(root + 1, 512)))
    with precision(20):
        other.start()
        other.join(0.05)
        assert not found and flint.ctx.prec == 20
    other.join()
    assert found[0].rel_accuracy_bits() > 500 and flint.ctx.prec == before
