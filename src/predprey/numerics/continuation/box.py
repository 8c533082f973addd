"""The ranges of the parameters, in the coordinates in which solutions are followed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from predprey.model import Model
from predprey.model.assumptions import relations_in
from predprey.numerics.integrate.fields import Field
from predprey.numerics.integrate.flows import Flow
from predprey.syntax.expression import Node

_RATIO, _SHARE = 0.3, 0.03  # the most that a step moves a parameter's logarithm, and its range
SMALL = 1e-2  # the part of its typical size below which a state is small


@dataclass(frozen=True, eq=False)
class ParameterBox:
    """Ranges from `low` to `high`. Only the `free` parameters move; the others are `held`.

    The coordinate q of a positive parameter is its logarithm. `size` has a typical value for each
    state, and `small` the value above which an equilibrium's coordinate is a logarithm too.
    """

    field: Field
    low: np.ndarray
    high: np.ndarray
    size: np.ndarray
    small: np.ndarray
    free: list[int]
    held: np.ndarray
    flow: Flow | None

    @classmethod
    def of(
        cls, field: Field, low: np.ndarray, high: np.ndarray, size: np.ndarray, least: Any = np.inf
    ) -> ParameterBox:
        """`least` has the smallest positive value of each state that must be told from zero."""
        small = np.minimum(SMALL * size, least)
        flow = Flow(field.model, "parameters").sized(size) if field.n == 2 else None
        return cls(field, low, high, size, small, list(range(len(low))), (low + high) / 2, flow)

    def holding(self, k: int, value: float) -> ParameterBox:
        held = self.held.copy()
        held[k] = value
        return replace(self, free=[j for j in self.free if j != k], held=held)

    @property
    def haste(self) -> float:
        """How much longer the steps may be in a slice, which only has to give seeds."""
        return 2.0 if len(self.free) < len(self.held) else 1.0

    @cached_property
    def model(self) -> Model:
        """The model in the free parameters."""
        whole = self.field.model
        fixed = {
            n: float(self.held[k])
            for k, n in enumerate(whole.parameter_names)
            if k not in self.free
        }
        return whole.at(fixed) if fixed else whole

    @cached_property
    def far(self) -> np.ndarray:
        """The value of each state that stands for infinity."""
        return np.maximum(1e6 * self.size, 1e3 * self.size.max())

    @cached_property
    def logs(self) -> np.ndarray:
        return self.low[self.free] > 0

    @cached_property
    def widths(self) -> np.ndarray:
        return (self.high - self.low)[self.free]

    @cached_property
    def _axes(self) -> list[tuple[int, bool, float]]:
        return list(zip(self.free, self.logs.tolist(), self.widths.tolist(), strict=True))

    @cached_property
    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        return self.coordinates(self.low), self.coordinates(self.high)

    def coordinates(self, values: np.ndarray) -> np.ndarray:
        own = values[self.free]
        return np.log(own, out=own / self.widths, where=self.logs)

    def values(self, q: np.ndarray) -> np.ndarray:
        """The values of all the parameters."""
        values = self.held.copy()
        for (k, log, width), x in zip(self._axes, q.tolist(), strict=True):
            values[k] = math.exp(min(x, 700)) if log else x * width
        return values

    def stretch(self, values: np.ndarray) -> np.ndarray:
        """The derivative of each free parameter by its coordinate."""
        return np.array([values[k] if log else width for k, log, width in self._axes])

    def flow_at(self, values: np.ndarray) -> Flow:
        assert self.flow is not None
        return self.flow.at(values)

    @cached_property
    def exponent_flow(self) -> Flow:
        return Flow(self.field.model, "exponent").sized(self.size)

    def marks(self, q: np.ndarray) -> np.ndarray:
        return np.concatenate([q / _RATIO, self.values(q)[self.free] / self.widths / _SHARE])

    @cached_property
    def _assumptions(self) -> Any:
        """The inequalities among the assumptions, and the function of their margins."""
        tape, found = self.field.tape, {}
        for rule in relations_in(*self.field.model.definition.assumptions):
            sides = [tape.read(side, self.field.registers) for side in rule.args]
            if rule.op != "!=":
                found[rule] = tape.subtract(*(sides if ">" in rule.op else sides[::-1]))
        return (list(found), self.field.function(list(found.values()))) if found else None

    def admits(self, values: np.ndarray) -> np.ndarray:
        """For values, or rows of them, by how much the tightest assumption holds."""
        if self._assumptions is None:
            return np.ones(values.shape[:-1])
        states = np.ones((*values.shape[:-1], self.field.n))
        rules, function = self._assumptions
        margins = np.nan_to_num(function(np.concatenate([states, values], axis=-1)), nan=-1)

        def margin(node: Node) -> np.ndarray:
            if node.op in ("and", "or"):
                parts = np.array(list(map(margin, node.args)))
                return parts.min(axis=0) if node.op == "and" else parts.max(axis=0)
            return margins[..., rules.index(node)] if node in rules else np.ones(values.shape[:-1])

        return margin(Node("and", self.field.model.definition.assumptions))

    def margin(self, q: np.ndarray) -> float:
        """A number that is positive inside the ranges and the assumptions."""
        low, high = self.edges
        inside = min((q - low).min(), (high - q).min())
        return (
            inside if self._assumptions is None else min(inside, float(self.admits(self.values(q))))
        )


def rounded(value: float, slack: float) -> float:
    """The shortest decimal within `slack` of a value, so that exact work at it stays quick."""
    digits = -math.floor(math.log10(slack)) - 2
    while abs(round(value, digits) - value) > slack:
        digits += 1
    return float(round(value, digits))
