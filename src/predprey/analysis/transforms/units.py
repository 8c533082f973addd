"""The units and the dimensionless groups of a rescaling: which are chosen, and their names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from predprey.algebra.linear import Vector, coordinates, rank
from predprey.analysis.transforms.symmetries import Relations
from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.assumptions import relations_in
from predprey.model.scales import Scales
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name

_LETTERS = "ABCDFGLMPRVW"


@dataclass(frozen=True)
class Monomial:
    """A positive number times powers of the parameters."""

    exponents: Vector
    number: sp.Expr = sp.S.One

    def of(self, symbols: Any) -> sp.Expr:
        powers = (
            s ** sp.Rational(e.numerator, e.denominator)
            for s, e in zip(symbols, self.exponents, strict=True)
        )
        return self.number * sp.Mul(*powers)


def _monomial(node: Node, model: Model, what: str, *, unit: bool) -> Monomial:
    """A formula as a monomial. A `unit` may hold no parameter that can be negative."""
    positive = [sp.Dummy(p.name, positive=True) for p in model.parameters]
    value = ex.to_sympy(node).xreplace(dict(zip(model.parameters, positive, strict=True)))
    number, rest = value.as_independent(*positive, as_Add=False) if positive else (value, sp.S.One)
    powers = {b: e for b, e in rest.as_powers_dict().items() if b != 1}
    signed = unit and ex.names_in(node) & model.definition.real
    if (
        not (number.is_number and number.is_positive)
        or signed
        or not all(b in positive and e.is_Rational for b, e in powers.items())
    ):
        raise ModelError(
            f"{what} is {ex.to_sympy(node)}, but it must be a product of powers of positive "
            "parameters, such as K or r/q."
        )
    exponents = (sp.S(powers.get(p, 0)) for p in positive)
    return Monomial(tuple(Fraction(int(e.p), int(e.q)) for e in exponents), number)


def relations_of(model: Model, rates: tuple[Node, ...]) -> Relations:
    """What a scaling must leave unchanged, for one way of writing the model's rates."""
    d = model.definition
    relations = Relations(model.parameter_names, d.states, (p.name for p in model.real))
    for state, rate in zip(d.states, rates, strict=True):
        relations.equation(state, rate)
    for node in relations_in(*d.assumptions):
        relations.assumption(node)
    for node in d.removed:
        relations.weight(node)
    relations.isolate_real_parameters()
    return relations


def choose_units(
    model: Model, relations: Relations, asked: Scales
) -> tuple[dict[str, Monomial], list[Vector]]:
    """The units that were asked for, completed by the model's own where they do as well as any."""
    own = model.definition.scales
    outcomes = []
    for sources in [[asked]] if own is None else [[own, asked], [asked]]:
        nodes: dict[str, Node] = {}
        for scales in sources:
            nodes |= {**scales.states, **({"": scales.time} if scales.time else {})}
        given = {
            x: _monomial(node, model, f"The scale of {x or 'time'}", unit=True)
            for x, node in nodes.items()
        }
        padding = relations.zero[relations.size :]
        units, left = relations.units({x: m.exponents + padding for x, m in given.items()})
        outcomes.append(({x: given.get(x, Monomial(v)) for x, v in units.items()}, left))
    return min(outcomes, key=lambda outcome: rank(outcome[1]))


def named_groups(
    model: Model,
    relations: Relations,
    left: list[Vector],
    units: Mapping[str, Monomial],
    taken: set[str],
) -> dict[str, Monomial]:
    """The new parameters by name: the model's own groups where they serve, and then others."""
    own, old = model.definition.scales, model.parameter_names
    wanted = {
        name: _monomial(node, model, f"The group {name}", unit=False)
        for name, node in (own.groups.items() if own else ())
        if ex.names_in(node) <= set(old)
    }
    basis = relations.groups(left, [m.exponents for m in wanted.values()])
    groups = {}

    def own_name(name: str) -> bool:
        return bool(wanted[name].of(model.parameters) == sp.Symbol(name))

    for vector in basis:
        name = next((name for name, m in wanted.items() if m.exponents == vector), None)
        if name is not None and name not in taken and (name not in old or own_name(name)):
            groups[name] = wanted[name]
    for vector in [v for v in basis if all(v != m.exponents for m in groups.values())]:
        # A group is named after the parameter that is most its own.
        shared = [*basis, *(m.exponents for m in units.values())]
        used = sorted(
            (k for k, e in enumerate(vector) if e),
            key=lambda k: (sum(bool(v[k]) for v in shared), -vector[k]),
        )
        names = [
            old[k][0].upper()
            for k in used[:1]
            if old[k][0].isascii() and old[k][0].upper() not in "EHIJOT"
        ]
        unchanged = len(used) == 1 and vector[used[0]] == 1 and old[used[0]] not in groups
        name = (
            old[used[0]] if unchanged else fresh_name([*names, *_LETTERS], {*taken, *old, *groups})
        )
        groups[name] = Monomial(vector)
    return dict(sorted(groups.items()))


def section_of(
    model: Model,
    groups: Mapping[str, Monomial],
    units: Mapping[str, Monomial],
    new: list[sp.Expr],
) -> list[sp.Expr]:
    """Values of the old parameters that give the groups the values `new`, and make the units 1."""
    rows = [m.exponents for m in groups.values()]
    for unit in units.values():
        if rank([*rows, unit.exponents]) > len(rows):
            rows.append(unit.exponents)
    order = sorted(
        range(len(model.parameters)), key=lambda k: model.parameters[k] not in model.real
    )
    values = [sp.S.One] * len(order)
    for j, (symbol, group) in enumerate(zip(new, groups.values(), strict=True)):
        solution = coordinates(
            [[row[k] for row in rows] for k in order], [int(i == j) for i in range(len(rows))]
        )
        for k, exponent in zip(order, solution or (), strict=True):
            values[k] *= Monomial((exponent,)).of([symbol / group.number])
    return values
