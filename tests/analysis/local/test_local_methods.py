"""Focal values, centre manifolds and Takens' form, on fields whose answers are known by hand."""

from itertools import islice

import pytest

from predprey.algebra import series
from predprey.algebra.numbers import ONE, ZERO, rational
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.centre_manifold import leading_term
from predprey.analysis.local.germs import Germ
from predprey.analysis.local.lyapunov import focal_values
from predprey.analysis.local.takens import lienard, straightened


@pytest.mark.parametrize(("order", "value"), [(1, rational(8, 3)), (2, rational(16, 5))])
def test_the_first_focal_value_of_a_radial_drift(order, value):
    """With r' = r^(2k+1), V' is r^(2k+2) to lowest order, so L is 1 over the mean of cos^(2k+2)."""
    square = {(2, 0): ONE, (0, 2): ONE}
    drift = square if order == 1 else series.multiply(square, square)
    x, y = {(1, 0): ONE}, {(0, 1): ONE}
    germ = Germ(y | series.multiply(x, drift), {(1, 0): -ONE} | series.multiply(y, drift))
    assert list(islice(focal_values(lambda _: germ, ONE), order)) == [0] * (order - 1) + [value]


def test_a_hamiltonian_centre_has_no_focal_value_in_any_basis():
    germ = Germ({(0, 1): ONE, (1, 1): 2 * ONE}, {(1, 0): -ONE, (0, 2): -ONE, (2, 0): 3 * ONE})
    turned = germ.in_basis((3 * ONE, 4 * ONE), (-4 * ONE, 3 * ONE))
    assert not any(islice(focal_values(lambda _: turned, ONE), 3))


def test_the_flow_on_a_centre_manifold():
    """y' = 0 on y = x²/(1 - x), where x' = x y - x³ - x⁴ is x⁵ + ..."""
    germ = Germ({(1, 1): ONE, (3, 0): -ONE, (4, 0): -ONE}, {(0, 1): -ONE, (2, 0): ONE, (1, 1): ONE})
    assert leading_term(lambda _: germ, NumericSigns(), 9) == (5, 1)


def test_lienards_plane_has_the_derivative_as_its_damping():
    """x' = y + x² + x⁴ and y' = x³ give x'' = x³ + (2 x + 4 x³) x'."""
    f, g = lienard(Germ({(0, 1): ONE, (2, 0): ONE, (4, 0): ONE}, {(3, 0): ONE}), 4)
    assert (f, g) == ([0, 0, 0, 1, 0], [0, 2, 0, 4])


def test_straightening_the_restoring_force():
    """x³/3 + x⁴/4 = u³/3 gives x = u - u²/4 + ..., so x dx/du = u - 3 u²/4 + ..."""
    assert straightened([ZERO, ZERO, ONE, ONE], [ZERO, ONE, ZERO], 2) == [0, 1, rational(-3, 4)]
