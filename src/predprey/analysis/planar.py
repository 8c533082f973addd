"""From a model to a planar rational system, and from that to a polynomial one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number, sign
from predprey.algebra.polynomials import Poly, product
from predprey.algebra.regions import NEGATIVE, NONZERO, POSITIVE, Region
from predprey.algebra.rings import Factors
from predprey.algebra.roots import in_one_tower
from predprey.algebra.search import is_empty
from predprey.algebra.symbolic import number_from_sympy, real_power
from predprey.errors import ModelError, Undecided
from predprey.expression import to_sympy
from predprey.limits import MAX_POPULATIONS
from predprey.model import Model
from predprey.system import System

_SIGN_PROOF = 2.0  # seconds for proving that a denominator keeps its sign


def checked(model: object, analysis: str) -> Model:
    if not isinstance(model, Model):
        hint = " Pass its .model." if hasattr(model, "groups") else " Build one with pp.Model(...)."
        raise ModelError(f"{analysis} takes a Model, not a {type(model).__name__}.{hint}")
    return model


def two_states(model: Model, analysis: str) -> Model:
    if len(checked(model, analysis)._definition.states) != 2:
        raise ModelError(
            f"{analysis} needs two states, but the model has {len(model.states)} "
            f"({', '.join(map(str, model.states))}). "
            + "A name with no equation is a parameter. "
            * (len(model.states) < 2)
            + "With any number of states use rescale, equilibria, saddle_node_surface, "
            "hopf_surface, orbit, continuation, sweep or analyze."
        )
    return model


def planar_system(model: Model, analysis: str) -> System:
    """The model's system, or the error that says why an analysis of the plane cannot take it."""
    return rational_system(two_states(model, analysis), analysis)


def rational_system(model: Model, analysis: str) -> System:
    """The same for an analysis that takes any number of states."""
    system = checked(model, analysis)._rational
    if isinstance(system, str):
        raise ModelError(
            f"{analysis} needs rational equations, but the term {system} is not rational. "
            "Replace it, switch it off, or give it a simple exponent such as 1/2; rescale removes "
            "high roots of parameters. With every parameter fixed, the numerical analyses take it."
        )
    return system


def parameter_point(model: Model, values: Any, named: Mapping[str, Any]) -> list[Number] | None:
    """The ring's point for values of all the free parameters; None if they are not admissible."""
    given = model._read_values(values, named, signed=True)
    missing = [name for name in model._names if name not in given]
    if missing:
        raise ModelError(f"A value for every parameter is needed. Give {', '.join(missing)} too.")
    system = rational_system(model, "This")
    numbers = [number_from_sympy(to_sympy(given[name])) for name in model._names]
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
            "use orbit or continuation"
        )
    for size in range(len(system.bounded), 0, -1):
        yield from combinations(sorted(system.bounded, reverse=True), size)


def on_face(p: Poly, face: tuple[int, ...]) -> Poly:
    return p.subs(dict.fromkeys(face, 0))


def face_region(system: System, face: tuple[int, ...]) -> Region:
    """The points of the domain on a face, in the variables that are left."""
    region = system.admissible.with_positive(system.bounded - set(face))
    return region.where(*((on_face(p, face), NONZERO) for p in system.excluded))


def clearing_factors(system: System) -> Factors:
    """Factors whose product is positive on the domain and clears the denominators."""
    return positive_factors(system, system.denominator)


def positive_factors(system: System, p: Poly) -> Factors:
    """Those of a multiple of p that is positive on the domain, where p has no zero.

    A factor that is not proved to keep one sign enters with an even power.
    """
    found = []
    for factor, exponent in system.ring.factor(p)[1]:
        if is_empty(system.interior.where((factor, NEGATIVE)), _SIGN_PROOF):
            found.append((factor, exponent))
        elif is_empty(system.interior.where((factor, POSITIVE)), _SIGN_PROOF):
            found.append((-factor, exponent))
        else:
            found.append((factor, exponent + exponent % 2))
    return found


def time_factor(system: System) -> Poly:
    return product((f**k for f, k in clearing_factors(system)), system.ring.one)


def polynomial_system(system: System) -> System:
    """The rates times the `time_factor`, on the domain with its poles filled in."""
    factor = Frac(time_factor(system))
    return System.of(
        [rate * factor for rate in system.rates], system.admissible, system.bounded, ()
    )
