"""Normal forms at a point or along a chart, and whether the free parameters unfold them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from math import comb
from typing import Any

import sympy as sp

from predprey.algebra.cases import Judge, Leaf
from predprey.algebra.conditions import Condition
from predprey.algebra.dual import Dual, ValueJudge
from predprey.algebra.fractions import Frac
from predprey.algebra.gauss import eliminate
from predprey.algebra.numbers import ZERO, rational
from predprey.algebra.polynomials import Poly
from predprey.algebra.presentation import factored
from predprey.algebra.rings import Ring
from predprey.analysis.germs import Local
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.lemmas import normal_forms
from predprey.analysis.places import Place, place_of
from predprey.analysis.planar import planar_system
from predprey.analysis.powers import exact
from predprey.analysis.reduction import Reduction, reduce
from predprey.derivation import Recorder, Words
from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.names import ByName
from predprey.progress import working
from predprey.result import Result

_DEPTH = 6  # vanishing quantities that are looked past at a point


@dataclass(frozen=True)
class TypeCase:
    """The type and codimension under a condition; None where they were not determined."""

    condition: sp.Basic
    type: str | None
    codimension: int | None


class _Generic(Judge):
    """Takes whatever does not vanish identically on a chart as non-zero. Its signs mean nothing."""

    def __init__(self, ring: Ring) -> None:
        super().__init__()
        self._ring = ring

    def is_zero(self, value: Any) -> bool:
        return not (self._ring.reduce(value.num) if isinstance(value, Frac) else value)

    def sign(self, value: Any) -> int:
        return int(not self.is_zero(value))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NormalForm(Result):
    """The normal form of an equilibrium; `convention` says what the `coefficients` mean.

    Along a chart, `kind` and the coefficients are those of its generic point, while `type` and
    `codimension` are None unless all the `cases` agree on them.
    """

    _place: Place
    _generic: Reduction
    _depth: int

    @property
    def kind(self) -> Bifurcation | None:
        """The bifurcation that the point belongs to; None if it is hyperbolic."""
        return self._generic.kind

    @property
    def convention(self) -> str:
        return normal_forms.convention(self._generic)

    @cached_property
    def coefficients(self) -> Mapping[str, sp.Expr]:
        found, ring = self._generic, self._place.ring
        if found.kind not in (Bifurcation.HOPF, Bifurcation.BAUTIN):
            return ByName(
                {name: factored(ring, value) for name, value in found.coefficients.items()}
            )
        assert found.basis is not None
        # A focal value is an average over the ellipse that a unit eigenvector sweeps out.
        omega2, (first, second) = self._place.local.det, found.basis
        norm = sum((a * a + omega2 * b * b for a, b in zip(first, second, strict=True)), ZERO)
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
        if self._place.judge is not None or self._reason:
            return [Leaf((), self._place.region, None, self._generic, self._reason)]
        return self._place.explore(
            partial(reduce, self._place.local, depth=self._depth), self._timeout
        )

    @cached_property
    def _cases(self) -> dict[tuple[Any, Any], Condition]:
        return self._place.cases(self._leaves, lambda found: (found.type, found.codimension))

    @cached_property
    def cases(self) -> tuple[TypeCase, ...]:
        return tuple(
            TypeCase(self._place.proviso & c.to_sympy(self._place.ring), *key)
            for key, c in self._cases.items()
        )

    def _agreed(self, name: str) -> Any:
        values = {getattr(leaf.value, name, None) for leaf in self._leaves}
        return values.pop() if len(values) == 1 else None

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
        if self._reason or self._place.judge is None or self._generic.type == "centre":
            return self._reason
        beyond = "the codimension is higher than the coefficients that were computed can tell"
        return beyond if self._generic.codimension is None else None

    def _conditions(self, judge: Judge) -> tuple[list[list[Any]], bool]:
        """The gradients of the defining conditions without the states, and whether both went."""
        local, size = self._place.local, len(self._place.local.system.ring.names)

        def dual(p: Poly) -> Dual:
            return Dual(local.value(p), [local.value(p.derivative(k)) for k in range(size)])

        found = reduce(Local(local.system, dual, ()), ValueJudge(judge), self._depth)
        functions = [*map(dual, local.system.numerators), *found.vanishing]
        rows = [getattr(f, "gradient", [ZERO] * size) for f in functions]
        pivots, rest = eliminate(rows, (0, 1), judge)
        return [row[2:] for row in rest], len(pivots) == 2

    @cached_property
    def transversality(self) -> sp.ImmutableMatrix | None:
        """The derivatives of the defining conditions (rows) by the parameters (columns).

        The equilibrium is eliminated, so at a Hopf point the row is the derivative of the trace.
        """
        if self._generic.codimension is None:
            return None
        rows, _ = self._conditions(self._place.judge or _Generic(self._place.ring))
        return sp.ImmutableMatrix(
            [[factored(self._place.ring, entry) for entry in row] for row in rows]
        )

    @cached_property
    def unfolds(self) -> bool | None:
        """Whether the model's free parameters unfold the point: `transversality` has full rank.

        Along a chart this is about all points of the generic codimension, and None if they differ.
        """
        wanted = self._generic.codimension
        if wanted is None:
            return False if self._generic.type == "centre" else None

        def regular(judge: Judge) -> bool | None:
            if reduce(self._place.local, judge, self._depth).codimension != wanted:
                return None
            rows, solved = self._conditions(judge)
            columns = range(len(self._place.local.system.parameters))
            return solved and not eliminate(rows, columns, judge)[1]

        leaves = self._place.explore(regular, self._timeout)
        answers = {leaf.value for leaf in leaves} - {None}
        return answers.pop() if len(answers) == 1 and not any(x.reason for x in leaves) else None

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
    if not all(map(place.vanishes, place.local.system.numerators)) and not place.region.equations:
        raise ModelError("The point is no equilibrium of this model. equilibria(model) lists them.")
    if not all(map(place.local.value, place.local.system.excluded)):
        raise ModelError("The model is undefined at the point. Use blow_up there.")
    reason, depth = None, _DEPTH
    try:
        with working("Normal form", timeout):
            found = reduce(
                place.local,
                place.judge or _Generic(place.ring),
                _DEPTH if place.judge else 4,
                order or 1,
            )
            if place.judge is None and found.kind in (Bifurcation.HOPF, Bifurcation.BAUTIN):
                depth = max(order or 1, len(found.vanishing))
            elif place.judge is None:
                depth = max(len(found.vanishing), 1)
    except Undecided as error:
        found, reason = Reduction(None, []), str(error)
    return NormalForm(_place=place, _generic=found, _depth=depth, _timeout=timeout, _reason=reason)
