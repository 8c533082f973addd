"""A polynomial ring whose variables have sympy symbols for names."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import sympy as sp
from flint import fmpq_mpoly_ctx

from predprey.algebra.backend import costs, interruptible
from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import ONE, Algebraic, Number, NumberField, Rational
from predprey.algebra.polynomials import Key, Poly, degree, is_polynomial, substitute, variables
from predprey.algebra.roots import horner
from predprey.algebra.symbolic import number_to_sympy, polynomial_to_sympy
from predprey.runtime.budget import charge, spend

Factors = list[tuple[Poly, int]]

_LONG = 200  # terms; a shorter polynomial is factored even after a limit, so that it can be shown


class Ring:
    """Polynomials over the rationals in named variables, ordered lexicographically.

    With irrational constants, a last variable `theta` stands for the generator of their `field`.
    A variable with an index n in `roots` stands for the n-th root of its positive name.
    """

    def __init__(
        self,
        names: Sequence[str],
        field: NumberField | None = None,
        roots: Mapping[int, int] | None = None,
    ) -> None:
        self.roots = dict(roots or {})
        self.names = tuple(names)
        self.field = field
        self.theta = len(self.names) if field else None
        self.context = fmpq_mpoly_ctx.get(("v", len(self.names) + (1 if field else 0)), "lex")
        self.gens: tuple[Poly, ...] = self.context.gens()
        self.one: Poly = self.context.constant(1)
        self.zero: Poly = self.context.constant(0)
        self.negative: frozenset[Key] = frozenset()  # factors shown with their sign changed
        self._factors: dict[Key, tuple[Rational, Factors]] = {}
        self.answers: dict[Hashable, Any] = {}  # to costly questions, each with its effort

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_factors": {}, "answers": {}}

    def __copy__(self) -> Ring:
        other = Ring.__new__(Ring)
        other.__dict__.update(self.__dict__)
        return other

    def renamed(self, names: Mapping[int, str]) -> Ring:
        """The same ring, showing some variables under other names."""
        other = copy(self)
        other.names = tuple(names.get(k, name) for k, name in enumerate(self.names))
        other.roots = {k: n for k, n in self.roots.items() if other.names[k] == self.names[k]}
        other.__dict__.pop("symbols", None)
        return other

    @cached_property
    def symbols(self) -> tuple[sp.Expr, ...]:
        constant = [number_to_sympy(self.field.generator)] if self.field else []
        named = enumerate(map(sp.Symbol, self.names))
        return (*(sp.root(s, self.roots[k]) if k in self.roots else s for k, s in named), *constant)

    def named(self, variable: int, value: Any) -> Any:
        """The value of a variable's name, where the variable has a given value."""
        return value ** self.roots[variable] if variable in self.roots else value

    def point(self, values: Mapping[int, Number]) -> list[Number]:
        """A value for every variable: 1 for those that are not given."""
        constant = [self.field.generator] if self.field else []
        return [values.get(k, ONE) for k in range(len(self.names))] + constant

    def constant(self, number: Number) -> Poly:
        if not isinstance(number, Algebraic):
            return self.context.constant(number)
        assert self.field is not None
        return horner(self.field.represent(number).coeffs(), self.gens[-1])

    def reduce(self, p: Poly) -> Poly:
        """The normal form modulo the generator's minimal polynomial."""
        if self.field is None or degree(p, -1) < self.field.minimal.degree():
            return p
        return p % horner(self.field.minimal.coeffs(), self.gens[-1])

    def free(self, *polynomials: Poly) -> set[int]:
        """The variables that occur, the generator of the constants aside."""
        found = variables(*polynomials)
        return found if self.theta is None else found - {self.theta}

    def factor(self, p: Poly) -> tuple[Rational, Factors]:
        """The constant, and the primitive irreducible factors with their exponents."""
        key = Key(p)
        if len(p) > _LONG:
            spend(costs.of_factors(p))
        else:
            charge(costs.of_factors(p))
        if key not in self._factors:
            constant, factors = interruptible.factor(p)
            self._factors[key] = constant, [(f, int(k)) for f, k in factors]
            for f, _ in factors:
                if len(f) > 2 and f != p:
                    self._factors.setdefault(Key(f), (ONE, [(f, 1)]))
        return self._factors[key]

    def is_irreducible(self, p: Poly) -> bool:
        """Whether a factor is shown to stay irreducible over the field of the constants."""
        if self.field is None or not self.free(p):
            return True
        k, theta = min(self.free(p)), self.gens[-1]
        minimal = horner(self.field.minimal.coeffs(), theta)
        for shift in (1, 2):
            moved = self.reduce(substitute(p, k, self.gens[k] + shift * theta, self.one))
            if [
                e
                for _, e in self.factor(interruptible.resultant(minimal, moved, len(self.names)))[1]
            ] == [1]:
                return True
        return False

    def irreducibles(self, *polynomials: Poly) -> list[Poly]:
        """The distinct irreducible factors of the polynomials."""
        found: list[Poly] = []
        for p in polynomials:
            if not p.is_constant():
                found += [f for f, _ in self.factor(p)[1] if f not in found]
        return found

    def expr(self, value: Any) -> sp.Expr:
        """A number, polynomial or rational function in sympy, with polynomials expanded."""
        if isinstance(value, Frac):
            return self.expr(value.num) / self.expr(value.den)
        if not is_polynomial(value):
            return number_to_sympy(value)
        return polynomial_to_sympy(self.reduce(value), self.symbols)
