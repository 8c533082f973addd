"""What a model does at one point of a diagram, in a form that tells its regions apart."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from predprey.errors import ModelError, Undecided
from predprey.model import Model
from predprey.numerics.continuation.box import ParameterBox
from predprey.numerics.continuation.checkpoints import equilibria_of
from predprey.numerics.equilibria.singular_points import coordinates
from predprey.numerics.planar.cycles import STABILITY, search
from predprey.numerics.planar.limit_sets import LimitSets, public
from predprey.numerics.planar.manifolds import trace
from predprey.numerics.planar.phase_plane import PhasePlane
from predprey.runtime import efforts
from predprey.runtime.budget import time_limit


class Regime(NamedTuple):
    """The `model` at some `values`. Its `description` has the positive equilibria and cycles."""

    key: Hashable
    description: str
    values: dict[str, float]
    model: Model


def _nature(box: ParameterBox, e: Any, values: Sequence[float]) -> str:
    """The kind of an equilibrium. No curve of a diagram parts nodes from foci."""
    kind, row = str(e.kind), np.concatenate([coordinates(e), values])
    if "node" in kind.split() or "focus" in kind.split():
        kind = "sink" if " stable" in f" {kind}" else "source" if "unstable" in kind else kind
    if kind == "sink" and e.positive and box.field.turing:
        test, guard = box.field.function(box.field.turing)(row)
        kind = "Turing-unstable sink" if min(test, guard) > 0 else kind
    return kind


def _counted(names: Sequence[str]) -> str:
    return ", ".join(name if n == 1 else f"{n} {name}s" for name, n in Counter(names).items())


def _described(box: ParameterBox, values: Sequence[float], found: Any, cycles: Any) -> str:
    inside = [_nature(box, e, values) for e in found if e.positive]
    nothing = (
        "no positive equilibrium" if box.field.model.domain == "quadrant" else "no equilibrium"
    )
    loops = _counted([f"{STABILITY[cycle.stable]} cycle" for cycle in cycles])
    return "; ".join(filter(None, [_counted(inside) or nothing, loops]))


def agrees(box: ParameterBox, values: Sequence[float], other: Regime) -> bool:
    """Whether some values have the equilibria and cycles of a regime, as far as can be told."""
    with suppress(ModelError, Undecided), time_limit(efforts.REGIME):
        model = box.field.model.at(dict(zip(box.field.model.parameter_names, values, strict=True)))
        found = equilibria_of(model)
        cycles = search(PhasePlane(model, found)) if box.flow else ()
        if not (found.own_reason or getattr(cycles, "own_reason", None)):
            own = _described(box, values, found, cycles)
            return sorted(re.split("[,;] ", own)) == sorted(re.split("[,;] ", other.description))
    return True


def regime(box: ParameterBox, values: Sequence[float]) -> Regime | None:
    """The regime at some values; None if it was not decided."""
    named = dict(zip(box.field.model.parameter_names, values, strict=True))
    cycles, ends = [], []
    try:
        with time_limit(efforts.REGIME):
            model = box.field.model.at(named)
            fates = LimitSets(PhasePlane(model)) if box.flow else None
            found = fates.land.equilibria if fates else equilibria_of(model)
            if found.own_reason or (fates and fates.cycles.own_reason):
                return None
            places: dict[Any, Any] = {e: k for k, e in enumerate(found)}
            if fates:
                cycles = [(c.stable, *map(places.get, c.encloses)) for c in fates.cycles]
                places |= {c: -1 - k for k, c in enumerate(fates.cycles)}
                for s in trace(fates):
                    end = public(s._fate)
                    ends.append(repr((places.get(s.equilibrium), s.stable, places.get(end, end))))
    except (ModelError, Undecided):
        return None
    kinds = [(_nature(box, e, values), e.positive, *(coordinates(e) == 0)) for e in found]
    key = tuple(kinds), tuple(cycles), tuple(sorted(ends))
    return Regime(key, _described(box, values, found, fates.cycles if fates else ()), named, model)
