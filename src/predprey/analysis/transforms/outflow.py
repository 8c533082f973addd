"""Does the field point out of the quadrant, as that of a model of populations rarely does?"""

from __future__ import annotations

import random
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, islice

import sympy as sp

from predprey.errors import PredpreyError
from predprey.model import Model
from predprey.runtime.budget import check_time
from predprey.semialgebraic.charts import Chart
from predprey.semialgebraic.search import samples
from predprey.syntax import expression as ex

_TRIES = 30  # points on each face
_VALUES = [ex.number(Fraction(v)) for v in ("1/50", "1/3", "1", "4", "30")]


def crossed_outwards(model: Model) -> sp.Symbol | None:
    """A state whose rate is negative at a point where it is zero, for some admissible parameters.

    Only sample points are tried, so None proves nothing.
    """
    d, ring, chooser = model.definition, model.admissible.ring, random.Random(0)
    if d.domain != "quadrant":
        return None
    places = {name: ring.names.index(name) for name in model.parameter_names}
    points = islice(samples(Chart({}, model.admissible), _TRIES, also=places.values()), _TRIES)
    parameters = [
        {p: ex.from_value(ring.expr(ring.named(k, at[k]))) for p, k in places.items()}
        for at in points
    ]
    for state, rate in zip(d.states, d.rates, strict=True):
        for values in islice(cycle(parameters), _TRIES):
            check_time()
            point = {x: chooser.choice(_VALUES) for x in d.states} | {state: ex.number(0)}
            with suppress(ZeroDivisionError, PredpreyError):  # undefined there, or too large
                if ex.to_sympy(ex.substitute(rate, values | point)).is_negative:
                    return sp.Symbol(state)
    return None
