"""Naming a pattern from its spectrum."""

from __future__ import annotations

from enum import StrEnum

import numpy as np

from predprey.numerics.patterns.steps import Habitat

FLAT = 1e-5  # the part of a state's size below which it counts as uniform
_STRIPES, _HEXAGONS = 0.25, 0.6  # skewness: stripes have 0, and perfect hexagons ±0.816
_LUMPY = 2.05  # kurtosis: stripes have 1.5, squares 2.25 and noise 3


class PatternKind(StrEnum):
    """What a simulation ends in. Each member is equal to its string.

    Attributes:
        HOMOGENEOUS: Both states are uniform.
        STRIPES: Bands; on an interval, any steady pattern.
        SPOTS: Isolated peaks of the first state that varies.
        HOLES: Isolated troughs of that state.
        MIXED: A steady pattern that is none of these.
        OSCILLATING: The solution keeps moving back and forth.
    """

    HOMOGENEOUS = "homogeneous"
    STRIPES = "stripes"
    SPOTS = "spots"
    HOLES = "holes"
    MIXED = "mixed"
    OSCILLATING = "oscillating"

    __repr__ = str.__repr__


def contrast(u: np.ndarray) -> np.ndarray:
    """The standard deviation of each state over the habitat."""
    return u.reshape(2, -1).std(axis=1)


def is_flat(u: np.ndarray, scale: np.ndarray) -> bool:
    """Whether both states are as good as uniform, given the size of each."""
    return bool((contrast(u) <= FLAT * scale).all())


def ring(habitat: Habitat, modes: np.ndarray) -> tuple[float, np.ndarray]:
    """The dominant wavenumber of one state, and its modes within half an octave or so of that."""
    k, power = np.sqrt(habitat.squares), np.where(habitat.squares > 0, modes**2, 0)
    shells = np.rint(k * max(habitat.lengths) / np.pi).astype(int)
    peak = shells == np.bincount(shells.ravel(), power.ravel()).argmax()
    centre = k[peak].max()
    for _ in range(3):
        near = (k > 0.6 * centre) & (k < 1.4 * centre)
        centre = np.average(k[near], weights=power[near] + 1e-300) if near.any() else centre
    return float(centre), np.where(near, modes, 0)


def shape_of(habitat: Habitat, modes: np.ndarray) -> PatternKind:
    """Stripes, spots, holes or mixed.

    On the dominant ring the skewness is the sum over resonant triples of modes: stripes have
    none, and its sign tells spots from holes.
    """
    if len(habitat.shape) == 1:
        return PatternKind.STRIPES
    field = habitat.values(ring(habitat, modes)[1])
    field /= field.std() or 1.0
    skewness, kurtosis = np.mean(field**3), np.mean(field**4)
    if abs(skewness) > _HEXAGONS:
        return PatternKind.SPOTS if skewness > 0 else PatternKind.HOLES
    plain = abs(skewness) < _STRIPES and kurtosis < _LUMPY
    return PatternKind.STRIPES if plain else PatternKind.MIXED
