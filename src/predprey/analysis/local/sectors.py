"""The sectors of a singular point, by weighted blow-ups repeated until all points are elementary.

Going once round the blown-up point, one meets characteristic orbits (`Ray`s) and, between them,
arcs along which the flow turns one way (+1 for anticlockwise). Between a ray that arrives and
one that leaves, the sector is hyperbolic if the flow turns towards the one that leaves and
elliptic otherwise; between two alike it is parabolic. Each quadrant is cut by the edges of its
Newton polygon, and a degenerate point on a divisor is two quadrants again. See Dumortier, Llibre
and Artés, "Qualitative Theory of Planar Differential Systems" (2006).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import ONE
from predprey.algebra.polynomials import Poly, degree, divides
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local import newton
from predprey.analysis.local.centre_manifold import leading_term
from predprey.analysis.local.contradictions import contradiction
from predprey.analysis.local.germs import Germ
from predprey.analysis.local.newton import Weights
from predprey.errors import Undecided
from predprey.runtime.budget import check_time
from predprey.semialgebraic.cases import ParametricSigns
from predprey.semialgebraic.roots.crossings import Unnamed, positive_roots

HYPERBOLIC, ELLIPTIC, PARABOLIC = "hyperbolic", "elliptic", "parabolic"
QUADRANTS = ((1, 1), (-1, 1), (-1, -1), (1, -1))
AXES = ((1, 0), (0, 1), (-1, 0), (0, -1))  # AXES[k] is where QUADRANTS[k] begins

_DEEPEST = 40  # blow-ups in a row
_NOT_ISOLATED = "the point was not shown to be an isolated zero of the field"


class NotIsolated(Undecided):
    """The point is proved not to be isolated, so it has no sectors."""


@dataclass(frozen=True)
class Ray:
    """Orbits that leave the point (`direction` +1) or tend to it (-1).

    They run along the half-axis `side`, or in the quadrant `side`: there as |y|**α ~ slope
    |x|**β with the `weights` (α, β), or with no `slope` between such curves.
    """

    direction: int
    side: tuple[int, int] = (1, 1)
    weights: Weights | None = None
    slope: Any = None


Token = Ray | int


def _lowest(coefficients: Sequence[Any], signs: NumericSigns) -> tuple[int, int]:
    """The index and sign of the first non-zero coefficient; the sign is 0 if there is none."""
    return next(((k, s) for k, c in enumerate(coefficients) if (s := signs.sign(c))), (0, 0))


def _axis(germ: Germ, side: tuple[int, int], signs: NumericSigns) -> list[Token]:
    """The ray along a half-axis, if that is invariant."""
    germ = germ.reflected(side[0] or 1, side[1] or 1)
    across, along = germ.swapped() if side[0] else germ
    if signs.first_nonzero(newton.on_divisor(across)) is not None:
        return []
    direction = _lowest(newton.on_divisor(along), signs)[1]
    if not direction:
        raise NotIsolated("the point lies on a curve of singular points")
    return [Ray(direction, side)]


def _quadrant(germ: Germ, side: tuple[int, int], signs: NumericSigns, depth: int) -> list[Token]:
    """What is met in an open quadrant, anticlockwise."""
    check_time()
    germ = newton.principal(germ.reflected(*side), signs)
    terms = newton.support(germ)
    if not terms or depth > (6 if isinstance(signs, ParametricSigns) else _DEEPEST):
        raise Undecided(_NOT_ISOLATED)
    hull = newton.vertices(terms)
    weights = [(0, 1), *newton.edge_weights(hull), (1, 0)]
    edges = [[], *(_edge(germ, w, signs, depth) for w in weights[1:-1]), []]
    tokens: list[Token] = []
    for k, corner in enumerate(hull):
        a, b = terms[corner]
        # Where no invariant divisor gives the turn beside the corner, its own term does.
        turns = [signs.sign(b * alpha - a * beta) for alpha, beta in weights[k : k + 2]]
        before = next((t for t in edges[k][-1:] if isinstance(t, int)), turns[0] or turns[1])
        after = next((t for t in edges[k + 1][:1] if isinstance(t, int)), turns[1] or turns[0])
        node = [Ray(signs.sign(a) or signs.sign(b))] if before != after else []
        tokens += [before, *node, after, *edges[k + 1]]
    tokens = [
        replace(t, side=side) if isinstance(t, Ray) else t * side[0] * side[1] for t in tokens
    ]
    return tokens[:: side[0] * side[1]]


def _edge(germ: Germ, weights: Weights, signs: NumericSigns, depth: int) -> list[Token]:
    """What is met on the part s > 0 of the divisor of one edge."""
    chart, _ = newton.blown_up(germ, weights)
    invariant = signs.first_nonzero(newton.on_divisor(chart.q)) is not None
    if not invariant:
        chart = newton.over_radius(chart)
    # On an invariant divisor this polynomial turns the flow; on a dicritical one it crosses it.
    polynomial = newton.on_divisor(chart.q if invariant else chart.p)

    def arc(sign: int) -> list[Token]:
        return [sign] if invariant else [Ray(sign, weights=weights)] * 2

    def centred(c: Any) -> Germ:
        near = newton.blown_up(newton.stretched(germ, weights, c), weights)[0]
        return (near if invariant else newton.over_radius(near)).shifted(ONE)

    # It is a power of s times a polynomial in c = s**α, whose roots are more often rational.
    lowest, start = _lowest(polynomial, signs)
    if not start:  # then both ends of the edge are zero
        raise contradiction(signs)
    tokens = arc(start)
    for root in positive_roots(
        signs, polynomial[lowest :: weights[0]], partial(_radial, centred, signs)
    ):
        if isinstance(root, Unnamed):
            tokens += [Ray(root.other, weights=weights), root.beyond]
            continue
        near, above = centred(root), signs.above(root)
        order, beyond = _lowest(newton.on_divisor(near.q if invariant else near.p), above)
        met = _elementary(near, order, above) if invariant else None
        if met is None:
            met = [
                *_quadrant(near, (1, -1), above, depth + 1),
                *_axis(near, (1, 0), above),
                *_quadrant(near, (1, 1), above, depth + 1),
            ]
        tokens += [
            Ray(t.direction, (1, 1), weights, root) if isinstance(t, Ray) else t for t in met
        ]
        tokens += arc(beyond)
    return tokens


def _radial(centred: Callable[[Any], Germ], signs: Any, factor: Poly) -> Frac:
    """A function whose sign, at any simple root of the factor, is the direction of its ray."""
    ring = signs.ring
    near = centred(Frac(ring.gens[1]))
    near = Germ(*({key: signs.simplest(c) for key, c in part.items()} for part in near))
    if (0, 0) in near.p:
        return Frac(ring.zero)  # a dicritical divisor, where a sign is not enough
    eigenvalue = near.p.get((1, 0), Frac(ring.zero))
    shared = factor.gcd(eigenvalue.num)
    if degree(shared, 1) < 1:
        return eigenvalue
    term = leading_term(lambda _: near, _Modulo(shared), 6)
    return eigenvalue + (term[1] * (factor / shared) ** 2 if term else 0)


class _Modulo(NumericSigns):
    """Tells which rational functions vanish at every root of a polynomial."""

    def __init__(self, polynomial: Poly) -> None:
        super().__init__()
        self._polynomial = polynomial

    def is_zero(self, value: Any) -> bool:
        return not value or divides(self._polynomial, value.num)


def _elementary(germ: Germ, order: int, signs: NumericSigns) -> list[Token] | None:
    """The ray at a point of an invariant divisor, unless both its eigenvalues vanish."""
    radial = signs.sign(germ.p.get((1, 0), 0))
    if radial:
        return [Ray(radial)]
    if order > 1:
        return None
    highest = 8 if isinstance(signs, ParametricSigns) else min(germ.degree**2, 60)
    term = leading_term(lambda _: germ, signs, highest)
    if term is None:
        raise Undecided(_NOT_ISOLATED)
    return [Ray(signs.sign(term[1]))]


def _kinds(tokens: Sequence[Token]) -> list[str]:
    """The kind of sector between each two consecutive rays."""
    positions = [k for k, token in enumerate(tokens) if isinstance(token, Ray)]
    kinds = []
    for i, j in pairwise(positions):
        first, second = (ray.direction for ray in (tokens[i], tokens[j]) if isinstance(ray, Ray))
        if first == second:
            kinds.append(PARABOLIC)
        else:
            kinds.append(HYPERBOLIC if tokens[i + 1] == second else ELLIPTIC)
    return kinds


def _minimal(kinds: list[str], *, cyclic: bool) -> tuple[str, ...]:
    """Join neighbouring parabolic sectors, and add each to an elliptic one beside it."""
    joined = [k for kind, run in groupby(kinds) for k in ([kind] if kind == PARABOLIC else run)]
    if cyclic and len(joined) > 1 and joined[0] == joined[-1] == PARABOLIC:
        joined.pop()
    padded = [joined[-1], *joined, joined[0]] if cyclic and joined else ["", *joined, ""]
    return tuple(
        kind
        for k, kind in enumerate(joined)
        if kind != PARABOLIC or ELLIPTIC not in padded[k : k + 3]
    )


class Circuit:
    """The way round a point, one quadrant at a time and only as far as is asked."""

    def __init__(self, germ: Germ, signs: NumericSigns) -> None:
        self._germ, self._signs = germ, signs
        self._parts: dict[int, list[Token]] = {}

    def _part(self, k: int) -> list[Token]:
        """Half-axes at even numbers and quadrants at odd ones, from the positive x-axis."""
        k %= 8
        if k not in self._parts:
            self._parts[k] = (
                _quadrant(self._germ, QUADRANTS[k // 2], self._signs, 0)
                if k % 2
                else _axis(self._germ, AXES[k // 2], self._signs)
            )
        return self._parts[k]

    def tokens(self, zeros: Collection[int] = ()) -> list[Token]:
        """What is met where the coordinates in `zeros` are non-negative."""
        return [token for k in _span(zeros) for token in self._part(k)]

    def rays(self, zeros: Collection[int] = ()) -> list[Ray]:
        return [token for token in self.tokens(zeros) if isinstance(token, Ray)]

    def sectors(self, zeros: Collection[int] = ()) -> tuple[str, ...]:
        """The sectors that meet that part of the plane, anticlockwise. A focus has none."""
        tokens, span = self.tokens(zeros), _span(zeros)
        if not zeros:
            first = next((k for k, token in enumerate(tokens) if isinstance(token, Ray)), 0)
            return _minimal(_kinds([*tokens, *tokens[: first + 1]]), cyclic=True)
        for start, step in ((span[0], -1), (span[-1], 1)):
            outside = (t for k in range(1, 9) for t in self._part(start + step * k)[::step])
            while not isinstance(tokens[0 if step < 0 else -1], Ray):
                token = next(outside, None)
                if token is None:
                    return ()
                tokens.insert(0 if step < 0 else len(tokens), token)
        return _minimal(_kinds(tokens), cyclic=False)

    def is_reached(self, zeros: Collection[int], direction: int) -> bool:
        """Whether an orbit off the `zeros` axes tends to the point (-1) or comes from it (+1)."""
        tokens = self.tokens(zeros)
        for k, ray in enumerate(tokens):
            if isinstance(ray, Ray) and ray.direction == direction:
                # Orbits follow an axis if the flow turns towards it as they near the point.
                follows = tokens[1] == direction if k == 0 else tokens[k - 1] == -direction
                if follows or all(ray.side[j] for j in zeros):
                    return True
        return False

    def separatrices(self) -> list[Ray]:
        """The rays of the full plane that bound a hyperbolic sector."""
        tokens, rays = self.tokens(), self.rays()
        kinds = _kinds(tokens * 2)[: len(rays)]
        return [ray for k, ray in enumerate(rays) if HYPERBOLIC in (kinds[k - 1], kinds[k])]

    def attracts(self, zeros: Collection[int]) -> bool:
        """Whether nearby orbits of that part of the plane stay in it and tend to the point."""
        tokens, rays = self.tokens(zeros), self.rays(zeros)
        leaks = bool(zeros) and (tokens[0] == -1 or tokens[-1] == 1)
        return bool(rays) and not leaks and all(ray.direction < 0 for ray in rays)


def _span(zeros: Collection[int]) -> range:
    """The numbers of the parts of a circuit where the coordinates in `zeros` are not negative."""
    if not zeros:
        return range(8)
    return range(0 if 1 in zeros else -2, 3 if 0 in zeros else 5)


def index(sectors: Sequence[str]) -> int:
    """Bendixson's formula."""
    return 1 + (sectors.count(ELLIPTIC) - sectors.count(HYPERBOLIC)) // 2
