"""Scaling symmetries, by linear algebra on exponents.

Every sum in a model yields relations: ratios of two of its terms, which a symmetry must leave
unchanged. A relation is a vector of exponents of the parameters, the states and time. Units for
the states and time are chosen to make as many independent relations 1 as possible; a basis of
what is left are the new parameters. Compare Hubert and Labahn, "Scaling invariants and symmetry
reduction of dynamical systems", Found. Comput. Math. 13 (2013).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations, islice
from math import lcm
from typing import Any

from predprey.algebra.linear import Vector, coordinates, echelon, lattice_basis, rank
from predprey.syntax.expression import Node

_BRANCHES = 4  # candidates tried for each unit
_CHOICES = 256  # of all the units, at most


def plus(a: Vector, b: Vector, times: Fraction | int = 1) -> Vector:
    """One vector plus a multiple of another."""
    return tuple(p + times * q if q else p for p, q in zip(a, b, strict=True))


def _whole(vector: Vector) -> Any:
    """The vector with integers where it can have them, whose arithmetic is many times faster."""
    return tuple(e.numerator if e.denominator == 1 else e for e in vector)


def _length(vector: Sequence[Fraction]) -> Fraction | int:
    """How complicated a monomial looks. A root counts more than a power."""
    return sum(abs(e) + 3 if e.denominator > 1 else abs(e) for e in vector if e)


class Relations:
    """The relations of a model, over its parameters followed by its states and time."""

    def __init__(
        self, parameters: Sequence[str], states: Sequence[str], real: Iterable[str]
    ) -> None:
        self.names = (*parameters, *states, "")
        self.size = len(parameters)
        self.real = [parameters.index(name) for name in real]
        self.zero: Vector = (Fraction(0),) * len(self.names)
        self.found: list[Vector] = []

    def unit(self, name: str) -> Vector:
        """The exponents of one name; time is the empty name."""
        return tuple(Fraction(name == other) for other in self.names)

    def require(self, vector: Vector) -> None:
        if any(vector) and vector not in self.found:
            self.found.append(vector)

    def weight(self, node: Node) -> Vector:
        """The exponents of a typical term of a formula. Its relations are noted on the way."""
        if node.op == "name":
            return self.unit(node.value)
        parts = [
            self.weight(argument)
            for argument in node.args
            if argument.op != "number" or argument.value
        ]
        if node.op == "*":
            return reduce(plus, parts, self.zero)
        if node.op == "^" and node.args[1].op == "number":
            return plus(self.zero, parts[0], node.args[1].value)
        if node.op in ("^", "call") or not parts:
            typical = self.zero
        else:
            typical = next((p for p in parts if not any(p[: self.size])), parts[0])
        for part in parts:
            self.require(plus(part, typical, -1))
        return typical

    def equation(self, state: str, rate: Node) -> None:
        per_time = plus(self.unit(""), self.unit(state), -1)
        if rate.op == "number" and not rate.value:
            return
        for term in rate.args if rate.op == "+" else [rate]:
            self.require(plus(self.weight(term), per_time))

    def assumption(self, relation: Node) -> None:
        """An assumption may hold roots, so it asks for no root of a parameter as a new one."""
        first = len(self.found)
        self.weight(relation)
        new, self.found = self.found[first:], self.found[:first]
        for vector in new:
            self.require(plus(self.zero, vector, lcm(*(e.denominator for e in vector))))

    def isolate_real_parameters(self) -> None:
        """Make sure that each real parameter can have a group in which it is the only real one."""
        for k in self.real:
            rows = [[vector[j] for j in self.real] for vector in self.found]
            if coordinates(rows, [int(j == k) for j in self.real]) is None:
                self.require(self.unit(self.names[k]))

    def units(self, given: Mapping[str, Vector]) -> tuple[dict[str, Vector], list[Vector]]:
        """The simplest units that complete the given ones, and the relations' coefficients then."""
        pivots = [plus(self.unit(name), vector, -1) for name, vector in given.items()]
        order = [*self.real, *(k for k in range(len(self.names)) if k not in self.real)]
        rows = echelon([[vector[k] for k in order] for vector in self.found]).values()
        candidates = [
            *self.found,
            *(plus(a, b, s) for a, b in combinations(map(_whole, self.found), 2) for s in (-1, 1)),
            *(tuple(row[order.index(k)] for k in range(len(order))) for row in rows),
        ]
        candidates = [v for v in dict.fromkeys(candidates) if not any(v[k] for k in self.real)]
        tracked = [*map(self.unit, self.names[self.size :]), *self.found]
        tracked, candidates, pivots = (list(map(_whole, v)) for v in (tracked, candidates, pivots))
        for pivot in pivots:
            tracked, candidates = self._reduced(tracked, pivot), self._reduced(candidates, pivot)
        count = len(self.names) - self.size

        def cost(vectors: list[Vector]) -> tuple[bool, Fraction | int]:
            units, left = vectors[:count], [v for v in vectors[count:] if any(v)]
            roots = any(e.denominator > 1 for v in units for e in v)
            return roots, 2 * len(left) + sum(map(_length, set(left))) + sum(map(_length, units))

        choices = (
            [v[: self.size] for v in vectors] for vectors in self._choices(tracked, candidates)
        )
        best = [tuple(map(Fraction, v)) for v in min(islice(choices, _CHOICES), key=cost)]
        return dict(zip(self.names[self.size :], best, strict=False)), [
            v for v in best[count:] if any(v)
        ]

    def _reduced(self, vectors: list[Vector], pivot: Vector) -> list[Vector]:
        """The vectors once the pivot relation is made 1, by fixing the last unit in it."""
        k = max(k for k, e in enumerate(pivot) if e)
        step = _whole(tuple(Fraction(-e, pivot[k]) for e in pivot))
        return [plus(v, step, v[k]) if v[k] else v for v in vectors]

    def _choices(self, tracked: list[Vector], candidates: list[Vector]) -> Iterator[list[Vector]]:
        useful = [v for v in dict.fromkeys(candidates) if any(v[self.size :])]
        if not useful:
            yield tracked
            return
        natural = set(tracked)
        useful.sort(key=lambda v: (sum(map(bool, v[self.size :])), v not in natural, _length(v)))
        for pivot in useful[:_BRANCHES]:
            yield from self._choices(self._reduced(tracked, pivot), self._reduced(useful, pivot))

    def groups(self, coefficients: list[Vector], preferred: Sequence[Vector]) -> list[Vector]:
        """A basis in which every coefficient has integer exponents; the preferred one if it is."""
        wanted = [v for v in preferred if any(v) and coordinates(coefficients, v) is not None]
        pool = [*wanted, *sorted(dict.fromkeys(coefficients), key=_length)]
        signed = []
        for k in self.real:
            target = [Fraction(j == k) for j in self.real]
            direct = next((v for v in pool if [v[j] for j in self.real] == target), None)
            weights = coordinates([[v[j] for j in self.real] for v in coefficients], target) or ()
            combined = self.zero[: self.size]
            for weight, vector in zip(weights, coefficients, strict=True):
                combined = plus(combined, vector, weight)
            signed.append(direct or combined)
            pool = [plus(v, signed[-1], -v[k]) for v in pool]
        needed = [v for v in pool[len(wanted) :] if any(v)]
        for options in (pool, needed):
            basis: list[Vector] = []
            for vector in options:
                if rank([*basis, vector]) > len(basis):
                    basis.append(vector)
            if all(e.denominator == 1 for v in needed for e in coordinates(basis, v) or ()):
                return basis + signed
        return lattice_basis(needed) + signed
