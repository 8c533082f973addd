"""Equilibria and their local bifurcations, as nodes of a path."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from predprey.analysis.kinds import Bifurcation
from predprey.numerics.continuation.arclength import BOUNDARY, CurvePoint, Lost
from predprey.numerics.continuation.box import ParameterBox
from predprey.numerics.continuation.solutions.spectra import (
    Measure,
    pair_product,
    pair_sum,
    singularity,
)
from predprey.numerics.integrate.fields import ON_AXIS, Field
from predprey.numerics.planar.phase_plane import INFINITY

TURING, BRANCH_POINT = "turing", "branch point"
AT_POLE, AT_INFINITY = "equilibrium at a pole", "equilibrium at infinity"

_MOST_FORMULAS = 4  # states for which the tests are formulas; with more they use eigenvalues


class BifurcationTest(NamedTuple):
    """A register or a measure that is zero at a bifurcation, and `guards` that are positive there.

    Each guard comes with the name of the end that a curve has where it fails. `instead` takes
    the place of the equilibrium's own equations.
    """

    kind: str
    register: int | Measure
    guards: tuple[tuple[str, int | Measure], ...] = ()
    instead: tuple[int, ...] = ()


def conditions(field: Field, face: tuple[int, ...]) -> Iterator[BifurcationTest]:
    """The bifurcations that an equilibrium can meet at which the states of a face are zero."""
    present = tuple(k for k in range(field.n) if k not in face)
    if len(present) > _MOST_FORMULAS:
        yield BifurcationTest(Bifurcation.SADDLE_NODE, singularity)
        yield BifurcationTest(
            Bifurcation.HOPF, pair_sum, ((Bifurcation.BOGDANOV_TAKENS, pair_product),)
        )
    elif present:
        det, hopf, frequency = field.criteria(present)
        yield BifurcationTest(Bifurcation.SADDLE_NODE, det)
        if present[1:]:
            yield BifurcationTest(
                Bifurcation.HOPF, hopf, ((Bifurcation.BOGDANOV_TAKENS, frequency),)
            )
        if field.turing and not face:
            damping = field.tape.subtract(field.tape.zero, hopf)
            guards = ("turing-hopf", damping), ("long waves", field.turing[1])
            yield BifurcationTest(TURING, field.turing[0], guards)
    for k in face:
        yield BifurcationTest(Bifurcation.TRANSCRITICAL, field.growths[k])


def crossing(field: Field, face: tuple[int, ...], k: int) -> BifurcationTest | None:
    """Where two branches of a single state cross, its growth has a critical point."""
    present = [j for j in range(field.n) if j not in face]
    if len(present) > 1:
        return None
    by_state, by_value = (
        field.tape.derivative(field.growths[present[0]], j) for j in (present[0], field.n + k)
    )
    return BifurcationTest(BRANCH_POINT, by_state, instead=(by_value,))


@dataclass(frozen=True, eq=False)
class EquilibriumSolution(CurvePoint):
    """An equilibrium on a `face`, which with two free parameters also meets a `condition`."""

    box: ParameterBox
    u: np.ndarray
    face: tuple[int, ...] = ()
    condition: BifurcationTest | None = None
    blur: float = 1e-3

    @classmethod
    def near(cls, box: ParameterBox, point: np.ndarray, values: np.ndarray) -> EquilibriumSolution:
        present = (point != 0) | ~box.field.invariant
        u = np.concatenate([np.arcsinh(point / box.small)[present], box.coordinates(values)])
        return cls(box, u, tuple(np.flatnonzero(~present).tolist()))

    def within(self, box: ParameterBox, condition: BifurcationTest) -> EquilibriumSolution:
        """The same equilibrium as a node of a curve in more parameters."""
        u = np.concatenate([self.u[: len(self._present)], box.coordinates(self.values)])
        return EquilibriumSolution(box, u, self.face, condition)

    @cached_property
    def _present(self) -> list[int]:
        return [k for k in range(self.box.field.n) if k not in self.face]

    @cached_property
    def _moving(self) -> list[int]:
        """The entries of a row that have a coordinate."""
        return self._present + [self.box.field.n + k for k in self.box.free]

    def _row(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The states and the parameters, and the derivative of each by its own coordinate."""
        box, m = self.box, len(self._present)
        values = box.values(u[m:])
        row, chain = [ON_AXIS] * box.field.n + values.tolist(), []
        for k, w in zip(self._present, u[:m].clip(-700, 700).tolist(), strict=True):
            row[k] = box.small[k] * math.sinh(w)
            chain.append(box.small[k] * math.cosh(w))
        return np.array(row), np.array(chain + box.stretch(values).tolist())

    @cached_property
    def _own(self) -> tuple[np.ndarray, np.ndarray]:
        return self._row(self.u)

    def _system(self, registers: Sequence[int], u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        row, chain = self._own if u is self.u else self._row(u)
        residuals, slopes = self.box.field.system(registers)(row)
        return residuals, slopes.take(self._moving, axis=1) * chain

    def equations(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        registers = [self.box.field.growths[k] for k in self._present]
        if not self.condition:
            return self._system(registers, u)
        if isinstance(test := self.condition.register, int):
            return self._system([*(self.condition.instead or registers), test], u)
        residuals, slopes = self._system(registers, u)
        value, *near = (self.moved(v).test(test) for v in (u, *(u + 1e-7 * np.eye(len(u)))))
        return np.append(residuals, value), np.vstack([slopes, (np.array(near) - value) / 1e-7])

    def moved(self, u: np.ndarray) -> EquilibriumSolution:
        return EquilibriumSolution(self.box, u, self.face, self.condition, self.blur)

    def beside(self, offset: np.ndarray) -> EquilibriumSolution:
        """The solution on the plane that is square to an offset from here, and through its end."""
        u, size = self.u + offset, float(np.linalg.norm(offset))
        for _ in range(20):
            residuals, slopes = self.equations(u)
            try:
                step = np.linalg.solve(np.vstack([slopes, offset]), np.append(-residuals, 0))
            except np.linalg.LinAlgError:
                break
            u = u + step
            if not abs(u - self.u).max() < 30 * size:
                break
            if abs(step).max() < 1e-7 * size:
                return EquilibriumSolution(
                    self.box, u, self.face, blur=min(self.blur, 0.05 * size)
                ).settled()
        raise Lost

    def pinned(self, kind: str, k: int) -> BifurcationTest:
        """The condition that a state keeps its value, which stands for zero or for infinity."""
        tape = self.box.field.tape
        return BifurcationTest(kind, tape.subtract(k, tape.number(self.point[k])))

    def test(self, register: int | Measure) -> float:
        """A measure, or a register over its gradient: about the distance to where it is zero."""
        if not isinstance(register, int):
            return register(block) if np.isfinite(block := self._block).all() else math.nan
        value, gradient = self.reading(register)
        return value / max(gradient, abs(value), 1e-300)

    @cached_property
    def _readings(self) -> dict[int, tuple[float, float]]:
        return {}

    def reading(self, register: int) -> tuple[float, float]:
        """The value of a register, and the size of its gradient."""
        if register not in self._readings:
            [value], [slopes] = self._system([register], self.u)
            self._readings[register] = float(value), float(abs(slopes).max())
        return self._readings[register]

    @cached_property
    def point(self) -> np.ndarray:
        point = self._own[0][: self.box.field.n]
        return np.where(point == ON_AXIS, 0.0, point)

    @property
    def jacobian(self) -> np.ndarray:
        return self.box.field.jacobian(self._own[0])

    @property
    def _block(self) -> np.ndarray:
        return self.jacobian[self._present][:, self._present] if self.face else self.jacobian

    @cached_property
    def spectrum(self) -> np.ndarray:
        """The eigenvalues within the face, in the order of their real parts."""
        if not np.isfinite(block := self._block).all():
            return np.full(len(self._present), np.nan + 0j)
        return np.sort_complex(np.linalg.eigvals(block))

    @cached_property
    def growth(self) -> float:
        """The largest real part of an eigenvalue, as a part of the largest modulus."""
        if not np.isfinite(jacobian := self.jacobian).all():
            return np.nan
        roots = np.linalg.eigvals(jacobian)
        return float(roots.real.max() / (abs(roots).max() or 1.0))

    @cached_property
    def marks(self) -> np.ndarray:
        w = self.u[: len(self._present)]
        sizes = (self.point / self.box.size)[self._present]
        return np.concatenate([self.box.marks(self.q), w / 0.5, np.arcsinh(sizes) / 0.08])

    def margins(self) -> dict[str, float]:
        found, w = super().margins(), self.u[: len(self._present)]
        if len(w) and self.box.field.model.domain == "quadrant":
            found[BOUNDARY] = w.min()
        guards = self.condition.guards if self.condition else ()
        return found | {end: self.test(register) for end, register in guards}

    def ending(self, earlier: Sequence[EquilibriumSolution]) -> str | None:
        if self.condition and self.condition.kind == AT_INFINITY:
            return None
        return INFINITY if (abs(self.point) > self.box.far).any() else None

    def dead_end(self) -> str | None:
        """A field with roots or logarithms has no value beyond the boundary."""
        w = self.u[: len(self._present)]
        return BOUNDARY if self.box.field.model.domain == "quadrant" and w.min() < 1e-2 else None
