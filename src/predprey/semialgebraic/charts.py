"""Solving a region's equations for the variables that enter them linearly."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, product

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, coefficients, size
from predprey.runtime.budget import check_time
from predprey.semialgebraic.regions import NONZERO, NULL, Region

_NO_PREFERENCE: Mapping[int, int] = {}


@dataclass(frozen=True)
class Chart:
    """Part of a region: some variables are rational functions of the rest, which fill `base`.

    Each solved variable may use those solved after it. `base` keeps any equation that is linear
    in none of its variables.
    """

    solved: Mapping[int, Frac]
    base: Region

    def lift(self, values: Mapping[int, Number]) -> list[Number]:
        """The point of the region above a point of the base."""
        point = self.base.ring.point(values)
        for variable in reversed(list(self.solved)):
            point[variable] = self.solved[variable].at(point)
        return point


def charts(region: Region, keep: Mapping[int, int] = _NO_PREFERENCE) -> Iterator[Chart]:
    """Charts that cover the region, the generic ones first.

    A variable with a rank in `keep` is solved for only when none of a lower rank can be.
    """
    check_time()
    for part in irreducible_parts(region):
        yield from _solved(part, keep)


def irreducible_parts(region: Region, *, disjoint: bool = True) -> Iterator[Region]:
    """Regions with irreducible equations that make up the region."""
    reducible = next((p for p, signs in region.products if signs == NULL), None)
    if region.empty:
        return
    if reducible is None:
        yield region
        return
    for factor in region.vanishing(reducible):
        yield from irreducible_parts(region.where((factor, NULL)), disjoint=disjoint)
        region = region.where((factor, NONZERO)) if disjoint else region


def _solved(region: Region, keep: Mapping[int, int]) -> Iterator[Chart]:
    """The charts of a region whose equations are irreducible."""
    choice = _linear_choice(region, region.equations, keep)
    if choice is None:
        yield Chart({}, region)
        return
    equation, variable = choice
    constant, slope = coefficients(equation, variable)
    value = Frac(-constant, slope)
    for chart in charts(region.substitute(variable, value), keep):
        yield Chart({variable: value, **chart.solved}, chart.base)
    if not region.nonzero(slope):
        yield from charts(region.without(equation).where((slope, NULL), (constant, NULL)), keep)


def twist(region: Region) -> dict[int, Frac] | None:
    """A change v -> v t**w of some variables that makes an equation linear in a positive one, t."""
    ring, options = region.ring, []
    for equation in region.equations:
        used, monomials = sorted(ring.free(equation)), equation.monoms()
        for t in (k for k in used if k in region.positive and len(used) < 6):
            others = [k for k in used if k != t]
            rows = [(int(m[t]), *(int(m[k]) for k in others)) for m in monomials]
            for weights in product(range(-2, 3), repeat=len(others)):
                degrees: set[int] = set()
                for row in rows:
                    degrees.add(sum(map(operator.mul, row, (1, *weights))))
                    if max(degrees) - min(degrees) > 1:
                        break
                if max(degrees) - min(degrees) == 1:
                    options.append(
                        (sum(map(abs, weights)), t, tuple(zip(others, weights, strict=True)))
                    )
    if not options:
        return None
    _, t, changes = min(options)
    return {k: Frac(ring.gens[t]) ** w * ring.gens[k] for k, w in changes if w}


def _linear_choice(
    region: Region, equations: list[Poly], keep: Mapping[int, int] = _NO_PREFERENCE
) -> tuple[Poly, int] | None:
    """The equation and the variable that are best solved next: short, with a slope of one sign."""
    degrees, options = [equation.degrees() for equation in equations], []
    for number, equation in enumerate(equations):
        for variable, power in enumerate(degrees[number][: len(region.ring.names)]):
            if power == 1:
                slope = equation.derivative(variable)
                everywhere = all(other[variable] > 0 for other in degrees)
                cost = everywhere, size(equation), variable > 1, size(slope)
                options.append((keep.get(variable, 0), cost, number, variable, slope))
    options.sort(key=lambda option: option[:4])
    preferred = [option[2:] for option in options if option[0] == options[0][0]]
    safe = (option for option in preferred if region.nonzero(option[2]))
    for number, variable, _ in chain(safe, preferred):
        return equations[number], variable
    return None
