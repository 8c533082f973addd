"""The model: equations, assumptions and domain, checked once and then immutable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NoReturn

import sympy as sp

from predprey.derivation import Formula, Prime
from predprey.errors import ModelError
from predprey.model.base import ModelBase
from predprey.model.definition import Description, defined
from predprey.model.fixing import at_values, read_values
from predprey.model.inputs import (
    QUADRANT,
    listed,
    read_assumptions,
    read_domain,
    read_equations,
    read_names,
    read_real,
)
from predprey.model.system import System
from predprey.semialgebraic.regions import identity
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import ByName
from predprey.typeset.formulas import WebTypesetter, aligned
from predprey.typeset.plain import plain


class Model(ModelBase):
    """An autonomous system of differential equations with parameters.

    A model is immutable. Two are equal when they are the same system, however it was written.

    Args:
        equations: A mapping from each state to a string or a sympy expression; or text of
            `x' = ...` lines, with any definitions such as `h = q x/(a + x)` and default values
            such as `a = 1/2`. Every other name is a parameter.
        real: The parameters that may have either sign. The others are positive.
        assume: Inequalities in the parameters, such as `"0 < a < K"`. They may hold roots, and be
            joined by `and`, `or` and `not`. One is false wherever it is undefined.
        domain: `"quadrant"`, where no state is negative, or `"plane"`.
        scales: The preferred `"states"`, `"time"`, `"groups"` and `"names"` for `rescale`, such
            as `{"states": {"x": "K"}, "time": "1/r", "groups": {"A": "a/K"}}`.
        name: The title of the model's reports.
        parameters: Names that are meant as parameters, though they look like something else.

    Raises:
        ModelError: The input cannot be read, or no parameters satisfy the assumptions.
        LimitError: The model is beyond a stated limit of size.

    Examples:
        >>> model = Model({"x": "r*x*(1 - x/K) - x*y", "y": "y*(x - c)"})
        >>> model.parameters
        (K, c, r)
        >>> model.at(K=4, c="1/2", r=0.1).field[1]
        y*(x - 1/2)
    """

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

    # The model with more real parameters, or on another domain.
    def reinterpreted(self, real: Any, domain: str | None) -> Model:
        d, signed = self.definition, read_real(real, self.parameter_names)
        scales = d.scales.avoiding(signed) if d.scales else None
        return self.replaced(
            real=d.real | signed, domain=read_domain(domain or d.domain), scales=scales
        )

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
        """The inequalities that the parameters satisfy, besides being positive.

        A denominator or a root that cancels within one of them leaves an inequality of its own.
        """
        return self.stated(self.definition.assumptions)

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

    # The domain, as a sentence names it.
    @property
    def region_name(self) -> str:
        bounded = ("closed half-line", "closed first quadrant", "closed positive orthant")
        names = (
            bounded if self.domain == "quadrant" else ("whole line", "whole plane", "whole space")
        )
        return names[min(len(self.states), 3) - 1]

    def assuming(self, *inequalities: Any) -> Model:
        """The model with further assumptions, such as `"Q >= 1"`.

        Args:
            *inequalities: Conditions on the parameters, or lists of them, as for `assume`.

        Returns:
            A new model.
        """
        d = self.definition
        items = [item for group in inequalities for item in listed(group)]
        return self.replaced(
            assumptions=d.assumptions + read_assumptions(items, d.states, self.parameter_names)
        )

    def at(self, mapping: Mapping[Any, Any] | None = None, /, **values: Any) -> Model:
        """The model with some parameters fixed.

        Zero switches a term off. A pole that the values cancel stays out of the domain, as it is
        in a statement about all values.

        Args:
            mapping: Values by the name or the symbol of a parameter. A value is an integer, a
                fraction, a string such as `"1/3"`, a real algebraic number, or a float, which is
                read as the decimal it shows.
            **values: The same, as keywords.

        Returns:
            A new model, in the parameters that are left.

        Raises:
            ModelError: The values break an assumption, or make a denominator zero.
        """
        return at_values(self, self.read_values(mapping, values))

    # The values that a user gives, by name. Only `signed` ones may break positivity.
    def read_values(
        self, mapping: Any, values: Mapping[str, Any], *, signed: bool = False
    ) -> dict[str, Node]:
        return read_values(self, mapping, values, signed=signed)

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
        notes = [f"{p} real" for p in self.real] + self.shown(self.definition.assumptions)
        if self.domain == "plane":
            notes.append("the whole plane")
        if notes:
            lines.append(f"with {', '.join(notes)}")
        return "\n".join(lines)

    def to_latex(self) -> str:
        """The equations in LaTeX.

        Returns:
            An `aligned` block, for use in mathematics mode.
        """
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
        if self.domain == "plane":
            notes.append(r"\text{the whole plane}")
        tail = r" \qquad " + r",\ ".join(notes) if notes else ""
        return f"$${aligned(self._formulas, self.definition.states, WebTypesetter)}{tail}$$"
