"""The bifurcations of codimension two and three, each as one more equation on a chart."""

from __future__ import annotations

import math
from collections.abc import Iterator

from predprey.algebra.polynomials import Poly
from predprey.algebra.signs import NumericSigns
from predprey.analysis.bifurcations.isolation import isolated_part, off_continua
from predprey.analysis.equilibria.family import Decomposition
from predprey.analysis.equilibria.strata import Stratum
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.local.germs import companion_basis
from predprey.analysis.local.lyapunov import focal_values
from predprey.model.system import System
from predprey.semialgebraic.regions import NONZERO, NULL, POSITIVE

_SHORT = 400  # `size` of the formulas of a chart that is good enough


def equilibrium_strata(
    system: System, found: Decomposition
) -> Iterator[tuple[Stratum, Poly, Poly]]:
    """All isolated positive equilibria, with the signs of their trace and determinant."""
    for family in found.families:
        if family.polynomial:
            trace, det = family.invariants
            yield Stratum.on(family, isolated_part(family, found)), trace.signed, det.signed
    for case in found.unresolved:
        if case.generic:
            region = off_continua(system, found, case.region)
            stratum = Stratum(system, region, keep={0: 1}).where((case.polynomial, NULL))
            yield stratum, stratum.local.trace.signed, stratum.local.det.signed


def strata(kind: Bifurcation, system: System, found: Decomposition) -> Iterator[Stratum]:
    """Charts that cover the equilibria of a kind, in the open domain. Some may be empty."""
    for whole, trace, det in equilibrium_strata(system, found):
        if kind in (Bifurcation.HOPF, Bifurcation.BAUTIN):
            conditions = [(trace, NULL), (det, POSITIVE)]
        elif kind in (Bifurcation.SADDLE_NODE, Bifurcation.CUSP):
            conditions = [(det, NULL)]
        else:
            conditions = [(trace, NULL), (det, NULL)]
        charts = list(whole.where(*conditions).charts())
        for chart in _shorter(charts, found) if kind == Bifurcation.BAUTIN else charts:
            for part in _deeper(kind, chart):
                yield from part.charts()


def _shorter(charts: list[Stratum], found: Decomposition) -> list[Stratum]:
    """The charts of the Hopf set; or, if they are long, ones in which both states stay free.

    Solving all three equations for parameters can make the focal value ten times shorter.
    """
    family = found.families[0] if len(found.families) == 1 and not found.unresolved else None
    if (
        family is None
        or family.elimination is None
        or family.elimination.shear
        or _length(charts) < _SHORT
    ):
        return charts
    system = family.system
    region = system.interior.where(*((p, NULL) for p in family.elimination.curves))
    others = [
        hopf
        for c in Stratum(system, region, keep={0: 1, 1: 1}, family=family).charts()
        for hopf in c.where((c.local.trace.num, NULL), (c.local.det.signed, POSITIVE)).charts()
    ]
    return min(charts, others, key=_length)


def _length(charts: list[Stratum]) -> float:
    """The size of the formulas of some charts; infinite if one has an equation left."""
    if any(chart.region.equations for chart in charts):
        return math.inf
    return sum(value.size for chart in charts for value in chart.coordinates)


def _deeper(kind: Bifurcation, chart: Stratum) -> Iterator[Stratum]:
    """The parts of a chart on which the further equations of a kind hold."""
    if kind in (Bifurcation.SADDLE_NODE, Bifurcation.HOPF):
        yield chart
        return
    if kind == Bifurcation.BAUTIN:
        local, signs = chart.local, NumericSigns()
        if local.jacobian[0][1]:  # else the eigenvalues are real
            basis = companion_basis(local.jacobian, signs)
            assert basis is not None
            first = next(focal_values(lambda n: local.germ(signs, n).in_basis(*basis), local.det))
            yield chart.where((first.num if first else chart.system.ring.zero, NULL))
        return
    rows, chart = _rank_one(chart)
    p, q = chart.system.numerators
    det = p.derivative(0) * q.derivative(1) - p.derivative(1) * q.derivative(0)
    if kind == Bifurcation.BOGDANOV_TAKENS:
        yield chart
        return
    # The coefficients a and b are the rates of change of det and trace along the null vector.
    tests = [det] if kind == Bifurcation.CUSP else [det, p.derivative(0) + q.derivative(1)]
    for test in tests:
        along = (
            f.derivative(0) * test.derivative(1) - f.derivative(1) * test.derivative(0)
            for f in rows
        )
        yield chart.where(*((chart.at(e).num, NULL) for e in along))


def _rank_one(chart: Stratum) -> tuple[tuple[Poly, ...], Stratum]:
    """The part where the Jacobian is not zero, and numerators whose gradients span its rows."""
    numerators, entries = chart.system.numerators, chart.local.jacobian
    for numerator, row in zip(numerators, entries, strict=True):
        if any(chart.region.nonzero(entry.num) for entry in row):
            return (numerator,), chart
    squares = sum((entry.num**2 for row in entries for entry in row), chart.system.ring.zero)
    return numerators, chart.where((squares, NONZERO))
