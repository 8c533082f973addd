"""Rational powers of the states, removed by a substitution x = u**n.

Where x > 0 that is a diffeomorphism, and time is unchanged, so eigenvalues, kinds and bifurcation
sets are those of the model. On the axis x = 0 it is not: `equilibria.nonsmooth` treats
the equilibria there.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.system import System
from predprey.progress import setting_up
from predprey.result import Result
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name
from predprey.syntax.parsing import parse_formula
from predprey.syntax.radicals import replaced, spread

F = TypeVar("F", bound=Callable[..., Result])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Substitution(Result):
    """The `original` with each state replaced by a power of a new one, of some of the `degrees`.

    `composed` has the original rates, written in the new states. `model` has the new states' own.
    """

    original: Model
    composed: Model
    degrees: tuple[int, ...]

    @property
    def system(self) -> System:
        assert isinstance(self.composed.rational, System)
        return self.composed.rational

    @cached_property
    def model(self) -> Model:
        ring = self.system.ring
        rows = zip(self.system.rates, ring.gens, self.degrees, strict=False)
        rates = (factored(ring, rate / (n * u ** (n - 1))) for rate, u, n in rows)
        d = self.composed.definition  # with its rates among the constants, both have one ring
        kept = (*d.constants, *d.rates) if ring.roots else d.constants
        change = replace(d.change, degrees=self.degrees)
        return self.composed.replaced(
            rates=tuple(map(ex.from_value, rates)), constants=kept, change=change
        )

    @property
    def rooted(self) -> frozenset[int]:
        """The states that were replaced."""
        return frozenset(k for k, n in enumerate(self.degrees) if n > 1)

    @property
    def powers(self) -> dict[sp.Symbol, sp.Expr]:
        """Each replaced state in terms of its new one."""
        old, new = self.original.states, self.composed.states
        return {old[k]: new[k] ** self.degrees[k] for k in sorted(self.rooted)}

    def rewritten(self, node: Node) -> Node:
        """A formula or a condition in the new states."""
        d = self.original.definition
        new = zip(self.composed.definition.states, self.degrees, strict=True)
        return replaced(
            spread(node, self.original.nonnegative_names), dict(zip(d.states, new, strict=True))
        )

    def moved(self, point: Any, *, singular: bool) -> Any:
        """A point that a user gives, in the new states. A result has its own there."""
        given = getattr(point, "point", point)
        if not isinstance(given, tuple | list) or len(given) != len(self.degrees):
            return point
        trees = (parse_formula(c, "the point") for c in given)
        roots = (
            ex.power(t, ex.number(Fraction(1, n))) for t, n in zip(trees, self.degrees, strict=True)
        )
        moved = [ex.to_sympy(spread(root, self.original.nonnegative_names)) for root in roots]
        if vanishing := [k for k in sorted(self.rooted) if moved[k] == 0]:
            self._check(moved, self.original.states[vanishing[0]], singular=singular)
        return moved if given is point else point

    def _check(self, point: list[sp.Expr], state: sp.Symbol, *, singular: bool) -> None:
        """Refuse a point at which a root vanishes, since the new system is not conjugate there.

        A `singular` point of that system may still be blown up: its sectors lie off the axis.
        """
        at = dict(zip(self.model.states, point, strict=True))
        rates = [sp.cancel(rate.xreplace(at)) for rate in self.model.field]
        if not singular or (any(rates) and not any(r.has(sp.nan, sp.zoo) for r in rates)):
            raise ModelError(
                f"A root of the model vanishes where {state} = 0, so this analysis does not apply "
                "there. equilibria(model) says what is known of the point."
            )


def substitution(model: Any, *, rename: bool = True) -> Substitution | None:
    """The substitution that makes a model rational; None if it needs none, or none serves."""
    if not isinstance(model, Model) or isinstance(model.rational, System):
        return None
    if (degrees := model.root_degrees) is None:
        return None
    d = model.definition
    taken, new = {*d.states, *model.parameter_names, *d.dormant}, []
    for x, degree in zip(d.states, degrees, strict=True):
        new.append(fresh_name("uvwz", taken) if rename and degree > 1 else x)
        taken.add(new[-1])
    return Substitution(original=model, composed=model.in_roots(new, degrees), degrees=degrees)


def exact(point: str | None = None, *, singular: bool = False) -> Callable[[F], F]:
    """Make an analysis of rational models take rational powers too, and keep its timeout.

    `point` names the analysis's second argument, if that is a point. Only an analysis of
    `singular` points takes one at which a root vanishes.
    """

    def decorate(analysis: F) -> F:
        @wraps(analysis)
        def run(model: Model, *arguments: Any, **options: Any) -> Result:
            timeout = options.pop("timeout", None)
            with setting_up(timeout) as left:
                change = substitution(model)
                model = change.model if change else model
            if change and point in options:
                options[point] = change.moved(options[point], singular=singular)
            elif change and point and arguments:
                arguments = change.moved(arguments[0], singular=singular), *arguments[1:]
            return analysis(model, *arguments, **options, timeout=left()).stamped(timeout, change)

        return cast("F", run)

    return decorate
