"""The lemmas that say where the equilibria are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import degree, resultant
from predprey.algebra.presentation import collected, factored
from predprey.analysis.kinds import Kind
from predprey.derivation import Formula, Prime, Recorder, Words, listing, words
from predprey.exposition.notation import Abbreviations, equal, field, readable
from predprey.identities import Resultant
from predprey.model.domain import face_region, on_face
from predprey.model.system import System
from predprey.syntax.names import fresh_name

if TYPE_CHECKING:
    from predprey.analysis.equilibria.families import Elimination
    from predprey.analysis.equilibria.family_equilibrium import FamilyEquilibrium
    from predprey.analysis.equilibria.survey import Equilibria


def explain(recorder: Recorder, result: Equilibria) -> None:
    boundary(recorder, result)
    if not result._system.fixed and result.complete:
        interior(recorder, result._system, result._eliminations)


def named(e: FamilyEquilibrium) -> Words:
    """A family in a sentence: its point, with the equation of its root if it has one."""
    if e.kind == Kind.NON_ISOLATED:
        return words("the points of the curve {}", equal(e.curve))
    if e._explicit:
        return words("{}", sp.Tuple(*e.point))
    equation = equal(collected(e._ring, e._family.polynomial, e._family.root))
    positive = "positive" if e._family.root in e._region.positive else "real"
    return words("{} for the {} roots of {}", sp.Tuple(*e.point), positive, equation)


def boundary(recorder: Recorder, result: Equilibria) -> None:
    system = result._system
    ring, states = system.ring, system.ring.symbols[:2]
    recorder.order_by(*states)
    if not system.bounded or not result.complete:
        return
    short = Abbreviations(ring)
    entries = []
    for e in (e for e in result if not e.positive):
        if system.fixed:
            point = sp.Tuple(*map(readable, e.point))
            entries.append(
                words("{}", point)
                if e.curve is None
                else words("the points of the curve {}", equal(e.curve))
            )
        else:
            family: FamilyEquilibrium = e  # type: ignore[assignment]
            recorder.order_by(family.root)
            proviso = (
                () if family._exists.always else words(" (if {})", short.condition(family._exists))
            )
            entries.append(named(family) + proviso)
    recorder.lemma("Equilibria on the axes")
    if not entries:
        recorder.say(
            "No isolated equilibrium of the domain lies on the axes."
            if any(e.curve is not None for e in result)
            else "No equilibrium of the domain lies on the axes."
        )
    elif len(entries) == 1 and len(entries[0]) == 1:
        recorder.say("The only equilibrium on the axes is {}.", entries[0])
    else:
        recorder.say("The equilibria on the axes are {}.", listing(entries))
    short.define(recorder)
    recorder.proof()
    for k in (1, 0):
        if face_region(system, (k,)).empty:
            recorder.say("The axis {} is outside the domain.", equal(states[k]))
            continue
        rows = zip(states, system.rates, field(system), strict=True)
        restricted = [
            Formula(
                Prime(x),
                factored(ring, Frac(on_face(r.num, (k,)), on_face(r.den, (k,)))),
                whole,
                ((states[k], sp.S.Zero),),
            )
            for x, r, whole in rows
        ]
        recorder.say("On the axis {} the field is", equal(states[k]), show=restricted)
    lost = face_region(system, (0, 1)).empty
    recorder.say(
        "The equilibria are the common zeros of each pair{}.",
        ", apart from the origin, which is outside the domain" * lost,
    )


def polynomial_name(system: System) -> sp.Function:
    return sp.Function(fresh_name(("p", "P", "F"), system.ring.names))


def interior(recorder: Recorder, system: System, steps: Sequence[Elimination]) -> None:
    """How the equations of a positive equilibrium reduce to one unknown."""
    ring, states = system.ring, system.ring.symbols[:2]
    recorder.order_by(*states)
    noun = "positive equilibrium" if system.bounded else "equilibrium"
    if not steps:
        return
    recorder.lemma("Reduction to one unknown")
    recorder.say("Every {} satisfies{}", noun, "" if len(steps) == 1 else " one of the following.")
    for number, step in enumerate(steps, 1):
        shown = ring.renamed({0: fresh_name(("z", "w"), ring.names)}) if step.shear else ring
        root, formulas = 1 - step.state, []
        if step.shear:
            recorder.order_by(shown.symbols[0])
            formulas.append(Formula(shown.symbols[0], states[0] + step.shear * states[1]))
        formulas.append(Formula(states[step.state], factored(shown, step.value)))
        if degree(step.eliminant, root) > 0:
            name = polynomial_name(system)(shown.symbols[root])
            formulas.append(Formula(name, equal(collected(shown, step.eliminant, root))))
        elif step.eliminant:
            formulas.append(Formula(None, equal(factored(shown, _image(step)))))
        recorder.say("" if len(steps) == 1 else f"Case {number}:", show=formulas)
    recorder.proof()
    rates = zip(states, field(system), strict=True)
    recorder.say(
        "Both rates must vanish, and they factor as",
        show=[Formula(Prime(x), r, r) for x, r in rates],
    )
    for number, step in enumerate(steps, 1):
        _elimination(recorder, system, step, "" if len(steps) == 1 else f"Case {number}. ")


def _image(step: Elimination) -> Frac:
    return Frac(step.curves[1]).subs({step.state: step.value})


def _elimination(recorder: Recorder, system: System, step: Elimination, opening: str) -> None:
    ring, states = system.ring, system.ring.symbols[:2]
    curves = [factored(ring, p) for p in step.curves]
    gone = states[step.state]
    if degree(step.curves[0], step.state) > 1 or step.shear:
        x, y = ring.gens[:2]
        f, g = (Frac(p).subs({0: Frac(x - step.shear * y)}).num for p in step.curves[:2])
        shown = ring.renamed({0: fresh_name(("z", "w"), ring.names)}) if step.shear else ring
        whole = Resultant(shown.expr(f), shown.expr(g), gone)
        recorder.say(
            "{}Take {} and {}. Their first subresultant is linear in {} and gives its formula, "
            "and their resultant is",
            opening,
            equal(curves[0]),
            equal(curves[1]),
            gone,
            show=[Formula(None, factored(shown, resultant(f, g, step.state)), whole)],
        )
    elif len(curves) == 1:
        recorder.say(
            "{}Both vanish where {}, which is linear in {}.", opening, equal(curves[0]), gone
        )
    else:
        value = factored(ring, step.value)
        recorder.say(
            "{}The equation {} is linear in {} and gives its formula. That turns the other "
            "equation, {}, into",
            opening,
            equal(curves[0]),
            gone,
            equal(curves[1]),
            show=[Formula(sp.S.Zero, factored(ring, _image(step)), curves[1], ((gone, value),))],
        )
