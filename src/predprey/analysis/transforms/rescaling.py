"""The model in the fewest parameters that monomial scalings allow, with polynomial equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy as sp

from predprey.algebra.fractions import Frac
from predprey.algebra.linear import Vector, coordinates, rank
from predprey.algebra.polynomials import product, variables
from predprey.algebra.presentation import factored
from predprey.analysis.transforms.clearing import clearing_factors
from predprey.analysis.transforms.powers import substitution
from predprey.analysis.transforms.symmetries import Relations
from predprey.derivation import Prime, Recorder, Words, words
from predprey.errors import ModelError, Undecided
from predprey.exposition.transforms import scaling
from predprey.model import Model
from predprey.model.assumptions import relations_in
from predprey.model.definition import Definition
from predprey.model.logic import clauses, joined
from predprey.model.requirements import checked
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
_LETTERS = "ABCDFGLMPRVW"
_STATE_NAMES = ("uvw", "xyz", "UVW", "XYZ")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Rescaling(Result):
    """A rescaled `model`, and how it comes from the original.

    `groups` maps each new parameter to its expression in the old ones, and `states` each old state
    to its expression in the new one. `time_factor` is dt/dτ. It is positive on the domain; the
    polynomials in `vanishes_on` are its factors that can be zero in the closed quadrant or plane.
    """

    model: Model
    groups: Mapping[str, sp.Expr]
    states: Mapping[str, sp.Expr]
    time_factor: sp.Expr
    vanishes_on: tuple[sp.Expr, ...]
    _original: Model
    _scaled: Model  # before the denominators are cleared
    _time_unit: sp.Expr

    @property
    def ordering(self) -> tuple[str, ...]:
        return self.model.definition.states

    def _explain(self, recorder: Recorder) -> None:
        scaling.explain(recorder, self)

    def _summary(self) -> list[Words]:
        def equal(left: Any, right: Any) -> sp.Basic:
            return sp.Eq(left, right, evaluate=False)

        changes = [equal(sp.Symbol(k), v) for k, v in (*self.states.items(), *self.groups.items())]
        changes.append(equal(Prime(sp.Symbol("t"), scaling.new_time(self)), self.time_factor))
        rows = zip(self.model.states, self.model.field, strict=True)
        return [
            *((equal(Prime(x), rate),) for x, rate in rows),
            words("with " + ", ".join(["{}"] * len(changes)), *changes),
        ]


@dataclass(frozen=True)
class _Monomial:
    """A positive number times powers of the parameters."""

    exponents: Vector
    number: sp.Expr = sp.S.One

    def of(self, symbols: Any) -> sp.Expr:
        powers = (
            s ** sp.Rational(e.numerator, e.denominator)
            for s, e in zip(symbols, self.exponents, strict=True)
        )
        return self.number * sp.Mul(*powers)


def _monomial(node: Node, model: Model, what: str, *, unit: bool) -> _Monomial:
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
    return _Monomial(tuple(Fraction(int(e.p), int(e.q)) for e in exponents), number)


def _relations(model: Model, rates: tuple[Node, ...]) -> Relations:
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


def _units(
    model: Model, relations: Relations, asked: Scales
) -> tuple[dict[str, _Monomial], list[Vector]]:
    """The units that were asked for, completed by the model's own where they do as well as any."""
    own = model.definition.scales
    outcomes = []
    for sources in ([own, asked], [asked])[own is None :]:
        nodes: dict[str, Node] = {}
        for scales in filter(None, sources):
            nodes |= {**scales.states, **({"": scales.time} if scales.time else {})}
        given = {
            x: _monomial(node, model, f"The scale of {x or 'time'}", unit=True)
            for x, node in nodes.items()
        }
        padding = relations.zero[relations.size :]
        units, left = relations.units({x: m.exponents + padding for x, m in given.items()})
        outcomes.append(({x: given.get(x, _Monomial(v)) for x, v in units.items()}, left))
    return min(outcomes, key=lambda outcome: rank(outcome[1]))


def _named_groups(
    model: Model,
    relations: Relations,
    left: list[Vector],
    units: Mapping[str, _Monomial],
    taken: set[str],
) -> dict[str, _Monomial]:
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
        groups[name] = _Monomial(vector)
    return dict(sorted(groups.items()))


def _section(
    model: Model,
    groups: Mapping[str, _Monomial],
    units: Mapping[str, _Monomial],
    new: list[sp.Expr],
) -> list[sp.Expr]:
    """Values of the old parameters that give the groups the values `new`, and make the units 1."""
    rows = [m.exponents for m in groups.values()]
    for unit in units.values():
        rows += [unit.exponents] * (rank([*rows, unit.exponents]) > len(rows))
    order = sorted(
        range(len(model.parameters)), key=lambda k: model.parameters[k] not in model.real
    )
    values = [sp.S.One] * len(order)
    for j, (symbol, group) in enumerate(zip(new, groups.values(), strict=True)):
        solution = coordinates(
            [[row[k] for row in rows] for k in order], [int(i == j) for i in range(len(rows))]
        )
        for k, exponent in zip(order, solution or (), strict=True):
            values[k] *= _Monomial((exponent,)).of([symbol / group.number])
    return values


def _new_states(model: Model) -> list[str]:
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
    d, system = model.definition, model.rational
    writings = [d.rates]
    # Terms that cancel can hide a symmetry.
    if isinstance(system, System) and all(len(rate.num) <= _FACTORED for rate in system.rates):
        writings.append(tuple(ex.from_value(factored(system.ring, rate)) for rate in system.rates))
    rates, relations = min(
        ((w, _relations(model, w)) for w in writings), key=lambda pair: rank(pair[1].found)
    )
    units, left = _units(model, relations, asked)
    states = _new_states(model)
    groups = _named_groups(model, relations, left, units, set(states))
    real = {name for name, m in groups.items() if any(m.exponents[k] for k in relations.real)}
    new = {name: sp.Dummy(name, **({} if name in real else {"positive": True})) for name in groups}
    section = _section(model, groups, units, list(new.values()))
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
        common = _Monomial(relations.weight(node)[: relations.size]).of(section)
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
        _original=model,
        _scaled=scaled,
        _time_unit=time_unit,
    )


def _cleared(result: Rescaling, system: System) -> Rescaling:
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

    `states={"x": "K"}` means x = K u, and `time="1/r"` means t = τ/r; what is not given is chosen.
    Under a square root it means x = K u**2, and so on. Roots and denominators stay with
    `polynomial=False`, and in a model that holds other functions. An assumption that some scaling
    would change, such as `K > 1`, is kept at the price of one more parameter.

    >>> rescale(Model({"x": "r*x*(1 - x/K) - q*x*y", "y": "y*(p*x - c)"})).model.parameters
    (C, P)
    """
    d = checked(model, "rescale").definition
    asked = Scales.read({"states": states, "time": time}, d.states, model.parameter_names)
    with setting_up(timeout) as left:
        result = _scaled(model, asked)
        if polynomial and (change := substitution(result.model, rename=False)):
            states = {x: value.xreplace(change.powers) for x, value in result.states.items()}
            result = replace(
                result, model=change.model, _scaled=change.model, states=ByName(states)
            )
        system = result.model.rational
    try:
        with working("Rescaling", left()):
            result = (
                _cleared(result, system) if polynomial and isinstance(system, System) else result
            )
    except Undecided as error:
        result = replace(result, _reason=f"the denominators were not cleared, as {error}")
    return result.stamped(timeout)
