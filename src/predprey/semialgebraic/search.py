"""Is a region empty? Reduce to charts, try small rationals, and only then ask z3."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, islice

from predprey.algebra.backend import costs
from predprey.algebra.fractions import Frac
from predprey.algebra.linear import echelon
from predprey.algebra.numbers import ONE, Algebraic, Number, Rational, approximation, rational, sign
from predprey.algebra.polynomials import degree, evaluate, size, univariate
from predprey.algebra.roots import real_roots
from predprey.errors import Undecided
from predprey.runtime import efforts
from predprey.runtime.budget import charge, check_time, effort_limit, spend
from predprey.semialgebraic import smt
from predprey.semialgebraic.arcs import is_plane_curve, point_on_curve
from predprey.semialgebraic.charts import Chart, charts
from predprey.semialgebraic.orthants import flattened
from predprey.semialgebraic.regions import NEGATIVE, NONZERO, POSITIVE, Constraint, Region

Point = list[Number]

_STRIDE = 100  # steps of a random walk from one start
_TRIES = 2500  # samples for a unit of effort, after the solver has failed
_HALVES, _SHARES = (0.5, 0.5), (0.05, 0.1, 0.15, 0.3, 0.4)  # of the effort, for each attempt
_MOST_EFFORT = 1e6


def find(region: Region, amount: float = efforts.PATIENT) -> Point | None:
    """A point of the region, or None when it is proved empty. Raises `Undecided` otherwise.

    The amount of effort is for each chart. With 0 only the first samples are tried, and with
    `efforts.UNLIMITED` the search goes on until the user's time has run out.
    """
    if amount == efforts.UNLIMITED:
        return _find_at_any_cost(region)
    pieces = []
    for chart in charts(region):
        for point in samples(chart, 48):
            return point
        pieces.append(chart)
    stalled, thorough = pieces, amount > efforts.SHORT
    shares = _SHARES if thorough else _HALVES
    for attempt, share in enumerate(shares if amount else ()):
        stalled = []
        for chart in pieces:
            try:
                values = _decide(chart.base, share * amount, attempt)
            except Undecided:
                check_time()
                tries = int(_TRIES * share * amount)
                for point in chain(
                    _crossings(chart, 4 * tries, attempt), samples(chart, tries, attempt + 1)
                ):
                    return point
                stalled.append(chart)
            else:
                if values is not None:
                    return chart.lift(values)
        pieces = stalled
        if attempt == 1 and thorough:
            pieces = stalled = [c for c in stalled if not _has_certificate(c.base, amount)]
    if stalled:
        raise Undecided(smt.TOO_HARD)
    return None


def _find_at_any_cost(region: Region) -> Point | None:
    """As `find`, with ever more effort, so that no bad order of the variables gets all of it."""
    amount = efforts.CLAIM
    while True:
        try:
            return find(region, amount)
        except Undecided as error:
            check_time()
            if error.reason is not smt.TOO_HARD or amount > _MOST_EFFORT:
                raise
        amount *= 4


def _has_certificate(region: Region, amount: float) -> bool:
    """Whether the region is shown to be empty on each image of an orthant."""
    try:
        with effort_limit(amount):
            return all(find(part, efforts.SHORT) is None for part in flattened(region))
    except Undecided:
        check_time()
        return False


def is_empty(region: Region, amount: float = efforts.QUICK) -> bool:
    """Whether the region is proved empty. False does not claim that it has a point."""
    try:
        return find(region, amount) is None
    except Undecided:
        check_time()
        return False


def tightened(region: Region) -> Region:
    """The same region, with products taken apart where a factor is proved to keep its sign."""
    for p, signs in list(region.atoms.values()):
        if signs == NONZERO and any(not c.poly % p for c in region.products):
            for side, other in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE)):
                if is_empty(region.where((p, other))):
                    region = region.where((p, side))
                    break
    return region


def essential(
    constraints: Iterable[Constraint], given: Region | None = None, amount: float = efforts.QUICK
) -> list[Constraint]:
    """The constraints less those that the others are shown to imply, within a given region.

    By default that is where the constraints, then a `Region`, have their variables positive.
    """
    if given is None:
        assert isinstance(constraints, Region)
        given, constraints = Region(constraints.ring, constraints.positive), tightened(constraints)
    needed = list(constraints)
    for c in sorted(needed, key=lambda c: size(c.poly), reverse=True):
        others = [other for other in needed if other is not c]
        if is_empty(given.where(*others, c.negated()), amount):
            needed = others
    return needed


@cache
def _ladder(rung: int) -> tuple[Rational, ...]:
    """Positive rationals to sample from; a higher rung has larger and smaller ones."""
    if rung == 3:
        found = {
            Fraction(p, q) for q in (2, 3, 4, 5, 6, 8, 10, 12, 16, 20) for p in (1, 2, 3) if p < q
        }
    elif rung < 3:
        top = (2, 4, 6)[rung]
        found = {Fraction(p, q) for p in range(1, top + 1) for q in range(1, top + 1)}
    else:
        bases = (Fraction(k, 10) for k in range(1, 10))
        found = {b * Fraction(10) ** e for b in bases for e in range(3 - rung, rung - 3)}
    return tuple(rational(value) for value in sorted(found))


def _price(region: Region) -> float:
    """The effort of trying one point."""
    return costs.of_terms(30 + sum(len(c.poly) for c in region) // 4)


def samples(chart: Chart, tries: int, seed: int = 0, also: Iterable[int] = ()) -> Iterator[Point]:
    """The points of a chart among a seeded run of small rationals, the simplest tried first.

    A variable that no constraint holds is 1, unless it is listed in `also`.
    """
    base, chooser = chart.base, random.Random(seed)
    free, equations = sorted({*base.variables, *also} - set(chart.solved)), base.equations
    if len(equations) > 1:
        return
    unknown = None
    if equations:
        unknown = min(base.ring.free(equations[0]), key=lambda k: degree(equations[0], k))
        free.remove(unknown)
        tries //= 4
    price = _price(base)
    for attempt in range(tries if free else 1):
        charge(price)
        if attempt % 16 == 15:
            check_time()
        rung = attempt // 6 if attempt < 24 else chooser.choice((2, 3, 3, 4, 5, 6))
        values: dict[int, Number] = {}
        for k in free:
            value = chooser.choice(_ladder(rung)) if attempt else ONE
            values[k] = (
                value
                if k in base.positive or not attempt
                else value * chooser.choice((1, 1, -1, -1, 0))
            )
        point = base.ring.point(values)
        options = [values]
        if unknown is not None:
            roots = real_roots(univariate(equations[0], unknown, point), base.ring.field)
            options = [{**values, unknown: root} for root in roots]
        for option in options:
            if base.contains(point if unknown is None else base.ring.point(option)):
                yield chart.lift(option)


def _crossings(chart: Chart, steps: int, seed: int) -> Iterator[Point]:
    """Points of a chart with one equation, where its sign changes along a random walk.

    The walk keeps to the inequalities, so it reaches thin parts that independent samples miss.
    """
    base, chooser = chart.base, random.Random(seed)
    if len(base.equations) != 1 or len(free := sorted(base.variables)) < 2:
        return
    equation = base.equations[0]
    around = base.without(equation)
    for point in islice(samples(Chart({}, around), steps, seed, free), steps // _STRIDE):
        spend(_STRIDE * _price(base))
        side = sign(evaluate(equation, point))
        for _ in range(_STRIDE):
            k = chooser.choice(free)
            moved = [*point[:k], point[k] * chooser.choice(_ladder(1)), *point[k + 1 :]]
            if not around.contains(moved):
                continue
            if sign(evaluate(equation, moved)) != side:
                line = univariate(equation, k, point)
                for root in real_roots(line, base.ring.field):
                    values = {j: root if j == k else point[j] for j in free}
                    if base.contains(base.ring.point(values)):
                        yield chart.lift(values)
                break
            point = moved


def _decide(region: Region, amount: float, attempt: int) -> dict[int, Number] | None:
    """One attempt at a point, which is checked exactly and rounded; None if there is none."""
    check_time()
    reduced = region
    for variable in scaled_away(region):
        reduced = reduced.substitute(variable, Frac(region.ring.one))
    if reduced.empty:
        return None
    if attempt == 2 and is_plane_curve(reduced):
        with effort_limit(4 * amount):
            values = point_on_curve(reduced)
    else:
        values = smt.solve(reduced, amount, attempt)
    if values is None:
        return None
    if not region.contains(region.ring.point(values)):
        raise Undecided("the solver's answer did not pass the exact check")
    return _rounded(region, values)


def scaled_away(region: Region) -> list[int]:
    """Positive variables that a scaling symmetry of the region can bring to 1 together."""
    used = sorted(region.variables, key=lambda k: (k in region.positive, k))
    differences = []
    for p, _ in region:
        first, *others = p.monoms()
        differences += [[int(m[k] - first[k]) for k in used] for m in others]
    pivots = echelon(differences)
    return [k for j, k in enumerate(used) if j not in pivots and k in region.positive]


def _rounded(region: Region, values: dict[int, Number]) -> dict[int, Number]:
    """Move each coordinate to the simplest nearby fraction that stays in the region."""
    for variable in [*values, *values]:
        near = approximation(values[variable], 128)
        for fraction in islice(_convergents(near), 12):
            moved = {**values, variable: rational(fraction)}
            if region.contains(region.ring.point(moved)):
                values = moved
                break
    return values


def _convergents(value: Fraction) -> Iterator[Fraction]:
    """The convergents of the value's continued fraction."""
    (p0, q0), (p1, q1) = (0, 1), (1, 0)
    while True:
        whole = value.numerator // value.denominator
        (p0, q0), (p1, q1) = (p1, q1), (whole * p1 + p0, whole * q1 + q0)
        yield Fraction(p1, q1)
        if value == whole:
            return
        value = 1 / (value - whole)


def simplest_point(region: Region, known: Point | None) -> Point:
    """A point of a region that has the known one, in numbers as small as a short search finds."""
    found = islice((p for chart in islice(charts(region), 2) for p in samples(chart, 400)), 20)
    return min(filter(None, (known, *found)), key=height)


def height(numbers: Sequence[Number]) -> int:
    """How long the numbers are to write; any irrational one outweighs all rationals."""
    return sum(
        10**6 if isinstance(v, Algebraic) else (abs(v.p) * v.q).bit_length() for v in numbers
    )
