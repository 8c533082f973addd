"""The families of equilibria of two states, where a factor of one nullcline meets the other.

One state is solved for, from a curve that is linear in it or from the first subresultant (Basu,
Pollack and Roy, "Algorithms in Real Algebraic Geometry", 2006).
"""

from __future__ import annotations

from collections.abc import Iterator

from predprey.algebra.backend import interruptible
from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    first_subresultant,
    primitive,
    product,
    resultant,
    size,
    substitute,
    variables,
)
from predprey.analysis.equilibria.family import Decomposition, Elimination, Family, UnresolvedCase
from predprey.model.domain import face_region, on_face
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.charts import irreducible_parts
from predprey.semialgebraic.regions import (
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Region,
)
from predprey.semialgebraic.search import is_empty


def nullcline_families(system: System, face: tuple[int, ...], *, disjoint: bool) -> Decomposition:
    """The families on a face or in the open domain; there, if `disjoint`, no two meet."""
    if face:
        return Decomposition(_on_face(system, face))
    found = Decomposition()
    p, q = (rate.num for rate in system.rates)
    for part in _zeros(system.interior, p, q, disjoint=disjoint):
        _decompose(system, part, found, disjoint)
    return found


def _on_face(system: System, face: tuple[int, ...]) -> list[Family]:
    """The equilibria on a face of the boundary. Two families may meet."""
    root = 1 if face == (0,) else 0
    region = face_region(system, face)
    equations = [on_face(rate.num, face) for rate in system.rates]
    corner = [(system.ring.gens[root], NULL)] if root in face else []
    steps = (dict.fromkeys(set(face) - {root}, Frac(system.ring.zero)),)
    parts = (part.where(*corner) for part in _zeros(region, *equations, disjoint=False))
    return [Family(system, root, part, steps, face) for part in parts]


def _zeros(region: Region, p: Poly, q: Poly, *, disjoint: bool) -> Iterator[Region]:
    """The common zeros of two polynomials, those of their common factor first."""
    common = interruptible.gcd(p, q)
    yield from irreducible_parts(region.where((common, NULL)), disjoint=disjoint)
    rest = region.where((common, NONZERO), (p, NULL), (q, NULL))
    yield from irreducible_parts(rest, disjoint=disjoint)


def _decompose(system: System, region: Region, found: Decomposition, disjoint: bool) -> None:
    """Add the families of an irreducible region, and of the part where their formula fails."""
    curves = tuple(p for p in region.equations if variables(p) & {0, 1})
    chosen: tuple[Elimination, Region, Region | None] | None = None
    for option in _linear(region, curves) or _nonlinear(region, curves):
        chosen = chosen or option
        if option[2].empty or is_empty(option[2], efforts.SIDE_CONDITION):
            chosen = (*option[:2], None)
            break
    if chosen is None:
        if not is_empty(region, efforts.SIDE_CONDITION):
            where = next((p for p in region.equations if p not in curves), system.ring.zero)
            reason = "equilibria may fill a curve or a region that is no graph over an axis"
            found.unresolved.append(UnresolvedCase(where, reason, region, False))
        return
    step, base, side = chosen
    x, y = system.ring.gens[:2]
    steps: tuple[dict[int, Frac], ...] = ({step.state: step.value},)
    if step.shear:
        steps = ({0: Frac(x - step.shear * y)}, *steps)
    found.eliminations.append(step)
    for part in irreducible_parts(base, disjoint=disjoint):
        found.families.append(Family(system, 1 - step.state, part, steps, (), step))
    if side is not None and any(degree(p, k) == 1 for p in curves for k in (0, 1)):
        for part in irreducible_parts(side, disjoint=disjoint):
            _decompose(system, part, found, disjoint)
    elif (
        side is not None
        and not step.shear
        and (special := _special_values(side, curves, step.slope))
    ):
        for part in special:
            _decompose(system, part, found, disjoint)
    elif side is not None:
        ring, root = system.ring, 1 - step.state
        factors = ring.irreducibles(step.eliminant, step.slope)
        content = product((p for p in factors if degree(p, root) < 1), ring.one)
        where = content * resultant(step.eliminant, step.slope, root)
        reason = "two equilibria may share the coordinate that tells them apart elsewhere"
        found.unresolved.append(UnresolvedCase(where, reason, region, region.nonzero(content)))


def _special_values(region: Region, curves: tuple[Poly, ...], slope: Poly) -> list[Region] | None:
    """Where a slope vanishes, with the curves rewritten for it, if that only fixes a parameter."""
    parts: list[Region] = []
    for factor in region.ring.irreducibles(slope):
        if variables(factor) & {0, 1}:
            if not is_empty(region.where((factor, NULL)), efforts.SIDE_CONDITION):
                return None
            continue
        solvable = [
            k
            for k in region.ring.free(factor) & variables(*curves)
            if degree(factor, k) == 1 and region.nonzero(factor.derivative(k))
        ]
        if not (part := region.where((factor, NULL))).empty:
            if not solvable or len(region.equations) > len(curves) + 1:
                return None
            moved = part.substitute(min(solvable), solve_linear(factor, min(solvable)))
            parts += irreducible_parts(moved.where((factor, NULL)))
            region = region.where((factor, NONZERO))
    return parts


Option = tuple[Elimination, Region, Region]  # with the region of the root, and the part left out


def _is_awkward(option: Option) -> bool:
    """Whether roots of high degree must be counted under a condition, which is far more costly."""
    step, base, _ = option
    root = 1 - step.state
    bounded = any(degree(p, root) > 0 and signs not in (NULL, NONZERO) for p, signs in base)
    return bounded and degree(step.eliminant, root) > 3


def _linear(region: Region, curves: tuple[Poly, ...]) -> list[Option]:
    """The ways to solve one curve for a state: for y if possible, with the fewest conditions."""
    options = []
    for state in (1, 0):
        for curve in (p for p in curves if degree(p, state) == 1):
            value, (constant, slope) = solve_linear(curve, state), coefficients(curve, state)
            others = [p for p in curves if p != curve]
            images = [substitute(p, state, value.num, value.den) for p in others[:1]]
            eliminant = _essential(region, images[0], 1 - state, slope) if images else 0 * curve
            step = Elimination((curve, *others), state, value, eliminant, slope)
            side = region.without(curve).where((slope, NULL), (constant, NULL))
            options.append((step, region.substitute(state, value), side))
        if any(option[2].empty and not _is_awkward(option) for option in options):
            break

    def cost(option: Option) -> tuple[bool, int, int]:
        step, base, _ = option
        return _is_awkward(option), -step.state, sum(size(p) for p, signs in base if signs != NULL)

    return sorted(options, key=cost)


def _sheared(region: Region, shear: int) -> Region:
    """The region with x + shear * y in the place of x."""
    ring = region.ring
    old = ring.gens[0] - shear * ring.gens[1]

    def image(c: Constraint) -> Constraint:
        return Constraint(substitute(c.poly, 0, old, ring.one), c.signs)

    moved = [c.mapped(ring, image) for c in region]
    if 0 in region.positive:
        moved.append(Constraint(old, POSITIVE))
    return Region(ring, region.positive).where(*moved)


def _nonlinear(region: Region, curves: tuple[Poly, ...]) -> Iterator[Option]:
    """The ways to get a state from the first subresultant, after a shear if need be."""
    ring, separating = region.ring, False
    for state, shear in ((1, 0), (0, 0), (1, 1), (1, 2), (1, 3)) if len(curves) > 1 else ():
        if shear and separating:
            return
        old, moved = ring.gens[0] - shear * ring.gens[1], _sheared(region, shear)
        f, g = (primitive(substitute(p, 0, old, ring.one)) for p in curves[:2])
        if min(degree(f, state), degree(g, state)) < 2:
            continue
        line, whole = first_subresultant(f, g, state), resultant(f, g, state)
        slope = line.derivative(state)
        shared = product(
            (
                p
                for p in ring.irreducibles(interruptible.gcd(slope, whole))
                if degree(p, 1 - state) > 0
            ),
            ring.one,
        )
        if not slope or not is_empty(moved.where((shared, NULL))):
            continue
        unsigned = Region(ring, moved.positive - {state}).where(*moved)
        if state in moved.positive and is_empty(unsigned.where((ring.gens[state], NONPOSITIVE))):
            moved = unsigned  # its sign needs no condition
        value, separating = solve_linear(line, state), True
        base = moved.without(f, g).where((whole, NULL), (slope, NONZERO)).substitute(state, value)
        step = Elimination(
            curves, state, value, _essential(region, whole, 1 - state, slope), slope, shear
        )
        yield step, base, moved.where((slope, NULL))


def _essential(region: Region, p: Poly, root: int, slope: Poly) -> Poly:
    """The eliminant less its roots at zero, and the factors that the formula assumes non-zero."""
    if not p:
        return p
    ring = region.ring
    axis = [ring.gens[root]] if root in region.positive else []
    factors = ((f, k) for f, k in ring.factor(p)[1] if f not in axis and slope % f)
    kept = (
        f**k for f, k in factors if degree(f, root) > 0 or not is_empty(region.where((f, NULL)))
    )
    return product(kept, ring.one)
