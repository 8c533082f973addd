import random

import pytest

from predprey.algebra.backend import subresultants
from predprey.algebra.polynomials import degree
from predprey.algebra.rings import Ring

RING = Ring("axb")


@pytest.mark.parametrize("seed", range(5))
def test_counted_resultants_are_those_of_flint(seed):
    """Few terms and common factors make degrees drop by more than one."""
    chooser = random.Random(seed)

    def sparse():
        terms = {
            (chooser.randint(0, 2), k, chooser.randint(0, 1)): chooser.choice((-3, -1, 1, 2))
            for k in chooser.sample(range(7), chooser.randint(2, 4))
        }
        return RING.context.from_dict(terms) / chooser.randint(1, 3)

    for trial in range(30):
        common = RING.gens[1] - RING.gens[0] if trial == 0 else RING.one
        a, b = sparse() * common, sparse() * common
        assert subresultants.resultant(a, b, 1) == a.resultant(b, 1)
        if degree(a, 1) > 1:
            assert subresultants.discriminant(a, 1) == a.discriminant(1)
