"""The model: equations, assumptions and domain, checked once and then immutable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn, cast

import sympy as sp

from predprey.algebra.presentation import factored
from predprey.derivation import Formula, Prime
from predprey.errors import LimitError, ModelError
from predprey.model.assumptions import constraints, restricted
from predprey.model.definition import Definition, Description, defined, sign_of
from predprey.model.inputs import (
    QUADRANT,
    listed,
    read_assumptions,
    read_domain,
    read_equations,
    read_names,
    read_real,
)
from predprey.model.logic import FALSE, clauses, joined
from predprey.model.poles import is_cancelled, may_have_poles, poles_of
from predprey.model.restrictions import spelled_out
from predprey.model.system import NotRational, System, Translator
from predprey.runtime import efforts
from predprey.semialgebraic.regions import Region, identity
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName, normal_name, unknown_name
from predprey.syntax.parsing import parse_formula
from predprey.syntax.parsing.sizes import check_radicals
from predprey.syntax.radicals import is_fitted, replaced, root_index, spread, unfolded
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

    definition: Definition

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
    def from_definition(cls, definition: Definition) -> Model:
        model = cls.__new__(cls)
        model._adopt(definition)
        return model

    _of = from_definition  # as the pickles of release 9dae72b call it

    def replaced(self, **changes: Any) -> Model:
        return self.from_definition(replace(self.definition, **changes))

    def reinterpreted(self, real: Any, domain: str | None) -> Model:
        """The model with more real parameters, or on another domain."""
        d, signed = self.definition, read_real(real, self.parameter_names)
        scales = d.scales.avoiding(signed) if d.scales else None
        return self.replaced(
            real=d.real | signed, domain=read_domain(domain or d.domain), scales=scales
        )

    def _adopt(self, definition: Definition) -> None:
        self.__dict__["definition"] = definition
        below = filter(ex.is_reciprocal, ex.walk(*definition.rates))
        for node in (*(n.args[0] for n in below), *definition.removed):
            try:
                if not ex.is_positive_form(node) and not self.translator.rational(node):
                    raise ZeroDivisionError
            except NotRational:
                continue
            except ZeroDivisionError:
                raise _ZeroDenominator("A denominator of the model is identically zero.") from None
        if definition.assumptions and is_empty(self.admissible, efforts.THOROUGH):
            listing = ", ".join(self._shown(definition.assumptions))
            raise _Contradiction(
                f"The assumptions are contradictory: no parameter values satisfy {listing}. "
                "Parameters are positive unless they are listed in real."
            )

    @cached_property
    def parameter_names(self) -> tuple[str, ...]:
        d = self.definition
        return tuple(sorted(ex.names_in(*d.rates, *d.assumptions, *d.removed) - set(d.states)))

    @cached_property
    def translator(self) -> Translator:
        d = self.definition
        # The roots in an assumption are eliminated, so only its other numbers need the ring.
        numbers = [n for n in ex.walk(*self._assumed) if n.op == "constant"]
        trees = (*d.rates, *numbers, *d.removed, *d.constants)
        return Translator(
            (*d.states, *self.parameter_names), trees, set(self.parameter_names) - d.real
        )

    @cached_property
    def _assumed(self) -> tuple[Node, ...]:
        """The assumptions, with the roots of numbers spelled out if the rates have none."""
        d = self.definition
        if d.assumptions and any(n.op == "constant" for n in ex.walk(*d.rates)):
            return d.assumptions
        return tuple(map(unfolded, d.assumptions))

    @cached_property
    def admissible(self) -> Region:
        d, translator = self.definition, self.translator
        first = len(d.states)
        positive = [k for k, name in enumerate(self.parameter_names, first) if name not in d.real]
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
    def rational(self) -> System | str:
        """The system for the exact analyses, or else the first term that is not rational."""
        d, translate, admissible = self.definition, self.translator.rational, self.admissible
        try:
            rates, removed = list(map(translate, d.rates)), [translate(r).num for r in d.removed]
        except NotRational as error:
            return error.term
        bounded = range(len(rates)) if d.domain == "quadrant" else ()
        return System.of(rates, admissible, bounded, removed)

    @property
    def positive_names(self) -> set[str]:
        return set(self.parameter_names) - self.definition.real

    def _stated(self, assumptions: Sequence[Node]) -> tuple[sp.Basic, ...]:
        spelled = (spelled_out(a, self.positive_names) for a in assumptions)
        return tuple(ex.to_sympy(part) for a in spelled for part in clauses(a))

    def _shown(self, assumptions: Sequence[Node]) -> list[str]:
        """Each in plain text, an `or` in brackets if it stands beside others."""
        stated = self._stated(assumptions)
        return [
            f"({plain(a)})" if isinstance(a, sp.Or) and stated[1:] else plain(a) for a in stated
        ]

    @property
    def nonnegative_names(self) -> set[str]:
        d = self.definition
        return {*d.states, *self.parameter_names} - d.real

    def in_roots(self, states: Sequence[str], degrees: Sequence[int]) -> Model:
        """The same rates, written in new states whose powers are the model's own."""
        d = self.definition
        new = dict(zip(d.states, zip(states, degrees, strict=True), strict=True))

        def moved(tree: Node) -> Node:
            return replaced(spread(tree, self.nonnegative_names), new)

        return self.replaced(
            states=tuple(states),
            rates=tuple(map(moved, d.rates)),
            removed=tuple(map(moved, d.removed)),
            change=d.change.rewritten(moved),
            scales=None,
        )

    @cached_property
    def root_degrees(self) -> tuple[int, ...] | None:
        """Those at which `in_roots` is rational; None if there are none, or they are too high."""
        d = self.definition
        if d.domain != "quadrant":
            return None
        try:
            trees = [spread(tree, self.nonnegative_names) for tree in (*d.rates, *d.removed)]
            degrees = tuple(root_index(x, trees) for x in d.states)
            if is_fitted(degrees, trees, fixed=not self.parameter_names):
                return None
            rational = isinstance(self.in_roots(d.states, degrees).rational, System)
        except LimitError:
            return None
        return degrees if rational else None

    @cached_property
    def _exact(self) -> Model | None:
        """The rational model that the exact analyses start from, if there is one."""
        try:
            if isinstance(self.rational, System):
                return self
        except LimitError:
            return None
        return (
            self.in_roots(self.definition.states, self.root_degrees) if self.root_degrees else None
        )

    @cached_property
    def _poles(self) -> list[Node]:
        """The factors of the denominators, in lowest terms, that may vanish in the domain."""
        d = self.definition
        if not may_have_poles(d) or (exact := self._exact) is None:
            return []
        degrees = () if exact is self else self.root_degrees or ()
        return poles_of(cast("System", exact.rational), degrees)

    @cached_property
    def states(self) -> tuple[sp.Symbol, ...]:
        """The states, in the order of their equations."""
        return tuple(map(sp.Symbol, self.definition.states))

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The free parameters, sorted by name."""
        return tuple(map(sp.Symbol, self.parameter_names))

    @cached_property
    def field(self) -> sp.ImmutableMatrix:
        """The right-hand sides, as a column."""
        return sp.ImmutableMatrix([ex.to_sympy(rate) for rate in self.definition.rates])

    @property
    def real(self) -> tuple[sp.Symbol, ...]:
        """The parameters that may have either sign."""
        return tuple(p for p in self.parameters if p.name in self.definition.real)

    @property
    def assumptions(self) -> tuple[sp.Basic, ...]:
        """The inequalities that the parameters satisfy, besides being positive."""
        return self._stated(self.definition.assumptions)

    @property
    def domain(self) -> str:
        """`"quadrant"` or `"plane"`."""
        return self.definition.domain

    @property
    def name(self) -> str | None:
        """The name that titles the model's reports."""
        return self.definition.name

    @property
    def defaults(self) -> Mapping[str, sp.Expr]:
        """Values for the free parameters, from a file or a paper. `model.at(model.defaults)`."""
        known = self.definition.defaults
        return ByName({name: known[name] for name in self.parameter_names if name in known})

    @property
    def description(self) -> Description | None:
        """A catalogue model's title, citation, meanings of names, and meaningful domain."""
        return self.definition.description

    @property
    def region_name(self) -> str:
        """The domain, as a sentence names it."""
        bounded = ("closed half-line", "closed first quadrant", "closed positive orthant")
        names = (
            bounded if self.domain == "quadrant" else ("whole line", "whole plane", "whole space")
        )
        return names[min(len(self.states), 3) - 1]

    def assuming(self, *inequalities: Any) -> Model:
        """The model with further assumptions, such as `"Q >= 1"`."""
        d = self.definition
        items = [item for group in inequalities for item in listed(group)]
        return self.replaced(
            assumptions=d.assumptions + read_assumptions(items, d.states, self.parameter_names)
        )

    def at(self, mapping: Mapping[Any, Any] | None = None, /, **values: Any) -> Model:
        """The model with some parameters fixed.

        A value is an integer, a fraction, a string such as `"1/3"`, a real algebraic number, or
        a float, which is read as the decimal it shows. Zero switches a term off. A pole that the
        values cancel stays out of the domain, as it is in a statement about all values.
        """
        d, fixed = self.definition, self.read_values(mapping, values)
        left = [restricted(a, fixed, self.positive_names) for a in d.assumptions]
        broken = [a for a, now in zip(d.assumptions, left, strict=True) if now == FALSE]
        try:
            if not broken:
                whole = joined("and", left)
                return self._fixed(
                    fixed,
                    assumptions=clauses(whole),
                    scales=d.scales.at(fixed) if d.scales else None,
                    dormant=frozenset({*d.dormant, *self.parameter_names} - set(fixed)),
                )
        except (ZeroDivisionError, _ZeroDenominator):
            pass
        except _Contradiction:
            broken = list(d.assumptions)
        given = ", ".join(f"{name} = {plain(ex.to_sympy(v))}" for name, v in fixed.items())
        rules = " and ".join(self._shown(broken))
        fault = f"breaks the assumption {rules}" if broken else "makes a denominator zero"
        raise ModelError(f"Setting {given} {fault}. Choose other values.")

    def _substituted(self, values: Mapping[str, Node], **changes: Any) -> Model:
        d = self.definition
        return self.replaced(
            rates=tuple(ex.substitute(rate, values) for rate in d.rates),
            removed=tuple(ex.substitute(factor, values) for factor in d.removed),
            change=d.change.rewritten(lambda factor: ex.substitute(factor, values)),
            **changes,
        )

    def _fixed(self, values: Mapping[str, Node], **changes: Any) -> Model:
        """The member of this family of models at some values, on the family's domain there.

        Zero is no value of a positive parameter: it makes another family, with poles of its own.
        """
        zero, real = ex.number(0), self.definition.real
        off = {name: v for name, v in values.items() if v == zero and name not in real}
        if len(off) == len(values):
            return self._substituted(values, **changes)
        family = self._substituted(off, assumptions=()) if off else self
        try:
            member = family._substituted(values, **changes)
        except (ZeroDivisionError, _ZeroDenominator):
            if not isinstance(system := family.rational, System):
                raise
            lowest = (ex.from_value(factored(system.ring, rate)) for rate in system.rates)
            member = family.replaced(rates=tuple(lowest))._substituted(values, **changes)
        return member._excluding([ex.substitute(pole, values) for pole in family._poles])

    def _excluding(self, poles: list[Node]) -> Model:
        """The model without the zeros of some formulas, where it is not without them already."""
        removed = self.definition.removed
        poles = [pole for pole in poles if pole not in removed]
        if not poles or (exact := self.replaced(removed=(*removed, *poles))._exact) is None:
            return self
        system, translate = cast("System", exact.rational), exact.translator.rational
        pairs = zip(poles, exact.definition.removed[len(removed) :], strict=True)
        lost = [pole for pole, tree in pairs if is_cancelled(system, translate(tree).num)]
        return self.replaced(removed=(*removed, *lost)) if lost else self

    def read_values(
        self, mapping: Any, values: Mapping[str, Any], *, signed: bool = False
    ) -> dict[str, Node]:
        if mapping is not None and not isinstance(mapping, Mapping):
            raise ModelError(f"Values must be a mapping from names to numbers, not {mapping!r}.")
        d = self.definition
        fixed: dict[str, Node] = {}
        for key, value in [*(mapping or {}).items(), *values.items()]:
            name = normal_name(key)
            if name in d.states:
                raise ModelError(f"{name} is a state, not a parameter, so it cannot be fixed.")
            if name not in self.parameter_names and name not in d.dormant:
                unknown_name(name, self.parameter_names, "parameter")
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
        d, system = self.definition, self.rational
        content: Any = self.field, frozenset(map(ex.to_sympy, d.removed))
        if isinstance(system, System) and not system.ring.field:
            content = tuple(map(repr, system.rates)), frozenset(map(str, system.excluded))
        assumed = frozenset(map(identity, self.admissible))
        roots = frozenset(self.translator.ring.roots.items())
        return d.states, self.parameter_names, roots, content, self.real, assumed, d.domain

    def __eq__(self, other: object) -> bool:
        """Models are equal when they are the same system, however it was written or titled."""
        return isinstance(other, Model) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_definition, (self.definition,)

    def __setattr__(self, *_: Any) -> NoReturn:
        raise AttributeError("A Model is immutable; at() and assuming() return new ones.")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        lines = [
            f"{x}' = {plain(rate, self.definition.states)}"
            for x, rate in zip(self.states, self.field, strict=True)
        ]
        notes = [f"{p} real" for p in self.real] + self._shown(self.definition.assumptions)
        notes += ["the whole plane"] * (self.domain == "plane")
        return "\n".join(lines + [f"with {', '.join(notes)}"] * bool(notes))

    def to_latex(self) -> str:
        """The equations, as an `aligned` block for use in mathematics mode."""
        return aligned(self._formulas, self.definition.states)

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
        return f"$${aligned(self._formulas, self.definition.states, WebTypesetter)}{tail}$$"
