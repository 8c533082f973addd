"""The model in the fewest parameters that monomial scalings allow, with polynomial equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.linear import rank
from predprey.algebra.polynomials import product, variables
from predprey.algebra.presentation import factored
from predprey.analysis.transforms.clearing import clearing_factors
from predprey.analysis.transforms.powers import substitution
from predprey.analysis.transforms.units import (
    Monomial,
    choose_units,
    named_groups,
    relations_of,
    section_of,
)
from predprey.analysis.transforms.validity import Validity
from predprey.errors import Undecided, because
from predprey.model import Model
from predprey.model.definition import Definition
from predprey.model.logic import clauses, joined
from predprey.model.requirements import rational_system, require
from predprey.model.restrictions import keeping, restrictions
from predprey.model.scales import Scales
from predprey.model.system import System
from predprey.progress import setting_up, working
from predprey.result import Result
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NONNEGATIVE, NULL
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName, fresh_name

_FACTORED = 2000  # terms of a rate that is also tried in factored form
_STATE_NAMES = ("uvw", "xyz", "UVW", "XYZ")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Rescaling(Result):
    """A rescaled model, and how it comes from the original.

    Attributes:
        model: The rescaled model, with the assumptions and defaults carried over.
        groups: Each new parameter's expression in the old ones, by its name.
        states: Each old state's expression in the new one, by its name.
        time_factor: dt/dτ, the old time's rate in the new. It is positive on the domain.
        vanishes_on: The factors of `time_factor` that can be zero in the closed quadrant or plane.
    """

    model: Model
    groups: Mapping[str, sp.Expr]
    states: Mapping[str, sp.Expr]
    time_factor: sp.Expr
    vanishes_on: tuple[sp.Expr, ...]
    original: Model
    scaled: Model  # before the denominators are cleared
    time_unit: sp.Expr  # the constant part of `time_factor`

    @property
    def ordering(self) -> tuple[str, ...]:
        return self.model.definition.states

    # The excluded axes on which only the substitution for a root breaks down, and not the model.
    @cached_property
    def root_axes(self) -> tuple[sp.Expr, ...]:
        validity = Validity(self.model, rational_system(self.model, "rescale"))
        made = (f for f in validity.system.excluded if not validity.is_own_pole(f))
        return tuple(map(validity.ring.expr, made))


def _new_states(model: Model) -> list[str]:
    """Names for the scaled states: the model's preferred ones, or else letters that are free."""
    d = model.definition
    preferred = d.scales.names if d.scales else {}
    taken = {
        *d.states,
        *model.parameter_names,
        *preferred.values(),
        *(d.scales.groups if d.scales else ()),
    }
    numbered = [f"u{k}" for k in range(1, len(d.states) + 1)]
    letters = next(
        (s for s in _STATE_NAMES if len(d.states) <= 3 and not taken & set(s[: len(d.states)])),
        numbered,
    )
    return [
        preferred.get(x) or fresh_name([new], taken)
        for x, new in zip(d.states, letters, strict=False)
    ]


def _scaled(model: Model, asked: Scales) -> Rescaling:
    """The rescaling by constant units alone."""
    d, system = model.definition, model.rational
    writings = [d.rates]
    # Terms that cancel can hide a symmetry.
    if isinstance(system, System) and all(len(rate.num) <= _FACTORED for rate in system.rates):
        writings.append(tuple(ex.from_value(factored(system.ring, rate)) for rate in system.rates))
    rates, relations = min(
        ((w, relations_of(model, w)) for w in writings), key=lambda pair: rank(pair[1].found)
    )
    units, left = choose_units(model, relations, asked)
    states = _new_states(model)
    groups = named_groups(model, relations, left, units, set(states))
    real = {name for name, m in groups.items() if any(m.exponents[k] for k in relations.real)}
    new = {name: sp.Dummy(name, **({} if name in real else {"positive": True})) for name in groups}
    section = section_of(model, groups, units, list(new.values()))
    moves = dict(zip(model.parameters, section, strict=True))
    moves |= {
        x: units[x.name].of(section) * sp.Symbol(u)
        for x, u in zip(model.states, states, strict=True)
    }

    def tree(e: sp.Expr) -> Node:
        roots = any(p.base in new.values() and not p.exp.is_Integer for p in e.atoms(sp.Pow))
        return ex.from_value(sp.factor(e) if roots and isinstance(system, System) else e)

    def moved(node: Node) -> sp.Expr:
        return ex.to_sympy(node).xreplace(moves)

    def assumption(node: Node) -> Node:
        if node.op not in ex.RELATIONS:
            return joined(node.op, list(map(assumption, node.args)))
        return keeping(comparison(node), map(comparison, restrictions(node)), set(groups) - real)

    def comparison(node: Node) -> Node:
        sides = [moved(side) for side in node.args]
        common = Monomial(relations.weight(node)[: relations.size]).of(section)
        common = common if common.is_positive and not common.is_polynomial() else 1
        return Node(
            node.op,
            tuple(tree(sp.expand(side / common) if common != 1 else side) for side in sides),
        )

    expressions = {name: m.of(model.parameters) for name, m in groups.items()}
    known = {sp.Symbol(name): value for name, value in model.defaults.items()}
    defaults = {name: value.xreplace(known) for name, value in expressions.items()}
    speed = units[""].of(section)
    scaled = Model.from_definition(
        Definition(
            tuple(states),
            tuple(
                tree(moved(rate) * speed / units[x].of(section))
                for x, rate in zip(d.states, rates, strict=True)
            ),
            frozenset(real),
            tuple(filter(ex.names_in, clauses(assumption(Node("and", d.assumptions))))),
            d.domain,
            name=d.name,
            defaults=ByName({name: v for name, v in defaults.items() if v.is_number and v.is_real}),
            removed=tuple(tree(moved(node)) for node in d.removed),
            change=d.change.rewritten(lambda node: tree(moved(node))),
            dormant=frozenset(groups),  # one may cancel from the only formula that held it
        )
    )
    time_unit = units[""].of(model.parameters)
    old_states = {
        x: units[x].of(model.parameters) * sp.Symbol(u)
        for x, u in zip(d.states, states, strict=True)
    }
    return Rescaling(
        model=scaled,
        groups=ByName(expressions),
        states=ByName(old_states),
        time_factor=time_unit,
        vanishes_on=(),
        original=model,
        scaled=scaled,
        time_unit=time_unit,
    )


def _cleared(result: Rescaling, system: System) -> Rescaling:
    """The rescaling with its denominators cleared by a change of time."""
    ring, states = system.ring, set(range(len(system.rates)))
    factors = [(f, k) for f, k in clearing_factors(system) if variables(f) & states]
    factor = Frac(product((f**k for f, k in factors), ring.one))

    def vanishes(f: Any) -> bool:
        axes = ((ring.gens[k], NONNEGATIVE) for k in system.bounded)
        return system.may_vanish(f) and not is_empty(
            system.admissible.where(*axes, (f, NULL)), efforts.THOROUGH
        )

    zeros = tuple(ring.expr(f) for f, _ in factors if vanishes(f))
    d = result.model.definition
    cleared = tuple(ex.from_value(ring.expr(f) ** k) for f, k in factors)
    model = result.model.replaced(
        rates=tuple(ex.from_value(factored(ring, rate * factor)) for rate in system.rates),
        # A factor that is positive now can vanish once a parameter is switched off, so all stay.
        removed=(*d.removed, *cleared),
        change=replace(d.change, time=(*d.change.time, *cleared)),
    )
    time_factor = result.time_factor * factored(ring, factor)
    return replace(result, model=model, time_factor=time_factor, vanishes_on=zeros)


def rescale(
    model: Model,
    states: Mapping[Any, Any] | None = None,
    time: Any = None,
    polynomial: bool = True,
    *,
    timeout: float | None = None,
) -> Rescaling:
    """Remove as many parameters as scalings can, and clear the denominators by a change of time.

    An assumption that some scaling would change, such as `K > 1`, is kept at the price of one more
    parameter. The rescaled model has the orbits of the original, but other eigenvalues. Compare
    Hubert and Labahn, "Scaling invariants and symmetry reduction of dynamical systems" (2013).

    Args:
        model: A model with any number of states.
        states: Units of states: `{"x": "K"}` means x = K u, and under a square root x = K u².
            Each is a product of powers of positive parameters. What is not given is chosen.
        time: The unit of time: `"1/r"` means t = τ/r.
        polynomial: Whether to remove roots and denominators. They stay in any case in a model
            that holds other functions.
        timeout: Seconds after which the denominators are left as they are, and the result says so.

    Returns:
        The rescaled model and the change of variables.

    Examples:
        >>> rescale(Model({"x": "r*x*(1 - x/K) - q*x*y", "y": "y*(p*x - c)"})).model.parameters
        (C, P)
    """
    d = require(model, "rescale").definition
    asked = Scales.read({"states": states, "time": time}, d.states, model.parameter_names)
    with setting_up(timeout) as left:
        result = _scaled(model, asked)
        if polynomial and (change := substitution(result.model, rename=False)):
            states = {x: value.xreplace(change.powers) for x, value in result.states.items()}
            result = replace(result, model=change.model, scaled=change.model, states=ByName(states))
        system = result.model.rational
    try:
        with working("Rescaling", left()):
            if polynomial and isinstance(system, System):
                result = _cleared(result, system)
    except Undecided as error:
        reason = because("the denominators were not cleared, as {}", error.reason)
        result = replace(result, _reason=reason)
    return result.stamped(timeout)
