"""The kind and the stability of an equilibrium in any dimension, from its linear part."""

from __future__ import annotations

from typing import Any

from predprey.algebra import series
from predprey.algebra.fractions import Frac
from predprey.algebra.gauss import eliminate
from predprey.algebra.numbers import ONE, ZERO
from predprey.algebra.polynomials import Poly, degree
from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria.family import Family
from predprey.analysis.kinds import Kind
from predprey.analysis.local.germs import Local
from predprey.errors import Undecided
from predprey.semialgebraic.roots import hurwitz

_ORDER = 9  # to which the flow along a zero eigenvalue is followed, at least


def jacobian_along(family: Family) -> list[list[Frac]]:
    """The Jacobian on a family, kept short: where f = 0, the gradient of h f is h grad f."""
    system, rows = family.system, []

    def vanishes(f: Poly) -> bool:
        image = family.at(f).num
        return not image or any(not image % p for p in family.region.equations)

    for rate in system.rates:
        f = next(filter(vanishes, system.ring.irreducibles(rate.num)), rate.num)
        cofactor = family.at(Frac(rate.num / f, rate.den)) if f else Frac(f)
        rows.append([cofactor * family.at(f.derivative(k)) for k in range(len(system.rates))])
    return rows


def classify(local: Local, signs: NumericSigns) -> Kind:
    """Sink, source, saddle or degenerate, by the criterion of Routh and Hurwitz.

    See Gantmacher, "The Theory of Matrices", 1959.
    """
    factors = local.factors.values()
    if any(signs.is_zero(p[-1]) for p in factors):
        return Kind.DEGENERATE
    if all(hurwitz.is_hurwitz(p, signs) for p in factors):
        return Kind.SINK
    if all(hurwitz.is_hurwitz(hurwitz.mirrored(p), signs) for p in factors):
        return Kind.SOURCE
    return Kind.DEGENERATE if any(hurwitz.meets_axis(p, signs) for p in factors) else Kind.SADDLE


def is_stable(local: Local, kind: Kind, signs: NumericSigns) -> bool:
    """Asymptotic stability within the domain. Raises `Undecided` in the critical cases left."""
    if kind != Kind.DEGENERATE:
        return kind == Kind.SINK
    factors = list(local.factors.values())
    if any(hurwitz.meets_right_half(p, signs) for p in factors):
        return False
    critical = [p for p in factors if not hurwitz.is_hurwitz(p, signs)]
    p = critical[0]
    if len(critical) > 1 or not signs.is_zero(p[-1]) or not hurwitz.is_hurwitz(p[:-1], signs):
        raise Undecided(
            "no eigenvalue has a positive real part, and more than one lies on the imaginary axis"
        )
    pivot, order, leading = centre_flow(local, signs)
    inward = signs.sign(leading) < 0
    if order % 2:
        return inward
    if pivot not in local.zeros:
        return False
    if len(local.jacobian) > 1 and not _invariant(local, pivot):
        raise Undecided("an eigenvalue is zero at a part of the boundary that orbits cross")
    return inward


def _invariant(local: Local, state: int) -> bool:
    """Whether the face on which a state is zero is invariant."""
    return not local.system.rates[state].num.subs({state: 0})


def centre_flow(local: Local, signs: NumericSigns) -> tuple[int, int, Any]:
    """For a simple zero eigenvalue: a state s, m and c with s' = c s**m + ... on the manifold.

    By Lyapunov and Schmidt's reduction (Golubitsky and Schaeffer, "Singularities and Groups in
    Bifurcation Theory", 1985), along the curve where the field is a multiple of the eigenvector.
    The state is one that vanishes at the point, if any such can serve.
    """
    system, span = local.system, range(len(local.jacobian))
    matrix = [[signs.simplest(entry) for entry in row] for row in local.jacobian]
    rows, _ = eliminate(matrix, span, signs)
    if (free := next((k for k in span if k not in rows), None)) is None:
        raise Undecided("the signs of this case contradict its zero eigenvalue")
    vector = [-rows[k][free] if k in rows else ONE for k in span]
    preferred = sorted(span, key=lambda k: (k not in local.zeros, not _invariant(local, k)))
    pivot = next(k for k in preferred if not signs.is_zero(vector[k]))
    vector = [v / vector[pivot] for v in vector]
    curve = [[local.value(system.ring.gens[k]), vector[k]] for k in span]
    bordered = [[-vector[i] if k == pivot else matrix[i][k] for k in span] for i in span]
    numerators = [series.from_polynomial(r.num, len(span), local.value) for r in system.rates]
    for order in range(2, max(_ORDER, degree(system.rates[0].num, 0)) + 1):
        curve = [[*terms, ZERO] for terms in curve]
        values = list(map(series.from_coefficients, curve))
        along = series.compose(numerators, values, range(order, order + 1))
        residuals = [
            terms.get((order,), ZERO) / local.value(rate.den)
            for terms, rate in zip(along, system.rates, strict=True)
        ]
        rows, _ = eliminate(
            [[*row, -r] for row, r in zip(bordered, residuals, strict=True)], span, signs
        )
        if not signs.is_zero(rows[pivot][-1]):
            return pivot, order, rows[pivot][-1]
        for k in set(span) - {pivot}:
            curve[k][-1] = rows[k][-1]
    raise Undecided(f"the flow along a zero eigenvalue vanishes to order {_ORDER}")
