"""The saddle-node and Hopf conditions on the characteristic polynomial, for up to four states."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from predprey.analysis.bifurcations.thresholds import (
    Requirement,
    Rows,
    SpectralEvent,
    Threshold,
    threshold,
)
from predprey.analysis.kinds import Bifurcation
from predprey.errors import LimitError
from predprey.model import Model
from predprey.result import explain
from predprey.semialgebraic.regions import NEGATIVE, NONNEGATIVE, NULL, POSITIVE
from predprey.semialgebraic.roots.hurwitz import characteristic, hurwitz_minor, minor

# What the requirements call their quantities. The exposition has a notation for each.
DETERMINANT = sp.Symbol("det")
COEFFICIENTS = {k: sp.Symbol(f"c{k}") for k in range(1, 5)}
HURWITZ_MINORS = {k: sp.Symbol(f"H{k}") for k in range(1, 4)}


@dataclass(frozen=True)
class EigenvalueCriterion:
    """The test on the characteristic polynomial for a kind, with some number of states."""

    kind: Bifurcation
    size: int


def _singular(jacobian: Rows, _: Any) -> list[list[Requirement]]:
    """The determinant vanishes."""
    return [[Requirement(DETERMINANT, minor(jacobian, range(len(jacobian))), NULL)]]


def _imaginary(jacobian: Rows, _: Any) -> list[list[Requirement]]:
    """The real and imaginary parts of p(iω) vanish for some ω² > 0."""
    size = len(jacobian)
    if size == 1:
        return []
    a, c = characteristic(jacobian, range(size)), COEFFICIENTS
    opposite = Requirement(HURWITZ_MINORS[size - 1], hurwitz_minor(a, size - 1), NULL)
    if size == 3:
        return [[opposite, Requirement(c[2], a[2], POSITIVE)]]
    even = [Requirement(c[k], a[k], NULL) for k in (1, 3)]
    real = Requirement(c[2] ** 2 - 4 * c[4], a[2] ** 2 - 4 * a[4], NONNEGATIVE)
    return [
        [opposite, Requirement(c[1] * c[3], a[1] * a[3], POSITIVE)],
        [*even, Requirement(c[4], a[4], NEGATIVE)],
        [*even, Requirement(c[2], a[2], POSITIVE), real],
    ]


def nonplanar_surface(model: Model, kind: Bifurcation, timeout: float | None) -> Threshold:
    """The saddle-node or the Hopf surface of a model that has other than two states.

    The Hopf test is by Hurwitz determinants: see Guckenheimer, Myers and Sturmfels, "Computing
    Hopf bifurcations I" (1997).
    """
    size = len(model.states)
    reasoning = partial(explain, value=EigenvalueCriterion(kind, size))
    if kind == Bifurcation.SADDLE_NODE:
        event = SpectralEvent(
            "is isolated and has a zero eigenvalue",
            "Sigma",
            _singular,
            reasoning,
        )
    elif size > 4:
        raise LimitError(
            f"The Hopf surface is computed for up to four states, but the model has {size}. "
            "equilibria gives the stability at fixed parameters."
        )
    else:
        event = SpectralEvent(
            "has a pair of purely imaginary eigenvalues",
            "Theta",
            _imaginary,
            reasoning,
        )
    return threshold(model, kind, event, timeout)
