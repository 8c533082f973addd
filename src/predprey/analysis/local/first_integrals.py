"""Integrating factors, which prove that a linear centre is a centre."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from predprey.algebra.gauss import eliminate
from predprey.algebra.numbers import ZERO
from predprey.algebra.polynomials import Poly, divides, plane_terms, variables
from predprey.algebra.signs import NumericSigns
from predprey.analysis.local.contradictions import contradiction
from predprey.analysis.local.germs import Local


@dataclass(frozen=True)
class Separation:
    """The field is a multiple of (a(x) b(y), c(x) d(y)), so ∫c/a dx - ∫b/d dy is constant.

    `p` and `q` are those two products, and `pivots` a monomial of each with non-zero coefficient.
    """

    p: Poly
    q: Poly
    pivots: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class IntegratingFactor:
    """The numerators of the field, times the product of these powers, have zero divergence."""

    powers: tuple[tuple[Poly, Any], ...]


def centre_proof(local: Local, signs: NumericSigns) -> Separation | IntegratingFactor | None:
    """Why a point with imaginary eigenvalues has an analytic first integral, if that is found."""
    return _separation(local, signs) or _darboux(local, signs)


def _separation(local: Local, signs: NumericSigns) -> Separation | None:
    """The field as one with separable variables, if it is that in this case."""
    p, q = local.system.numerators
    p, q = p / p.gcd(q), q / p.gcd(q)
    pivots = []
    for part in (p, q):
        # A polynomial is a(x) b(y) exactly when its matrix of coefficients has rank 1.
        terms = {key: local.value(c) for key, c in plane_terms(part).items()}
        pivot = signs.first_nonzero(list(terms.values()))
        if pivot is None:  # then the determinant is zero
            raise contradiction(signs)
        m, n = list(terms)[pivot]
        minors = [
            terms.get((i, j), ZERO) * terms[m, n]
            - terms.get((i, n), ZERO) * terms.get((m, j), ZERO)
            for i in {i for i, _ in terms}
            for j in {j for _, j in terms}
        ]
        if signs.first_nonzero(minors) is not None:
            return None
        pivots.append((m, n))
    return Separation(p, q, tuple(pivots))


def _darboux(local: Local, signs: NumericSigns) -> IntegratingFactor | None:
    """Solve div + Σ λ K = 0, where K are the cofactors of invariant factors of the field.

    For Darboux's method see Dumortier, Llibre and Artés, "Qualitative Theory of Planar Differential
    Systems" (2006).
    """
    ring, (p, q) = local.system.ring, local.system.numerators
    curves, columns = [], []
    for f in ring.irreducibles(p, q, local.system.denominator):
        rate = f.derivative(0) * p + f.derivative(1) * q
        if variables(f) & {0, 1} and divides(f, rate) and not signs.is_zero(local.value(f)):
            curves.append(f)
            columns.append(plane_terms(rate / f))
    columns.append(plane_terms(-p.derivative(0) - q.derivative(1)))
    keys = sorted({key for column in columns for key in column})
    rows = [[local.value(column.get(key, ring.zero)) for column in columns] for key in keys]
    solved, rows = eliminate(rows, range(len(curves)), signs)
    if signs.first_nonzero([row[-1] for row in rows]) is not None:
        return None
    return IntegratingFactor(tuple((curves[k], row[-1]) for k, row in solved.items() if row[-1]))
