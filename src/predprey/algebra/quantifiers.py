"""Conditions on the parameters: combining them, and finding one for an inequality in the plane."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from predprey.algebra.cases import Oracle, explore
from predprey.algebra.conditions import ALWAYS, NEVER, Condition, where
from predprey.algebra.counting import count_roots
from predprey.algebra.fractions import Frac
from predprey.algebra.polynomials import Poly, coefficients, product, variables
from predprey.algebra.regions import ANY, NEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE, Region
from predprey.algebra.search import is_empty

_DIRECT = 0.6  # seconds for proving an inequality for all parameters at once


def when(region: Region, test: Callable[[Oracle], bool]) -> Condition:
    """The condition under which a test on the signs comes out true."""
    return where(region, explore(region, test), bool)


def satisfied(oracle: Oracle, condition: Condition) -> bool:
    def met(p: Poly, signs: frozenset[int]) -> bool:
        if signs in (NULL, NONZERO):
            return oracle.is_zero(p) == (signs == NULL)
        side = max(signs if len(signs) == 1 else ANY - signs)
        return oracle.is_negative(-side * p) == (len(signs) == 1)

    return any(all(met(*c) for c in clause) for clause in condition)


def all_of(region: Region, conditions: Iterable[Condition]) -> Condition:
    parts = []
    for condition in conditions:
        if condition == NEVER:
            return NEVER
        parts += [condition] * (not condition.always)
    if len(parts) < 2:
        return parts[0] if parts else ALWAYS
    return when(region, lambda oracle: all(satisfied(oracle, c) for c in parts))


def any_of(region: Region, conditions: Iterable[Condition]) -> Condition:
    parts = []
    for condition in conditions:
        if condition.always:
            return ALWAYS
        parts += [condition] * (condition != NEVER)
    if len(parts) < 2:
        return parts[0] if parts else NEVER
    return when(region, lambda oracle: any(satisfied(oracle, c) for c in parts))


def implies(region: Region, premise: Condition, conclusion: Condition) -> bool:
    """Whether the implication is proved on the region."""
    if conclusion.always or premise == conclusion:
        return True
    leaves = explore(region, lambda o: satisfied(o, premise) and not satisfied(o, conclusion))
    return all(is_empty(leaf.region, 5) for leaf in leaves if leaf.value is not False)


def everywhere(
    admissible: Region,
    positive: Iterable[int],
    p: Poly,
    *,
    strict: bool,
    within: tuple[Frac | None, Frac | None] | None = None,
) -> Condition:
    """A sufficient condition for p >= 0, or p > 0, at all values of the first two variables.

    Those in `positive` are above zero, and the first may be held `within` an open interval. If
    the sign of p depends on one of them alone, the condition is also necessary.
    """
    ring, domain = admissible.ring, admissible.with_positive(positive)
    for end, side in zip(within or (), (POSITIVE, NEGATIVE), strict=False):
        domain = domain if end is None else domain.where(((Frac(ring.gens[0]) - end).signed, side))
    if is_empty(domain.where((p, NONPOSITIVE if strict else NEGATIVE)), _DIRECT):
        return ALWAYS
    known, factors = domain.split(p)
    core = product((f ** (2 - k % 2) for f, k in factors if strict or k % 2), ring.one * known)

    def on_line(oracle: Oracle, q: Poly, k: int, *, strictly: bool) -> bool:
        limits = {"positive": k in domain.positive, "within": within if k == 0 else None}
        if count_roots(oracle, ring.zero, k, -q, **limits):  # type: ignore[arg-type]
            return False
        return not (strictly and count_roots(oracle, q, k, ring.one, just_one=True, **limits))  # type: ignore[arg-type]

    used = variables(core) & {0, 1}
    if len(used) < 2:
        return when(
            admissible, lambda oracle: on_line(oracle, core, max(used, default=0), strictly=strict)
        )
    if 1 not in domain.positive:
        return NEVER
    terms = [c for c in coefficients(core, 1) if c]

    def termwise(oracle: Oracle) -> bool:
        signed = all(on_line(oracle, c, 0, strictly=False) for c in terms)
        return signed and (not strict or any(on_line(oracle, c, 0, strictly=True) for c in terms))

    return when(admissible, termwise)
