"""The positive equilibria of a planar model, as the uniform states of a habitat."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import sympy as sp

from predprey.algebra.budget import check_time
from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, degree
from predprey.algebra.presentation import factored
from predprey.algebra.regions import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    Constraint,
    Signs,
    relation,
)
from predprey.algebra.search import Point, essential, find, is_empty
from predprey.algebra.symbolic import number_to_sympy
from predprey.analysis.equilibrium import at_site
from predprey.analysis.families import Family, interior_families
from predprey.analysis.family_equilibrium import of_family, parametrisation, root_ring
from predprey.analysis.nonplanar.spectrum import jacobian_along
from predprey.analysis.points import Site, locate
from predprey.errors import Undecided
from predprey.model import Model
from predprey.system import System


class _Linear:
    jacobian: Any

    @property
    def trace(self) -> Any:
        return self.jacobian[0][0] + self.jacobian[1][1]

    @cached_property
    def det(self) -> Any:
        (a, b), (c, d) = self.jacobian
        return a * d - b * c


@dataclass(frozen=True)
class Fixed(_Linear):
    """An equilibrium at fixed parameters. `derivative(row, i, j)` is one of its rate `row`.

    Unless it is `exact`, the numbers are rationals that stand for floats.
    """

    model: Model
    equilibrium: Any
    derivative: Callable[[int, int, int], Number]
    exact: bool = True

    @cached_property
    def jacobian(self) -> Any:  # type: ignore[override]
        return [[self.derivative(row, 1, 0), self.derivative(row, 0, 1)] for row in (0, 1)]

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        return tuple(x if self.exact else sp.Float(x) for x in self.equilibrium.point)

    def show(self, value: Number) -> sp.Expr:
        return number_to_sympy(value) if self.exact or not value else sp.Float(float(value))


class Along(_Linear):
    """A family of equilibria, written as `equilibria` writes it."""

    exact = True

    def __init__(self, model: Model, family: Family) -> None:
        self.model, self.family = model, family
        self.solved, self.region = parametrisation(family), family.isolated
        for variable, value in self.solved.items():
            self.region = self.region.substitute(variable, value)
        self.ring = self.region.oriented(root_ring(family))
        self.explicit = family.root in self.solved
        self.jacobian = [[e.subs(self.solved) for e in row] for row in jacobian_along(family)]

    @cached_property
    def equilibrium(self) -> Any:
        return next(of_family(self.family))

    @cached_property
    def point(self) -> tuple[sp.Expr, ...]:
        solved = self.solved if self.explicit else {}
        return tuple(self.show(self.family.at(g).subs(solved)) for g in self.ring.gens[:2])

    @property
    def sink(self) -> list[tuple[Poly, Signs]]:
        return [(self.trace.signed, NEGATIVE), (self.det.signed, POSITIVE)]

    def show(self, value: Any) -> sp.Expr:
        return factored(self.ring, value)

    def example(self, constraints: Iterable[tuple[Poly, Signs]]) -> Point | None:
        """A point of the family that meets them. Raises `Undecided` if the solver stalls."""
        point = find(self.region.where(*constraints))
        for variable, value in self.solved.items() if point else ():
            assert point is not None
            point[variable] = value.at(point)
        return point

    def needed(self, constraints: Iterable[tuple[Poly, Signs]]) -> list[Constraint]:
        """The conditions for the point to lie in the domain and meet some constraints."""
        family, admissible = self.family, self.family.system.admissible
        whole = self.region.where(*constraints)
        if self.explicit:
            return essential((c for c in whole if c not in list(admissible)), admissible)
        own = [*family.constraints]
        own += [Constraint(family.collapse, NONZERO)] * (not family.collapse.is_one())
        own += [Constraint(self.ring.gens[family.root], POSITIVE)] * bool(family.system.bounded)
        return own + essential((c for c in whole if c not in list(self.region)), self.region)

    def condition(self, constraints: Sequence[Constraint]) -> sp.Basic:
        return sp.And(*(relation(self.ring, c, self.region) for c in constraints))


Steady = Fixed | Along


def _derivative(site: Site, row: int, i: int, j: int) -> Number:
    rate: Frac = site.system.rates[row]
    for variable in [0] * i + [1] * j:
        rate = rate.derivative(variable)
    return rate.at(site.point)


def steady_states(model: Model, system: System) -> Iterator[Steady]:
    """The isolated positive equilibria. Raises `Undecided` at the end if some may be missing."""
    if system.fixed:
        for site in locate(system):
            if site.curve is None and not site.local().zeros:
                yield Fixed(model, at_site(site), partial(_derivative, site))
        return
    found = interior_families(system)
    for family in found.families:
        check_time()
        if degree(family.polynomial, family.root) > 0 and not is_empty(family.isolated, 1.5):
            yield Along(model, family)
    for doubt in found.doubts:
        raise Undecided(doubt.reason)
