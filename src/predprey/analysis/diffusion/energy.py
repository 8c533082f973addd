"""Lyapunov functions that carry over to the diffusive system.

A sum of a convex function of each state, integrated over the habitat, falls at least as fast with
diffusion as without. Its rate is written as a quadratic form in the distances from an equilibrium.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree
from predprey.analysis.diffusion.coefficients import holding
from predprey.analysis.diffusion.comparison import closed, is_positive
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.analysis.equilibria.families import Family
from predprey.analysis.equilibria.family_equilibrium import root_ring
from predprey.analysis.equilibria.points import locate
from predprey.derivation import Formula, Label, Prime, Recorder, words
from predprey.exposition.notation import Abbreviations, equal, readable
from predprey.model.domain import on_face
from predprey.runtime import efforts
from predprey.semialgebraic.cases import explore
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Clause, Condition, where
from predprey.semialgebraic.quantifiers import all_of, any_of, everywhere
from predprey.semialgebraic.regions import NULL, POSITIVE
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex

_V = Label(r"\mathcal{V}")
_FORM = tuple(Label(rf"\mathcal{{{letter}}}") for letter in "ABC")
_TRIED = 2  # candidates at one equilibrium whose conditions are worked out

Source = int | tuple[sp.Expr, ...]  # a family of equilibria by its number, or a point


@dataclass(frozen=True)
class Tame(Hypothesis):
    """The field is smooth on the closed quadrant, and no rate grows faster than its own state.

    For the state `first` that holds everywhere, and for the other where the first is bounded.
    """

    first: int

    def _term(self, setting: ProofContext, top: Poly, bottom: Poly, *, far: bool) -> Condition:
        """When top <= C bottom for some C, for all positive or all bounded values of `first`."""
        falling, nonzero = setting.sign(-top, strict=False), setting.admissible.nonzero
        if falling.always or not bottom or not setting.sign(bottom, strict=True).always:
            return falling
        above, below = (coefficients(p, self.first) for p in (top, bottom))
        lowest = next(k for k, c in enumerate(below) if c)
        if any(above[:lowest]) or not (nonzero(below[lowest]) and nonzero(below[-1])):
            return falling
        return setting.sign(-above[-1], strict=True) if far and above[len(below) :] else ALWAYS

    def derive(self, setting: ProofContext) -> Condition:
        tests, zero = list[Condition](), setting.ring.zero
        for k, rate in enumerate(setting.system.rates):
            if not is_positive(closed(setting), rate.den):
                return NEVER
            tops = coefficients(rate.num, 1 - self.first)
            bottoms = coefficients(rate.den * (1 + setting.ring.gens[k]), 1 - self.first)
            tests += (setting.sign(bottom, strict=False) for bottom in bottoms if bottom)
            pairs = zip(tops, bottoms + [zero] * len(tops), strict=False)
            tests += (self._term(setting, *pair, far=k == self.first) for pair in pairs if pair[0])
        return all_of(setting.admissible, tests)

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        x, y = setting.states[self.first], setting.states[1 - self.first]
        recorder.say(
            "The rate of {} is at most a multiple of {}, and where {} is bounded that of {} is at "
            "most a multiple of {}. So a solution whose total populations stay bounded is "
            "bounded, as the heat kernel is after unit time.",
            x,
            1 + x,
            x,
            y,
            1 + y,
        )


class Form(NamedTuple):
    """The function has this gradient, and the rate -(a ξ² + b ξη + c η²)."""

    gradient: tuple[Frac, ...]
    a: Frac
    b: Frac
    c: Frac
    links: tuple[Frac, ...]  # how each rate depends on the other state
    residues: tuple[Frac, ...]  # what was left out, which is zero at an equilibrium


class Frame:
    """The model in a ring that holds an equilibrium, the `centre`, besides the states."""

    def __init__(self, setting: ProofContext, source: Source) -> None:
        self.family, self.root = None, None
        if isinstance(source, int):
            self.family = family = setting.inside.families[source]
            ring, values = root_ring(family), [family.at(g) for g in setting.ring.gens[:2]]
            if degree(family.polynomial, family.root) == 1:
                solved = {family.root: solve_linear(family.polynomial, family.root)}
                values = [value.subs(solved) for value in values]
            else:
                self.root = ring.symbols[family.root]
            source = tuple(map(ring.expr, values))
        self.wide = wide = ProofContext(holding(setting.model, map(ex.from_value, source)))
        self.centre = [wide.read(value) for value in source]
        self.region = wide.admissible.where(*((value.signed, POSITIVE) for value in self.centre))
        self.criteria: dict[Convex, Condition] = {}

    def positive(self, value: Frac) -> Condition:
        return everywhere(self.region, (0, 1), value.signed, strict=True)

    def form(self, h: Convex) -> Form:
        """Raises `ZeroDivisionError` where the candidate does not apply."""
        rates, gens = self.wide.system.rates, list(map(Frac, self.wide.ring.gens[:2]))
        centre = dict(enumerate(self.centre))
        gaps = [g - value for g, value in zip(gens, self.centre, strict=True)]
        factors = [1 / g for g in gens]
        if (i := h.tailored) is not None:  # Hsu's choice, which cancels the mixed term
            j = 1 - i
            gain = (rates[j] / gens[j]).subs({j: centre[j]})
            loss = rates[i].derivative(j).subs({j: centre[j]})
            factors[i] = -(gain - gain.subs(centre)) / (gaps[i] * loss)
        rows, residues = [], []
        for rate, factor, last in zip(rates, factors, h.paths, strict=True):
            whole = rate * factor
            half, rest = whole.subs({1 - last: centre[1 - last]}), whole.subs(centre)
            parts = {last: (half - rest) / gaps[last], 1 - last: (whole - half) / gaps[1 - last]}
            rows.append(parts)
            residues.append(rest)
        weight = h.side * (rows[0][1] / rows[1][0]).subs(centre)
        return Form(
            (factors[0] * gaps[0], weight * factors[1] * gaps[1]),
            -rows[0][0],
            -(rows[0][1] + weight * rows[1][0]),
            -weight * rows[1][1],
            (rows[0][1], rows[1][0]),
            (residues[0] * gaps[0], weight * residues[1] * gaps[1]),
        )

    def _tests(self, form: Form) -> Iterator[Condition]:
        for k, slope in enumerate(form.gradient):
            # Convex, and infinite on the axis.
            steep = not on_face(slope.den, (k,)) and is_empty(
                self.region.where((on_face(slope.num, (k,)), NULL)), efforts.SHORT
            )
            alone = degree(slope.signed, 1 - k) < 1
            yield self.positive(slope.derivative(k)) if steep and alone else NEVER
        if form.b or (form.a and form.c):
            yield self.positive(form.a)
            yield self.positive(4 * form.a * form.c - form.b**2 if form.b else form.c)
        else:  # One state settles, and that leaves the other no choice.
            k = int(not form.a)
            yield self.positive(form.a + form.c)
            yield self.positive(form.links[k].subs({k: self.centre[k]}) ** 2)

    def criterion(self, h: Convex) -> Condition:
        """The condition on the parameters and the root."""
        if h not in self.criteria:
            self.criteria[h] = all_of(self.region, self._tests(self.form(h)))
        return self.criteria[h]


_FRAMES: WeakKeyDictionary[ProofContext, dict[Source, Frame]] = WeakKeyDictionary()


def frame_of(setting: ProofContext, source: Source) -> Frame:
    frames = _FRAMES.setdefault(setting, {})
    if source not in frames:
        frames[source] = Frame(setting, source)
    return frames[source]


@dataclass(frozen=True)
class Convex(Hypothesis):
    """There is a positive equilibrium, with a convex function that falls everywhere else.

    It is Volterra's, but for the state `tailored`. `paths` says how each rate is split, and `side`
    whether the mixed terms cancel or balance at the equilibrium.
    """

    source: Source
    tailored: int | None
    paths: tuple[int, ...]
    side: int

    def derive(self, setting: ProofContext) -> Condition:
        frame = frame_of(setting, self.source)
        criterion = frame.criterion(self)
        if frame.family is None:
            centre = dict(enumerate(frame.centre))
            moving = any(
                frame.wide.ring.reduce(r.subs(centre).num) for r in frame.wide.system.rates
            )
            return ALWAYS if criterion.always and not (moving or frame.region.empty) else NEVER
        return any_of(setting.admissible, map(partial(_realised, setting, frame), criterion))

    def function(self, setting: ProofContext) -> sp.Expr:
        frame = frame_of(setting, self.source)
        parts = zip(frame.form(self).gradient, setting.states, strict=True)
        return sp.Add(*(sp.Integral(frame.wide.show(g), x) for g, x in parts))

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        frame = frame_of(setting, self.source)
        wide, form, short = frame.wide, frame.form(self), Abbreviations(frame.wide.ring)
        centre, gradient = (list(map(wide.show, v)) for v in (frame.centre, form.gradient))
        unknown = ()
        if frame.root is not None and frame.family is not None:
            equation = root_ring(frame.family).expr(frame.family.polynomial)
            unknown = words(", with {}", equal(equation)) if len(equation.args) < 15 else ()
        plain = frame.wide.ring.field is None
        recorder.say(
            "Take the positive equilibrium {}{}. Let {} and {} be the differences from it, and {} "
            "{}",
            sp.Tuple(*map(readable, centre)),
            unknown,
            Label(r"\delta_1"),
            Label(r"\delta_2"),
            _V,
            "the function with the gradient" if plain else f"a function of {self._type}'s type.",
            show=[Formula(Label(r"\nabla \mathcal{V}"), sp.Tuple(*gradient))] * plain,
        )
        rate = Label(
            r"-\mathcal{A} \delta_1^2 - \mathcal{B} \delta_1 \delta_2 - \mathcal{C} \delta_2^2"
        )
        xi, eta = (x - value for x, value in zip(setting.states, centre, strict=True))
        values = [wide.show(value) for value in (form.a, form.b, form.c)]
        meaning = sp.Add(*(g * f for g, f in zip(gradient, setting.model.field, strict=True)))
        meaning -= sp.Add(*map(wide.show, form.residues))
        written = -values[0] * xi**2 - values[1] * xi * eta - values[2] * eta**2
        formulas = [Formula(Prime(_V), rate, meaning, ((rate, written),))]
        formulas += [Formula(*pair) for pair in zip(_FORM, values, strict=True) if plain]
        recorder.say("Without diffusion", show=formulas)
        criterion = frame.criterion(self)
        recorder.say(
            "{}he function is strictly convex and grows without bound towards the axes, and its "
            "rate is nowhere positive and vanishes along no other orbit.{}",
            "T" if criterion.always else words("If {}, t", short.condition(criterion)),
            " The stated condition says that such an equilibrium exists." * bool(frame.family),
        )
        short.define(recorder)

    @property
    def _type(self) -> str:
        return "Volterra" if self.tailored is None else "Hsu"


def _lowest(family: Family, value: Frac) -> Poly:
    """A polynomial with the value's sign on the family, and as low a degree in the root as any.

    The others come from solving the family's equation for a parameter.
    """
    p, region = family.polynomial, family.isolated
    linear = (k for k in family.system.parameters if degree(p, k) == 1)
    safe = (k for k in linear if is_empty(region.where((p.derivative(k), NULL))))
    options = [value, *(value.subs({k: solve_linear(p, k)}) for k in safe)]

    def cost(q: Poly) -> int:
        return sum(degree(f, family.root) ** 2 for f, _ in region.split(q)[1])

    return min((option.signed for option in options), key=cost)


def _realised(setting: ProofContext, frame: Frame, clause: Clause) -> Condition:
    """The parameters at which the family has a point that meets the clause strictly."""
    family = frame.family
    assert family is not None
    back = {frame.root: setting.ring.symbols[family.root]} if frame.root is not None else {}
    strict = [
        (_lowest(family, setting.read(frame.wide.ring.expr(p).xreplace(back))), signs - NULL)
        for p, signs in clause
    ]
    if not all(signs for _, signs in strict):
        return NEVER
    narrowed = replace(family, region=family.isolated.where(*strict))
    if is_empty(narrowed.region):
        return NEVER
    counts = explore(setting.admissible, partial(narrowed.count, just_one=True))
    return where(setting.admissible, counts, bool)


def _sources(setting: ProofContext) -> Iterator[Source]:
    if setting.system.fixed:
        inside = [s for s in locate(setting.system) if not s.local().zeros]
        if len(inside) == 1 and inside[0].curve is None:
            yield tuple(map(setting.ring.expr, inside[0].point[:2]))
        return
    for k, family in enumerate(setting.inside.families):
        if family.polynomial and not is_empty(family.region):
            yield k


def convex_candidates(setting: ProofContext) -> Iterator[Convex]:
    """At each equilibrium, those with no mixed term or else the shortest."""
    for source in _sources(setting):
        frame, ranked = frame_of(setting, source), dict[str, Any]()
        for tailored, first, second, side in product((None, 0, 1), (0, 1), (0, 1), (-1, 1)):
            candidate = Convex(source, tailored, (first, second), side)
            try:
                form = frame.form(candidate)
                slopes = [
                    g.derivative(k).subs(dict(enumerate(frame.centre)))
                    for k, g in enumerate(form.gradient)
                ]
            except ZeroDivisionError:
                continue
            if not is_empty(frame.region.where(*((s.signed, POSITIVE) for s in slopes))):
                cost = bool(form.b), tailored is not None, form.a.size + form.b.size + form.c.size
                ranked.setdefault(repr(form[1:4]), (cost, candidate))
        yield from (h for _, h in sorted(ranked.values(), key=lambda pair: pair[0])[:_TRIED])
