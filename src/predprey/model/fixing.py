"""Giving values to some of a model's parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from predprey.algebra.presentation import factored
from predprey.errors import ModelError
from predprey.model.assumptions import restricted
from predprey.model.base import Contradiction, ModelBase, ZeroDenominator
from predprey.model.definition import sign_of
from predprey.model.logic import FALSE, clauses, joined
from predprey.model.poles import is_cancelled
from predprey.model.system import System
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import normal_name, unknown_name
from predprey.syntax.parsing import parse_formula
from predprey.syntax.parsing.sizes import check_radicals
from predprey.typeset.plain import plain

M = TypeVar("M", bound=ModelBase)


def read_values(
    model: ModelBase, mapping: Any, values: Mapping[str, Any], *, signed: bool
) -> dict[str, Node]:
    """The numbers in a user's mapping and keywords, by the names of their parameters."""
    if mapping is not None and not isinstance(mapping, Mapping):
        raise ModelError(f"Values must be a mapping from names to numbers, not {mapping!r}.")
    d = model.definition
    fixed: dict[str, Node] = {}
    for key, value in [*(mapping or {}).items(), *values.items()]:
        name = normal_name(key)
        if name in d.states:
            raise ModelError(f"{name} is a state, not a parameter, so it cannot be fixed.")
        if name not in model.parameter_names and name not in d.dormant:
            unknown_name(name, model.parameter_names, "parameter")
        node = parse_formula(value, f"the value of {name}")
        if not ex.is_constant(node):
            raise ModelError(f"The value of {name} must be a number, not {value!r}.")
        if node.op == "constant":
            check_radicals([node])
        if name in fixed and fixed[name] != node:
            raise ModelError(f"{name} is given two different values.")
        if sign_of(node) < 0 and not signed and name not in d.real:
            raise ModelError(
                f"{name} = {value} breaks the assumption that {name} is positive. "
                f"To allow either sign, build the model with real=['{name}'], "
                f"or pass --real {name}."
            )
        fixed[name] = node
    return fixed


def at_values(model: M, fixed: Mapping[str, Node]) -> M:
    """The model at some values, or the error that says why they are not admissible."""
    d = model.definition
    left = [restricted(a, fixed, model.positive_names) for a in d.assumptions]
    broken = [a for a, now in zip(d.assumptions, left, strict=True) if now == FALSE]
    try:
        if not broken:
            whole = joined("and", left)
            return _member(
                model,
                fixed,
                assumptions=clauses(whole),
                scales=d.scales.at(fixed) if d.scales else None,
                dormant=frozenset({*d.dormant, *model.parameter_names} - set(fixed)),
            )
    except (ZeroDivisionError, ZeroDenominator):
        pass
    except Contradiction:
        broken = list(d.assumptions)
    given = ", ".join(f"{name} = {plain(ex.to_sympy(v))}" for name, v in fixed.items())
    rules = " and ".join(model.shown(broken))
    fault = f"breaks the assumption {rules}" if broken else "makes a denominator zero"
    raise ModelError(f"Setting {given} {fault}. Choose other values.")


def _substituted(model: M, values: Mapping[str, Node], **changes: Any) -> M:
    """The model with the values put into its formulas."""
    d = model.definition
    return model.replaced(
        rates=tuple(ex.substitute(rate, values) for rate in d.rates),
        removed=tuple(ex.substitute(factor, values) for factor in d.removed),
        change=d.change.rewritten(lambda factor: ex.substitute(factor, values)),
        **changes,
    )


def _member(model: M, values: Mapping[str, Node], **changes: Any) -> M:
    """The member of a family of models at some values, on the family's domain there.

    Zero is no value of a positive parameter: it makes another family, with poles of its own.
    """
    zero, real = ex.number(0), model.definition.real
    off = {name: v for name, v in values.items() if v == zero and name not in real}
    if len(off) == len(values):
        return _substituted(model, values, **changes)
    family = _substituted(model, off, assumptions=()) if off else model
    try:
        member = _substituted(family, values, **changes)
    except (ZeroDivisionError, ZeroDenominator):
        if not isinstance(system := family.rational, System):
            raise
        lowest = (ex.from_value(factored(system.ring, rate)) for rate in system.rates)
        member = _substituted(family.replaced(rates=tuple(lowest)), values, **changes)
    return _excluding(member, [ex.substitute(pole, values) for pole in family.poles])


def _excluding(model: M, poles: list[Node]) -> M:
    """The model without the zeros of some formulas, where it is not without them already."""
    removed = model.definition.removed
    poles = [pole for pole in poles if pole not in removed]
    if not poles or (exact := model.replaced(removed=(*removed, *poles)).rationalised) is None:
        return model
    system, translate = cast("System", exact.rational), exact.translator.rational
    pairs = zip(poles, exact.definition.removed[len(removed) :], strict=True)
    lost = [pole for pole, tree in pairs if is_cancelled(system, translate(tree).num)]
    return model.replaced(removed=(*removed, *lost)) if lost else model
