"""The steps of the global proofs: one passage for each kind of hypothesis."""

from __future__ import annotations

import sympy as sp

from predprey.analysis.dynamics.boundary import (
    Coordinates,
    CountWorkings,
    RepellingWorkings,
    Unreached,
)
from predprey.analysis.dynamics.bounds import (
    CeilingWorkings,
    ComparisonWorkings,
    QuadrantWorkings,
    RegionWorkings,
    TotalWorkings,
)
from predprey.analysis.dynamics.functions import DulacWorkings, IntegralWorkings, LyapunovWorkings
from predprey.analysis.dynamics.poles import PoleWorkings
from predprey.analysis.dynamics.structure import SignCondition
from predprey.derivation import Formula, Label, Prime, Recorder, Words, listing, words
from predprey.exposition.equilibria.counting import how_many
from predprey.exposition.notation import TRACE, Abbreviations, equal, readable
from predprey.result import explain, explains
from predprey.semialgebraic.conditions import Condition

_DULAC, LYAPUNOV, _INTEGRAL, _TOTAL = (Label(rf"\mathcal{{{letter}}}") for letter in "BVHW")
GRADIENT = Label(r"\nabla \mathcal{V}")


def shown_point(point: Coordinates) -> sp.Tuple:
    """A point, with the first digits of any coordinate that has no short form."""
    return sp.Tuple(*map(readable, point))


def timing(time_factor: sp.Expr | None) -> Words:
    """Words that name the user's time, where the model's is another."""
    if time_factor is None:
        return ()
    return words(" (in the original time, with the field divided by {})", time_factor)


def opening(word: str, condition: Condition, short: Abbreviations) -> Words:
    """The first word of a sentence, after the condition under which the sentence is true."""
    if condition.always:
        return (word.capitalize(),)
    return words("If {}, {}", short.condition(condition), word)


@explains(SignCondition)
def _sign_condition(recorder: Recorder, step: SignCondition) -> None:
    """One of Kolmogorov's or Gause's inequalities."""
    relation = sp.Rel(step.value, 0, ">" if step.strict else ">=", evaluate=False)
    recorder.say("Written out, the condition is", show=[Formula(None, relation)])


@explains(PoleWorkings)
def _poles(recorder: Recorder, step: PoleWorkings) -> None:
    """No orbit runs into a pole."""
    recorder.say(
        "No orbit reaches a point where {} in finite time{}: on a bounded set no state "
        "falls to zero faster than exponentially, as the Newton polygons of the rates show.",
        listing([equal(f) for f in step.poles], "or"),
        timing(step.time_factor),
    )


@explains(QuadrantWorkings)
def _quadrant(recorder: Recorder, step: QuadrantWorkings) -> None:
    """No orbit crosses an axis outwards."""
    for x, inflow, invariant in step.axes:
        if inflow is not None:
            recorder.say(
                "Beside {} the field points inwards, as {} has the sign of {}.",
                equal(x),
                Prime(x),
                inflow,
            )
        elif invariant:
            recorder.say("The axis {} is invariant.", equal(x))
        else:
            recorder.say("The field without its denominators keeps the axis {}.", equal(x))


@explains(RegionWorkings)
def _region(recorder: Recorder, step: RegionWorkings) -> None:
    """Nagumo's condition on each wall."""
    for wall, rate in step.derivatives:
        sign = words("has the sign of {}, which is not negative on the region", rate)
        recorder.say(
            "Where {} is zero, its derivative {}.", wall, "is zero too" if rate == 0 else sign
        )
    if step.whole_domain:
        recorder.say("The field points outwards across neither axis.")


@explains(CeilingWorkings)
def _ceiling(recorder: Recorder, step: CeilingWorkings) -> None:
    """A bound on the first state."""
    recorder.say("We have {} wherever {}.", sp.Lt(Prime(step.state), 0), step.state > step.level)


@explains(ComparisonWorkings)
def _comparison(recorder: Recorder, step: ComparisonWorkings) -> None:
    """A bound on the second state, from one on the first."""
    y = step.state
    explain(recorder, step.ceiling)
    recorder.say(
        "Likewise {} wherever {}. So every orbit is bounded, and its limit set lies where "
        "{} and {}.",
        sp.Lt(Prime(y), 0),
        sp.Gt(y, step.curve),
        step.ceiling.state <= step.ceiling.level,
        words("{} is at most the greatest of 0 and the values of that bound there", y)
        if step.top is None
        else y <= step.top,
    )


@explains(TotalWorkings)
def _total(recorder: Recorder, step: TotalWorkings) -> None:
    """A bound on a weighted sum of the states."""
    recorder.say(
        "For {} we have{}",
        equal(_TOTAL, step.total),
        timing(step.time_factor),
        show=[Formula(Prime(_TOTAL) + step.rate * _TOTAL, step.value, step.meaning)],
    )
    recorder.say(
        "{} is bounded above for {}. So {} falls wherever it exceeds {}.",
        "This" if step.bound is None else words("This is at most {}, which", step.bound),
        step.state >= 0,
        _TOTAL,
        "a constant" if step.level is None else step.level,
    )


@explains(Unreached)
def _unreached(recorder: Recorder, step: Unreached) -> None:
    """No orbit of the open quadrant has an end at one point of the axes."""
    recorder.say(
        "By the eigenvalues at {}, or by a blow-up where one is zero, any orbit of the "
        "quadrant that {} the point lies on an axis.",
        shown_point(step.point),
        "tends to" if step.direction < 0 else "comes from",
    )


@explains(RepellingWorkings)
def _repelling(recorder: Recorder, step: RepellingWorkings) -> None:
    """No limit set holds a point of the axes, but for a sink."""
    other = "other " if step.sink else ""
    if step.sink:
        recorder.say(
            "The point {} attracts its neighbourhood in the quadrant.", shown_point(step.sink)
        )
    if not step.others:
        recorder.say("The field has no {}zero on the axes.", other)
        return
    recorder.say(
        "The {}zeros of the field on the axes, once its denominators are cleared, are among "
        "{}. By their eigenvalues, or by a blow-up where one is zero, no orbit of the open "
        "quadrant tends to any of them. "
        "A limit set that held one would, by the Butler–McGehee lemma, hold an endless "
        "chain of orbits on the axes, and a line has no such chain.",
        other,
        listing([shown_point(point) for point in step.others]),
    )


@explains(CountWorkings)
def _count(recorder: Recorder, step: CountWorkings) -> None:
    """The number of equilibria in the open domain."""
    recorder.say(
        "{} roots shows that there is {}{}{}.",
        "Counting" if step.condition.always else "Under the condition for that, counting",
        "exactly " if step.number else "",
        how_many(step.number, step.positive),
        words(", and there {}", sp.Gt(TRACE, 0)) if step.sources else (),
    )


@explains(DulacWorkings)
def _dulac(recorder: Recorder, step: DulacWorkings) -> None:
    """The criterion of Bendixson and Dulac."""
    short, ceiling = Abbreviations(step.ring), step.ceiling
    if ceiling:
        explain(recorder, ceiling)
    divergence = Label(r"\operatorname{div}(\mathcal{B} F)/\mathcal{B}")
    recorder.say(
        "With the Dulac function {} and the field {},",
        equal(_DULAC, step.function),
        Label("F"),
        show=[Formula(divergence, step.divergence, step.meaning)],
    )
    recorder.say(
        "{} keeps one sign{} and is not identically zero, so no closed orbit or loop of "
        "orbits lies there.",
        opening("this", step.condition, short),
        words(" for {}", ceiling.state < ceiling.level) if ceiling else " on the open domain",
    )
    short.define(recorder)


@explains(LyapunovWorkings)
def _lyapunov(recorder: Recorder, step: LyapunovWorkings) -> None:
    """A function that never rises."""
    short = Abbreviations(step.ring)
    recorder.say(
        "Let {} be the function with the gradient",
        LYAPUNOV,
        show=[Formula(GRADIENT, sp.Tuple(*step.gradient))],
    )
    recorder.say("Along the orbits", show=[Formula(Prime(LYAPUNOV), step.rate, step.meaning)])
    no_loop = ", and vanishes along no closed orbit or loop of orbits, so there is none"
    recorder.say(
        "{} is nowhere positive on the open domain{}.",
        opening("this", step.condition, short),
        no_loop if step.strict else "",
    )
    short.define(recorder)


@explains(IntegralWorkings)
def _first_integral(recorder: Recorder, step: IntegralWorkings) -> None:
    """A function that never changes."""
    recorder.say(
        "Differentiating along the field gives",
        show=[Formula(_INTEGRAL, step.function), Formula(Prime(_INTEGRAL), sp.S.Zero, step.rate)],
    )
