"""Where migration breaks the symmetry of two equal patches.

At a symmetric equilibrium the Jacobian splits into J, for the sum of the patches, and J - 2M for
their difference, where M holds the migration rates.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import sympy as sp

from predprey.algebra.decimals import approximate
from predprey.algebra.fractions import Frac
from predprey.algebra.numbers import Number, sign, top_field
from predprey.algebra.roots import in_one_tower
from predprey.algebra.symbolic import number_from_sympy
from predprey.analysis.bifurcations.thresholds import Requirement, Rows, SpectralEvent, Threshold
from predprey.analysis.diffusion.coefficients import holding, read_migration
from predprey.analysis.diffusion.onsets import AtSteady
from predprey.analysis.diffusion.steady import Along, Fixed, steady_states, surface_of
from predprey.derivation import Formula, Label, Recorder, Words, words
from predprey.errors import Undecided
from predprey.exposition.diffusion import turing
from predprey.exposition.notation import DET, Abbreviations, equal, jacobian
from predprey.model import Model
from predprey.progress import working
from predprey.result import Collection
from predprey.runtime import efforts
from predprey.semialgebraic.regions import NULL
from predprey.semialgebraic.search import is_empty
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node

_DIFFERENCE = Label(r"\operatorname{det}(J - 2M)")


def _difference(matrix: Any, p: Any, q: Any) -> Any:
    (a, b), (c, d) = matrix
    return (a - 2 * p) * (d - 2 * q) - b * c


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SymmetricEquilibrium(AtSteady):
    """A positive equilibrium that is the same in both patches."""

    _migration: tuple[sp.Expr, ...]

    @property
    def point(self) -> tuple[sp.Expr, ...]:
        """The four coordinates, in the order of the states of `two_patch`."""
        return self._state.point * 2

    @cached_property
    def _parts(self) -> tuple[sp.Expr, ...]:
        state = self._state
        return tuple(map(state.show, (state.jacobian[0][0], state.jacobian[1][1], state.det)))

    @cached_property
    def _numbers(self) -> list[Number] | None:
        """The migration rates, where they and the equilibrium are numbers."""
        if isinstance(self._state, Along) or not all(m.is_number for m in self._migration):
            return None
        field = top_field([*self._state.jacobian[0], *self._state.jacobian[1]])
        return in_one_tower([number_from_sympy(m) for m in self._migration], field)

    @cached_property
    def determinant(self) -> sp.Expr:
        """det(J - 2M). The symmetry breaks where it vanishes."""
        if self._numbers:
            return self._state.show(_difference(self._state.jacobian, *self._numbers))
        (a, d, det), (p, q) = self._parts, self._migration
        return 4 * p * q - 2 * q * a - 2 * p * d + det

    @cached_property
    def threshold(self) -> sp.Expr | None:
        """The second migration rate at which the `determinant` vanishes, given the first.

        None if the first is a number for which no rate, zero included, does that.
        """
        state, (a, d, det), p = self._state, self._parts, self._migration[0]
        if isinstance(state, Fixed) and p.is_number:
            (first, _), (_, last) = state.jacobian
            (m,) = in_one_tower([number_from_sympy(p)], top_field([first, last, state.det]))
            top, bottom = state.det - 2 * m * last, 2 * first - 4 * m
            return state.show(top / bottom) if bottom and sign(top / bottom) >= 0 else None
        return (det - 2 * p * d) / (2 * a - 4 * p) if a != 2 * p else None

    @cached_property
    def sink(self) -> Any:
        """Whether all four eigenvalues have negative real part: a bool, or a sympy condition."""
        state = self._state
        if isinstance(state, Along):
            return sp.And(state.condition(state.needed(state.sink)), self.determinant > 0)
        if sign(state.trace) >= 0 or sign(state.det) <= 0:
            return False
        if self._numbers:
            return sign(_difference(state.jacobian, *self._numbers)) > 0
        return self.determinant > 0

    @cached_property
    def _never(self) -> bool:
        """Whether the determinant is proved to vanish for no admissible values."""
        state = self._state
        given = list(state.region) if isinstance(state, Along) else []
        walls = [state.show(p) for p, _ in given]
        nodes = [ex.from_value(e) for e in (self.determinant, *walls)]
        wide = holding(state.model, nodes)
        if self.root is not None and state.model.domain == "plane":
            wide = wide.replaced(real=wide.definition.real | {self.root.name})
        first, *rest = map(wide.translator.rational, nodes)
        needs = [(value.signed, signs) for value, (_, signs) in zip(rest, given, strict=True)]
        return is_empty(wide.admissible.where((first.num, NULL), *needs), efforts.BRIEF)

    def _summary(self) -> list[Words]:
        place = turing.point_of(self._state)
        if self._numbers:
            side = sign(_difference(self._state.jacobian, *self._numbers))
            kind = "a sink" if self.sink else "no sink" if side else "at the threshold"
            return [words("{} in both patches: {}", place, kind)]
        if self._never:
            return [words("{} in both patches: the symmetry never breaks", place)]
        note = ", though it is no sink even alone" * (self.sink is False)
        shown = self.determinant
        if isinstance(self._state, Fixed):
            parts = sp.expand(shown).as_coefficients_dict(*shown.free_symbols)
            signs = {term: -1 if approximate(c) < 0 else 1 for term, c in parts.items()}
            shown = sp.Add(*(s * turing.shown(s * parts[t]) * t for t, s in signs.items()))
        return [words("{} in both patches: the symmetry breaks at {}{}", place, equal(shown), note)]

    def _explain(self, recorder: Recorder) -> None:
        state, (p, q) = self._state, self._migration
        short = Abbreviations(state.ring) if isinstance(state, Along) else None
        recorder.order_by(*self.ordering)
        recorder.lemma("Symmetry breaking")
        recorder.say(
            "Join two patches by the migration rates {} and {}, the diagonal of {}. The "
            "equilibrium {} is one of both patches together. It is a sink exactly when it is one "
            "in a single patch and this determinant is positive:",
            p,
            q,
            Label("M"),
            turing.point_of(state),
            show=[
                Formula(
                    _DIFFERENCE,
                    4 * p * q - 2 * q * turing.ENTRIES[0][0] - 2 * p * turing.ENTRIES[1][1] + DET,
                    _difference(turing.ENTRIES, p, q),
                    ((DET, _difference(turing.ENTRIES, 0, 0)),),
                )
            ],
        )
        recorder.say("Where it vanishes, so does an eigenvalue of the difference of the patches.")
        recorder.proof()
        _splitting(recorder)
        recorder.say("The second has the smaller trace, so only its determinant adds a condition.")
        turing.linear_part(recorder, state, short)
        if self._numbers:
            matrix = jacobian(list(state.model.field), state.model.states).tolist()
            value = _difference(state.jacobian, *self._numbers)
            formula = turing.writer(state, None)(_DIFFERENCE, value, _difference(matrix, p, q))
            recorder.say("So", show=[formula])


def _splitting(recorder: Recorder) -> None:
    recorder.say(
        "At a symmetric equilibrium the sum of the patches has the Jacobian {} of one patch, and "
        "their difference has {}, where {} holds the migration rates.",
        Label("J"),
        Label("J - 2M"),
        Label("M"),
    )


def _singular(
    migration: list[Frac], matrix: Rows, lift: Callable[[Frac], Any]
) -> list[list[Requirement]]:
    return [[Requirement(_DIFFERENCE, _difference(matrix, *map(lift, migration)), NULL)]]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SymmetryBreaking(Collection[SymmetricEquilibrium]):
    """The isolated, positive, symmetric equilibria of two patches."""

    _model: Model
    _migration: tuple[Node, ...]

    @cached_property
    def surface(self) -> Threshold:
        """The parameters, the migration rates too, at which some symmetry breaks."""

        def event(migration: list[Frac]) -> SpectralEvent:
            phrase = "has a zero eigenvalue in the difference of two patches"
            return SpectralEvent(phrase, "B", partial(_singular, migration), _splitting)

        return surface_of(self._model, "symmetry-breaking", self._migration, event, self._timeout)

    def _explain(self, recorder: Recorder) -> None:
        for item in self:
            item._explain(recorder)
        if not len(self) and self.complete:
            recorder.say("{}", self._summary()[0])

    def _summary(self) -> list[Words]:
        empty = [("There is no isolated positive symmetric equilibrium.",)] * self.complete
        return [line for item in self for line in item._summary()] or empty


def symmetry_breaking(
    model: Model, migration: Any = None, *, timeout: float | None = None
) -> SymmetryBreaking:
    """The symmetric equilibria of `two_patch(model, migration)`, and where their symmetry breaks.

    It takes the planar model itself.

    >>> from predprey import Model
    >>> brusselator = Model({"x": "2 - 5*x + x**2*y", "y": "4*x - x**2*y"})
    >>> (state,) = symmetry_breaking(brusselator, migration=(1, "m"))
    >>> state.point, state.threshold
    ((2, 2, 2, 2), 6)
    """
    states, nodes = steady_states(model, "symmetry_breaking"), read_migration(model, migration)
    rates, reason = tuple(map(ex.to_sympy, nodes)), None
    items: list[SymmetricEquilibrium] = []
    try:
        with working("Symmetry breaking", timeout):
            items += (SymmetricEquilibrium(_state=s, _migration=rates) for s in states)
    except Undecided as error:
        reason = error.reason
    return SymmetryBreaking(
        _items=tuple(items), _reason=reason, _model=model, _migration=nodes
    ).stamped(timeout)
