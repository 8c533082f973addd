"""The lemmas on the kind of each equilibrium."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.analysis.classification import Classification
from predprey.analysis.first_integrals import Separation
from predprey.analysis.germs import Local
from predprey.analysis.kinds import Kind
from predprey.analysis.lemmas import coefficients, location
from predprey.analysis.lemmas.notation import (
    DET,
    JACOBIAN,
    SPLIT,
    TRACE,
    Abbreviations,
    article,
    equal,
    field,
    jacobian,
    readable,
    trace_and_det,
)
from predprey.derivation import Formula, Label, Prime, Recorder, Table, Words, listing, words
from predprey.system import System

if TYPE_CHECKING:
    from predprey.analysis.equilibria import Equilibria, FamilyEquilibrium, FixedEquilibrium

XI, ETA, OMEGA2 = Label(r"\xi"), Label(r"\eta"), Label(r"\omega^2")


def explain(recorder: Recorder, result: Equilibria) -> None:
    if result._system.fixed:
        fixed(recorder, result._system, list(result))  # type: ignore[arg-type]
    else:
        for item in result:
            item._explain(recorder)


@dataclass(frozen=True)
class _Place:
    """How to write a value at one equilibrium, with the identity that `verify` checks."""

    local: Local
    formula: Callable[[Any, Any, Any], Formula]
    show: Callable[[Any], sp.Expr]

    @property
    def matrix(self) -> sp.ImmutableMatrix:
        """The Jacobian, by the quotient rule at a zero of the numerators."""
        system = self.local.system
        rows = jacobian(
            [factored(system.ring, r.num) for r in system.rates], system.ring.symbols[:2]
        ).tolist()
        below = [factored(system.ring, r.den) for r in system.rates]
        return sp.ImmutableMatrix(
            [[entry / d for entry in row] for row, d in zip(rows, below, strict=True)]
        )

    @property
    def triangular(self) -> bool:
        return not (self.local.jacobian[0][1] and self.local.jacobian[1][0])

    def invariants(self) -> list[Formula]:
        trace, det = trace_and_det(self.matrix)
        return [
            self.formula(TRACE, self.local.trace, trace),
            self.formula(DET, self.local.det, det),
        ]

    def split(self) -> Formula:
        trace, det = trace_and_det(self.matrix)
        return self.formula(SPLIT, self.local.trace**2 - 4 * self.local.det, trace**2 - 4 * det)


def _coefficient_name(found: Classification) -> Label:
    letter = r"\mathcal{L}" if found.method == "focal value" else r"\kappa"
    return Label(f"{letter}_{{{found.order}}}")


def _nonlinear(recorder: Recorder, place: _Place, found: Classification, opening: Words) -> None:
    """The argument for an equilibrium that is not hyperbolic."""
    system = place.local.system
    ring, name = system.ring, _coefficient_name(found)
    if found.integral is not None:
        _centre(recorder, place, found, opening)
        return
    if found.basis is None:
        return
    basis = [[place.show(entry) for entry in vector] for vector in found.basis]
    numerators = [factored(ring, p) for p in system.numerators]
    taylor = coefficients.taylor(
        numerators, factored(ring, system.denominator), ring.symbols[:2], basis
    )
    frame = words(
        "coordinates {} along {} and {}",
        sp.Tuple(XI, ETA),
        *(sp.Tuple(*map(readable, v)) for v in basis),
    )
    if found.method == "focal value":
        meaning = (
            coefficients.first_focal_value(taylor, trace_and_det(place.matrix)[1])
            if found.order == 1
            else None
        )
        recorder.say(
            "{}the eigenvalues are imaginary, with {}. In {} there is a function {} whose derivative along the orbits begins with {}, where",
            opening,
            equal(OMEGA2, DET),
            frame,
            Label(r"(\omega^2 \xi^2 + \eta^2)/2 + \cdots"),
            Label(rf"{name.name} \xi^{{{2 * found.order + 2}}}"),
            show=[place.formula(name, found.coefficient, meaning)],
        )
        recorder.say("The focus attracts if this is negative and repels if it is positive.")
    elif found.method == "centre manifold":
        recorder.say(
            "{}exactly one eigenvalue is zero. In {}, the flow on the centre manifold is {}, with",
            opening,
            frame,
            Label(rf"\xi' = {name.name} \xi^{{{found.order}}} + \cdots"),
            show=[
                place.formula(
                    name, found.coefficient, taylor(0, 2, 0) if found.order == 2 else None
                )
            ],
        )
        recorder.say(
            "A leading term of even order makes a saddle-node."
            if found.order % 2 == 0
            else "A leading term of odd order makes a topological node if it has the sign of the trace, and a topological saddle otherwise."
        )
    else:
        recorder.say(
            "{}the Jacobian is nilpotent. In {}, the system has the normal form {}, {}, with",
            opening,
            frame,
            Label(r"\xi' = \eta"),
            Label(rf"\eta' = {name.name} \xi^2 + \cdots"),
            show=[place.formula(name, found.coefficient, taylor(1, 2, 0))],
        )
        recorder.say("Where this is not zero the point is a cusp.")


def _centre(recorder: Recorder, place: _Place, found: Classification, opening: Words) -> None:
    system, proof = place.local.system, found.integral
    ring, states = system.ring, system.ring.symbols[:2]
    if isinstance(proof, Separation):
        slope = factored(ring, proof.q) / factored(ring, proof.p)
        first, second = field(system)
        recorder.say(
            "{}the eigenvalues are imaginary, and the orbits satisfy",
            opening,
            show=[Formula(Prime(states[1], states[0]), slope, second / first)],
        )
        recorder.say(
            "This is a function of {} times a function of {}, so separating the variables gives a first integral that is analytic at the point. It is therefore a centre.",
            *states,
        )
    elif proof is not None:
        factor = sp.Mul(*(factored(ring, f) ** place.show(e) for f, e in proof.powers))
        recorder.say(
            "{}the eigenvalues are imaginary, and the field times {} has zero divergence. So there is a first integral that is analytic at the point, which is therefore a centre.",
            opening,
            factor * factored(ring, system.denominator),
        )


def headline(e: FixedEquilibrium) -> Words:
    if e.curve is not None:
        return words("The curve {}: {}", equal(e.curve), e.kind)
    line = words("{}: {}", sp.Tuple(*e.point), e.kind)
    if e.kind == Kind.DEGENERATE and e.sectors:
        line += (f", with sectors {', '.join(e.sectors)}",)
    return line + (", stable within the domain",) * bool(e.stable and "stable" not in str(e.kind))


def fixed(recorder: Recorder, system: System, items: Sequence[FixedEquilibrium]) -> None:
    """One lemma with a table of the equilibria, and a proof that takes them in turn."""
    if not items:
        return
    states = system.ring.symbols[:2]
    recorder.order_by(*states)
    answers = {True: "yes", False: "no", None: "undecided"}
    rows = tuple(
        (
            (sp.Tuple(*map(readable, e.point)),)
            if e.curve is None
            else words("the curve {}", equal(e.curve)),
            (str(e.kind),),
            (answers[e.stable],),
        )
        for e in items
    )
    recorder.lemma("Kinds of the equilibria")
    recorder.say(
        "The table gives the kind in the full plane, and asymptotic stability within the domain.",
        table=Table((("equilibrium",), ("kind",), ("stable",)), rows),
    )
    recorder.proof()
    if any(readable(v) != v for e in items for v in (*e.point, e.trace, e.det)):
        recorder.say(
            "Decimals abbreviate algebraic numbers, whose signs are certified by interval arithmetic; a zero is exact."
        )
    for e in items:
        if e.curve is None:
            prove_fixed(recorder, e)
        else:
            recorder.say("Both rates are multiples of {}, so they vanish on that curve.", e.curve)


def prove_fixed(recorder: Recorder, e: FixedEquilibrium) -> None:
    ring = e._ring
    at = tuple(zip(ring.symbols, e.point, strict=False))
    place = _Place(
        e._local,
        lambda left, v, meaning: Formula(left, readable(ring.expr(v)), meaning, at),
        ring.expr,
    )
    formulas = [Formula(JACOBIAN, e.jacobian.applyfunc(readable), place.matrix, at)]
    found = e._classification
    if not place.triangular:
        formulas += place.invariants()
        formulas += [place.split()] * bool(
            found and found.method == "linear" and found.kind != Kind.SADDLE
        )
    recorder.say("At {},", sp.Tuple(*map(readable, e.point)), show=formulas)
    if found is None:
        return
    if found.method == "linear":
        why = (
            "The eigenvalues are the diagonal entries" if place.triangular else "These signs decide"
        )
        recorder.say("{}: the point is {}.", why, article(found.kind))
    elif found.method == "blow-up" and e.sectors is not None:
        recorder.say(
            "Both eigenvalues vanish. Blowing up the point gives {}.", sector_words(e.sectors)
        )
    else:
        _nonlinear(recorder, place, found, ("Here ",))
    if e.stable and "stable" not in str(e.kind):
        recorder.say("Every nearby orbit of the domain tends to the point.")


def sector_words(sectors: Sequence[str]) -> Words:
    if not sectors:
        return ("no sector, as the orbits turn round the point",)
    if len(sectors) == 1:
        return (f"one {sectors[0]} sector",)
    return words("the sectors {}, in turn", listing(list(sectors)))


def family(recorder: Recorder, e: FamilyEquilibrium) -> None:
    """The lemma for one family: its kinds, each with its condition."""
    system, ring = e._local.system, e._ring
    recorder.order_by(*system.ring.symbols[:2], e.root)
    if e.kind == Kind.NON_ISOLATED:
        short = Abbreviations(ring)
        recorder.text()
        proviso = () if e._exists.always else words("If {}, then ", short.condition(e._exists))
        recorder.say(
            "{}{} curve {} consists of equilibria, none of them isolated.",
            proviso,
            "the" if proviso else "The",
            equal(e.curve),
        )
        short.define(recorder)
        return
    short = abbreviations(e)
    recorder.lemma(
        "Positive equilibria"
        if e.positive and system.bounded
        else "Equilibria"
        if e.positive
        else "A boundary equilibrium"
    )
    if e._explicit:
        subject = words(
            "The equilibrium {}{}",
            sp.Tuple(*e.point),
            "" if e._exists.always else ", when it lies in the domain,",
        )
    else:
        recorder.say(
            "Consider an equilibrium of the domain among the points {}.", location.named(e)
        )
        subject = ("It",)
    state_kinds(recorder, e, subject, short)
    recorder.proof()
    prove_kinds(recorder, e, short)


def abbreviations(e: FamilyEquilibrium) -> Abbreviations:
    short, local = Abbreviations(e._ring, e._local.system.ring.names, longest=40), e._local
    short.register(local.det, "T")
    short.register(local.trace, "W")
    if local.jacobian[0][1] and local.jacobian[1][0]:
        short.register(local.trace**2 - 4 * local.det, "Delta")
    for leaf in e._leaves:
        if leaf.value:
            short.register(
                leaf.value.coefficient, "Lambda" if leaf.value.method == "focal value" else "Gamma"
            )
    return short


def state_kinds(
    recorder: Recorder, e: FamilyEquilibrium, subject: Words, short: Abbreviations
) -> None:
    rows = [(kind, short.condition(condition)) for kind, condition in e._cases.items()]
    if e.kind:
        recorder.say("{} is {}.", subject, article(e.kind))
    elif len(rows) <= 3 and all(len(condition) == 1 for _, condition in rows):
        recorder.say(
            "{} is {}.", subject, listing([words("{} if {}", article(k), c) for k, c in rows])
        )
    else:
        table = Table((("kind",), ("exactly when",)), tuple(((str(k),), c) for k, c in rows))
        recorder.say("{} has the following kind.", subject, table=table)
    short.define(recorder)
    seen = {
        leaf.value.kind for leaf in e._leaves if leaf.value and (leaf.witness or not leaf.literals)
    }
    doubtful = [str(kind) for kind in e._cases if kind not in seen]
    if doubtful and not e.kind:
        recorder.say(
            "It is not claimed that the condition for {} can be met.",
            listing([f"“{k}”" for k in doubtful], "or"),
        )


def prove_kinds(recorder: Recorder, e: FamilyEquilibrium, short: Abbreviations) -> None:
    ring, local = e._ring, e._local
    solved = (
        ()
        if e._explicit
        else tuple((ring.symbols[k], factored(ring, v)) for k, v in e._solved.items())
    )
    at = (*zip(local.system.ring.symbols, e.point, strict=False), *solved)

    def place_with(more: Any) -> _Place:
        extra = tuple((ring.symbols[k], factored(ring, v)) for k, v in more.items())
        return _Place(
            local,
            lambda left, v, meaning: short.formula(left, v, meaning, (*at, *extra)),
            lambda v: factored(ring, v),
        )

    place = place_with({})
    if solved:
        recorder.say(
            "The equation of {} is linear in {}, so the equilibrium can serve as a parameter in its place:",
            e.root,
            solved[0][0],
            show=[Formula(*solved[0])],
        )
    recorder.say(
        "The Jacobian at the point is", show=[Formula(JACOBIAN, e.jacobian, place.matrix, at)]
    )
    if place.triangular:
        recorder.say("It is triangular, so its eigenvalues are its diagonal entries.")
    else:
        formulas = place.invariants()
        spirals = any(
            leaf.value and leaf.value.method == "linear" and leaf.value.kind != Kind.SADDLE
            for leaf in e._leaves
        )
        recorder.say("with", show=formulas + [place.split()] * spirals)
        short.define(recorder)
        if spirals:
            recorder.say(
                "A negative determinant makes a saddle. With a positive one, the point is stable or unstable as the trace is negative or positive, and a focus exactly when the last quantity is negative."
            )
    told = []
    for leaf in e._leaves:
        found = leaf.value
        if found is None or not (found.basis or found.integral):
            continue
        if (key := (found.method, found.order, found.coefficient)) not in told:
            told.append(key)
            zero = {"centre manifold": [DET], "cusp": [TRACE, DET]}.get(found.method, [TRACE])
            where = [equal(label) for label in zero] + [sp.Gt(DET, 0)] * (zero == [TRACE])
            rewritten = [equal(ring.symbols[k], factored(ring, v)) for k, v in leaf.solved.items()]
            opening = words(
                "Where {}{}, ",
                listing(where),
                words(" with {}", listing(rewritten)) if rewritten else "",
            )
            _nonlinear(recorder, place_with(leaf.solved), found, opening)
            short.define(recorder)
