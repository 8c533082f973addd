"""The faces of a model's domain, and the points of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from predprey.algebra.numbers import Number, sign
from predprey.algebra.polynomials import Poly
from predprey.algebra.roots import in_one_tower
from predprey.algebra.symbolic import number_from_sympy, real_power
from predprey.errors import ModelError, Stopped, Undecided
from predprey.model.model import Model
from predprey.model.requirements import rational_system
from predprey.model.system import System
from predprey.semialgebraic.regions import NONZERO, Region
from predprey.syntax.expression import to_sympy
from predprey.syntax.limits import MAX_POPULATIONS


def parameter_point(model: Model, values: Any, named: Mapping[str, Any]) -> list[Number] | None:
    """The ring's point for values of all the free parameters; None if they are not admissible."""
    given = model.read_values(values, named, signed=True)
    missing = [name for name in model.parameter_names if name not in given]
    if missing:
        raise ModelError(f"A value for every parameter is needed. Give {', '.join(missing)} too.")
    system = rational_system(model, "This")
    numbers = [number_from_sympy(to_sympy(given[name])) for name in model.parameter_names]
    for k, index in system.ring.roots.items():  # the ring's variable is a root of the parameter
        place = system.parameters.index(k)
        if sign(numbers[place]) > 0:
            numbers[place] = real_power(numbers[place], Fraction(1, index))
    moved = in_one_tower(numbers, system.ring.field)
    point = system.ring.point(dict(zip(system.parameters, moved, strict=True)))
    return point if system.admissible.contains(point) else None


def faces(system: System) -> Iterator[tuple[int, ...]]:
    """The parts of the domain's boundary, each as the states that are zero on it."""
    if len(system.bounded) > MAX_POPULATIONS:
        raise Undecided(
            f"more than {MAX_POPULATIONS} populations can be absent in too many ways to list; "
            "use orbit or continuation",
            Stopped.TOO_LARGE,
        )
    for size in range(len(system.bounded), 0, -1):
        yield from combinations(sorted(system.bounded, reverse=True), size)


def on_face(p: Poly, face: tuple[int, ...]) -> Poly:
    """The polynomial with the states of a face set to zero."""
    return p.subs(dict.fromkeys(face, 0))


def face_region(system: System, face: tuple[int, ...]) -> Region:
    """The points of the domain on a face, in the variables that are left."""
    region = system.admissible.with_positive(system.bounded - set(face))
    return region.where(*((on_face(p, face), NONZERO) for p in system.excluded))
