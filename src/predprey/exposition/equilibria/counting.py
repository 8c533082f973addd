"""The lemmas on the number of positive equilibria."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sympy as sp

from predprey.algebra.fractions import Frac, solve_linear
from predprey.algebra.polynomials import coefficients, degree
from predprey.algebra.presentation import collected, factored
from predprey.derivation import Formula, Label, Recorder, Table, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.equilibria import location
from predprey.exposition.notation import UNCONFIRMED, Abbreviations, disc, equal, example, pairs
from predprey.identities import Resultant
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort_limit

if TYPE_CHECKING:
    from predprey.analysis.equilibria.counting import Counts

_NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_SIGNS = {1: Label("{+}"), 0: Label("0"), -1: Label("{-}")}
_LONGEST_TABLE = 81


def spelled(count: Any) -> str:
    return "infinitely many" if count == sp.oo else _NUMBERS[count] if count < 10 else str(count)


def how_many(count: Any, positive: bool) -> str:
    return f"{spelled(count)} {'positive ' * positive}equilibri{'um' if count in (0, 1) else 'a'}"


def _abbreviations(result: Counts) -> Abbreviations:
    short = Abbreviations(result._ring, longest=150)
    short.register(result._discriminant, "Delta")
    return short


def summary(result: Counts) -> list[Words]:
    short, lines = _abbreviations(result), []
    for case, (_, condition) in zip(result, sorted(result._conditions.items()), strict=False):
        line = words(how_many(case.count, bool(result._system.bounded)).capitalize())
        if not condition.always:
            line += words(" if {}", short.relations(condition))
            if case.witness is None:
                line += (f" ({UNCONFIRMED})",)
            elif case.witness:
                line += words("  [as at {}]", example(case.witness))
        lines.append(line)
    return lines + short.glossary()


def explain(recorder: Recorder, result: Counts) -> None:
    if not result.cases:
        return
    system = result._system
    if not result._found.doubts:
        location.interior(recorder, system, result._found.eliminations)
    curved = degree(result._eliminant, result._root) > 1
    if curved and system.bounded and not system.fixed and len(result._found.eliminations) == 1:
        try:
            with effort_limit(efforts.TABLE):
                _ = result.descartes
        except Undecided:  # the table only illustrates the lemma that follows
            check_time()
        else:
            _descartes(recorder, result)
    _counts(recorder, result)
    if not system.fixed and result.deflation:
        _deflation(recorder, result)


def _descartes(recorder: Recorder, result: Counts) -> None:
    ring, rows = result._ring, result.descartes
    terms = coefficients(result._eliminant, result._root)[::-1]
    varying = [k for k in range(len(terms)) if len({row.signs[k] for row in rows}) > 1]
    name = location.polynomial_name(result._system)(result.variable)
    recorder.text()
    if len(rows) == 1:
        recorder.say(
            "The coefficients of {} have the signs {}, so by Descartes' rule it has {} positive "
            "root{}, counted with multiplicity.",
            name,
            sp.Tuple(*(_SIGNS[s] for s in rows[0].signs)),
            _either(rows[0].counts),
            "s" * (rows[0].changes > 1),
        )
    elif len(rows) <= _LONGEST_TABLE:
        short = Abbreviations(ring)
        symbols = {
            k: short.fresh(f"c_{len(terms) - 1 - k}", f"d_{len(terms) - 1 - k}") for k in varying
        }
        whole = ring.expr(result._eliminant)

        def coefficient(n: int) -> sp.Expr:
            return sp.Derivative(whole, (result.variable, n)) / sp.factorial(n) if n else whole

        recorder.say(
            "Descartes' rule bounds the number of positive roots of {}, counted with "
            "multiplicity. The {}",
            name,
            "coefficients whose sign varies are"
            if varying[1:]
            else "only coefficient whose sign varies is",
            show=[
                Formula(
                    s,
                    factored(ring, terms[k]),
                    coefficient(len(terms) - 1 - k),
                    ((result.variable, sp.S.Zero),),
                )
                for k, s in symbols.items()
            ],
        )
        recorder.say(
            "{} the following {} sign patterns.",
            "There are" if all(row.witness is not None for row in rows) else "There are at most",
            len(rows),
            table=Table(
                (*((s,) for s in symbols.values()), ("sign changes",), ("positive roots",)),
                tuple(
                    (
                        *((_SIGNS[row.signs[k]],) for k in varying),
                        (str(row.changes),),
                        _either(row.counts)
                        + ((f" (pattern {UNCONFIRMED})",) if row.witness is None else ()),
                    )
                    for row in rows
                ),
            ),
            witnesses=((row.condition, pairs(row.witness)) for row in rows if row.witness),
        )


def _either(counts: tuple[int, ...]) -> Words:
    return listing([str(n) for n in counts], "or")


def _counts(recorder: Recorder, result: Counts) -> None:
    system, ring, root = result._system, result._ring, result._root
    short, curved = _abbreviations(result), degree(result._eliminant, root) > 1
    positive = bool(system.bounded)
    recorder.lemma("Number of equilibria")
    if len(result) == 1 and result.complete:
        opening = "The model has" if system.fixed else "For all admissible parameters the model has"
        exactly = "exactly " * (result[0].count not in (0, sp.oo))
        recorder.say("{} {}{}.", opening, exactly, how_many(result[0].count, positive))
    else:
        rows = tuple(
            (
                (sp.oo if case.count == sp.oo else str(case.count),),
                short.relations(condition),
                example(case.witness) if case.witness else (UNCONFIRMED,),
            )
            for case, (_, condition) in zip(
                result, sorted(result._conditions.items()), strict=False
            )
        )
        checks = tuple((case.condition, pairs(case.witness)) for case in result if case.witness)
        recorder.say(
            "The number of distinct {}equilibria is as follows.",
            "positive " * positive,
            table=Table(
                (("number",), ("exactly when" if result.complete else "when",), ("example",)), rows
            ),
            witnesses=checks,
        )
        short.define(recorder)
    recorder.proof()
    if not result._found.eliminations and not result._found.doubts:
        recorder.say("The factors of the two rates have no common zero in the open domain.")
        return
    if system.fixed:
        recorder.say(
            "The real solutions are isolated exactly, and those that lie in the open domain "
            "are counted."
        )
        return
    _admissible_roots(recorder, result, short)
    if curved and result._discriminant:
        p, x = ring.expr(result._eliminant), result.variable
        n, lead = (
            degree(result._eliminant, root),
            ring.expr(coefficients(result._eliminant, root)[-1]),
        )
        meaning = (-1) ** (n * (n - 1) // 2) * Resultant(p, sp.Derivative(p, x), x) / lead
        name = location.polynomial_name(system)
        recorder.say(
            "Descartes' rule, after a Möbius map of the range of {} onto the positive axis, "
            "gives their number when it finds at most one sign change. "
            "Otherwise the number follows from the signs of the subresultants of {} and its "
            "derivative (the Sturm–Habicht theorem), the last of which is the discriminant",
            x,
            name(x),
            show=[short.formula(disc(sp.Symbol(name.name)), result._discriminant, meaning)],
        )
        short.define(recorder)
        recorder.say("Combinations of signs that were shown to be impossible have been removed.")


def _admissible_roots(recorder: Recorder, result: Counts, short: Abbreviations) -> None:
    """Which roots are equilibria of the open domain."""
    ring, name = result._ring, location.polynomial_name(result._system)
    for family in result._found.families:
        if family.root != result._root or not family.polynomial or family.region.empty:
            continue
        x, p = result.variable, family.polynomial
        opening = words(
            "A root of {}", name(x) if p == result._eliminant else collected(ring, p, family.root)
        )
        needs = [x > 0] * (family.root in family.region.positive)
        needs += [short.relation(c, family.region) for c in family.constraints]
        recorder.say(
            "{} gives a point of the open domain{}.",
            opening,
            words(" exactly when {}", listing(needs)) if needs else " in every case",
        )
        short.define(recorder)
        if degree(p, family.root) == 1:
            value = factored(ring, solve_linear(p, family.root))
            recorder.say("That root is", show=[Formula(x, value)])
            continue
        ends = [
            solve_linear(c.poly, family.root)
            for c in family.constraints
            if degree(c.poly, family.root) == 1
        ]
        values = [
            short.formula(name(end), Frac(p).subs({family.root: e}), ring.expr(p), ((x, end),))
            for e in ends
            for end in [factored(ring, e)]
        ]
        if values and p == result._eliminant:
            recorder.say("At the end{} of that range", "s" * (len(values) > 1), show=values)
            short.define(recorder)


def _deflation(recorder: Recorder, result: Counts) -> None:
    d, x = result.deflation, result.variable
    assert d is not None
    assert result._deflation is not None
    recorder.order_by(d.root)
    ring, _, _, quotient = result._deflation
    short = Abbreviations(ring)
    name, p = location.polynomial_name(result._system), ring.expr(result._eliminant)
    rest = sp.Function(f"{name.name}_1")(x)
    solved = ((d.parameter, d.value),)
    recorder.lemma("Dividing out a root")
    recorder.say(
        "If {} is a root of {}, then {}, where",
        d.root,
        name(x),
        equal(name(x), (x - d.root) * rest),
        show=[Formula(d.parameter, d.value), Formula(rest, d.quotient, p / (x - d.root), solved)],
    )
    if degree(quotient.num, result._root) == 2:
        c, b, a = (Frac(term, quotient.den) for term in coefficients(quotient.num, result._root))
        short.register(b * b - 4 * a * c, "Delta_H")
        a2, a1, a0 = (factored(ring, term) for term in (a, b, c))
        recorder.say(
            "The other two roots are real and distinct exactly when this is positive:",
            show=[
                short.formula(
                    disc(sp.Symbol(rest.name)),
                    b * b - 4 * a * c,
                    a1**2 - 4 * a2 * a0,
                )
            ],
        )
        short.define(recorder)
        recorder.say(
            "One of them may equal {}, so this sign alone does not count the distinct roots.",
            d.root,
        )
    recorder.proof()
    recorder.say(
        "The equation {} is linear in {}, with a coefficient that does not vanish at an "
        "equilibrium. With that value the remainder of the division by {} is",
        equal(name(d.root)),
        d.parameter,
        x - d.root,
        show=[Formula(name(d.root), sp.S.Zero, p, ((x, d.root), *solved))],
    )
