"""The lemmas on the bifurcation sets of codimension one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from predprey.algebra.polynomials import degree
from predprey.algebra.presentation import collected, factored
from predprey.analysis.bifurcations.axes import rooted_states
from predprey.analysis.kinds import Bifurcation
from predprey.derivation import Formula, Label, Recorder, listing, words
from predprey.errors import Undecided
from predprey.exposition.bifurcations.charts import chart
from predprey.exposition.notation import (
    DET,
    TRACE,
    UNCONFIRMED,
    Abbreviations,
    equal,
    example,
    field,
    jacobian,
    pairs,
    trace_and_det,
)
from predprey.identities import Resultant
from predprey.syntax.names import fresh_name

if TYPE_CHECKING:
    from predprey.analysis.bifurcations.sets import Surface
    from predprey.analysis.bifurcations.surfaces import Piece
    from predprey.analysis.equilibria.families import Family

OWN_RATES = (
    "Where a root vanishes the substitution is not valid, so on that axis the equilibria and the "
    "poles are taken from the rates of the original states."
)
_EVENTS = {
    Bifurcation.SADDLE_NODE: "is isolated and has a zero eigenvalue",
    Bifurcation.HOPF: "has purely imaginary eigenvalues",
    Bifurcation.TRANSCRITICAL: "meets an equilibrium that stays on the boundary",
    Bifurcation.BOUNDARY_CROSSING: (
        "reaches an axis that is not invariant, at a point where the field is defined and away "
        "from the equilibria that stay on the boundary"
    ),
}
_NAMES = {
    Bifurcation.SADDLE_NODE: "Sigma",
    Bifurcation.HOPF: "Theta",
    Bifurcation.TRANSCRITICAL: "Phi",
    Bifurcation.BOUNDARY_CROSSING: "Xi",
}


def explain(recorder: Recorder, result: Surface) -> None:
    selection, system = result._selection, result._system
    if isinstance(selection, Undecided):
        return
    ring, kind = system.ring, result.kind
    recorder.order_by(*ring.symbols[:2])
    short = Abbreviations(ring, longest=400)
    noun = "positive equilibrium" if system.bounded else "equilibrium"
    if result.reason and not selection.kept:
        return
    recorder.lemma(f"The {kind.label} set")
    if not selection.kept:
        recorder.say(
            "{}o {} {}.",
            "N" if system.fixed else "For all admissible parameters, n",
            noun,
            _EVENTS[kind],
        )
    elif not result._polynomial:
        recorder.say(
            "{} some {} {}.",
            "At these parameters" if system.fixed else "On an open set of parameters,",
            noun,
            _EVENTS[kind],
        )
    else:
        _statement(recorder, result, short, noun)
    if kind.on_boundary and rooted_states(result._model):
        recorder.say(OWN_RATES)
    recorder.proof()
    for piece in result._pieces:
        _piece(recorder, result, piece, short)
    if not result._pieces:
        _evident(recorder, result, short)
    kept_and_dropped(recorder, result, short)


def kept_and_dropped(recorder: Recorder, result: Surface, short: Abbreviations) -> None:
    """Which factors of the resultants the set meets."""
    selection, system, ring = result._selection, result._system, result._system.ring
    assert not isinstance(selection, Undecided)
    if selection.dropped:
        recorder.say(
            "No further point of the set lies where {}, since the remaining conditions fail there.",
            listing([equal(short.value(f)) for f in selection.dropped], "or"),
        )
    elif result._pieces and not selection.kept:
        recorder.say("No admissible parameters meet these conditions together.")
    for factor, piece, point in selection.kept:
        if factor and point:
            values = system.values(piece.example(factor, point, result.confirms))
            recorder.say(
                "The set does meet {}, for instance at {}.",
                equal(short.value(factor)),
                example(values),
                witnesses=[(equal(ring.expr(factor)), pairs(values))],
            )
    short.define(recorder)


def _statement(recorder: Recorder, result: Surface, short: Abbreviations, noun: str) -> None:
    short.register(result._polynomial, _NAMES[result.kind])
    opening = (
        "Outside the cases left undecided below, if a" if result.reason else "If a"
    ) + "n" * noun.startswith("e")
    recorder.say(
        "{} {} {}, then {}.",
        opening,
        noun,
        _EVENTS[result.kind],
        equal(short.value(result._polynomial)),
    )
    short.define(recorder)
    if result.kind == Bifurcation.HOPF:
        recorder.say(
            "The converse needs the equilibrium with zero trace to lie in the open domain and "
            "to have {}; where {} it is a neutral saddle.",
            sp.Gt(DET, 0),
            sp.Lt(DET, 0),
        )
    if result.chart and result.chart.variables:
        subject = "The set" if result.chart.is_whole else "One part of the set"
        chart(recorder, result.chart.stratum, f"{subject} has a chart by the equilibrium. ")
        if result.chart.witness is None:
            recorder.say("This case is {}.", UNCONFIRMED)


def _piece(recorder: Recorder, result: Surface, piece: Piece, short: Abbreviations) -> None:
    system = result._system
    step = piece.family.elimination
    sheared = bool(step and step.shear and not piece.face)
    ring = (
        system.ring.renamed({0: fresh_name(("z", "w"), system.ring.names)})
        if sheared
        else system.ring
    )
    x, equations = ring.symbols[piece.root], piece.equations
    recorder.paragraph()
    if piece.face:
        edge = listing([equal(system.ring.symbols[k]) for k in piece.face])
        opening = words(
            "At a limit point with {}, the equations of the positive equilibria become", edge
        )
    else:
        if not sheared:
            _invariant(recorder, result, piece.family, short)
        opening = ("Leaving out the factors that cannot vanish, the conditions are",)
    involved = [p for p in equations if degree(p, piece.root) > 0]
    recorder.say(
        "{}",
        opening,
        show=[
            Formula(
                None, equal(collected(ring, p, piece.root) if p in involved else factored(ring, p))
            )
            for p in equations
        ],
    )
    if len(involved) == len(equations) >= 2:
        short.register(piece.projection, "R")
        meaning = Resultant(*(ring.expr(p) for p in equations[:2]), x)
        recorder.say(
            "A common root {} needs the resultant{} to vanish, which is",
            x,
            " of the first two" * (len(equations) > 2),
            show=[short.formula(Label(r"\operatorname{Res}"), piece.projection, meaning)],
        )
        short.define(recorder)


def _invariant(recorder: Recorder, result: Surface, family: Family, short: Abbreviations) -> None:
    """The trace or determinant along a family."""
    system, hopf = result._system, result.kind == Bifurcation.HOPF
    ring, step = system.ring, family.elimination
    assert step is not None
    states = ring.symbols[:2]
    at = ((states[step.state], factored(ring, step.value)),)
    exact = len(family.region.equations) == 1
    meaning = trace_and_det(jacobian(field(system), states))[not hopf] if exact else None
    value = family.invariants[not hopf]
    recorder.say(
        "At an equilibrium with {},",
        equal(*at[0]),
        show=[
            short.formula(
                TRACE if hopf else DET,
                value,
                meaning,
                at,
                (ring.expr(family.polynomial), states[family.root]),
            )
        ],
    )


def _evident(recorder: Recorder, result: Surface, short: Abbreviations) -> None:
    """Why there is no candidate at all."""
    families = [
        f
        for f in result._found.families
        if f.polynomial and f.elimination and not f.elimination.shear
    ]
    if result.kind.on_boundary:
        recorder.say(
            "The equations of the positive equilibria have no solution at such a point of the "
            "boundary that is a limit of positive ones."
        )
    elif not families:
        recorder.say(
            "There is no isolated equilibrium in the open domain."
            if not result._found.families
            else "The signs of the factors of the trace and the determinant rule it out."
        )
    else:
        for family in families:
            _invariant(recorder, result, family, short)
        recorder.say(
            "No factor of this vanishes at an isolated equilibrium of the open domain{}.",
            " with a positive determinant" * (result.kind == Bifurcation.HOPF),
        )
