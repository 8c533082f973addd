"""The lemma on a normal form, and the conventions of its coefficients."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.analysis.bifurcations.point_types import NON_ISOLATED
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.local.reduction import Reduction
from predprey.derivation import Formula, Label, Recorder, Table, Words, listing, words
from predprey.exposition.bifurcations.charts import chart
from predprey.exposition.equilibria import coefficients
from predprey.exposition.equilibria.nonhyperbolic import XI, ValueWriter
from predprey.exposition.notation import (
    DET,
    UNCONFIRMED,
    Abbreviations,
    equal,
    readable,
    trace_and_det,
)
from predprey.semialgebraic.regions import NONPOSITIVE
from predprey.semialgebraic.search import is_empty

if TYPE_CHECKING:
    from predprey.analysis.bifurcations.normal_forms import NormalForm

_IMAGINARY = (Bifurcation.HOPF, Bifurcation.BAUTIN)
_SEMISIMPLE = (Bifurcation.SADDLE_NODE, Bifurcation.CUSP)
_WITHOUT_CODIMENSION = {
    "hyperbolic": "hyperbolic",
    "centre": "a centre",
    NON_ISOLATED: "not isolated",
}
_ON_CURVE = (
    "Along the curve on which one rate vanishes, the other does so to a higher order than the "
    "product of their degrees. By Bézout's theorem the equilibrium is then not isolated."
)
_UNCHARTED = "The set may have further points, on no chart. Nothing is claimed of those."
# The nilpotent coefficients, as the monomial of η' that each multiplies.
_MONOMIALS = {
    "a": r"\xi^2",
    "b": r"\xi \eta",
    "a3": r"\xi^3",
    "a4": r"\xi^4",
    "b3": r"\xi^2 \eta",
    "b4": r"\xi^3 \eta",
    "b5": r"\xi^4 \eta",
}


def convention(found: Reduction) -> str:
    if found.kind is None:
        return "There are no coefficients."
    if found.kind in _IMAGINARY:
        text = (
            "l_k = Re c_k / ω in z' = iωz + c_1 z|z|² + c_2 z|z|⁴ + ..., where the displacement is "
            "zq + conj(zq) for an eigenvector q of length 1. Each is fixed only modulo those "
            "before it."
        )
    elif found.kind in _SEMISIMPLE:
        text = (
            "ξ' = aξ² + cξ³ + c4 ξ⁴ + ... on the centre manifold, up to the first non-zero "
            "term, where "
            "ξ is to first order the displacement of the first state (of the second, if the null "
            "vector is vertical)."
        )
    else:
        text = (
            "ξ' = η, η' = aξ² + a3 ξ³ + a4 ξ⁴ + η(bξ + b3 ξ² + b4 ξ³ + b5 ξ⁴) up to orbital "
            "equivalence, after all powers of ξ alone but the first have been removed. ξ is to "
            "first "
            "order the displacement of the first state (of the second, if the null vector is "
            "vertical)."
        )
    return text + " Time at the point is that of the model passed."


def described(kind: Any, name: str | None, codimension: int | None) -> str:
    """Such as `a supercritical Hopf point of codimension 1`."""
    if name in _WITHOUT_CODIMENSION:
        return _WITHOUT_CODIMENSION[name]
    if kind is None:
        return "of a type that was not determined"
    if kind in _IMAGINARY:
        noun = f"a {name} Hopf point" if name else "a degenerate Hopf point"
    elif kind in _SEMISIMPLE:
        noun = {None: "a degenerate fold", "saddle-node": "a saddle-node"}.get(
            name, f"a topological {name}"
        )
    else:
        noun = f"a nilpotent point of {name} type" if name else "a nilpotent point"
    return f"{noun} of {f'codimension {codimension}' if codimension else 'higher codimension'}"


def _label(name: str) -> Label:
    """Bold, since a, b and c are common names of parameters."""
    return Label(rf"\mathbf{{{name[0]}}}" + f"_{{{name[1:]}}}" * bool(name[1:]))


def _pieces(form: NormalForm) -> list[tuple[str, NormalForm]]:
    """The parts of a form, each with the words that say which points it is about."""
    chart, total = form.base_point.chart, len(form.parts)
    if chart is None:
        return [("", form)]
    if form._set is not None:
        return [(f"chart {k} of {total}", part) for k, part in enumerate(form.parts, 1)]
    return [("the chart" if chart.is_whole else "this one chart of the set", form)]


def _may_be_real(form: NormalForm) -> bool:
    """Whether the eigenvalues are imaginary on only a part of the place."""
    place = form.base_point
    if place.judge is not None or form.kind not in _IMAGINARY:
        return False
    return not is_empty(place.region.where((place.local.det.signed, NONPOSITIVE)))


def summary(form: NormalForm) -> list[Words]:
    if form.own_reason:
        return []
    lines = [line for name, part in _pieces(form) for line in _part_summary(part, name)]
    return lines if form._covered else [*lines, (_UNCHARTED,)]


def _part_summary(form: NormalForm, name: str) -> list[Words]:
    place = form.base_point
    if form.own_reason:
        return [words("Along {}, undecided: {}", name, form.own_reason)]
    lines: list[Words] = [
        (equal(sp.Symbol(name), readable(v)),) for name, v in form.coefficients.items()
    ]
    if place.judge is not None:
        return [(_capitalised(described(*next(iter(form._cases)))),), *lines]
    if place.chart is None and (place.region.equations or _may_be_real(form)):
        # No one case is generic: the roots of an equation may differ, as may the signs of det J.
        short = Abbreviations(place.ring)
        cases = [
            (
                _capitalised(described(*key)),
                *(() if c.always else words(" if {}", short.condition(c))),
            )
            for key, c in form._cases.items()
        ]
        return [*cases, *short.glossary(), *lines]
    if form.kind:
        generic = f"generically a {form.kind.label} point"
    else:
        generic = f"generically {described(None, form._generic.type, None)}"
    if place.chart is not None and place.chart.witness is None:
        name += f" ({UNCONFIRMED})"
    return [(f"Along {name}, {generic}" if name else _capitalised(generic),), *lines]


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def explain(recorder: Recorder, form: NormalForm) -> None:
    if form.own_reason:
        return
    for name, part in _pieces(form):
        _explain_part(recorder, part, name)
    if not form._covered:
        recorder.text()
        recorder.say(_UNCHARTED)


def _explain_part(recorder: Recorder, form: NormalForm, name: str) -> None:
    place, found = form.base_point, form._generic
    if form.own_reason:
        recorder.text()
        recorder.say("The normal form along {} was not found: {}.", name, form.own_reason)
        return
    recorder.order_by(*place.ring.symbols[:2])
    short = Abbreviations(place.ring, longest=40)
    for label, value in found.coefficients.items():
        short.register(value, {"l": "Lambda", "b": "Psi"}.get(label[0], "Gamma"))
    recorder.lemma("Normal form")
    if place.chart is None:
        subject = words(
            "The equilibrium {}{}",
            sp.Tuple(*map(readable, place.point)),
            () if place.proviso == sp.true else words(", provided that {},", place.proviso),
        )
    elif place.chart.is_whole:
        subject = ("On that chart the equilibrium",)
    else:
        chart(recorder, place.chart.stratum, "The set has several parts; take only this one. ")
        subject = ("On this part the equilibrium",)
    _types(recorder, form, subject, short)
    if place.chart is not None and place.chart.witness is None:
        recorder.say("This part is {}.", UNCONFIRMED)
    if (
        place.judge
        and form.codimension
        and place.local.system.parameters
        and form.unfolds is not None
    ):
        names = listing(place.ring.symbols[2 : len(place.ring.names)])
        recorder.say("It is {}unfolded by {}.", "" if form.unfolds else "not ", names)
    recorder.proof()
    compute(recorder, form, short)


def compute(recorder: Recorder, form: NormalForm, short: Abbreviations) -> None:
    """The coefficients, and at a point the matrix that decides whether it is unfolded."""
    place, at = form.base_point, form.base_point.substitutions

    equations = place.region.equations if place.judge is None else []
    modulo = None
    if equations:
        unknown = min(place.ring.free(equations[0]))
        modulo = place.ring.expr(equations[0]), place.ring.symbols[unknown]

    def formula(left: Any, value: Any, meaning: Any) -> Formula:
        if place.judge is None:
            meaning = meaning if len(equations) < 2 else None  # verify divides by one at most
            return short.formula(left, place.reduced(value), meaning, at, modulo)
        return Formula(left, readable(place.ring.expr(value)), meaning, at)

    _coefficients(
        recorder, form, ValueWriter(place.local, formula, lambda v: factored(place.ring, v))
    )
    if any(name == NON_ISOLATED for _, name, _ in form._cases):
        recorder.say(_ON_CURVE)
    short.define(recorder)
    if (
        place.judge
        and form.codimension
        and place.local.system.parameters
        and form.transversality is not None
    ):
        recorder.say(
            "An unfolding needs full row rank of the derivatives of the defining conditions by "
            "the parameters, which are",
            show=[Formula(Label("M"), form.transversality.applyfunc(readable))],
        )


def _types(recorder: Recorder, form: NormalForm, subject: Words, short: Abbreviations) -> None:
    cases = form._cases
    if not cases:
        recorder.say("No admissible parameters give this point.")
        return
    if len(cases) == 1 and next(iter(cases.values())).always:
        recorder.say("{} is {}.", subject, described(*next(iter(cases))))
        return
    rows = tuple(((described(*key),), short.condition(c)) for key, c in cases.items())
    recorder.say("{} is as follows.", subject, table=Table((("type",), ("when",)), rows))
    short.define(recorder)


def _coefficients(recorder: Recorder, form: NormalForm, writer: ValueWriter) -> None:
    found = form._generic
    if found.basis is None:
        special = [key for key in form._cases if key[1] != "hyperbolic"]
        opening = (
            "An eigenvalue lies on the imaginary axis only where the determinant is zero, or is "
            "positive while the trace is zero. These are"
            if special
            else "No eigenvalue lies on the imaginary axis, as"
        )
        recorder.say(opening, show=writer.invariants(split=False))
        return
    taylor, values = writer.taylor(found.basis), found.coefficients
    if found.kind in _IMAGINARY:
        first = coefficients.first_focal_value(taylor, trace_and_det(writer.matrix)[1])
        shown = [
            writer.formula(Label(rf"\mathcal{{L}}_{{{k}}}"), v, first if k == 1 else None)
            for k, v in enumerate(values.values(), 1)
        ]
        recorder.say(
            "{} eigenvalues are imaginary, with {}. {}. There is a function {} whose "
            "derivative along the orbits is {}, with the focal values",
            words("Where {}, the", sp.Gt(DET, 0)) if _may_be_real(form) else "The",
            equal(Label(r"\omega^2"), DET),
            writer.companion(found.basis),
            Label(r"(\omega^2 \xi^2 + \eta^2)/2 + \cdots"),
            Label(r"\mathcal{L}_1 \xi^4 + \mathcal{L}_2 \xi^6 + \cdots"),
            show=shown,
        )
        recorder.say(
            "The first that is not zero is a positive multiple of the Lyapunov coefficient, and "
            "the point is supercritical when it is negative."
        )
        if found.type == "centre":
            recorder.say(
                "All vanish here, because the field has an integrating factor near the point."
            )
    elif found.kind in _SEMISIMPLE:
        series = " + ".join(f"{_label(name).name} \\xi^{k}" for k, name in enumerate(values, 2))
        recorder.say(
            "One eigenvalue is zero. With {} the coordinate along its eigenvector {}, the flow "
            "on the centre manifold is {}, where",
            XI,
            sp.Tuple(*(readable(writer.show(entry)) for entry in found.basis[0])),
            Label(rf"\xi' = {series} + \cdots"),
            show=[
                writer.formula(_label(n), v, taylor(0, 2, 0) if n == "a" else None)
                for n, v in values.items()
            ],
        )
        if len(values) > 1 and found.type != NON_ISOLATED:
            recorder.say(
                "A first non-zero term of odd order makes a node if it has the sign of the "
                "trace, and a saddle otherwise."
            )
    else:
        meanings = {"a": taylor(1, 2, 0), "b": taylor(1, 1, 1) + 2 * taylor(0, 2, 0)}
        series = " + ".join(f"{_label(name).name} {_MONOMIALS[name]}" for name in values)
        recorder.say(
            "The Jacobian is nilpotent. {}. Near-identity changes of the coordinates and of "
            "time lead to {}, {}, where",
            writer.companion(found.basis),
            Label(r"\xi' = \eta"),
            Label(rf"\eta' = {series} + \cdots"),
            show=[writer.formula(_label(n), v, meanings.get(n)) for n, v in values.items()],
        )
        if found.type == NON_ISOLATED:
            return
        if values.get("a3"):
            recorder.say(
                "The type is saddle if {}; otherwise it is focus if {}, and elliptic if not."
                if all(codimension is not None for _, _, codimension in form._cases)
                else "Unless the cubic coefficient is zero, the type is saddle if {}; otherwise "
                "orbits turn round the point if {}, and it is elliptic if not. Where they turn, it "
                "may be a centre unless a coefficient of an even power times the second "
                "coordinate is not zero.",
                Label(r"\mathbf{a}_3 > 0"),
                Label(r"\mathbf{b}^2 + 8 \mathbf{a}_3 < 0"),
            )
        recorder.say(
            "Each coefficient that vanishes adds one to the codimension 2 of a double zero "
            "eigenvalue."
        )
