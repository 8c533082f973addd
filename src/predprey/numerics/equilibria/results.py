"""Equilibria that were found in floating point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from predprey.analysis.equilibria.equilibrium import Equilibrium
from predprey.analysis.equilibria.survey import Equilibria
from predprey.analysis.kinds import ATTRACTORS, Kind


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumericalEquilibrium(Equilibrium):
    """An equilibrium in floating point. Unless it is hyperbolic, it is undecided.

    Attributes:
        point: The coordinates.
        jacobian: The Jacobian matrix at the point, as an array.
        kind: The kind that the eigenvalues give.
        positive: Whether the point lies off the boundary of the domain.
        error: An estimate of the relative error of the `point`.
    """

    _numerical = True
    point: tuple[float, ...]
    jacobian: np.ndarray
    kind: Kind
    positive: bool
    error: float

    @property
    def trace(self) -> float:
        """The trace of the `jacobian`."""
        return float(np.trace(self.jacobian))

    @property
    def det(self) -> float:
        """The determinant of the `jacobian`."""
        return float(np.linalg.det(self.jacobian))

    @property
    def is_hyperbolic(self) -> bool:
        """Whether the eigenvalues are clear of the imaginary axis, rounding considered."""
        return self.reason is None

    @property
    def stable(self) -> bool | None:
        """Whether it is a sink. None unless it is hyperbolic."""
        return self.kind in (*ATTRACTORS, Kind.SINK) if self.is_hyperbolic else None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NumericalEquilibria(Equilibria):
    """The equilibria that a search found. Each is a `NumericalEquilibrium`; some may be missing.

    Attributes:
        window: The range of each state that was searched.
    """

    _numerical = True
    window: dict[str, tuple[float, float]]
