"""The families of equilibria of any number of states.

On each face of the domain, and for each choice of one factor from every rate, the states that
enter an equation linearly are solved for. Resultants deal with those that are left.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import prod

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    first_subresultant,
    resultant,
    size,
    variables,
)
from predprey.analysis.equilibria.family import Decomposition, Family, UnresolvedCase
from predprey.errors import Reason, Stopped
from predprey.model.domain import face_region, on_face
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.runtime.budget import check_time
from predprey.semialgebraic.charts import irreducible_parts
from predprey.semialgebraic.regions import NONZERO, NULL, Region
from predprey.semialgebraic.search import is_empty

_LONGEST_TRIED = 60  # terms of equations that the solver is still asked about
_DENSE = 30_000  # terms that a resultant could have, which it is quick to form in any case


def zeros_on(system: System, face: tuple[int, ...]) -> Region:
    """The equilibria on a face, or with no face in the open domain."""
    equations = ((on_face(rate.num, face), NULL) for rate in system.rates)
    return face_region(system, face).where(*equations)


def eliminated_families(system: System, face: tuple[int, ...]) -> Decomposition:
    """With free parameters, the equilibria on a face, each family in one unknown."""
    found, zero = Decomposition(), Frac(system.ring.zero)
    left = [k for k in range(len(system.rates)) if k not in face]
    region, root = zeros_on(system, face), min(left, default=0)
    if not left:
        region = region.where((system.ring.gens[root], NULL))
    steps = (dict.fromkeys(set(face) - {root}, zero),)
    for part in irreducible_parts(region, disjoint=False):
        _reduce(system, face, part, left or [root], steps, found)
    return found


def _reduce(
    system: System,
    face: tuple[int, ...],
    region: Region,
    left: list[int],
    steps: tuple[Mapping[int, Frac], ...],
    found: Decomposition,
) -> None:
    """Eliminate the states that are `left` until one remains, and add the families to `found`."""
    check_time()
    if len(left) == 1:
        found.families.append(Family(system, left[0], region, steps, face))
        return
    if split := _split(region, left):
        for part in irreducible_parts(split):
            _reduce(system, face, part, left, steps, found)
        return
    for state, value, base, side in _ways(region, left):
        rest = [k for k in left if k != state]
        for part in irreducible_parts(base, disjoint=False):
            _reduce(system, face, part, rest, (*steps, {state: value}), found)
        if is_empty(side, efforts.SIDE_CONDITION):
            return
        if any(degree(p, state) == 1 for p in region.equations):
            for part in irreducible_parts(side):
                _reduce(system, face, part, left, steps, found)
        else:
            reason = "two equilibria may share the coordinate that tells them apart elsewhere"
            found.unresolved.append(
                UnresolvedCase(system.ring.zero, reason, _whole(system, side, steps), False)
            )
        return
    too_long = sum(map(len, region.equations)) > _LONGEST_TRIED
    if too_long or not is_empty(region, efforts.SIDE_CONDITION):
        reason = Reason(
            "the equilibria were not reduced to one unknown; fix some parameters",
            Stopped.TOO_LARGE if too_long else Stopped.NO_METHOD,
        )
        found.unresolved.append(
            UnresolvedCase(system.ring.zero, reason, _whole(system, region, steps), False)
        )


def _split(region: Region, left: list[int]) -> Region | None:
    """The region with a reducible equation, if two that are not linear combine to give one.

    A symmetry that swaps two states does that: the difference vanishes where they are equal.
    """
    equations = sorted(region.equations, key=lambda p: p.total_degree())
    if any(degree(p, k) == 1 for p in equations for k in left):
        return None
    for p, q in combinations(equations, 2):
        for combined in (p - q, p + q):
            if sum(bool(variables(f) & set(left)) for f in region.ring.irreducibles(combined)) > 1:
                return region.without(q).where((combined, NULL))
    return None


def _whole(system: System, region: Region, steps: tuple[Mapping[int, Frac], ...]) -> Region:
    """The region with the states that were solved for put back."""
    gens = system.ring.gens
    return region.where(*(((Frac(gens[k]) - v).num, NULL) for s in steps for k, v in s.items()))


def _ways(region: Region, left: list[int]) -> Iterator[tuple[int, Frac, Region, Region]]:
    """A state, its formula, the region of the others, and the part where the formula fails."""
    equations = region.equations

    def cost(option: tuple[Poly, int]) -> tuple[int, ...]:
        p, k = option
        alone, uses = variables(p) & set(left) == {k}, sum(degree(q, k) > 0 for q in equations)
        return not alone, not region.nonzero(p.derivative(k)), uses, -k, size(p)

    linear = [(p, k) for p in equations for k in left if degree(p, k) == 1]
    for p, k in sorted(linear, key=cost):
        value, (constant, slope) = solve_linear(p, k), coefficients(p, k)
        side = region.without(p).where((slope, NULL), (constant, NULL))
        yield k, value, region.substitute(k, value), side
    for k in reversed(left):
        pair = sorted((p for p in equations if degree(p, k) > 1), key=size)[:2]
        if len(pair) < 2:
            continue
        f, g = pair
        if too_large(f, g, k, 60_000):
            continue
        line, whole = first_subresultant(f, g, k), resultant(f, g, k)
        if slope := line.derivative(k):
            value = solve_linear(line, k)
            base = region.without(f, g).where((whole, NULL), (slope, NONZERO))
            yield k, value, base.substitute(k, value), region.where((slope, NULL))


def too_large(p: Poly, q: Poly, variable: int, effort: int = 2_000_000) -> bool:
    """Whether a resultant is out of reach: neither are p and q sparse, nor has it few monomials."""
    m, n = degree(p, variable), degree(q, variable)
    others = (variables(p) | variables(q)) - {variable}
    dense = prod(n * degree(p, k) + m * degree(q, k) + 1 for k in others)
    return dense > _DENSE and len(p) * len(q) * (m * n) ** 2 > effort
