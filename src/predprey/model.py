"""The model: equations, assumptions and domain, checked once and then immutable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn, cast

import sympy as sp

from predprey import expression as ex
from predprey.algebra.presentation import factored
from predprey.algebra.regions import Region, identity
from predprey.algebra.search import is_empty
from predprey.assumptions import FALSE, constraints, joined, restricted
from predprey.definition import Definition, Description, defined, sign_of
from predprey.derivation import Formula, Prime
from predprey.errors import LimitError, ModelError
from predprey.expression import Node
from predprey.inputs import (
    QUADRANT,
    listed,
    read_assumptions,
    read_domain,
    read_equations,
    read_names,
    read_real,
)
from predprey.names import ByName, normal_name, unknown_name
from predprey.parsing import parse_formula
from predprey.parsing.sizes import check_radicals
from predprey.poles import is_cancelled, may_have_poles, poles_of
from predprey.radicals import is_fitted, replaced, root_index, spread, unfolded
from predprey.system import NotRational, System, Translator
from predprey.typeset.formulas import WebTypesetter, aligned
from predprey.typeset.plain import plain


class _ZeroDenominator(ModelError):
    pass


class _Contradiction(ModelError):
    pass


class Model:
    """An autonomous system of differential equations with parameters.

    `equations` maps each state to a string or a sympy expression, or is text of `x' = ...`
    lines, with any definitions such as `h = q x/(a + x)` and default values such as `a = 1/2`.
    Every other name is a parameter, positive unless listed in `real`. `assume` takes
    inequalities in the parameters, which may hold roots and be joined by `and`, `or` and `not`.
    `domain` is `"quadrant"` or `"plane"`. `scales` holds the
    preferred `"states"`, `"time"`, `"groups"` and `"names"` for `rescale`. `name` titles reports.
    `parameters` lists names that are meant as parameters, though they look like something else.

    >>> model = Model({"x": "r*x*(1 - x/K) - x*y", "y": "y*(x - c)"})
    >>> model.parameters
    (K, c, r)
    >>> model.at(K=4, c="1/2", r=0.1).field[1]
    y*(x - 1/2)
    """

    _definition: Definition

    def __init__(
        self,
        equations: Mapping[Any, Any] | str,
        *,
        real: Iterable[Any] | str = (),
        assume: Any = (),
        domain: str = QUADRANT,
        scales: Mapping[str, Any] | None = None,
        name: str | None = None,
        parameters: Iterable[Any] | str = (),
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise ModelError(f"The name of a model must be a string, not {name!r}.")
        signed = read_names(real)
        draft = read_equations(equations, [*signed, *read_names(parameters)])
        draft.name, draft.scales = name, scales
        self._adopt(defined(draft, None, signed, assume, domain))

    @classmethod
    def _of(cls, definition: Definition) -> Model:
        model = cls.__new__(cls)
        model._adopt(definition)
        return model

    def _with(self, **changes: Any) -> Model:
        return self._of(replace(self._definition, **changes))

    def _reinterpreted(self, real: Any, domain: str | None) -> Model:
        """The model with more real parameters, or on another domain."""
        d, signed = self._definition, read_real(real, self._names)
        scales = d.scales.avoiding(signed) if d.scales else None
        return self._with(
            real=d.real | signed, domain=read_domain(domain or d.domain), scales=scales
        )

    def _adopt(self, definition: Definition) -> None:
        self.__dict__["_definition"] = definition
        below = filter(ex.is_reciprocal, ex.walk(*definition.rates))
        for node in (*(n.args[0] for n in below), *definition.removed):
            try:
                if not ex.is_positive_form(node) and not self._translator.rational(node):
                    raise ZeroDivisionError
            except NotRational:
                continue
            except ZeroDivisionError:
                raise _ZeroDenominator("A denominator of the model is identically zero.") from None
        if definition.assumptions and is_empty(self._admissible, 2):
            listing = ", ".join(_shown(definition.assumptions))
            raise _Contradiction(
                f"The assumptions are contradictory: no parameter values satisfy {listing}. "
                "Parameters are positive unless they are listed in real."
            )

    @cached_property
    def _names(self) -> tuple[str, ...]:
        d = self._definition
        return tuple(sorted(ex.names_in(*d.rates, *d.assumptions, *d.removed) - set(d.states)))

    @cached_property
    def _translator(self) -> Translator:
        d = self._definition
        # The roots in an assumption are eliminated, so only its other numbers need the ring.
        numbers = [n for n in ex.walk(*self._assumed) if n.op == "constant"]
        trees = (*d.rates, *numbers, *d.removed, *d.constants)
        return Translator((*d.states, *self._names), trees, set(self._names) - d.real)

    @cached_property
    def _assumed(self) -> tuple[Node, ...]:
        """The assumptions, with the roots of numbers spelled out if the rates have none."""
        d = self._definition
        if d.assumptions and any(n.op == "constant" for n in ex.walk(*d.rates)):
            return d.assumptions
        return tuple(map(unfolded, d.assumptions))

    @cached_property
    def _admissible(self) -> Region:
        d, translator = self._definition, self._translator
        first = len(d.states)
        positive = [k for k, name in enumerate(self._names, first) if name not in d.real]
        try:
            found = [c for a in self._assumed for c in constraints(translator, a)]
        except ZeroDivisionError:
            raise _ZeroDenominator("A denominator in an assumption is identically zero.") from None
        except NotRational as error:
            raise ModelError(
                f"An assumption holds {error.term}. Restate it with polynomials, their quotients "
                "and roots."
            ) from None
        return Region(translator.ring, positive).where(*found)

    @cached_property
    def _rational(self) -> System | str:
        """The system for the exact analyses, or else the first term that is not rational."""
        d, translate, admissible = self._definition, self._translator.rational, self._admissible
        try:
            rates, removed = list(map(translate, d.rates)), [translate(r).num for r in d.removed]
        except NotRational as error:
            return error.term
        bounded = range(len(rates)) if d.domain == "quadrant" else ()
        return System.of(rates, admissible, bounded, removed)

    @property
    def _nonnegative(self) -> set[str]:
        d = self._definition
        return {*d.states, *self._names} - d.real

    def _composed(self, states: Sequence[str], degrees: Sequence[int]) -> Model:
        """The same rates, written in new states whose powers are the model's own."""
        d = self._definition
        new = dict(zip(d.states, zip(states, degrees, strict=True), strict=True))

        def moved(tree: Node) -> Node:
            return replaced(spread(tree, self._nonnegative), new)

        return self._with(
            states=tuple(states),
            rates=tuple(map(moved, d.rates)),
            removed=tuple(map(moved, d.removed)),
            change=d.change.rewritten(moved),
            scales=None,
        )

    @cached_property
    def _degrees(self) -> tuple[int, ...] | None:
        """Those at which `_composed` is rational; None if there are none, or they are too high."""
        d = self._definition
        if d.domain != "quadrant":
            return None
        try:
            trees = [spread(tree, self._nonnegative) for tree in (*d.rates, *d.removed)]
            degrees = tuple(root_index(x, trees) for x in d.states)
            if is_fitted(degrees, trees, fixed=not self._names):
                return None
            rational = isinstance(self._composed(d.states, degrees)._rational, System)
        except LimitError:
            return None
        return degrees if rational else None

    @cached_property
    def _exact(self) -> Model | None:
        """The rational model that the exact analyses start from, if there is one."""
        try:
            if isinstance(self._rational, System):
                return self
        except LimitError:
            return None
        return self._composed(self._definition.states, self._degrees) if self._degrees else None

    @cached_property
    def _poles(self) -> list[Node]:
        """The factors of the denominators, in lowest terms, that may vanish in the domain."""
        d = self._definition
        if not may_have_poles(d) or (exact := self._exact) is None:
            return []
        degrees = () if exact is self else self._degrees or ()
        return poles_of(cast("System", exact._rational), degrees)

    @cached_property
    def states(self) -> tuple[sp.Symbol, ...]:
        """The states, in the order of their equations."""
        return tuple(map(sp.Symbol, self._definition.states))

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The free parameters, sorted by name."""
        return tuple(map(sp.Symbol, self._names))

    @cached_property
    def field(self) -> sp.ImmutableMatrix:
        """The right-hand sides, as a column."""
        return sp.ImmutableMatrix([ex.to_sympy(rate) for rate in self._definition.rates])

    @property
    def real(self) -> tuple[sp.Symbol, ...]:
        """The parameters that may have either sign."""
        return tuple(p for p in self.parameters if p.name in self._definition.real)

    @property
    def assumptions(self) -> tuple[sp.Basic, ...]:
        """The inequalities that the parameters satisfy, besides being positive."""
        return tuple(map(ex.to_sympy, self._definition.assumptions))

    @property
    def domain(self) -> str:
        """`"quadrant"` or `"plane"`."""
        return self._definition.domain

    @property
    def name(self) -> str | None:
        """The name that titles the model's reports."""
        return self._definition.name

    @property
    def defaults(self) -> Mapping[str, sp.Expr]:
        """Values for the free parameters, from a file or a paper. `model.at(model.defaults)`."""
        known = self._definition.defaults
        return ByName({name: known[name] for name in self._names if name in known})

    @property
    def description(self) -> Description | None:
        """A catalogue model's title, citation, meanings of names, and meaningful domain."""
        return self._definition.description

    @property
    def _region_name(self) -> str:
        """The domain, as a sentence names it."""
        bounded = ("closed half-line", "closed first quadrant", "closed positive orthant")
        names = (
            bounded if self.domain == "quadrant" else ("whole line", "whole plane", "whole space")
        )
        return names[min(len(self.states), 3) - 1]

    def assuming(self, *inequalities: Any) -> Model:
        """The model with further assumptions, such as `"Q >= 1"`."""
        d = self._definition
        items = [item for group in inequalities for item in listed(group)]
        return self._with(
            assumptions=d.assumptions + read_assumptions(items, d.states, self._names)
        )

    def at(self, mapping: Mapping[Any, Any] | None = None, /, **values: Any) -> Model:
        """The model with some parameters fixed.

        A value is an integer, a fraction, a string such as `"1/3"`, a real algebraic number, or
        a float, which is read as the decimal it shows. Zero switches a term off. A pole that the
        values cancel stays out of the domain, as it is in a statement about all values.
        """
        d, fixed = self._definition, self._read_values(mapping, values)
        left = [restricted(a, fixed) for a in d.assumptions]
        broken = [a for a, now in zip(d.assumptions, left, strict=True) if now == FALSE]
        try:
            if not broken:
                whole = joined("and", left)
                return self._fixed(
                    fixed,
                    assumptions=whole.args if whole.op == "and" else (whole,),
                    scales=d.scales.at(fixed) if d.scales else None,
                    dormant=frozenset({*d.dormant, *self._names} - set(fixed)),
                )
        except (ZeroDivisionError, _ZeroDenominator):
            pass
        except _Contradiction:
            broken = list(d.assumptions)
        given = ", ".join(f"{name} = {plain(ex.to_sympy(v))}" for name, v in fixed.items())
        rules = " and ".join(_shown(broken))
        fault = f"breaks the assumption {rules}" if broken else "makes a denominator zero"
        raise ModelError(f"Setting {given} {fault}. Choose other values.")

    def _substituted(self, values: Mapping[str, Node], **changes: Any) -> Model:
        d = self._definition
        return self._with(
            rates=tuple(ex.substitute(rate, values) for rate in d.rates),
            removed=tuple(ex.substitute(factor, values) for factor in d.removed),
            change=d.change.rewritten(lambda factor: ex.substitute(factor, values)),
            **changes,
        )

    def _fixed(self, values: Mapping[str, Node], **changes: Any) -> Model:
        """The member of this family of models at some values, on the family's domain there.

        Zero is no value of a positive parameter: it makes another family, with poles of its own.
        """
        zero, real = ex.number(0), self._definition.real
        off = {name: v for name, v in values.items() if v == zero and name not in real}
        if len(off) == len(values):
            return self._substituted(values, **changes)
        family = self._substituted(off, assumptions=()) if off else self
        try:
            member = family._substituted(values, **changes)
        except (ZeroDivisionError, _ZeroDenominator):
            if not isinstance(system := family._rational, System):
                raise
            lowest = (ex.from_value(factored(system.ring, rate)) for rate in system.rates)
            member = family._with(rates=tuple(lowest))._substituted(values, **changes)
        return member._excluding([ex.substitute(pole, values) for pole in family._poles])

    def _excluding(self, poles: list[Node]) -> Model:
        """The model without the zeros of some formulas, where it is not without them already."""
        removed = self._definition.removed
        poles = [pole for pole in poles if pole not in removed]
        if not poles or (exact := self._with(removed=(*removed, *poles))._exact) is None:
            return self
        system, translate = cast("System", exact._rational), exact._translator.rational
        pairs = zip(poles, exact._definition.removed[len(removed) :], strict=True)
        lost = [pole for pole, tree in pairs if is_cancelled(system, translate(tree).num)]
        return self._with(removed=(*removed, *lost)) if lost else self

    def _read_values(
        self, mapping: Any, values: Mapping[str, Any], *, signed: bool = False
    ) -> dict[str, Node]:
        if mapping is not None and not isinstance(mapping, Mapping):
            raise ModelError(f"Values must be a mapping from names to numbers, not {mapping!r}.")
        d = self._definition
        fixed: dict[str, Node] = {}
        for key, value in [*(mapping or {}).items(), *values.items()]:
            name = normal_name(key)
            if name in d.states:
                raise ModelError(f"{name} is a state, not a parameter, so it cannot be fixed.")
            if name not in self._names and name not in d.dormant:
                unknown_name(name, self._names, "parameter")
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

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        d, system = self._definition, self._rational
        content: Any = self.field, frozenset(map(ex.to_sympy, d.removed))
        if isinstance(system, System) and not system.ring.field:
            content = tuple(map(repr, system.rates)), frozenset(map(str, system.excluded))
        assumed = frozenset(map(identity, self._admissible))
        roots = frozenset(self._translator.ring.roots.items())
        return d.states, self._names, roots, content, self.real, assumed, d.domain

    def __eq__(self, other: object) -> bool:
        """Models are equal when they are the same system, however it was written or titled."""
        return isinstance(other, Model) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model._of, (self._definition,)

    def __setattr__(self, *_: Any) -> NoReturn:
        raise AttributeError("A Model is immutable; at() and assuming() return new ones.")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        lines = [
            f"{x}' = {plain(rate, self._definition.states)}"
            for x, rate in zip(self.states, self.field, strict=True)
        ]
        notes = [f"{p} real" for p in self.real] + _shown(self._definition.assumptions)
        notes += ["the whole plane"] * (self.domain == "plane")
        return "\n".join(lines + [f"with {', '.join(notes)}"] * bool(notes))

    def to_latex(self) -> str:
        """The equations, as an `aligned` block for use in mathematics mode."""
        return aligned(self._formulas, self._definition.states)

    @property
    def _formulas(self) -> list[Formula]:
        return [Formula(Prime(x), rate) for x, rate in zip(self.states, self.field, strict=True)]

    def _repr_latex_(self) -> str:
        box = WebTypesetter().box
        notes = [rf"{box(p).tex} \in \mathbb{{R}}" for p in self.real]
        notes += [
            f"({box(a).tex})" if isinstance(a, sp.Or) else box(a).tex for a in self.assumptions
        ]
        notes += [r"\text{the whole plane}"] * (self.domain == "plane")
        tail = r" \qquad " + r",\ ".join(notes) if notes else ""
        return f"$${aligned(self._formulas, self._definition.states, WebTypesetter)}{tail}$$"


def _shown(assumptions: Sequence[Node]) -> list[str]:
    """Each in plain text, an `or` in brackets if it stands beside others."""
    texts = ((a.op == "or" and len(assumptions) > 1, plain(ex.to_sympy(a))) for a in assumptions)
    return [f"({text})" if bracketed else text for bracketed, text in texts]
