"""Solving a region's equations for the variables that enter them linearly."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from predprey.algebra.budget import check_time
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.numbers import Number
from predprey.algebra.polynomials import Poly, coefficients, degree, size
from predprey.algebra.regions import NONZERO, NULL, Region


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

    def explicit(self) -> dict[int, Frac]:
        """Each solved variable in terms of the free ones alone."""
        return {k: value.subs(self.solved) for k, value in self.solved.items()}


def charts(region: Region, keep: Sequence[int] = ()) -> Iterator[Chart]:
    """Charts that cover the region, the generic ones first.

    The variables in `keep` are solved for only when no other can be, and its first one last.
    """
    check_time()
    for part in irreducible_parts(region):
        yield from _solved(part, keep)


def irreducible_parts(region: Region, *, disjoint: bool = True) -> Iterator[Region]:
    """Regions with irreducible equations that make up the region."""
    reducible = next((p for p, signs in region.products if signs == NULL), None)
    if region.empty or reducible is None:
        yield from [region] * (not region.empty)
        return
    for factor in region.vanishing(reducible):
        yield from irreducible_parts(region.where((factor, NULL)), disjoint=disjoint)
        region = region.where((factor, NONZERO)) if disjoint else region


def _solved(region: Region, keep: Sequence[int]) -> Iterator[Chart]:
    choice = _linear_choice(region, region.equations, keep)
    if choice is None:
        yield Chart({}, region)
        return
    equation, variable = choice
    constant, slope = coefficients(equation, variable)
    value = solve_linear(equation, variable)
    for chart in charts(region.substitute(variable, value), keep):
        yield Chart({variable: value, **chart.solved}, chart.base)
    if not region.nonzero(slope):
        yield from charts(region.without(equation).where((slope, NULL), (constant, NULL)), keep)


def _linear_choice(
    region: Region, equations: list[Poly], keep: Sequence[int] = ()
) -> tuple[Poly, int] | None:
    """The equation and the variable that are best solved next: short, with a slope of one sign."""
    options = []
    for number, equation in enumerate(equations):
        for variable in region.ring.free(equation):
            if degree(equation, variable) == 1:
                slope = equation.derivative(variable)
                risky = not region.nonzero(slope)
                cost = (
                    keep[::-1].index(variable) if variable in keep else -1,
                    risky,
                    all(degree(other, variable) > 0 for other in equations),
                    size(equation),
                    variable > 1,
                    size(slope),
                )
                options.append((cost, number, variable))
    if not options:
        return None
    _, number, variable = min(options)
    return equations[number], variable
