"""The saddle-node, Hopf and transcritical sets of the positive equilibria.

A resultant gives candidate factors. A factor is kept only if an admissible point of the set lies
on it and on no factor kept before, and the search ends when the kept ones provably cover the set.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from typing import Any

import sympy as sp

from predprey.algebra.budget import check_time, time_limit
from predprey.algebra.charts import Chart, charts, irreducible_parts
from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import sign, top_field
from predprey.algebra.polynomials import (
    Poly,
    degree,
    evaluate,
    product,
    resultant,
    size,
    univariate,
)
from predprey.algebra.presentation import factored
from predprey.algebra.regions import NONZERO, NULL, POSITIVE, Constraint, Region, relation
from predprey.algebra.roots import real_roots, trimmed
from predprey.algebra.search import Point, essential, find, height, is_empty, samples
from predprey.analysis.families import Decomposition, Family, interior_families
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.lemmas import bifurcations
from predprey.analysis.planar import face_region, faces, on_face, parameter_point, planar_system
from predprey.analysis.points import locate
from predprey.derivation import Recorder, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.names import ByName, fresh_name, unknown_name
from predprey.result import Result
from predprey.system import System


class Parametrisation(ByName[sp.Expr]):
    """States and parameters, by name, as rational functions of the `variables`.

    It covers its set where the `conditions` hold, up to points at which a denominator vanishes.
    """

    variables: tuple[sp.Symbol, ...] = ()
    conditions: tuple[sp.Basic, ...] = ()


@dataclass(frozen=True)
class Piece:
    """The part of a set on one family, in the unknown `root` and the parameters.

    A transcritical piece lies on a `face` of the domain instead.
    """

    family: Family
    region: Region
    root: int
    face: tuple[int, ...] = ()

    @cached_property
    def equations(self) -> list[Poly]:
        """Those free of the root first, then by their degree in it."""
        return sorted(
            self.region.equations, key=lambda p: (p != self.family.polynomial, degree(p, self.root))
        )

    @cached_property
    def projection(self) -> Poly:
        """A polynomial in the parameters that vanishes on the piece; zero if none is implied."""
        free = [p for p in self.equations if degree(p, self.root) < 1]
        if free or len(self.equations) < 2:
            return min(free, key=size, default=self.region.ring.zero)
        return self.region.ring.reduce(resultant(self.equations[0], self.equations[1], self.root))

    def coordinates(self) -> list[Frac]:
        gens = self.region.ring.gens[:2]
        return [Frac(on_face(g, self.face)) if self.face else self.family.at(g) for g in gens]

    @property
    def kept(self) -> list[int]:
        """The variables that the coordinates use, which a readable chart leaves free."""
        used = self.region.ring.free(*(c.signed for c in self.coordinates()))
        return [self.root, *sorted(used - {self.root})]

    def example(self, factor: Poly, known: Point) -> Point:
        """A point on one factor, in numbers as small as a short search finds."""
        found = (p for c in islice(charts(self.region, self.kept), 2) for p in samples(c, 1500))
        options = [known, *(p for p in found if not evaluate(factor, p))]
        return min(options, key=lambda point: height(point[2 : len(self.region.ring.names)]))

    def lies_over(self, point: Point) -> bool:
        """Whether the piece has a point with the given parameters."""
        equations = (trimmed(univariate(p, self.root, point)) for p in self.equations)
        polynomial = next((p for p in equations if p), None)
        if polynomial is None or self.root in self.face:
            roots = [point[self.root]]
        else:
            roots = real_roots(polynomial, top_field(point))
        return any(
            self.region.contains([*point[: self.root], r, *point[self.root + 1 :]]) for r in roots
        )


def _pieces(kind: Bifurcation, family: Family) -> Iterator[Piece]:
    if not family.polynomial:
        return
    if kind == Bifurcation.TRANSCRITICAL:
        yield from _boundary_pieces(family)
        return
    trace, det = family.invariants
    hopf = [(trace.num, NULL), (det.signed, POSITIVE)]
    region = family.isolated.where(*(hopf if kind == Bifurcation.HOPF else [(det.num, NULL)]))
    for part in irreducible_parts(region, disjoint=False):
        yield Piece(family, part, family.root)


def _equations(family: Family) -> tuple[list[Poly], list[Poly]]:
    """Two sets of equations in the states that hold on the closure of a family."""
    step, (x, y) = family.elimination, family.system.ring.gens[:2]
    assert step is not None
    link = step.value.den * family.system.ring.gens[step.state] - step.value.num
    solved = [
        Frac(p).subs({0: Frac(x + step.shear * y)}).num for p in (*family.region.equations, link)
    ]
    return list(step.curves), solved


def _boundary_pieces(family: Family) -> Iterator[Piece]:
    system = family.system
    equations = [p for group in _equations(family) for p in group]
    for face in faces(system):
        region = face_region(system, face).where(*((on_face(p, face), NULL) for p in equations))
        if not region.empty and not is_empty(family.region):
            for part in irreducible_parts(region.where((family.collapse, NONZERO)), disjoint=False):
                yield Piece(family, part, int(face == (0,)), face)


def _enters(piece: Piece, point: Point) -> bool:
    """Whether a tangent to the family at a boundary point leads into the open domain."""
    point = [0 * v if k in piece.face else v for k, v in enumerate(point)]
    others = [k for k in range(len(piece.region.ring.names)) if k not in piece.face]
    for pair in _equations(piece.family):
        if len(pair) != 2:
            continue
        top, bottom = ([evaluate(p.derivative(k), point) for k in range(len(point))] for p in pair)
        if any(top[i] * bottom[j] - top[j] * bottom[i] for i, j in combinations(others, 2)):
            return True
        for k in others if len(piece.face) == 2 else ():
            a, b = (top[i] * bottom[k] - top[k] * bottom[i] for i in (0, 1))
            if sign(a * b) < 0:
                return True
    return False


@dataclass(frozen=True)
class Selection:
    """The factors that are kept, each with its piece and a point, and those that are dropped."""

    kept: tuple[tuple[Poly, Piece, Point | None], ...]
    dropped: tuple[Poly, ...]
    reason: str | None


def select(pieces: Sequence[Piece]) -> Selection:
    kept: list[tuple[Poly, Piece, Point | None]] = []
    seen: list[Poly] = []
    reason = None
    for piece in pieces:
        projection, admissible = piece.projection, piece.family.system.admissible
        candidates = admissible.vanishing(projection) if projection else [projection]
        seen += [f for f in candidates if f not in seen]
        while left := [f for f in candidates if all(f != k[0] for k in kept)]:
            covered = [(f, NONZERO) for f, _, _ in kept if f in candidates or not f]
            try:
                factor, point = _realised(piece, piece.region.where(*covered), left)
            except Undecided as error:
                check_time()
                reason = f"a factor that may be spurious was kept, as {error}"
                kept += [(f, piece, None) for f in left]
                break
            if point is None:
                break
            if piece.face and not _enters(piece, point):
                reason = "an equilibrium on the boundary was not shown to continue into the domain"
            kept.append((factor, piece, point))
    return Selection(tuple(kept), tuple(f for f in seen if all(f != k[0] for k in kept)), reason)


def _realised(piece: Piece, region: Region, candidates: list[Poly]) -> tuple[Poly, Point | None]:
    """A point of the region, and a candidate through it that it cannot be moved off."""
    point = find(region)
    if point is not None and piece.face and not _enters(piece, point):
        others = (
            p
            for chart in charts(region)
            for p in samples(chart, 100, also=piece.family.system.parameters)
        )
        point = next((p for p in others if _enters(piece, p)), point)
    while point is not None:
        through = sorted((f for f in candidates if not evaluate(f, point)), key=size)
        for factor in through[:-1]:
            moved = find(region.where((factor, NONZERO)))
            if moved is None:
                return factor, point
            region, point = region.where((factor, NONZERO)), moved
            break
        else:
            return through[-1], point
    return candidates[0], None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BifurcationSet(Result):
    """The parameters at which some positive equilibrium is at a bifurcation of one `kind`.

    The set lies on `polynomial = 0`, which is computed on first use. It is usually only a part of
    that surface: `conditions` says which, and `contains` tests it.
    """

    kind: Bifurcation
    _model: Model
    _system: System
    _found: Decomposition
    _pieces: tuple[Piece, ...]
    _timeout: float | None

    @cached_property
    def _selection(self) -> Selection | Undecided:
        try:
            with time_limit(self._timeout):
                return select(self._pieces) if self._reason is None else Undecided(self._reason)
        except Undecided as error:
            return error

    @property
    def reason(self) -> str | None:
        if isinstance(self._selection, Undecided):
            return str(self._selection)
        return self._selection.reason or self._doubt

    @cached_property
    def _doubt(self) -> str | None:
        """Why the polynomial may miss points of the set that the families do not describe."""
        (a, b), (c, d) = ([r.derivative(k) for k in (0, 1)] for r in self._system.rates)
        det, elsewhere = a * d - b * c, (self._polynomial or self._system.ring.zero, NONZERO)
        hopf = [((a + d).num, NULL), (det.signed, POSITIVE)]
        for doubt in self._found.doubts:
            if self.kind == Bifurcation.TRANSCRITICAL:
                settled = doubt.generic  # the limits of those points obey the same equations
            else:
                event = hopf if self.kind == Bifurcation.HOPF else [(det.num, NULL)]
                settled = is_empty(doubt.region.where(*event, elsewhere), 1.5)
            if not settled:
                return doubt.reason
        return None

    @cached_property
    def _polynomial(self) -> Poly | None:
        if isinstance(self._selection, Undecided):
            return None
        return product((f for f, _, _ in self._selection.kept), self._system.ring.one)

    @cached_property
    def polynomial(self) -> sp.Expr | None:
        """In the parameters: 1 if the set is empty, 0 if it is open; None if time ran out."""
        return None if self._polynomial is None else self._system.ring.expr(self._polynomial)

    @property
    def equations(self) -> tuple[sp.Expr, ...]:
        """Polynomials in the parameters that vanish on the set."""
        return () if self.polynomial is None else (self.polynomial,)

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What the equilibrium must satisfy besides: relations in the states and parameters."""
        system, ring = self._system, self._system.ring
        states = [ring.symbols[k] for k in sorted(system.bounded)]
        found = [x >= 0 if self.kind == Bifurcation.TRANSCRITICAL else x > 0 for x in states]
        found += [
            relation(ring, Constraint(p, NONZERO))
            for p in system.excluded
            if not system.interior.definite(p)
        ]
        if self.kind == Bifurcation.TRANSCRITICAL:
            found += [sp.Ne(ring.expr(p), 0) for p in system.excluded if not p.subs({0: 0, 1: 0})]
            found.append(sp.Eq(sp.Mul(*states), 0))
        if self.kind == Bifurcation.HOPF:
            (a, b), (c, d) = ([r.derivative(k) for k in (0, 1)] for r in system.rates)
            found.append(sp.Gt(factored(ring, a * d - b * c), 0, evaluate=False))
        return tuple(dict.fromkeys(found))

    @cached_property
    def _chart(self) -> tuple[Piece, Chart] | None:
        try:
            with time_limit(self._timeout):
                for piece in self._pieces:
                    for chart in islice(charts(piece.region, keep=piece.kept), 4):
                        if not chart.base.equations and not is_empty(chart.base, 1.5):
                            return piece, chart
        except Undecided:
            pass
        return None

    @cached_property
    def chart(self) -> Parametrisation | None:
        """A rational parametrisation by the equilibrium, of the first component that has one."""
        if self._chart is None:
            return None
        (piece, chart), ring = self._chart, self._system.ring
        if piece.family.elimination and piece.family.elimination.shear and not piece.face:
            ring = ring.renamed({0: fresh_name(("z", "w"), ring.names)})
        values = dict(enumerate(c.subs(chart.solved) for c in piece.coordinates()))
        values |= {k: v for k, v in sorted(chart.explicit().items()) if k > 1}
        free = [
            k
            for k in (piece.root, *self._system.parameters)
            if k not in chart.solved and k not in piece.face
        ]
        shown = {self._system.ring.names[k]: factored(ring, v) for k, v in values.items()}
        result = Parametrisation({name: v for name, v in shown.items() if v != sp.Symbol(name)})
        result.variables = tuple(ring.symbols[k] for k in free)
        signs = [ring.symbols[k] > 0 for k in free if k in chart.base.positive]
        result.conditions = (
            *signs,
            *(relation(ring, c, chart.base) for c in essential(chart.base)),
        )
        return result

    def contains(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> bool:
        """Whether admissible values of all the free parameters lie in the set, exactly."""
        point = parameter_point(self._model, values, named)
        if point is None:
            return False
        if self.kind == Bifurcation.TRANSCRITICAL:
            on_surface = self._polynomial is None or not evaluate(self._polynomial, point)
            return on_surface and any(piece.lies_over(point) for piece in self._pieces)
        system = planar_system(self._model.at(values, **named), "contains")
        inside = [
            local
            for site in locate(system)
            if site.curve is None and not (local := site.local()).zeros
        ]
        if self.kind == Bifurcation.HOPF:
            return any(not local.trace and sign(local.det) > 0 for local in inside)
        return any(not local.det for local in inside)

    def _explain(self, recorder: Recorder) -> None:
        bifurcations.explain(recorder, self)

    def _summary(self) -> list[Words]:
        name = bifurcations.TITLES[self.kind]
        if self._polynomial is None:
            return []
        if self._polynomial.is_one():
            return [
                words(
                    "There is no {} point{}.",
                    name,
                    "" if self.reason is None else " that was found",
                )
            ]
        if not self._polynomial:
            return [words("The {} condition holds identically.", name)]
        surface = sp.Eq(factored(self._system.ring, self._polynomial), 0, evaluate=False)
        return [words("The {} set lies on {}", name, surface)]


def bifurcation_set(model: Model, kind: str, *, timeout: float | None = None) -> BifurcationSet:
    """The set of parameters at which a positive equilibrium undergoes a bifurcation.

    `kind` is `"saddle-node"` (an isolated equilibrium with zero determinant), `"hopf"` (zero trace
    and positive determinant) or `"transcritical"` (a positive equilibrium meets the boundary).

    >>> from predprey import Model
    >>> bifurcation_set(Model({"x": "x*(1 - x - y)", "y": "y*(m*x - 1)"}), "transcritical")
    The transcritical set lies on m - 1 = 0
    """
    if kind not in list(Bifurcation):
        unknown_name(str(kind), list(Bifurcation), "bifurcation kind")
    kind = Bifurcation(kind)
    system = planar_system(model, f"The {bifurcations.TITLES[kind]} analysis")
    found, reason = Decomposition(), None
    pieces: tuple[Piece, ...] = ()
    try:
        with time_limit(timeout):
            found = interior_families(system)
            pieces = tuple(piece for family in found.families for piece in _pieces(kind, family))
    except Undecided as error:
        reason = str(error)
    return BifurcationSet(
        kind=kind,
        _model=model,
        _system=system,
        _found=found,
        _pieces=pieces,
        _timeout=timeout,
        _reason=reason,
    )


def saddle_node_surface(model: Model, *, timeout: float | None = None) -> BifurcationSet:
    """Where an isolated positive equilibrium has a zero eigenvalue."""
    return bifurcation_set(model, Bifurcation.SADDLE_NODE, timeout=timeout)


def hopf_surface(model: Model, *, timeout: float | None = None) -> BifurcationSet:
    """Where a positive equilibrium has imaginary eigenvalues. Neutral saddles are no part of it."""
    return bifurcation_set(model, Bifurcation.HOPF, timeout=timeout)
