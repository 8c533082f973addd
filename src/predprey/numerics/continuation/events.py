"""The bifurcations that continuation meets, and those that algebra gives it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from predprey.analysis.bifurcations.points import BifurcationPoint, bifurcation_points
from predprey.analysis.kinds import Bifurcation
from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.system import System
from predprey.numerics.continuation.arclength import CurvePoint
from predprey.numerics.continuation.box import ParameterBox
from predprey.numerics.continuation.solutions.steady import BifurcationTest, EquilibriumSolution
from predprey.runtime import efforts
from predprey.runtime.budget import check_time, effort_limit

FOLD, LOOP = "fold of cycles", "saddle-node loop"


@dataclass(eq=False)
class Event:
    """A bifurcation at a node, with its `exact` form and its `condition` where they are known."""

    kind: str
    node: Any
    condition: BifurcationTest | None = None
    exact: BifurcationPoint | None = None


def exact_points(model: Model) -> Iterator[tuple[BifurcationPoint, np.ndarray, np.ndarray]]:
    """The isolated bifurcation points that algebra gives, each with its state and values."""
    if not isinstance(model.rational, System) or len(model.states) != 2:
        return
    for kind in Bifurcation:
        if kind.codimension != len(model.parameter_names):
            continue
        found: list[BifurcationPoint] = []
        with suppress(ModelError), effort_limit(efforts.EXACT_POINTS):
            found += bifurcation_points(model, kind)
        for point in found:
            named = point.base_point.local.system.ring.named
            numbers = np.array([float(named(k, x)) for k, x in enumerate(point.numbers)])
            yield point, numbers[:2], numbers[2 : 2 + len(model.parameter_names)]
        check_time()


def exact_events(box: ParameterBox) -> Iterator[Event]:
    """The exact bifurcation points that lie in a box."""
    for point, state, own in exact_points(box.model):
        values = box.held.copy()
        values[box.free] = own
        if (values > 0)[box.low > 0].all() and box.margin(box.coordinates(values)) >= 0:
            yield Event(point.kind, EquilibriumSolution.near(box, state, values), exact=point)


def merge(events: list[Event], new: Event, within: float = 1e-4) -> Event:
    """Add an event unless it is listed. Returns the one that is."""
    for event in events:
        a, b = event.node.marks, new.node.marks
        alike = event.kind == new.kind and event.node.face == new.node.face
        if alike and len(a) == len(b) and abs(a - b).max() < within:
            event.condition = event.condition or new.condition
            return event
    events.append(new)
    return new


def nearest(events: list[Event], node: CurvePoint, point: np.ndarray) -> Event | None:
    """The event, if any, within a step of a node that has shrunk to a point."""
    here = EquilibriumSolution.near(node.box, point, node.values).marks
    gaps = [abs(e.node.marks - here).max() if len(e.node.marks) == len(here) else 9 for e in events]
    return events[int(np.argmin(gaps))] if events and min(gaps) < 1 else None
