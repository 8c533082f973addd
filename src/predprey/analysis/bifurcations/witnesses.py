"""A second look at the factors of a surface on which the solver stalled.

Beyond the plane the equations are too long for it. But a point can often be found on a factor
itself, and with two free parameters a piece is often a plane curve, which is decided directly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce

from predprey.algebra.numbers import top_field
from predprey.algebra.polynomials import Poly, divides, evaluate, size, univariate
from predprey.algebra.roots import gcd, real_roots
from predprey.analysis.bifurcations.surfaces import Piece, Selection
from predprey.errors import Undecided
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort_limit
from predprey.semialgebraic.arcs import is_plane_curve, point_on_curve
from predprey.semialgebraic.charts import Chart, charts
from predprey.semialgebraic.isolated import Infinite, all_points
from predprey.semialgebraic.regions import NONZERO, NULL, Region
from predprey.semialgebraic.search import Point, find, is_empty, samples

_TRIES = 1200
_SHORT = 100  # the `size` of a factor that is first tried as one more equation


def points_over(piece: Piece, point: Point) -> Iterator[Point]:
    """The points of the piece with the given parameters."""
    root = piece.root
    common = reduce(gcd, (univariate(p, root, point) for p in piece.equations))
    options = ([*point[:root], v, *point[root + 1 :]] for v in real_roots(common, top_field(point)))
    return filter(piece.region.contains, options)


def _points(piece: Piece, factor: Poly) -> Iterator[Point]:
    """Points of the piece over small rationals on the factor."""
    system, root = piece.family.system, piece.root
    outside = (c for c in piece.region if root not in system.ring.free(c.poly) and c.signs != NULL)
    base = Region(system.ring, system.admissible.positive).where(*outside, (factor, NULL))
    seen = set()
    for point in samples(Chart({}, base), _TRIES, also=system.parameters):
        check_time()
        if (key := repr(point)) not in seen:
            seen.add(key)
            yield from points_over(piece, point)


def _decided(region: Region) -> Point | None:
    """A point, or None for an empty region. Raises `Undecided` unless its charts are simple."""
    for chart in charts(region):
        if is_plane_curve(chart.base):
            if values := point_on_curve(chart.base):
                return chart.lift(values)
        elif point := _first(chart.base):
            return chart.lift(dict(enumerate(point)))
    return None


def _first(region: Region) -> Point | None:
    """Any point of a region; None if it is empty. Raises `Undecided`."""
    if len(region.equations) >= len(region.variables) > 1:
        with suppress(Infinite):
            return next(iter(all_points(region, sorted(region.variables))), None)
    return find(region, efforts.SHORT)


def _settled(
    factor: Poly, pieces: Sequence[Piece], kept: Sequence[Poly]
) -> tuple[Piece, Point] | bool:
    """A point on the factor; or True if it adds none to the kept ones, or False if unknown."""
    try:
        with effort_limit(2 * efforts.FACTOR):
            for piece in pieces:
                if len(piece.family.system.parameters) == 1:  # then `_points` misses none
                    if point := next(_points(piece, factor), None):
                        return piece, point
                    continue
                shared = [(f, NONZERO) for f in kept if divides(f, piece.projection)]
                region = piece.region.where(*shared)
                if size(factor) < _SHORT and is_empty(region.where((factor, NULL)), efforts.BRIEF):
                    continue
                if point := _decided(region):
                    return (piece, point) if not evaluate(factor, point) else False
    except Undecided:
        check_time()
        return False
    return True


def _witness(
    factor: Poly, pieces: Sequence[Piece], others: Sequence[Poly]
) -> tuple[Piece, Point] | None:
    """A sampled point of some piece that lies on the factor and on none of the others."""
    try:
        with effort_limit(efforts.FACTOR):
            for piece in pieces:
                for point in _points(piece, factor):
                    if all(evaluate(other, point) for other in others):
                        return piece, point
    except Undecided:
        check_time()
    return None


def reviewed(selection: Selection, pieces: Sequence[Piece]) -> Selection:
    """The selection, with each doubtful factor confirmed or dropped where that succeeds."""
    kept = [entry for entry in selection.kept if entry[2] is not None]
    doubtful = [entry for entry in selection.kept if entry[2] is None]
    if not doubtful or not all(f for f, _, _ in selection.kept) or pieces[0].region.ring.field:
        return selection
    dropped, left = list(selection.dropped), []
    for entry in sorted(doubtful, key=lambda entry: size(entry[0])):
        factor = entry[0]
        through = [piece for piece in pieces if divides(factor, piece.projection)]
        others = [f for f, _, _ in selection.kept if f != factor]
        found = _settled(factor, through, [f for f, _, _ in kept])
        if found is True:
            dropped.append(factor)
        elif found and all(evaluate(other, found[1]) for other in others):
            kept.append((factor, *found))
        elif sampled := _witness(factor, through, others):
            kept.append((factor, *sampled))
        else:
            left.append(entry)
    return Selection((*kept, *left), tuple(dropped), selection.reason if left else None)
