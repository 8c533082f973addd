"""Intervals that are guessed in floats must hold the roots that Sturm's theorem counts."""

import random

import sympy as sp

from predprey.algebra.backend.brackets import brackets


def test_each_real_root_gets_one_interval_or_none_is_claimed():
    chooser, x, answered = random.Random(0), sp.Symbol("x"), 0
    double, close, huge = [2, -3, 0, 1], [10**40 - 1, -2 * 10**40, 10**40], [1, -(10**400), 1]
    drawn = [
        [
            chooser.choice((-1, 1)) * chooser.randint(1, 10 ** chooser.randint(1, 6))
            for _ in range(n)
        ]
        for n in (3, 4) * 40
    ]
    for terms in [double, close, huge, *drawn]:
        if (found := brackets(terms)) is not None:
            p, answered = sp.Poly(terms[::-1], x), answered + 1
            counts = [p.count_roots(*(sp.Rational(str(end)) for end in ends)) for ends in found]
            assert counts == [1] * p.count_roots(), terms
    assert answered >= 75
