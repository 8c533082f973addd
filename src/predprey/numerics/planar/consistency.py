"""What the cycles of a planar model must agree with: index theory, Poincaré-Bendixson, and proofs.

`cycles.search` holds each of its results against these. Every row of a sweep, every checkpoint of a
continuation and every region of a diagram comes from that search.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np

from predprey.analysis.dynamics.summary import GlobalDynamics
from predprey.analysis.dynamics.survey import global_dynamics
from predprey.analysis.kinds import Kind
from predprey.model import Model
from predprey.model.system import System
from predprey.numerics.equilibria.singular_points import SingularPoint
from predprey.numerics.integrate import kernel
from predprey.numerics.integrate.flows import Run
from predprey.numerics.planar.periodic_orbits import LimitCycle
from predprey.numerics.planar.phase_plane import BOUNDARY, INFINITY, PhasePlane
from predprey.numerics.reading import shown
from predprey.runtime import efforts
from predprey.runtime.budget import effort_limit

_MOST_CROSSINGS = 200


def theorems(model: Model) -> GlobalDynamics | None:
    """What `global_dynamics` proves with little effort; None for a model that is not rational."""
    if not isinstance(model.rational, System):
        return None
    with effort_limit(efforts.CROSS_CHECK):
        return global_dynamics(model)


def _indices(phase_plane: PhasePlane, cycles: Sequence[LimitCycle]) -> Iterator[str]:
    """The indices of the equilibria within a cycle add up to 1."""
    index = {
        r.source: -1 if r.saddle else 1
        for r in phase_plane.singular_points
        if r.saddle or r.settles
    }
    for cycle in cycles:
        known = all(e in index for e in cycle.encloses)
        if known and (total := sum(index[e] for e in cycle.encloses)) != 1:
            yield f"the indices within the {cycle.name} add up to {total}, not to 1"


def _annuli(phase_plane: PhasePlane, cycles: Sequence[LimitCycle]) -> Iterator[str]:
    """A ring with no equilibrium holds a cycle if both its edges attract, or both repel."""
    nests = defaultdict(list)
    for cycle in sorted(cycles, key=lambda c: c.orbit[:, 1].max()):
        nests[cycle.encloses].append((f"the {cycle.name}", cycle.stable))
    for singular in phase_plane.anchors:
        if singular.settles:
            nests[singular.source,].insert(0, (str(singular), singular.attracts(1)))
    for nest in nests.values():
        for (inner, first), (outer, second) in pairwise(nest):
            if first is not None and first == second:
                yield (
                    f"by the Poincaré-Bendixson theorem a cycle lies between {inner} and {outer}, "
                    "but none was found"
                )


def lacks_attractor(phase_plane: PhasePlane, cycles: Sequence[LimitCycle]) -> bool:
    """Whether orbits leave a source, and nothing was found to which they could tend."""
    sources = [r for r in phase_plane.anchors if r.attracts(-1)]
    sinks = [r for r in phase_plane.singular_points if r.attracts(1)]
    return bool(sources) and not sinks and all(cycle.stable is False for cycle in cycles)


def _from_source(phase_plane: PhasePlane, source: SingularPoint) -> tuple[Run, Any]:
    """The last stretch of an orbit that starts beside a source, and its end, or None if lost."""
    start = phase_plane.flow.working(
        source.point + 1e-2 * phase_plane.reach(source) * np.array([0.6, 0.8])
    )
    *_, (run, end) = islice(phase_plane.travel(start, 1, tolerance=1e-11), _MOST_CROSSINGS)
    # Late in a long orbit, the steps collapse for want of digits of the time.
    collapsed = run.stop == kernel.BLOW_UP and run.t > 1e-9 * phase_plane.horizon
    return run, None if collapsed else end


def sources_escape(phase_plane: PhasePlane) -> bool:
    """Whether an orbit from each source runs out of the searched area, so no cycle surrounds it."""
    sources = (r for r in phase_plane.anchors if r.attracts(-1))
    return all(_from_source(phase_plane, r)[1] in (BOUNDARY, INFINITY) for r in sources)


def _limit_sets(phase_plane: PhasePlane) -> Iterator[str]:
    """With no attractor, the orbits from a source must leave, or end at a singular point."""
    source = next(r for r in phase_plane.anchors if r.attracts(-1))
    proved = theorems(phase_plane.model) if len(phase_plane.anchors) == 1 else None
    if proved is not None and proved.cycle:
        yield f"a cycle is proved to surround {source}, but floating point cannot follow it"
    run, end = _from_source(phase_plane, source)
    if end is None or any(end is r and r.saddle for r in phase_plane.singular_points):
        where = shown(phase_plane.flow.natural(run.z))
        yield f"no attractor was found, and an orbit from {source} was lost near {where}"


def contradictions(phase_plane: PhasePlane, cycles: Sequence[LimitCycle]) -> Iterator[str]:
    """The reasons why these cannot be all the cycles."""
    curves = any(e.kind == Kind.NON_ISOLATED for e in phase_plane.equilibria)
    if not curves and not any(r.pole and r.source.positive for r in phase_plane.singular_points):
        yield from _indices(phase_plane, cycles)
        yield from _annuli(phase_plane, cycles)
    if not curves and lacks_attractor(phase_plane, cycles):
        yield from _limit_sets(phase_plane)
