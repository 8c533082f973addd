"""Invariant regions, and bounds on the orbits."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree, plane_terms, variables
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.dynamics.poles import PolesUnreached
from predprey.derivation import Formula, Label, Prime, Recorder, words
from predprey.exposition.notation import equal
from predprey.model.domain import on_face
from predprey.runtime import efforts
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition
from predprey.semialgebraic.quantifiers import all_of
from predprey.semialgebraic.regions import NEGATIVE, NONNEGATIVE, NULL, Region
from predprey.semialgebraic.search import is_empty

_TOTAL = Label(r"\mathcal{W}")
_WEIGHTS = 4  # that are tried in a total


@dataclass(frozen=True)
class Quadrant(Hypothesis):
    """Every orbit of the open quadrant stays in it, for as long as it stays bounded.

    There is no pole inside, the polynomial field keeps each axis or crosses it inwards, and no
    orbit runs into a pole on the axes.
    """

    def derive(self, setting: ProofContext) -> Condition:
        if not setting.system.bounded or not setting.whole:
            return NEVER
        normals = (on_face(p, (k,)) for k, p in enumerate(setting.validity.polynomial.numerators))
        inflow = (setting.sign(p, strict=True) for p in normals if p)
        return all_of(setting.admissible, (*inflow, setting.condition(PolesUnreached())))

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        for k, (x, p) in enumerate(
            zip(setting.states, setting.validity.polynomial.numerators, strict=True)
        ):
            if normal := on_face(p, (k,)):
                recorder.say(
                    "Beside {} the field points inwards, as {} has the sign of {}.",
                    equal(x),
                    Prime(x),
                    setting.show(normal),
                )
            elif setting.holds_axis(k):
                recorder.say("The axis {} is invariant.", equal(x))
            else:
                recorder.say("The field without its denominators keeps the axis {}.", equal(x))

    def premises(self, setting: ProofContext) -> tuple[Hypothesis, ...]:
        return (PolesUnreached(),) if setting.validity.poles else ()


@dataclass(frozen=True)
class Invariant(Hypothesis):
    """No orbit leaves the part of the domain where all the `walls` are at least zero.

    Nor does one end at a pole there, as the polynomial field cannot show an outflow at a pole.
    """

    walls: tuple[sp.Expr, ...]

    def _walls(self, setting: ProofContext) -> list[Poly]:
        own = [setting.read(wall).signed for wall in self.walls]
        return own + [setting.ring.gens[k] for k in setting.system.bounded]

    def _closed(self, setting: ProofContext) -> Region:
        return setting.admissible.where(*((w, NONNEGATIVE) for w in self._walls(setting)))

    def has_pole(self, setting: ProofContext) -> bool:
        """Whether the field may be undefined at a point of the region."""
        return bool(setting.validity.poles_in(self._closed(setting)))

    def leaks(self, setting: ProofContext) -> Iterator[Region]:
        """For each wall, its points at which the polynomial field points out of the region."""
        closed, (p, q) = self._closed(setting), setting.validity.polynomial.numerators
        for wall in self._walls(setting):
            yield closed.where(
                (wall, NULL), (wall.derivative(0) * p + wall.derivative(1) * q, NEGATIVE)
            )

    def derive(self, setting: ProofContext) -> Condition:
        if not all(setting.never_zero(setting.read(wall).den) for wall in self.walls):
            return NEVER
        walls, closed = self._walls(setting), self._closed(setting)
        singular: list[list[Poly]] = []
        if any(sum(key) > 1 for wall in walls for key in plane_terms(wall)):
            # Nagumo's test is enough for curved walls if they are smooth and meet at true corners.
            singular += [[w, w.derivative(0), w.derivative(1)] for w in walls]
            singular += [
                [a, b, a.derivative(0) * b.derivative(1) - a.derivative(1) * b.derivative(0)]
                for a, b in combinations(walls, 2)
            ]
            singular += map(list, combinations(walls, 3))
        regions = [
            *self.leaks(setting),
            *(closed.where(*((p, NULL) for p in group)) for group in singular),
        ]
        if not all(is_empty(region, efforts.THOROUGH) for region in regions):
            return NEVER
        return setting.condition(PolesUnreached()) if self.has_pole(setting) else ALWAYS

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        p, q = setting.validity.polynomial.numerators
        for wall in (w for w in self.walls if -w not in setting.states):
            w = setting.read(wall)
            rate = w.derivative(0) * p + w.derivative(1) * q
            for k in (1, 0):
                if degree(w.num, k) == 1 and setting.admissible.nonzero(w.num.derivative(k)):
                    rate = rate.subs({k: solve_linear(w.num, k)})
                    break
            sign = words(
                "has the sign of {}, which is not negative on the region", setting.show(rate)
            )
            recorder.say(
                "Where {} is zero, its derivative {}.", wall, sign if rate else "is zero too"
            )
        if not self.walls:
            recorder.say("The field points outwards across neither axis.")

    def premises(self, setting: ProofContext) -> tuple[Hypothesis, ...]:
        return (PolesUnreached(),) if self.has_pole(setting) else ()


@dataclass(frozen=True)
class Ceiling(Hypothesis):
    """The first state falls wherever it exceeds `level`."""

    level: sp.Expr

    def derive(self, setting: ProofContext) -> Condition:
        level, p = setting.read(self.level), setting.validity.polynomial.numerators[0]
        tests = [setting.sign(level, strict=True)]
        tests += (
            setting.sign(-rate, strict=True, within=(level, None)) for rate in (p, on_face(p, (1,)))
        )
        return all_of(setting.admissible, tests)

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        x = setting.states[0]
        recorder.say("We have {} wherever {}.", sp.Lt(Prime(x), 0), x > self.level)


@dataclass(frozen=True)
class Comparison(Hypothesis):
    """The first state has a `ceiling`, and the second falls above a continuous `curve`."""

    ceiling: Ceiling
    curve: sp.Expr

    def derive(self, setting: ProofContext) -> Condition:
        curve, q = setting.read(self.curve), setting.validity.polynomial.numerators[1]
        above = (Frac(setting.ring.gens[1]) - curve).signed
        for face in ((), (0,)):
            region = setting.admissible.with_positive({0, 1} - set(face))
            rising = region.where(
                (on_face(above, face), frozenset({1})), (on_face(q, face), NONNEGATIVE)
            )
            if not (
                is_empty(rising, efforts.SHORT)
                and is_empty(region.where((on_face(curve.den, face), NULL)), efforts.SHORT)
            ):
                return NEVER
        return setting.condition(self.ceiling)

    def top(self, setting: ProofContext) -> sp.Expr | None:
        """The curve's greatest height below the ceiling, if it is monotonic and positive."""
        curve = setting.read(self.curve)
        for side, end in ((1, setting.read(self.ceiling.level)), (-1, Frac(setting.ring.zero))):
            height = curve.subs({0: end})
            if (
                setting.sign(side * curve.derivative(0), strict=False).always
                and setting.sign(height, strict=True).always
            ):
                return setting.show(height)
        return None

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        (x, y), top = setting.states, self.top(setting)
        self.ceiling.tell(recorder, setting)
        recorder.say(
            "Likewise {} wherever {}. So every orbit is bounded, and its limit set lies where "
            "{} and {}.",
            sp.Lt(Prime(y), 0),
            sp.Gt(y, self.curve),
            x <= self.ceiling.level,
            words("{} is at most the greatest of 0 and the values of that bound there", y)
            if top is None
            else y <= top,
        )


@dataclass(frozen=True)
class Total(Hypothesis):
    """For W = x + weight * y, W' + rate * W is at most its value on y = 0, which is bounded.

    That is in the user's time, which `Quadrant` shows to be endless along a bounded orbit.
    """

    weight: sp.Expr
    rate: sp.Expr

    def _parts(self, setting: ProofContext) -> tuple[Frac, Frac]:
        (x, y), (p, q) = setting.ring.gens[:2], setting.validity.rates
        weight, rate = setting.read(self.weight), setting.read(self.rate)
        whole = p + weight * q + rate * (weight * y + x)
        return whole, whole.subs({1: Frac(setting.ring.zero)})

    def derive(self, setting: ProofContext) -> Condition:
        whole, bound = self._parts(setting)
        top, bottom = (coefficients(p, 0) or [p] for p in (bound.num, bound.den))
        if not (
            setting.never_zero(bound.den)
            and setting.admissible.nonzero(bottom[0])
            and setting.admissible.nonzero(bottom[-1])
        ):
            return NEVER
        positive = [
            setting.read(self.weight),
            setting.read(self.rate),
            *[Frac(-top[-1], bottom[-1])] * (len(top) > len(bottom)),
        ]
        tests = (
            setting.sign(value, strict=k < len(positive))
            for k, value in enumerate([*positive, bound - whole])
        )
        return all_of(setting.admissible, tests)

    def level(self, setting: ProofContext) -> sp.Expr | None:
        """A value above which W falls, if the bound is a parabola, or a line that does not rise."""
        bound = self._parts(setting)[1]
        if degree(bound.num, 0) > 2 or degree(bound.den, 0) > 0:
            return None
        curved = degree(bound.num, 0) == 2
        top = solve_linear(bound.num.derivative(0), 0) if curved else Frac(setting.ring.zero)
        return setting.show(bound.subs({0: top}) / setting.read(self.rate))

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        (x, y), (whole, bound) = setting.states, self._parts(setting)
        p, q = map(setting.show, setting.validity.rates)
        total, level = x + self.weight * y, self.level(setting)
        recorder.say(
            "For {} we have{}",
            equal(_TOTAL, total),
            setting.timing,
            show=[
                Formula(
                    Prime(_TOTAL) + self.rate * _TOTAL,
                    setting.show(whole),
                    p + self.weight * q + self.rate * total,
                )
            ],
        )
        recorder.say(
            "{} is bounded above for {}. So {} falls wherever it exceeds {}.",
            "This" if whole == bound else words("This is at most {}, which", setting.show(bound)),
            x >= 0,
            _TOTAL,
            "a constant" if level is None else level,
        )


def ceilings(setting: ProofContext) -> Iterator[Ceiling]:
    """The equilibria of the first state alone, as candidates."""
    for factor in setting.ring.irreducibles(
        on_face(setting.validity.polynomial.numerators[0], (1,))
    ):
        if degree(factor, 0) == 1 and coefficients(factor, 0)[0]:
            level = solve_linear(factor, 0)
            if setting.admissible.definite(level.signed) != -1:
                yield Ceiling(setting.show(level))


def bounds(setting: ProofContext) -> Iterator[Comparison | Total]:
    """Candidates for a proof that the orbits are bounded."""
    for factor in setting.ring.irreducibles(setting.validity.polynomial.numerators[1]):
        if degree(factor, 1) == 1 and coefficients(factor, 1)[0]:
            yield from (
                Comparison(c, setting.show(solve_linear(factor, 1))) for c in ceilings(setting)
            )
    for weight in _weights(setting):
        for rate in _decay_rates(setting, weight):
            yield Total(setting.show(weight), setting.show(rate))


def _weights(setting: ProofContext) -> list[Frac]:
    """Positive weights with which the prey's loss in encounters may cancel the predator's gain."""
    ring, (p, q) = setting.ring, setting.validity.rates
    ratios = []
    loss, gain = (rate.derivative(0).derivative(1) for rate in (p, q))
    if gain:  # near the origin
        ratio = -loss / gain
        parts = (ratio.num, ratio.den)
        ratios.append(Frac(*(next(iter(plane_terms(part).values()), ring.zero) for part in parts)))
    for factor in ring.irreducibles(p.den.gcd(q.den)):  # at a pole of the functional response
        for k in (k for k in (0, 1) if degree(factor, k) == 1):
            with suppress(ZeroDivisionError):
                ratios.append((-p / q).subs({k: solve_linear(factor, k)}))
    first, second = plane_terms(p.num * q.den), plane_terms(q.num * p.den)
    shared = first.keys() & second.keys()
    mixed = sorted(shared, key=lambda key: (-min(key), -sum(key)))
    crowded = sorted(shared, key=lambda key: (-key[1], -key[0]))  # among many predators
    ratios += (Frac(-first[key], second[key]) for key in (*mixed[:1], *crowded[:1], *mixed))
    constant = (w for w in ratios if not variables(w.num, w.den) & {0, 1})
    weights = {repr(w): w for w in constant if setting.admissible.definite(w.signed) == 1}
    return list(weights.values())[:_WEIGHTS]


def _decay_rates(setting: ProofContext, weight: Frac) -> Iterator[Frac]:
    """The predator's death rate; and a rate below the prey's too, if that is linear when large."""
    (p, q), zero = setting.validity.rates, Frac(setting.ring.zero)
    slope, deaths = (p + weight * q).derivative(1) / weight, []
    for order in ((0, 1), (1, 0)):
        with suppress(ZeroDivisionError):
            deaths.append(-slope.subs(dict.fromkeys(order, zero)))
    yield from deaths
    with suppress(ZeroDivisionError):
        alone = (p + weight * q).subs({1: zero})
        if deaths and degree(alone.num, 0) == degree(alone.den, 0) + 1:
            outflow = -Frac(*(coefficients(part, 0)[-1] for part in (alone.num, alone.den)))
            yield deaths[0] * outflow / (deaths[0] + outflow)
