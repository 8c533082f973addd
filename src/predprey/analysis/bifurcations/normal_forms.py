"""Normal forms at a point or along a chart, and whether the free parameters unfold them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import comb
from typing import Any

import sympy as sp

from predprey.algebra.numbers import ZERO, rational
from predprey.algebra.presentation import factored
from predprey.analysis.bifurcations.axes import rooted_states
from predprey.analysis.bifurcations.point_types import NON_ISOLATED, kind_of, proved_reduction
from predprey.analysis.bifurcations.sets import BifurcationSet
from predprey.analysis.bifurcations.unfoldings import is_unfolded, transversality
from predprey.analysis.equilibria.base_points import BasePoint, place_of
from predprey.analysis.equilibria.strata import Parametrisation
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.local.reduction import Reduction
from predprey.analysis.transforms.powers import exact
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError, Undecided
from predprey.exposition.bifurcations import normal_forms
from predprey.model import Model
from predprey.model.requirements import planar_system
from predprey.progress import working
from predprey.result import Result
from predprey.runtime.budget import time_limit
from predprey.semialgebraic.cases import Leaf
from predprey.semialgebraic.conditions import Condition
from predprey.semialgebraic.generic import GenericSigns
from predprey.semialgebraic.regions import POSITIVE
from predprey.semialgebraic.search import height, is_empty
from predprey.semialgebraic.witnesses import settled
from predprey.syntax.names import ByName

_DEPTH = 6  # vanishing quantities that are looked past at a point
_GENERIC_DEPTH = 4  # the same with free parameters
_INFINITE = ("centre", NON_ISOLATED)  # the types that have no finite codimension


@dataclass(frozen=True)
class TypeCase:
    """The type and codimension under a condition; None where they were not determined.

    `witness` gives parameters at which the case occurs, and is None if it is not known to occur.
    On a bifurcation set, the condition is in the variables of `chart`.
    """

    condition: sp.Basic
    type: str | None
    codimension: int | None
    kind: Bifurcation | None = field(default=None, compare=False)
    witness: Mapping[str, sp.Expr] | None = field(default=None, compare=False)
    chart: Parametrisation | None = field(default=None, compare=False, repr=False)


def _class_of(found: Reduction) -> tuple[Bifurcation | None, str | None, int | None]:
    return kind_of(found), found.type, found.codimension


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NormalForm(Result):
    """The normal form of an equilibrium; `convention` says what the `coefficients` mean.

    Along a chart, `kind` and the coefficients are those of its generic point, while `type` and
    `codimension` are None unless all the `cases` agree on them. For a bifurcation set that chart
    is the first, while `cases`, `type`, `codimension` and `unfolds` are about the whole set.
    """

    base_point: BasePoint
    _generic: Reduction
    _depth: int
    _order: int = 1
    _set: BifurcationSet | None = None  # if the form was asked for on a whole set

    @cached_property
    def parts(self) -> tuple[NormalForm, ...]:
        """For a bifurcation set, the form along each of its `charts`; otherwise this form alone."""
        if self._set is None:
            return (self,)
        later = (BasePoint.along(chart, among_others=True) for chart in self._set.charts[1:])
        return (
            replace(self, _set=None),
            *(_form(place, self._order, self._timeout) for place in later),
        )

    @property
    def _covered(self) -> bool:
        """Whether the `parts` leave nothing out."""
        return self._set is None or self._set._charted

    @property
    def kind(self) -> Bifurcation | None:
        """The bifurcation that the point belongs to; None if it is hyperbolic or not isolated."""
        return kind_of(self._generic)

    @property
    def convention(self) -> str:
        return normal_forms.convention(self._generic)

    @cached_property
    def coefficients(self) -> Mapping[str, sp.Expr]:
        found, ring = self._generic, self.base_point.ring
        if found.kind not in (Bifurcation.HOPF, Bifurcation.BAUTIN):
            return ByName(
                {name: factored(ring, value) for name, value in found.coefficients.items()}
            )
        assert found.basis is not None
        # A focal value is an average over the ellipse that a unit eigenvector sweeps out.
        omega2, (first, second) = self.base_point.reduced(self.base_point.local.det), found.basis
        norm = sum((a * a + omega2 * b * b for a, b in zip(first, second, strict=True)), ZERO)
        norm = self.base_point.reduced(norm)
        omega = sp.sqrt(factored(ring, omega2))
        return ByName(
            {
                name: factored(
                    ring, value * rational(comb(2 * k + 2, k + 1), 4) / (norm**k * omega2)
                )
                / omega
                for k, (name, value) in enumerate(found.coefficients.items(), 1)
            }
        )

    @cached_property
    def _leaves(self) -> list[Leaf[Reduction]]:
        """The cases at this place. One in which the reduction gave up has an empty reduction."""
        place = self.base_point
        if place.judge is not None or self._reason:
            return [Leaf((), place.region, None, self._generic)]
        with time_limit(self._timeout):
            classify = partial(
                proved_reduction, place.local, depth=self._depth, isolated=place.chart is not None
            )
            leaves = place.explore(classify, None)
            whole = [replace(x, value=x.value or Reduction(None, []), reason=None) for x in leaves]
            return settled(whole, _class_of)

    @cached_property
    def _cases(self) -> dict[tuple[Any, Any, Any], Condition]:
        return self.base_point.cases(self._leaves, _class_of)

    def _witness(self, key: tuple[Any, Any, Any]) -> Mapping[str, sp.Expr] | None:
        place = self.base_point
        points = (x.witness for x in self._leaves if x.value and _class_of(x.value) == key)
        point = min(filter(None, points), key=height, default=None)
        if point is None and place.judge is None:
            return None
        return place.parameters_at(point or [])

    @cached_property
    def cases(self) -> tuple[TypeCase, ...]:
        if self._set is not None:
            return tuple(case for part in self.parts for case in part.cases)
        place = self.base_point
        return tuple(
            TypeCase(
                place.proviso & condition.to_sympy(place.ring),
                type=key[1],
                codimension=key[2],
                kind=key[0],
                witness=self._witness(key),
                chart=place.chart,
            )
            for key, condition in ({} if self._reason else self._cases).items()
        )

    def _agreed(self, name: str) -> Any:
        values = {getattr(leaf.value, name) for part in self.parts for leaf in part._leaves}
        return values.pop() if len(values) == 1 and self._covered else None

    @property
    def type(self) -> str | None:
        """What the first non-zero coefficient makes of the point.

        Imaginary eigenvalues: `supercritical`, `subcritical` or `centre`. One zero eigenvalue:
        `saddle-node`, `node` or `saddle`. Nilpotent: `cusp`, `saddle`, `focus`, `elliptic` or
        `saddle-node`. Otherwise `hyperbolic`.
        """
        return self._agreed("type")

    @property
    def codimension(self) -> int | None:
        return self._agreed("codimension")

    @property
    def reason(self) -> str | None:
        if self._reason or self.base_point.judge is None or self._generic.type in _INFINITE:
            return self._reason
        beyond = "the codimension is higher than the coefficients that were computed can tell"
        return beyond if self._generic.codimension is None else None

    @cached_property
    def transversality(self) -> sp.ImmutableMatrix | None:
        """The derivatives of the defining conditions (rows) by the parameters (columns).

        The equilibrium is eliminated, so at a Hopf point the row is the derivative of the trace.
        """
        if self._generic.codimension is None:
            return None
        place = self.base_point
        rows = transversality(place.local, place.judge or GenericSigns(place.region), self._depth)
        return sp.ImmutableMatrix(
            [[factored(place.ring, place.reduced(entry)) for entry in row] for row in rows]
        )

    @cached_property
    def unfolds(self) -> bool | None:
        """Whether the model's free parameters unfold the point: `transversality` has full rank.

        Along a chart or a set it is None unless the answer is the same at every point.
        """
        if self._generic.codimension is None:
            return False if self._generic.type in _INFINITE else None
        leaves = [leaf for part in self.parts for leaf in part._unfolding(self._generic)]
        answers = {leaf.value for leaf in leaves} - {None}
        known = self._covered and not any(leaf.reason for leaf in leaves)
        return answers.pop() if len(answers) == 1 and known else None

    def _unfolding(self, generic: Reduction) -> list[Leaf[bool | None]]:
        """The cases of `is_unfolded` here, for a set whose generic point is given."""
        if self._generic.codimension == generic.codimension:
            generic = self._generic
        test = partial(is_unfolded, self.base_point.local, generic, self._depth)
        leaves = self.base_point.explore(test, self._timeout)
        if len({(leaf.value, leaf.reason) for leaf in leaves} - {(None, None)}) < 2:
            return leaves
        with suppress(Undecided), time_limit(self._timeout):  # a dissenting case may be empty
            return settled(leaves, str)
        return leaves

    def _explain(self, recorder: Recorder) -> None:
        normal_forms.explain(recorder, self)

    def _summary(self) -> list[Words]:
        return normal_forms.summary(self)


@exact("equilibrium")
def normal_form(
    model: Model,
    equilibrium: Any,
    order: int | None = None,
    *,
    at: Mapping[Any, Any] | None = None,
    timeout: float | None = None,
) -> NormalForm:
    """The normal form at an equilibrium, exactly.

    `equilibrium` is an item of `equilibria` or `bifurcation_points`, or a pair of coordinates; or
    a bifurcation set or its chart, for formulas along it. `at` gives the parameters' values while
    leaving them free to unfold the point. `order` is the number of Lyapunov coefficients; by
    default they end with the first that is not zero.

    >>> from predprey import Model
    >>> model = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})
    >>> form = normal_form(model, (1, "4/3"), at={"K": 3})
    >>> form.coefficients["l1"], form.type, form.unfolds
    (-sqrt(6)/10, 'supercritical', True)
    """
    planar_system(model, "normal_form")
    if order is not None and (type(order) is not int or order < 1):
        raise ModelError(f"order must be a positive integer, not {order!r}.")
    place = place_of(model, equilibrium, at)
    if place.chart is not None:
        check_smooth(model, place)
    form = _form(place, order or 1, timeout)
    several = isinstance(equilibrium, BifurcationSet) and not (
        equilibrium._charted and len(equilibrium.charts) == 1
    )
    return replace(form, _set=equilibrium) if several else form


def check_smooth(model: Model, point: BasePoint) -> None:
    """Refuse a point of a bifurcation set at which a root of the user's model vanishes."""
    if any(point.is_zero(point.local.value(point.ring.gens[k])) for k in rooted_states(model)):
        raise ModelError(
            "A root of the model vanishes at this point, so it has no normal form. "
            "equilibria(model) says what is known of the point."
        )


def _check_equilibrium(place: BasePoint) -> None:
    local = place.local
    if not all(place.is_zero(local.value(p)) for p in local.system.numerators):
        raise ModelError("The point is no equilibrium of this model. equilibria(model) lists them.")
    if any(place.is_zero(local.value(p)) for p in local.system.excluded):
        raise ModelError("The model is undefined at the point. Use blow_up there.")


def _generic_reduction(place: BasePoint, order: int) -> Reduction:
    local = place.local
    if place.judge is not None:
        return proved_reduction(local, place.judge, _DEPTH, order)
    neutral = place.is_zero(local.trace) and not place.is_zero(local.det)
    if neutral and is_empty(place.region.where((local.det.signed, POSITIVE))):
        return Reduction(None, []).ends("hyperbolic")  # a neutral saddle
    return proved_reduction(local, GenericSigns(place.region), _GENERIC_DEPTH, order)


def _form(place: BasePoint, order: int, timeout: float | None) -> NormalForm:
    reason, depth = None, _DEPTH
    try:
        with working("Normal form", timeout):
            _check_equilibrium(place)
            found = _generic_reduction(place, order)
    except Undecided as error:
        found, reason = Reduction(None, []), error.reason
    if place.judge is None:
        imaginary = found.kind in (Bifurcation.HOPF, Bifurcation.BAUTIN)
        depth = max(order if imaginary else 1, len(found.vanishing))
    return NormalForm(
        base_point=place,
        _generic=found,
        _depth=depth,
        _order=order,
        _timeout=timeout,
        _reason=reason,
    )
