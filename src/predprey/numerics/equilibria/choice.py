"""The choice between the exact analysis of the equilibria and a numerical search."""

from __future__ import annotations

from typing import Any

from predprey.analysis.equilibria.survey import equilibria as exact_equilibria
from predprey.errors import ModelError
from predprey.model import Model
from predprey.result import Collection


def equilibria(
    model: Model, *, window: Any = None, timeout: float | None = None
) -> Collection[Any]:
    """Find and classify the equilibria in the model's closed domain.

    >>> from predprey import Model
    >>> equilibria(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}))
    (0, 0): saddle
    (1, 1): centre

    With other than two states a point is a sink, a source, a saddle or degenerate.

    >>> equilibria(Model({"x": "x*(1 - x)*(x - 1/4)"}))
    0: sink
    1/4: source
    1: sink

    A model that holds exp, log or the like needs a value for every parameter, and is searched
    numerically within the `window`, a range for each state. Exact results ignore the window.

    >>> ivlev = Model({"x": "x*(1 - x) - y*(1 - exp(-x))", "y": "y*(1 - exp(-x) - 1/3)"})
    >>> equilibria(ivlev, window={"x": (0, 2), "y": (0, 5)})
    (0, 0): saddle
    (0.405465, 0.723189): stable focus
    (1, 0): saddle
    Searched numerically, with x from 0 to 2 and y from 0 to 5.
    """
    try:
        return exact_equilibria(model, timeout=timeout)
    except ModelError:
        if (
            not isinstance(model, Model)
            or not isinstance(model.rational, str)
            or model.parameter_names
        ):
            raise
    from predprey.numerics.equilibria.roots import searched_equilibria  # this loads the compiler

    return searched_equilibria(model, window, timeout)
