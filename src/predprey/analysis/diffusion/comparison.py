"""Hypotheses of the comparison arguments, which hold for any diffusion coefficients.

The method of upper and lower solutions is that of C. V. Pao, "Nonlinear Parabolic and Elliptic
Equations", 1992.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import Poly, coefficients, degree
from predprey.analysis.diffusion.coefficients import holding
from predprey.analysis.dynamics.bounds import Ceiling
from predprey.analysis.dynamics.context import Hypothesis, ProofContext
from predprey.derivation import Formula, Label, Recorder, words
from predprey.exposition.notation import Abbreviations, equal
from predprey.model.domain import on_face
from predprey.runtime import efforts
from predprey.semialgebraic.conditions import ALWAYS, NEVER, Condition
from predprey.semialgebraic.quantifiers import all_of
from predprey.semialgebraic.regions import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NULL,
    POSITIVE,
    Region,
)
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex
from predprey.syntax.names import fresh_name

_HEADS = Label(r"\mathcal{S}"), Label(r"\mathcal{W}")
_CURVES = Label(r"\mathcal{F}"), Label(r"\mathcal{G}")


def closed(setting: ProofContext) -> Region:
    """The closed quadrant."""
    return setting.admissible.where(*((g, NONNEGATIVE) for g in setting.ring.gens[:2]))


def is_positive(region: Region, p: Poly) -> bool:
    return is_empty(region.where((p, NONPOSITIVE)), efforts.SIDE_CONDITION)


def per_head(setting: ProofContext) -> list[Frac] | None:
    """The growth rates per head, if both axes are invariant."""
    rates = setting.system.rates
    if not setting.system.bounded or any(on_face(r.num, (k,)) for k, r in enumerate(rates)):
        return None
    return [r / g for r, g in zip(rates, setting.ring.gens, strict=False)] if all(rates) else None


@dataclass(frozen=True)
class Squeeze(Hypothesis):
    """Upper and lower solutions close in on one point.

    The `other` state harms the state `first`, and `side` says whether that helps or harms it.
    """

    first: int
    side: int

    @property
    def other(self) -> int:
        return 1 - self.first

    def _numerators(self, setting: ProofContext) -> tuple[Poly, Poly]:
        heads = per_head(setting)
        assert heads is not None
        return heads[self.first].num, heads[self.other].num

    def _has_pole(self, setting: ProofContext) -> bool:
        return not is_positive(closed(setting), setting.system.rates[self.other].den)

    def _structure(self, setting: ProofContext) -> Condition:
        """The signs that let bounds on one state bound the other, and large rectangles trap."""
        if per_head(setting) is None:
            return NEVER
        i, j, whole, rates = self.first, self.other, closed(setting), setting.system.rates
        (s, w), (x, y) = self._numerators(setting), (setting.ring.gens[k] for k in (i, j))
        wrong = [
            whole.where((rates[i].den, NONPOSITIVE)),
            whole.where((s, NULL), (s.derivative(j), NONNEGATIVE)),
            whole.where((w, NULL), (self.side * w.derivative(i), NONPOSITIVE)),
        ]
        if self._has_pole(setting):  # as in Leslie's model, which is fine if the predator falls
            wrong += [
                whole.where((x, POSITIVE), (rates[j].den, NONPOSITIVE)),
                whole.where((y, POSITIVE), (on_face(w, (i,)), NONNEGATIVE)),
                *[whole] * (self.side < 0),
            ]
        alone, crowded = on_face(s, (j,)), w if self.side > 0 else on_face(w, (i,))
        if not (
            alone and crowded and all(is_empty(region, efforts.SIDE_CONDITION) for region in wrong)
        ):
            return NEVER
        tops = [coefficients(alone, i)[-1], coefficients(crowded, j)[-1]]
        if self._has_pole(setting):  # the prey must grow when rare, or the limit may be the pole
            tops.append(-on_face(s, (0, 1)))
        return all_of(setting.admissible, (setting.sign(-top, strict=True) for top in tops))

    def _gaps(self, setting: ProofContext) -> Iterator[Region]:
        """Limits of the two sequences that differ. The states stand for the lower ones."""
        model = setting.model
        taken = (*model.definition.states, *model.parameter_names)
        names = [fresh_name((letter,), taken) for letter in "XY"]
        wide = ProofContext(holding(model, map(ex.name, names)))
        (s, w), i, j = self._numerators(wide), self.first, self.other
        x, y, top_x, top_y = (wide.ring.gens[k] for k in (i, j, *map(wide.ring.names.index, names)))

        def at(p: Poly, first: Poly, second: Poly) -> Poly:
            return Frac(p).subs({i: Frac(first), j: Frac(second)}).num

        zero, weight = wide.ring.zero, x if self._has_pole(setting) else wide.ring.one
        for high_x, high_y in ((top_x, top_y), (top_x, zero), (zero, top_y)):
            best, worst = (high_x, x)[:: self.side]
            needs = [(high_x - x, NONNEGATIVE), (high_y - y, NONNEGATIVE)]
            needs += [(high_x - x + high_y - y, POSITIVE), (at(s, x, high_y), NONPOSITIVE)]
            needs += [(weight * at(w, worst, y), NONPOSITIVE)]
            needs += [(at(s, high_x, y), NONNEGATIVE)] * bool(high_x)
            needs += [(at(w, best, high_y), NONNEGATIVE)] * bool(high_y)
            yield closed(wide).where(*needs)

    def _nullclines(self, setting: ProofContext) -> tuple[Frac, Frac] | None:
        s, w = self._numerators(setting)
        if degree(s, self.other) != 1 or degree(w, self.other) != 1:
            return None
        return solve_linear(s, self.other), solve_linear(w, self.other)

    def _slope(self, curves: tuple[Frac, Frac]) -> Frac:
        return (curves[0] + self.side * curves[1]).derivative(self.first)

    def derive(self, setting: ProofContext) -> Condition:
        if (structure := self._structure(setting)) == NEVER:
            return NEVER
        if setting.condition(_Meeting(self)).always:
            return structure
        (s, w), j = self._numerators(setting), self.other
        curves = self._nullclines(setting)
        if curves is None or not is_positive(closed(setting), -w.derivative(j)):
            return NEVER
        tests = [setting.sign(p, strict=True) for p in (on_face(s, (0, 1)), -s.derivative(j))]
        tests += [setting.sign(self.side * curves[1].derivative(self.first), strict=False)]
        tests += [setting.sign(-self._slope(curves), strict=True)]
        return all_of(setting.admissible, [structure, *tests])

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        heads, order = per_head(setting), (self.first, self.other)
        assert heads is not None
        x, y = (setting.states[k] for k in order)
        recorder.say(
            "The growth rates per head of {} and {} are",
            x,
            y,
            show=[
                Formula(label, setting.show(heads[k]), setting.model.field[k] / setting.states[k])
                for label, k in zip(_HEADS, order, strict=True)
            ],
        )
        low_x, high_x, low_y, high_y = (
            Label(rf"\mathsf{{{letter}}}_{k}") for k in (1, 2) for letter in "mM"
        )
        best, worst = (high_x, low_x)[:: self.side]
        s, w = (label.name for label in _HEADS)
        relations = [
            rf"{s}({high_x.name}, {low_y.name}) \geq 0 \geq {s}({low_x.name}, {high_y.name})",
            rf"{w}({best.name}, {high_y.name}) \geq 0 \geq {w}({worst.name}, {low_y.name})",
        ]
        recorder.say(
            "Where the first vanishes it falls with {}, and where the second vanishes it {} with "
            "{}. Each is negative once its own state is large, so the corners of a large rectangle "
            "are coupled upper and lower solutions. Pao's iteration improves them to limits {} "
            "for {} and {} for {}, which bound every solution in the long run. Unless an upper "
            "limit is zero, they satisfy",
            y,
            "rises" if self.side > 0 else "falls",
            x,
            low_x <= high_x,
            x,
            low_y <= high_y,
            y,
            show=[Formula(None, Label(relation)) for relation in relations],
        )
        if setting.condition(_Meeting(self)).always:
            recorder.say(
                "A decision procedure for the real numbers shows that these inequalities, and "
                "those left when an upper limit is zero, force the limits to coincide."
            )
            return
        curves, short = self._nullclines(setting), Abbreviations(setting.ring)
        assert curves is not None
        graphs = [setting.show(curve) for curve in curves]
        total = _CURVES[0] + self.side * _CURVES[1]
        recorder.say(
            "The nullclines are the graphs {} and {} of",
            *(equal(y, label) for label in _CURVES),
            show=[Formula(*pair) for pair in zip(_CURVES, graphs, strict=True)],
        )
        recorder.say(
            "So {} is at least as large at {} as at {}. But its derivative is",
            total,
            high_x,
            low_x,
            show=[
                Formula(
                    None,
                    setting.show(self._slope(curves)),
                    sp.Derivative(graphs[0] + self.side * graphs[1], x),
                )
            ],
        )
        condition = setting.condition(self)
        recorder.say(
            "{}his is negative for {}. Hence {}, and then {}.",
            "T" if condition.always else words("If {}, t", short.condition(condition)),
            x > 0,
            equal(low_x, high_x),
            equal(low_y, high_y),
        )
        short.define(recorder)


@dataclass(frozen=True)
class _Meeting(Hypothesis):
    """For all admissible parameters, only equal limits satisfy the inequalities."""

    squeeze: Squeeze

    def derive(self, setting: ProofContext) -> Condition:
        gaps = self.squeeze._gaps(setting)
        return ALWAYS if all(is_empty(gap, efforts.SIDE_CONDITION) for gap in gaps) else NEVER


@dataclass(frozen=True)
class Starvation(Hypothesis):
    """The second state declines wherever the first is at most its `ceiling`, to which it grows."""

    ceiling: Ceiling

    def derive(self, setting: ProofContext) -> Condition:
        heads, whole = per_head(setting), closed(setting)
        if heads is None or not all(is_positive(whole, head.den) for head in heads):
            return NEVER
        zero, level = Frac(setting.ring.zero), setting.read(self.ceiling.level)
        prey, predator = (head.subs({1: zero}) for head in heads)
        ends = prey.subs({0: zero}), -predator.subs({0: zero}), -predator.subs({0: level})
        tests = [setting.condition(self.ceiling), setting.sign(predator - heads[1], strict=False)]
        tests += (setting.sign(value, strict=True) for value in ends)
        tests += (setting.sign(v, strict=True, within=(zero, level)) for v in (prey, -predator))
        return all_of(setting.admissible, tests)

    def tell(self, recorder: Recorder, setting: ProofContext) -> None:
        (x, y), level, heads = setting.states, self.ceiling.level, per_head(setting)
        assert heads is not None
        self.ceiling.tell(recorder, setting)
        recorder.say(
            "By comparison {} ends below any greater level. The growth rate per head of {} is at "
            "most {}, which is negative from {} to {}, so {} dies out. Without it {} grows "
            "wherever it is below {}.",
            x,
            y,
            setting.show(heads[1].subs({1: Frac(setting.ring.zero)})),
            equal(x),
            equal(x, level),
            y,
            x,
            level,
        )


def smallest_height(setting: ProofContext, curve: sp.Expr, level: sp.Expr) -> sp.Expr | None:
    """The least height at which a rectangle of that width lies above a monotonic curve."""
    graph = setting.read(curve)
    for side, end in ((1, setting.read(level)), (-1, Frac(setting.ring.zero))):
        if setting.sign(side * graph.derivative(0), strict=False).always:
            top = graph.subs({0: end})
            if setting.sign(top, strict=False).always:
                return setting.show(top)
            never = is_empty(setting.admissible.where(((-top).signed, NEGATIVE)))
            return sp.S.Zero if never else sp.Max(0, setting.show(top), evaluate=False)
    return None
