import itertools
import math
import random

import pytest
import sympy as sp

from predprey.algebra.backend.interruptible import WORKERS
from predprey.algebra.numbers import Algebraic, rational
from predprey.algebra.rings import Ring
from predprey.semialgebraic import smt
from predprey.semialgebraic.cases import explore
from predprey.semialgebraic.conditions import grouped
from predprey.semialgebraic.regions import NEGATIVE, NONNEGATIVE, NULL, POSITIVE, Region
from predprey.semialgebraic.roots.counting import count_roots
from predprey.semialgebraic.search import find

RING = Ring(["x", "y", "a", "b"])
x, y, a, b = RING.gens


def sympy_count(p, q, positive):
    variable = RING.symbols[0]
    roots = set(sp.Poly(RING.expr(p), variable).real_roots())
    values = ((r, sp.N(RING.expr(q).subs(variable, sp.N(r, 60)), 40)) for r in roots)
    return sum(bool(v > 1e-30 and (r > 0 or not positive)) for r, v in values)


@pytest.mark.parametrize("seed", range(120))
def test_root_counts_with_multiple_roots_and_side_conditions(seed):
    chooser = random.Random(seed)

    def factor():
        return (
            chooser.choice((x, x * x, x**3))
            + chooser.randint(-2, 2) * x
            + chooser.randint(-2, 2)
            + x**2 * (seed % 2)
        )

    p = math.prod(factor() ** chooser.choice((1, 1, 2)) for _ in range(2))
    q, positive = factor() * factor() if seed % 3 else RING.one, bool(seed % 4)
    if p:
        (leaf,) = explore(Region(RING), lambda case: count_roots(case, p, 0, q, positive=positive))
        assert leaf.value == sympy_count(p, q, positive)


@pytest.mark.parametrize("seed", range(60))
def test_root_counts_under_several_inequalities(seed):
    chooser = random.Random(seed)
    roots = [rational(k, 2) for k in chooser.sample(range(-6, 9), 5)]
    sides = [
        chooser.choice((1, -1)) * ((x - chooser.randint(-2, 4)) ** n - chooser.choice((1, 2, 3, 5)))
        for n in chooser.choices((1, 2, 2, 3), k=2 + seed % 2)
    ]
    p, positive = math.prod(x - root for root in roots), seed % 3 == 0
    kept = [r for r in roots if all(q(r, 0, 0, 0) > 0 for q in sides) and (r > 0 or not positive)]
    (leaf,) = explore(Region(RING), lambda o: count_roots(o, p, 0, *sides, positive=positive))
    assert leaf.value == len(kept)


@pytest.mark.parametrize(
    ("p", "q"),
    [
        (x**3 + a * x + b, RING.one),
        pytest.param(x**4 + a * x**2 + b * x + 1, 2 - x, marks=pytest.mark.slow),
        (a * x**2 + b * x + 1, x * x - 2),
        (a * x + b, 1 - x),
    ],
)
def test_conditions_partition_the_plane_and_are_right_on_its_thin_sets(p, q):
    region = Region(RING)
    leaves = explore(region, lambda case: count_roots(case, p, 0, q, positive=True))
    conditions = grouped(region, leaves, lambda count: count)
    for i, j in itertools.product(range(-3, 4), repeat=2):
        point, fixed = RING.point({2: rational(i), 3: rational(j)}), p.subs({2: i, 3: j})
        expected = sympy_count(fixed, q, True) if fixed else math.inf
        assert [n for n, condition in conditions.items() if condition.holds(point)] == [expected]


def test_a_thin_set_has_a_rational_point():
    region = Region(RING, [2, 3]).where(
        (a * a - 2, POSITIVE), (10**6 * (a * a - 2) - 1, NEGATIVE), (a * b - 1, NULL)
    )
    point = find(region)
    assert 2 < point[2] ** 2 < 2 + rational(1, 10**6)
    assert point[2] * point[3] == 1


def test_a_set_without_rational_points_has_an_algebraic_one():
    point = find(Region(RING).where((a * a + b * b - 3, NULL), (a * a - 2 * b * b, NULL)))
    assert isinstance(point[2], Algebraic)
    assert not point[2] ** 2 - 2


def test_emptiness_is_proved_but_a_touching_point_is_found():
    assert find(Region(RING).where((2 * a * b - a * a - b * b - 1, NONNEGATIVE))) is None
    assert find(Region(RING).where((-((3 * a - 7) ** 2) - (b - a) ** 2, NONNEGATIVE)))[
        3
    ] == rational(7, 3)


def test_the_solver_is_replaced_when_its_process_dies():
    empty = Region(RING).where((2 * a * b - a * a - b * b - 1, NONNEGATIVE))
    assert smt.solve(empty, 5) is None
    WORKERS._idle[-1].stop()
    assert smt.solve(empty, 6) is None
