"""The lemmas on bifurcations of higher codimension: their sets, and their isolated points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.analysis.bifurcations.axes import rooted_states
from predprey.analysis.kinds import Bifurcation
from predprey.derivation import Formula, Prime, Recorder, Table, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.bifurcations.charts import chart
from predprey.exposition.bifurcations.normal_forms import compute, described
from predprey.exposition.bifurcations.sets import OWN_RATES
from predprey.exposition.notation import (
    DET,
    TRACE,
    UNCONFIRMED,
    Abbreviations,
    example,
    field,
    jacobian,
    readable,
    trace_and_det,
)
from predprey.model import Model
from predprey.semialgebraic.search import simplest_point

if TYPE_CHECKING:
    from predprey.analysis.bifurcations.points import BifurcationPoint
    from predprey.analysis.bifurcations.sets import BifurcationSet

_DEFINITIONS = {
    Bifurcation.SADDLE_NODE: "a zero determinant",
    Bifurcation.HOPF: "zero trace and a positive determinant",
    Bifurcation.TRANSCRITICAL: (
        "a coordinate that reaches zero, at an equilibrium that stays on the boundary"
    ),
    Bifurcation.BOUNDARY_CROSSING: (
        "a coordinate that reaches zero, away from the equilibria that stay on the boundary"
    ),
    Bifurcation.BOGDANOV_TAKENS: "a nilpotent Jacobian that is not zero",
    Bifurcation.CUSP: "a Jacobian of rank one and multiplicity three or more",
    Bifurcation.BAUTIN: "imaginary eigenvalues and a zero first Lyapunov coefficient",
    Bifurcation.DEGENERATE_BOGDANOV_TAKENS: (
        "a nilpotent Jacobian that is not zero, and a zero among its two quadratic normal-form "
        "coefficients"
    ),
}
_CELL = 24  # characters of an exact number in a table
_METHOD = (
    "On each family of equilibria we impose these conditions in turn, and solve each for a "
    "variable "
    "that enters it linearly; where the coefficient of that variable vanishes, we begin again."
)


def none_of(kinds: Sequence[Bifurcation]) -> Words:
    return words("There is no {} point.", listing([kind.label for kind in kinds], "or"))


def headline(point: BifurcationPoint) -> Words:
    return words(
        "{} at {}, equilibrium {}",
        point.kind.label,
        example(point.values),
        sp.Tuple(*map(readable, point.point)),
    )


def summary(result: BifurcationSet) -> list[Words]:
    if isinstance(result.inhabited, Undecided) or result.reason:
        return []
    if not result.inhabited:
        return [none_of((result.kind,))]
    stratum, point = next(pair for pair in result.inhabited if pair[1])
    values = result._system.values(stratum.lift(simplest_point(stratum.region, point)))
    return [
        words(
            "There are {} points{}",
            result.kind.label,
            words(", as at {}", example(values)) if values else "",
        )
    ]


def explain(recorder: Recorder, result: BifurcationSet) -> None:
    found = result.inhabited
    if isinstance(found, Undecided) or (result.reason and not found):
        return
    kind, system = result.kind, result._system
    noun = "positive equilibrium" if system.bounded else "equilibrium"
    recorder.order_by(*system.ring.symbols[:2])
    recorder.lemma(f"The {kind.label} set")
    if not found:
        recorder.say("No isolated {} has {}.", noun, _DEFINITIONS[kind])
        recorder.proof()
        recorder.say("{} No admissible parameters satisfy what is left.", _METHOD)
        return
    recorder.say(
        "An isolated {} has {} {} in the following {}.",
        noun,
        _DEFINITIONS[kind],
        "at least" if result.incomplete else "exactly",
        "cases" if found[1:] else "case",
    )
    for number, (stratum, point) in enumerate(found, 1):
        recorder.paragraph()
        chart(recorder, stratum, f"Case {number}. " * bool(found[1:]))
        if point is None:
            recorder.say("This case is {}.", UNCONFIRMED)
        elif system.parameters:
            recorder.say(
                "An example is {}.",
                example(system.values(stratum.lift(simplest_point(stratum.region, point)))),
            )
    recorder.proof()
    stratum = found[0][0]
    recorder.say(_METHOD)
    if not stratum.region.equations:
        states, rates = system.ring.symbols[:2], field(system)
        trace, det = trace_and_det(jacobian(rates, states))
        zero = [(TRACE, trace)] * (kind != Bifurcation.CUSP) + [(DET, det)] * (
            kind != Bifurcation.BAUTIN
        )
        at = tuple(
            (x, v)
            for x, c in zip(system.ring.symbols, stratum.coordinates, strict=False)
            if (v := factored(stratum.ring, c)) != x
        )
        checks = [*((Prime(x), rate) for x, rate in zip(states, rates, strict=True)), *zero]
        recorder.say(
            "Substituting {} confirms that",
            "the first case" if found[1:] else "the result",
            show=[Formula(left, sp.S.Zero, meaning, at) for left, meaning in checks],
        )


def points(
    recorder: Recorder,
    model: Model,
    kinds: Sequence[Bifurcation],
    found: Sequence[BifurcationPoint],
    *,
    complete: bool,
) -> None:
    if not found and not complete:
        return
    recorder.lemma("Bifurcation points")
    labels = [kind.label for kind in kinds]
    if not found:
        recorder.say("{}", none_of(kinds))
    else:
        several = len(kinds) > 1
        rows = tuple(
            (
                *[(p.kind.label,)] * several,
                example(p.values, _CELL),
                (sp.Tuple(*(readable(c, _CELL) for c in p.base_point.point)),),
                _remark(p),
            )
            for p in found
        )
        header = (*[("kind",)] * several, ("parameters",), ("equilibrium",), ("normal form",))
        recorder.say(
            "These are {}{} points.",
            "all the " * complete,
            listing(labels),
            table=Table(header, rows),
        )
    if rooted_states(model) and any(kind.on_boundary for kind in kinds):
        recorder.say(OWN_RATES)
    recorder.proof()
    definitions = [words("a {} point has {}", kind.label, _DEFINITIONS[kind]) for kind in kinds]
    recorder.say(
        "By definition {}. {} What is left is solved by resultants, and each real solution is "
        "tested exactly.",
        listing(definitions),
        _METHOD,
    )
    for p in found:
        recorder.paragraph()
        recorder.say("Take {}.", example(p.values) or "the model's values")
        at = p.base_point.substitutions
        if p.kind.on_boundary and rooted_states(model):
            recorder.say(
                "At that point the rates of the original states are",
                show=[Formula(rate, sp.S.Zero, rate, at) for rate in field(p.boundary_system)],
            )
        elif p.kind.on_boundary or p.form.own_reason:
            rates = zip(model.states, model.field, strict=True)
            recorder.say(
                "At that point", show=[Formula(Prime(x), sp.S.Zero, rate, at) for x, rate in rates]
            )
        else:
            compute(recorder, p.form, Abbreviations(p.base_point.ring))


def _remark(point: BifurcationPoint) -> Words:
    if point.kind.on_boundary:
        return ("on the boundary",)
    form = point.form
    if form.own_reason:
        return ("undecided",)
    text = described(form.kind, form.type, form.codimension).removeprefix("a ")
    return (text + {True: ", unfolded", False: ", not unfolded", None: ""}[form.unfolds],)
