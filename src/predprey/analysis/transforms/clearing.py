"""Clearing denominators, by a change of time that is positive on the domain."""

from __future__ import annotations

from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, product
from predprey.algebra.rings import Factors
from predprey.model.system import System
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NEGATIVE, POSITIVE
from predprey.semialgebraic.search import is_empty


def clearing_factors(system: System) -> Factors:
    """Factors whose product is positive on the domain and clears the denominators."""
    return positive_factors(system, system.denominator)


def positive_factors(system: System, p: Poly) -> Factors:
    """Those of a multiple of p that is positive on the domain, where p has no zero.

    A factor that is not proved to keep one sign enters with an even power.
    """
    found = []
    for factor, exponent in system.ring.factor(p)[1]:
        if is_empty(system.interior.where((factor, NEGATIVE)), efforts.THOROUGH):
            found.append((factor, exponent))
        elif is_empty(system.interior.where((factor, POSITIVE)), efforts.THOROUGH):
            found.append((-factor, exponent))
        else:
            found.append((factor, exponent + exponent % 2))
    return found


def time_factor(system: System) -> Poly:
    """The product of the `clearing_factors`."""
    return product((f**k for f, k in clearing_factors(system)), system.ring.one)


def polynomial_system(system: System) -> System:
    """The rates times the `time_factor`, on the domain with its poles filled in."""
    factor = Frac(time_factor(system))
    return System.of(
        [rate * factor for rate in system.rates], system.admissible, system.bounded, ()
    )
