"""Images of the orthant must cover a region, or an empty cover would prove a falsehood."""

import itertools
import random

import pytest

from predprey.algebra.numbers import rational
from predprey.algebra.rings import Ring
from predprey.semialgebraic.orthants import flattened
from predprey.semialgebraic.regions import NEGATIVE, NONNEGATIVE, NULL, POSITIVE, Region
from predprey.semialgebraic.search import is_empty

RING = Ring("abc")
a, b, c = RING.gens
ORTHANT = Region(RING, range(3))


def test_a_sign_becomes_evident():
    # 1 - a - b + a*b*(1 + c) is (1 - a)(1 - b) + a*b*c.
    inside = ORTHANT.where((a - 1, NEGATIVE), (b - 1, NEGATIVE))
    assert not list(flattened(inside.where((1 - a - b + a * b * (1 + c**2), NEGATIVE))))


@pytest.mark.parametrize("seed", range(3))
def test_a_region_round_a_known_point_is_never_shown_empty(seed):
    chooser = random.Random(seed)
    monomials = [p * q for p, q in itertools.combinations([RING.one, RING.one, a, b, c], 2)]
    for _ in range(8):
        point = [rational(chooser.randint(1, 3), chooser.randint(1, 2)) for _ in range(3)]
        region = ORTHANT
        for _ in range(3):
            p = sum(chooser.choice((-2, -1, 1)) * m for m in chooser.sample(monomials, 3))
            value = p(*point)
            options = [NEGATIVE] if value < 0 else [POSITIVE if value else NULL, NONNEGATIVE]
            region = region.where((p, chooser.choice(options)))
        assert not all(is_empty(part, 0) for part in flattened(region)), point
