"""The uniform states of a model that is not rational, for the exact code of Turing's analysis."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from predprey.algebra.numbers import Number, rational
from predprey.analysis.diffusion.steady import Fixed
from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.errors import Undecided
from predprey.model import Model
from predprey.numerics.arguments import Ranges
from predprey.numerics.equilibria.roots import searched_equilibria

_NEGLIGIBLE = 1e-9  # the part of the eigenvalues' size below which a diagonal entry counts as zero


def _derivative(model: Model, equilibrium: Equilibrium, row: int, i: int, j: int) -> Number:
    """One rate's derivative, of order i in the first state and j in the second, as a rational."""
    (x, y), values = model.states, dict(zip(model.states, equilibrium.point, strict=True))
    value = float(model.field[row].diff(x, i, y, j).evalf(subs=values))
    diagonal = (i, j) == (1 - row, row)
    if diagonal and abs(value) < _NEGLIGIBLE * abs(equilibrium.det) ** 0.5:
        value = 0.0
    return rational(Fraction(value))


def searched_states(model: Model, window: Ranges | None) -> Iterator[Fixed]:
    """The positive equilibria in a window. Raises `Undecided` at the end if the search was cut."""
    found = searched_equilibria(model, window, None)
    for e in found:
        if e.positive:
            yield Fixed(model, e, partial(_derivative, model, e), exact=False)
    if found.own_reason:
        raise Undecided(found.own_reason)
