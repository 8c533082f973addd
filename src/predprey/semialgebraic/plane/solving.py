"""The real solutions of polynomial equations in the first two variables of a ring."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise

from predprey.algebra.backend import interruptible
from predprey.algebra.backend.balls import precision
from predprey.algebra.numbers import (
    ZERO,
    Number,
    NumberField,
    Rational,
    ball,
    compare,
    precisions,
    sign,
    top_field,
)
from predprey.algebra.polynomials import Poly, coefficients, degree, evaluate, resultant, univariate
from predprey.algebra.rings import Ring
from predprey.algebra.roots import gcd, real_roots, trimmed
from predprey.errors import Undecided
from predprey.semialgebraic.plane.cells import simplest_in

Pair = tuple[Number, Number]


def intersections(
    ring: Ring, f: Poly, g: Poly, wanted: Callable[[int, Number], bool], hint: Poly | None = None
) -> Iterator[Pair]:
    """The common real zeros of two coprime polynomials whose coordinates are `wanted`.

    Above each root of the resultant the other coordinate is a root of a greatest common divisor,
    so points that share an abscissa, and singular points, need no special care. Zeros at which a
    `hint` does not vanish may be left out, which spares their number fields.
    """
    for k, axis in enumerate(ring.gens[:2]):
        if axis in (f, g):
            on_axis = ring.point({k: ZERO})
            line = univariate(g if f == axis else f, 1 - k, on_axis)
            if hint and any(line):
                line = gcd(line, univariate(hint, 1 - k, on_axis))
            for root in _roots(line, ring.field):
                if wanted(1 - k, root) and wanted(k, ZERO):
                    yield (root, ZERO) if k else (ZERO, root)
            return
    in_x, in_y, *_ = (list(map(int, pair)) for pair in zip(f.degrees(), g.degrees(), strict=True))
    gone = int(1 in in_y or 1 not in in_x)
    kept, (of_f, of_g), anywhere = 1 - gone, in_y if gone else in_x, ring.point({})
    if not (of_f or of_g):
        if len(gcd(*(univariate(p, kept, anywhere) for p in (f, g)))) > 1:
            raise Undecided(_HIDDEN_FACTOR)
        return
    eliminant = interruptible.resultant(f, g, gone) if of_f and of_g else g if of_f else f
    low, high = (g, f) if of_g == 1 != of_f else (f, g)
    abscissae = univariate(eliminant, kept, anywhere)
    if hint and any(abscissae):
        abscissae = gcd(abscissae, univariate(resultant(low, hint, gone), kept, anywhere))
    for first in _roots(abscissae, ring.field):
        if not wanted(kept, first):
            continue
        point = ring.point({kept: first})
        common = trimmed(univariate(low, gone, point))
        if len(common) != 2:
            common = gcd(common, univariate(high, gone, point))
        for second in _roots(common, top_field(point)):
            if wanted(gone, second):
                yield (first, second) if gone else (second, first)


def _roots(polynomial: Sequence[Number], over: NumberField | None) -> list[Number]:
    """The real roots. Raises `Undecided` for the zero polynomial."""
    if not any(polynomial):
        raise Undecided(_HIDDEN_FACTOR)
    return real_roots(polynomial, over)


_HIDDEN_FACTOR = (
    "the equations share a curve of solutions only through their irrational constants; "
    "write the model with that factor visible"
)


def compare_points(a: Sequence[Number], b: Sequence[Number]) -> int:
    """The lexicographic order of two points of the plane: -1, 0 or 1."""
    return compare(a[0], b[0]) or compare(a[1], b[1])


def between(numbers: Sequence[Number]) -> list[Rational]:
    """A simple rational in each open interval that increasing numbers cut the line into."""
    for bits in precisions():
        balls = [ball(n, bits) for n in numbers]
        with precision(2 * bits):
            ends = [(b.lower().fmpq(), b.upper().fmpq()) for b in balls]
        if all(a[1] < b[0] for a, b in pairwise(ends)):
            return list(
                map(simplest_in, [None, *(e[1] for e in ends)], [*(e[0] for e in ends), None])
            )
    raise AssertionError


def curve_points(ring: Ring, h: Poly, avoid: Sequence[Poly]) -> Iterator[Pair]:
    """A point on every arc into which some other curves cut the real curve `h = 0`."""
    origin = ring.point({})
    along = 0 if degree(h, 1) > 0 else 1
    across = 1 - along
    critical = [coefficients(h, across)[-1], resultant(h, h.derivative(across), across)]
    critical += [resultant(h, other, across) for other in avoid]
    cuts = [r for c in critical for r in real_roots(univariate(c, along, origin), ring.field)]
    cuts.sort(key=cmp_to_key(compare))
    distinct = [c for k, c in enumerate(cuts) if not k or compare(c, cuts[k - 1])]
    for value in between(distinct):
        for other in real_roots(univariate(h, across, ring.point({along: value})), ring.field):
            pair = (value, other) if along == 0 else (other, value)
            if all(sign(evaluate(p, ring.point(dict(enumerate(pair))))) for p in avoid):
                yield pair
