"""Turing thresholds and amplitude equations: exact where the model is rational, else in floats."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from predprey.algebra.numbers import Number, rational
from predprey.analysis.diffusion.amplitudes import AmplitudeEquations, amplitudes_of
from predprey.analysis.diffusion.steady import Fixed, Steady, steady_states
from predprey.analysis.diffusion.turing import Turing, thresholds_of
from predprey.analysis.transforms.powers import substitution
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.model.requirements import two_states
from predprey.numerics.equilibria.choice import equilibria
from predprey.runtime.budget import time_limit

_NEGLIGIBLE = 1e-9  # the part of the eigenvalues' size below which a diagonal entry counts as zero


def _derivative(model: Model, equilibrium: Any, row: int, i: int, j: int) -> Number:
    (x, y), values = model.states, dict(zip(model.states, equilibrium.point, strict=True))
    value = float(model.field[row].diff(x, i, y, j).evalf(subs=values))
    diagonal = (i, j) == (1 - row, row)
    if diagonal and abs(value) < _NEGLIGIBLE * abs(equilibrium.det) ** 0.5:
        value = 0.0
    return rational(Fraction(value))


def _searched(model: Model, window: Any) -> Iterator[Steady]:
    found = equilibria(model, window=window)
    for e in found:
        if e.positive:
            yield Fixed(model, e, partial(_derivative, model, e), exact=False)
    if found.own_reason:
        raise Undecided(found.own_reason)


def _thresholds(
    model: Model, analysis: str, diffusion: Any, window: Any, timeout: float | None
) -> Turing:
    exact = not isinstance(two_states(model, analysis).rational, str) or bool(substitution(model))
    if not exact and not model.parameter_names:
        return thresholds_of(model, _searched(model, window), diffusion, timeout, exact=False)
    states = steady_states(model, f"With free parameters, {analysis}")
    return thresholds_of(model, states, diffusion, timeout)


def turing(
    model: Model, diffusion: Any = None, *, window: Any = None, timeout: float | None = None
) -> Turing:
    """For each stable positive equilibrium, the diffusion at which it loses stability.

    `diffusion` gives the two coefficients, as a pair or by state: numbers, or formulas in old and
    new parameters. By default they are 1 and a new parameter D. A model that is not rational is
    searched within the `window`, as in `equilibria`.

    >>> from predprey import Model
    >>> brusselator = Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"})
    >>> turing(brusselator)
    (2, 2): y must diffuse faster; the ratio must be above 4, at wavenumber 1
    >>> turing(brusselator, diffusion=(1, 5))[0].modes(20)
    [5, 6, 7, 8]
    """
    return _thresholds(model, "turing", diffusion, window, timeout)


def amplitude_equations(
    model: Model, *, window: Any = None, timeout: float | None = None
) -> AmplitudeEquations:
    """At each Turing threshold, how stripes branch off and where they or hexagons are stable.

    Every parameter needs a value. The ratio of the diffusion coefficients is what varies.

    >>> from predprey import Model
    >>> (found,) = amplitude_equations(Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"}))
    >>> found.critical_ratio, found.type
    (4, 'supercritical')
    """
    if two_states(model, "amplitude_equations").parameter_names:
        raise ModelError(
            f"amplitude_equations needs a value for every parameter. "
            f"Fix {', '.join(model.parameter_names)} "
            "with model.at(...); turing(model) gives a witness at which there is a threshold."
        )
    with time_limit(timeout):
        found = _thresholds(model, "amplitude_equations", None, window, None)
        try:
            return amplitudes_of(found).stamped(timeout)
        except Undecided as error:
            return AmplitudeEquations(_turing=found, _reason=error.reason)
