"""Where a simulation starts, and how large its habitat is by default."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from predprey.analysis.diffusion.dispersion import growth_rates
from predprey.errors import ModelError
from predprey.model import Model
from predprey.numerics.equilibria.at_point import fixed_equilibria
from predprey.numerics.patterns.steps import Habitat, Kinetics
from predprey.numerics.reading import read_point

_WAVELENGTHS = 8


def fastest_mode(jacobian: np.ndarray, diffusion: np.ndarray) -> tuple[float, float]:
    """The squared wavenumber that grows fastest, and its rate, on a fine scale of wavenumbers."""
    reach = (abs(np.diag(jacobian)).max() + abs(np.linalg.det(jacobian)) ** 0.5) / diffusion
    squares = (
        np.append(0, np.geomspace(reach.min() / 1e4, 2 * reach.max(), 4000))
        if reach.all()
        else np.zeros(1)
    )
    rates = growth_rates(jacobian, diffusion, squares)
    return float(squares[rates.argmax()]), float(rates.max())


def _equilibrium(model: Model, kinetics: Kinetics, diffusion: np.ndarray) -> np.ndarray:
    """A positive one: by preference one that only diffusion makes unstable, then a stable one."""
    found = [e for e in fixed_equilibria(model) if e.positive and e.curve is None]
    if not found:
        raise ModelError(
            "No isolated positive equilibrium was found to start from. Pass a start, such as "
            "start=(1, 1)."
        )

    def rank(e: Any) -> tuple[bool, bool, float]:
        jacobian = kinetics.jacobian(np.array(e.point, dtype=float))
        return bool(e.stable), np.linalg.det(jacobian) > 0, fastest_mode(jacobian, diffusion)[1]

    return np.array(max(found, key=rank).point, dtype=float)


def _filled(start: Any, model: Model, habitat: Habitat) -> np.ndarray:
    """The values on the cells, with the state as the first axis."""
    given = start(*np.meshgrid(*habitat.grid, indexing="ij")) if callable(start) else None
    try:
        if given is None:
            if np.ndim(start) > 1 and np.shape(start) != (*habitat.shape, 2):
                raise ValueError
            given = np.moveaxis(start, -1, 0)
        first, second = (np.broadcast_to(np.asarray(v, dtype=float), habitat.shape) for v in given)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(
            f"The start must be a point, an array of shape {(*habitat.shape, 2)}, or a function of "
            "the coordinates that returns the two states."
        ) from None
    u = np.array([first, second])
    if not np.isfinite(u).all() or (model.domain == "quadrant" and u.min() < -1e-2 * u.max()):
        raise ModelError("The start must be finite everywhere, and no population negative.")
    return u


def read_start(
    start: Any, model: Model, kinetics: Kinetics, diffusion: np.ndarray
) -> tuple[Callable[[Habitat], np.ndarray], np.ndarray | None]:
    """The function that fills a habitat, and the start's point if it is uniform."""
    start = _equilibrium(model, kinetics, diffusion) if start is None else start
    start, point = getattr(start, "point", start), None
    nested = np.iterable(start) and not isinstance(start, Mapping | str)
    if not callable(start) and not (
        nested and any(isinstance(v, list | tuple | np.ndarray) for v in islice(start, 2))
    ):
        start = point = read_point(start, model)
    return partial(_filled, start, model), point


def default_size(
    kinetics: Kinetics, diffusion: np.ndarray, uniform: np.ndarray | None
) -> tuple[float, float]:
    """A square of some wavelengths of the fastest mode, or of the one that would be critical."""
    if uniform is None:
        raise ModelError("A start that varies in space needs the size of the habitat. Pass size.")
    jacobian = kinetics.jacobian(uniform)
    square = 0.0
    if np.isfinite(jacobian).all():
        square, rate = fastest_mode(jacobian, diffusion)
        if not square or rate <= 0:
            square = np.sqrt(abs(np.linalg.det(jacobian)) / diffusion.prod())
    if not square:
        raise ModelError("The linear part at the start sets no length scale. Pass size.")
    side = _WAVELENGTHS * 2 * np.pi / np.sqrt(square)
    return side, side
