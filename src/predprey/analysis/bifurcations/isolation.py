"""Keeping the equilibria that are not isolated out of the bifurcation sets.

Such a point has a zero eigenvalue, and every coefficient on its centre manifold vanishes. So it
passes the algebraic test for a saddle-node or a cusp, though it is neither.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, degree, divides, evaluate, variables
from predprey.analysis.equilibria.family import Decomposition, Family, UnresolvedCase
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NONZERO, NULL, Constraint, Region, either
from predprey.semialgebraic.search import Point, is_empty


def isolated_part(family: Family, found: Decomposition) -> Region:
    """A family's region, less its points that are known to lie on a continuum of equilibria."""
    return off_continua(family.system, found, found.isolated(family), family.at)


def off_continua(
    system: System, found: Decomposition, region: Region, at: Callable[[Poly], Frac] = Frac
) -> Region:
    """The same for any region of equilibria. `at` writes a polynomial in its variables."""
    ring, given = system.ring, list(system.interior)

    def moved(constraint: Constraint) -> Constraint:
        return Constraint(at(constraint.poly).signed, constraint.signs)

    for continuum in _continua(system, found):
        equations = [at(p).num for p in continuum.equations]
        left = [p for p in equations if not any(divides(q, p) for q in region.equations)]
        if any(map(region.nonzero, left)):
            continue
        apart = Constraint(sum((p * p for p in left), ring.zero), NONZERO)
        bounds = (c for c in continuum if c.signs != NULL and c not in given)
        beyond = [[c.mapped(ring, moved).negated()] for c in bounds]
        region = region.where(either(ring, [[apart], *beyond]) if beyond else apart)
    return region


def unresolved_cases(system: System, found: Decomposition) -> list[UnresolvedCase]:
    """Those cases of a decomposition in which an isolated equilibrium may be missing."""
    return [case for case in found.unresolved if not _is_continuum(system, case.region)]


def may_lie_on_continuum(found: Decomposition, point: Point) -> bool:
    """Whether an equilibrium, with its parameters, may lie on a continuum that was not removed."""
    if any(
        not evaluate(c.polynomial, point) and c.region.contains(point) for c in found.unresolved
    ):
        return True
    nonplanar = (f for f in found.families if f.polynomial and f.elimination is None)
    return any(not evaluate(family.collapse, point) for family in nonplanar)


def _continua(system: System, found: Decomposition) -> Iterator[Region]:
    """Regions in the states and parameters that consist of equilibria, none of them isolated.

    The curves of a planar family are left to `Decomposition.isolated`.
    """
    yield from (case.region for case in found.unresolved if _is_continuum(system, case.region))
    states = system.ring.gens[: len(system.rates)]
    for family in found.families:
        root = states[family.root]
        if not family.polynomial and family.elimination is None and family.at(root) == Frac(root):
            yield family.region.where(*(((Frac(x) - family.at(x)).num, NULL) for x in states))


def _is_continuum(system: System, region: Region) -> bool:
    """Whether it is proved that no point of a region is isolated among those of its parameters.

    That is so if its equations leave a state free, or if there is only one and that is regular.
    An equation that only gives one state in terms of the others does not count.
    """
    states = set(range(len(system.rates)))
    equations = [p for p in region.equations if variables(p) & states]
    while explicit := _explicit(region, equations, states):
        equations.remove(explicit[0])
        states.remove(explicit[1])
    if states - variables(region.ring.one, *equations):
        return True
    if len(equations) != 1 or len(states) < 2:
        return False
    singular = region.where(*((equations[0].derivative(k), NULL) for k in states))
    return is_empty(singular, efforts.SIDE_CONDITION)


def _explicit(region: Region, equations: list[Poly], states: set[int]) -> tuple[Poly, int] | None:
    """An equation that can be solved throughout a region for a state that no other one holds."""
    for k in sorted(states):
        uses = [p for p in equations if degree(p, k) > 0]
        if len(uses) == 1 and degree(uses[0], k) == 1 and region.nonzero(uses[0].derivative(k)):
            return uses[0], k
    return None
