"""Equilibria with free parameters, kept implicit.

A family is a root of one irreducible polynomial, with both coordinates rational functions of
it. Where the formula for a coordinate breaks down on admissible parameters, that part is solved
again on its own, so the families account for every equilibrium at every parameter value, except
on the `UnresolvedCase`s that are reported.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from predprey.algebra import interruptible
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
from predprey.errors import Undecided
from predprey.model.domain import face_region, on_face
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.charts import irreducible_parts
from predprey.semialgebraic.regions import (
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Either,
    Region,
)
from predprey.semialgebraic.roots.counting import count_roots
from predprey.semialgebraic.search import essential, is_empty, tightened


@dataclass(frozen=True)
class Elimination:
    """How two nullcline factors `curves` become one equation, the `eliminant`, in one unknown.

    The unknown is the other state, or x + shear * y in the place of x.
    """

    curves: tuple[Poly, ...]
    state: int
    value: Frac
    eliminant: Poly
    slope: Poly  # the formula holds where this is not zero
    shear: int = 0


@dataclass(frozen=True)
class UnresolvedCase:
    """Equilibria may be missing where this polynomial in the parameters vanishes.

    They then lie in `region`. If `generic` is false, no family is near them.
    """

    polynomial: Poly
    reason: str
    region: Region
    generic: bool


@dataclass(frozen=True, eq=False)
class Family:
    """The points of `region`, in the variable `root` and the parameters, mapped to the plane."""

    system: System
    root: int
    region: Region
    steps: tuple[Mapping[int, Frac], ...]
    face: tuple[int, ...] = ()
    elimination: Elimination | None = None

    def at(self, value: Poly | Frac, solved: Mapping[int, Frac] | None = None) -> Frac:
        """A function of the states, on the family; then with the `solved` variables put in."""
        result = value if isinstance(value, Frac) else Frac(value)
        for step in self.steps:
            result = result.subs(step)
        return result if solved is None else result.subs(solved)

    @cached_property
    def polynomial(self) -> Poly:
        """The equation of the root; zero when the family is a curve."""
        found = [p for p in self.region.equations if degree(p, self.root) > 0]
        return min(
            found, key=lambda p: (degree(p, self.root), size(p)), default=self.system.ring.zero
        )

    @cached_property
    def collapse(self) -> Poly:
        """Zero exactly at the parameters for which `polynomial` vanishes identically."""
        terms = [c for c in coefficients(self.polynomial, self.root) if c]
        if any(map(self.region.nonzero, terms)):
            return self.system.ring.one
        return sum((c * c for c in terms), self.system.ring.zero)

    @cached_property
    def isolated(self) -> Region:
        """The region without the parameters at which the family becomes a curve."""
        return self.region.where((self.collapse, NONZERO))

    @cached_property
    def invariants(self) -> tuple[Frac, Frac]:
        """The trace and the determinant. Where f = 0, a rate h * f has the gradient h * grad f."""
        curves = self.elimination.curves if self.elimination else ()
        rows = []
        for rate in self.system.rates:
            f = next((f for f in curves if not rate.num % f), rate.num)
            cofactor = self.at(Frac(rate.num / f, rate.den)) if f else Frac(f)
            rows.append([cofactor * self.at(f.derivative(k)) for k in (0, 1)])
        (a, b), (c, d) = rows
        return a + d, a * d - b * c

    @cached_property
    def constraints(self) -> list[Constraint]:
        """What a root must satisfy besides its equation and its sign, less what is implied."""
        region = tightened(self.region)
        given = [*self.system.admissible, *(c for c in region if isinstance(c, Either))]
        needed = [c for c in region if c not in given and c.poly != self.polynomial]
        loose = self.system.admissible.with_positive(region.positive).where((self.polynomial, NULL))
        return essential(needed, loose)

    def count(self, oracle: ParametricSigns, *, just_one: bool = False) -> float:
        """How many points the family has in the oracle's case; infinity for a curve."""
        ring = self.system.ring
        sides, apart, zero = [], ring.one, ring.zero
        for p, signs in self.constraints:
            if degree(p, self.root) < 1:
                two_sided = signs in (NULL, NONZERO)
                if (int(not oracle.is_zero(p)) if two_sided else oracle.sign(p)) not in signs:
                    return 0
            elif signs == NULL:
                zero += p * p
            elif signs == NONZERO:
                apart *= p * p
            elif 0 in signs:
                raise Undecided("an inequality on the equilibrium is not strict")
            else:
                sides.append(p * max(signs))
        first, *others = sides or [ring.one]
        p = self.polynomial**2 + zero if zero else self.polynomial
        positive = self.root in self.region.positive
        return count_roots(
            oracle, p, self.root, first * apart, *others, positive=positive, just_one=just_one
        )


@dataclass
class Decomposition:
    """The families on one face of the domain or in its interior."""

    families: list[Family] = field(default_factory=list)
    eliminations: list[Elimination] = field(default_factory=list)
    doubts: list[UnresolvedCase] = field(default_factory=list)

    def isolated(self, family: Family) -> Region:
        """A family's region, less its points that lie on any curve of equilibria."""
        region = family.isolated
        for other in self.families:
            rest = [p for p in other.region.equations if p != other.polynomial]
            whole = other is not family and all(degree(p, other.root) < 1 for p in rest)
            if whole and other.elimination and not other.collapse.is_one():
                on_curve = (family.at(p).num for p in other.elimination.curves)
                distance = sum((p * p for p in (*rest, *on_curve)), other.collapse)
                region = region.where((distance, NONZERO))
        return region


def face_families(system: System, face: tuple[int, ...]) -> list[Family]:
    """The equilibria on a face of the boundary. Two families may meet."""
    root = 1 if face == (0,) else 0
    region = face_region(system, face)
    equations = [on_face(rate.num, face) for rate in system.rates]
    corner = [(system.ring.gens[root], NULL)] * (root in face)
    steps = (dict.fromkeys(set(face) - {root}, Frac(system.ring.zero)),)
    parts = (part.where(*corner) for part in _zeros(region, *equations, disjoint=False))
    return [Family(system, root, part, steps, face) for part in parts]


def _zeros(region: Region, p: Poly, q: Poly, *, disjoint: bool) -> Iterator[Region]:
    """The common zeros of two polynomials, those of their common factor first."""
    common = interruptible.gcd(p, q)
    yield from irreducible_parts(region.where((common, NULL)), disjoint=disjoint)
    rest = region.where((common, NONZERO), (p, NULL), (q, NULL))
    yield from irreducible_parts(rest, disjoint=disjoint)


def interior_families(system: System, *, disjoint: bool = False) -> Decomposition:
    """The equilibria of the open domain; with `disjoint`, each in one family only."""

    def decomposed() -> Decomposition:
        found = Decomposition()
        p, q = (rate.num for rate in system.rates)
        for part in _zeros(system.interior, p, q, disjoint=disjoint):
            _decompose(system, part, found, disjoint)
        return found

    return system.once((Decomposition, disjoint), decomposed)


def _decompose(system: System, region: Region, found: Decomposition, disjoint: bool) -> None:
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
            found.doubts.append(UnresolvedCase(where, reason, region, False))
        return
    step, base, side = chosen
    x, y = system.ring.gens[:2]
    steps = ({0: Frac(x - step.shear * y)}, {step.state: step.value})[not step.shear :]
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
        found.doubts.append(UnresolvedCase(where, reason, region, region.nonzero(content)))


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
    return Region(ring, region.positive).where(*moved, *[(old, POSITIVE)] * (0 in region.positive))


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
    axis = [ring.gens[root]] * (root in region.positive)
    factors = ((f, k) for f, k in ring.factor(p)[1] if f not in axis and slope % f)
    kept = (
        f**k for f, k in factors if degree(f, root) > 0 or not is_empty(region.where((f, NULL)))
    )
    return product(kept, ring.one)
