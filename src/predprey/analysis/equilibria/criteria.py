"""The kind and the stability of an equilibrium, by the method for its number of states.

In the plane the trace and the determinant decide most points, and the local methods name the rest.
Otherwise the characteristic polynomial tells sinks, sources and saddles apart.
"""

from __future__ import annotations

from predprey.algebra.signs import NumericSigns
from predprey.analysis.equilibria import spectrum
from predprey.analysis.kinds import Kind
from predprey.analysis.local import classification as planar
from predprey.analysis.local.classification import Classification
from predprey.analysis.local.germs import Local


def kinds_in_order(dimension: int) -> tuple[Kind, ...]:
    """The kinds that an isolated equilibrium can have, as its cases list them."""
    return tuple(Kind) if dimension == 2 else (Kind.SINK, Kind.SOURCE, Kind.SADDLE, Kind.DEGENERATE)


def classify(local: Local, signs: NumericSigns) -> Classification:
    """The kind of an isolated equilibrium, and the method that it takes."""
    if len(local.system.rates) == 2:
        return planar.classify(local, signs)
    kind = spectrum.classify(local, signs)
    return Classification(kind, "centre manifold" if kind == Kind.DEGENERATE else "linear")


def is_stable(local: Local, kind: Kind, signs: NumericSigns) -> bool | None:
    """Asymptotic stability within the domain; None for a centre or focus that is not told apart."""
    method = planar.is_stable if len(local.system.rates) == 2 else spectrum.is_stable
    return method(local, kind, signs)
