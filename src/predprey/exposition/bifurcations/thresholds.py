"""The lemma on the surface of an event."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from predprey.algebra.polynomials import degree
from predprey.algebra.presentation import collected, factored
from predprey.derivation import Formula, Label, Recorder, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.bifurcations.sets import kept_and_dropped
from predprey.exposition.notation import Abbreviations, equal, field, jacobian
from predprey.identities import Resultant
from predprey.semialgebraic.regions import OPERATORS
from predprey.syntax.names import fresh_name

if TYPE_CHECKING:
    from predprey.analysis.bifurcations.surfaces import Piece
    from predprey.analysis.bifurcations.thresholds import Threshold
    from predprey.analysis.equilibria.families import Family

_PRINTED = 150  # terms of a surface's polynomial that the lemma still prints
_CHECKED = 100_000  # terms times squared order of a resultant that `verify` still recomputes


def _noun(result: Threshold) -> str:
    return "positive equilibrium" if result._system.bounded else "equilibrium"


def summary(result: Threshold) -> list[Words]:
    p, label = result._polynomial, result.kind.label
    if p is None or (p.is_one() and result.reason):
        return []
    if p.is_one():
        return [words("No {} {}.", _noun(result), result._event.phrase)]
    if not p:
        return [words("The {} condition holds identically.", label)]
    short = Abbreviations(result._system.ring)
    short.register(p, result._event.letter, inline=40)
    return [words("The {} set lies on {}", label, equal(short.value(p))), *short.glossary()]


def explain(recorder: Recorder, result: Threshold) -> None:
    selection, system, event = result._selection, result._system, result._event
    if isinstance(selection, Undecided) or (result.reason and not selection.kept):
        return
    recorder.order_by(*system.ring.symbols[: len(system.rates)])
    short, noun = Abbreviations(system.ring, longest=_PRINTED), _noun(result)
    recorder.lemma(f"The {result.kind.label} set")
    if not selection.kept:
        opening = "No" if system.fixed else "For all admissible parameters, no"
        recorder.say("{} {} {}.", opening, noun, event.phrase)
    elif not result._polynomial:
        opening = "At these parameters" if system.fixed else "On an open set of parameters,"
        recorder.say("{} some {} {}.", opening, noun, event.phrase)
    else:
        short.register(result._polynomial, event.letter)
        recorder.say(
            "{} {} {}, then {}.",
            ("Outside the cases left undecided below, if a" if result.reason else "If a")
            + "n" * noun.startswith("e"),
            noun,
            event.phrase,
            equal(short.value(result._polynomial)),
        )
        short.define(recorder)
    recorder.proof()
    event.reasoning(recorder)
    short = short.printing(30)
    families = [f for f in result._found.families if f.polynomial]
    if not families:
        recorder.say("There is no isolated {}.", noun)
    for family in families:
        _family(recorder, result, family, short)
        for piece in result._pieces:
            if piece.family is family:
                _resultant(recorder, piece, short)
    if families and not result._pieces:
        recorder.say("The signs of their factors rule this out.")
    kept_and_dropped(recorder, result, short)


def _family(recorder: Recorder, result: Threshold, family: Family, short: Abbreviations) -> None:
    """The equilibria through one unknown, and the event's quantities along them."""
    system = result._system
    ring, states = system.ring, system.ring.symbols[: len(system.rates)]
    values = [family.at(g) for g in ring.gens[: len(states)]]
    shown = ring
    if values[family.root] != ring.gens[family.root]:  # the unknown is a combination of the states
        shown = ring.renamed({family.root: fresh_name(("z", "w"), ring.names)})
    root, own = shown.symbols[family.root], short.in_ring(shown)
    for value in values:
        own.register(value, "Q", inline=12)
    own.register(family.polynomial, "P", inline=30)
    solved = [(x, own.value(v)) for x, v in zip(states, values, strict=True) if x != root]
    long = len(family.polynomial) > 30
    equation = (
        own.value(family.polynomial) if long else collected(shown, family.polynomial, family.root)
    )
    recorder.paragraph()
    recorder.say(
        "Take the equilibria with",
        show=[*(Formula(*pair) for pair in solved), Formula(None, equal(equation))],
    )
    own.define(recorder)
    at = [(x, factored(shown, v)) for x, v in zip(states, values, strict=True) if x != root]
    exact = len(family.region.equations) == 1
    matrix = jacobian(field(system), states).tolist()
    meanings = result._event.alternatives(matrix, lambda value: factored(ring, value))
    options = result._along(family)
    formulas = {}
    for (label, value, _), (_, meaning, _) in zip(
        *(o[0] if o else () for o in (options, meanings)), strict=True
    ):
        own.register(value, "W")
        modulo = (shown.expr(family.polynomial), root)
        formulas[label] = own.formula(label, value, meaning if exact else None, at, modulo)
    if options:
        needs = [
            listing([sp.Rel(label, 0, OPERATORS[signs], evaluate=False) for label, _, signs in o])
            for o in options
        ]
        recorder.say("There", show=list(formulas.values()))
        own.define(recorder)
        recorder.say("We need " + "; or ".join(["{}"] * len(needs)) + ".", *needs)


def _resultant(recorder: Recorder, piece: Piece, short: Abbreviations) -> None:
    ring, equations = piece.region.ring, piece.equations
    if len(equations) < 2 or any(degree(p, piece.root) < 1 for p in equations):
        return
    short.register(piece.projection, "R")
    meaning = Resultant(*(ring.expr(p) for p in equations[:2]), ring.symbols[piece.root])
    order = sum(degree(p, piece.root) for p in equations[:2])
    effort = len(equations[0]) * len(equations[1]) * order**2
    checked = meaning if effort <= _CHECKED and len(piece.projection) <= 3000 else None
    recorder.say(
        "Without the factors that cannot vanish, the equations have a common root only if this "
        "resultant is zero:",
        show=[short.formula(Label(r"\operatorname{Res}"), piece.projection, checked)],
    )
    short.define(recorder)
