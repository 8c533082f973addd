"""The pictures that fit the parameters that a model leaves free."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from predprey import plot
from predprey.derivation import Words
from predprey.errors import ModelError
from predprey.exposition.report import captions
from predprey.methods import equilibria
from predprey.model import Model
from predprey.model.system import System
from predprey.numerics.equilibria.singular_points import coordinates, typical_sizes
from predprey.numerics.integrate.fields import Field
from predprey.numerics.integrate.orbits import Orbit, orbit
from predprey.numerics.planar.cycles import limit_cycles
from predprey.numerics.reading import shown
from predprey.result import summarise

_UNDATED = {"pdf": {"CreationDate": None}, "png": {}}


class Figure(NamedTuple):
    """A picture that is not yet drawn. Its `size` is in inches."""

    name: str
    caption: Words
    draw: Callable[[Axes], Any]
    size: tuple[float, float] = (7.4, 4.7)

    def image(self, suffix: str) -> bytes:
        """The picture as `pdf` or `png`. It never opens a window."""
        canvas, data = Canvas(figsize=self.size, layout="compressed"), io.BytesIO()
        self.draw(canvas.add_subplot())
        canvas.savefig(data, format=suffix, dpi=150, metadata=_UNDATED[suffix])
        return data.getvalue()


def _sample_orbit(model: Model) -> Orbit:
    """The orbit of a file's initial values or of a point near the equilibria, for some 25 turns."""
    field, stated = Field(model), model.definition.start
    found = [e for e in equilibria(model) if e.curve is None]
    inside = [coordinates(e) for e in found if e.positive]
    centre = typical_sizes(inside[-1:] or [coordinates(e) for e in found], field.n)
    start = [float(shown(x, 2)) for x in centre * np.linspace(0.6, 0.9, field.n)]
    for k, state in enumerate(model.definition.states):
        with suppress(KeyError, TypeError, ValueError):
            start[k] = float(stated[state].value)
    rates = abs(np.linalg.eigvals(np.nan_to_num(field.jacobian(centre))))
    slowest = max(rates.min(), 0.02 * rates.max()) or 1.0
    return orbit(model, start, float(shown((10 if field.n == 1 else 100) / slowest, 1)))


def _at_a_point(model: Model, values: Mapping[sp.Symbol, sp.Expr]) -> Iterator[Figure]:
    """The pictures of a model without free parameters. The captions quote the `values`."""
    if len(model.states) != 2:
        caption = captions.orbit(values)
        yield Figure(
            "orbit", caption, lambda ax: plot.time_series(_sample_orbit(model), ax=ax), (7.4, 3.4)
        )
        return
    caption = captions.portrait(values, [summarise(cycle)[0] for cycle in limit_cycles(model)])
    yield Figure("portrait", caption, lambda ax: plot.portrait(model, ax=ax))
    if isinstance(model.rational, System):
        yield Figure("disc", captions.disc(values), lambda ax: plot.disc(model, ax=ax))


def pictures(model: Model) -> Iterator[Figure]:
    """A diagram for one or two free parameters, and portraits where all have values or defaults."""
    names = model.parameter_names
    if len(names) in (1, 2):
        caption = captions.diagram(model.parameters)
        yield Figure("diagram", caption, lambda ax: plot.diagram(model, ax=ax), (7.8, 5.0))
    if not names:
        yield from _at_a_point(model, {})
    elif all(name in model.defaults for name in names):
        values = {p: model.defaults[p] for p in model.parameters}
        with suppress(ModelError):  # the defaults may break an assumption
            yield from _at_a_point(model.at(model.defaults), values)
