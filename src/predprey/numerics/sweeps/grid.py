"""Analysing each point of a grid of parameters, on as many cores as pays."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, as_completed
from contextlib import closing
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from predprey.errors import ModelError
from predprey.model import Model
from predprey.model.requirements import require
from predprey.numerics.arguments import Real
from predprey.numerics.integrate.kernel import load_integrator
from predprey.numerics.reading import at_most
from predprey.numerics.sweeps.points import SweepPoint, analyse_points, failed
from predprey.numerics.sweeps.table import Sweep
from predprey.progress import tracked
from predprey.runtime.budget import time_limit
from predprey.runtime.worker import cores, process_pool, stop_pool
from predprey.syntax.limits import MAX_SWEEP_POINTS
from predprey.syntax.names import normal_name, unknown_name

_TOO_MANY = f"A sweep takes at most {MAX_SWEEP_POINTS:,} points. Split the grid."
_ALONE = 3.0  # seconds of work for which it does not pay to start other processes

Points = list[dict[str, Any]]
Job = Callable[[Points], list[SweepPoint]]


def _read_grid(model: Model, grid: Any) -> Points:
    """The points of a grid, each with a value for every parameter, in one order."""
    example = {model.parameter_names[0]: [1, 2]}
    form = f"The grid must map parameters to lists of values, such as {example}"
    if isinstance(grid, Mapping):
        lists, room = [], MAX_SWEEP_POINTS
        for v in grid.values():
            several = np.iterable(v) and not isinstance(v, str)
            lists.append(at_most(v, room, _TOO_MANY) if several else [v])
            room //= max(len(lists[-1]), 1)
        grid = [dict(zip(grid, values, strict=True)) for values in product(*lists)]
    given = at_most(grid, MAX_SWEEP_POINTS, _TOO_MANY) if isinstance(grid, Iterable) else []
    if not given or not all(isinstance(point, Mapping) for point in given):
        raise ModelError(f"{form}, or be a list of such points, and must not be empty.")
    points: Points = []
    for point in given:
        named = {
            normal_name(k): v.item() if isinstance(v, np.generic) else v for k, v in point.items()
        }
        for name in sorted(named.keys() - model.parameter_names):
            unknown_name(name, model.parameter_names, "parameter")
        if missing := [name for name in model.parameter_names if name not in named]:
            raise ModelError(
                f"The grid gives no value for {', '.join(missing)}. Add it, or fix it with at()."
            )
        points.append({name: named[name] for name in (points[0] if points else named)})
    return points


def _job(model: Model, points: Points, *, cycles: bool, timeout: float | None) -> list[SweepPoint]:
    """The results at some points, in whichever process this is."""
    if cycles:
        load_integrator()  # its compilation is no part of a point's time
    return analyse_points(model, points, cycles=cycles, timeout=timeout)


def _submitted(
    job: Job, executor: Executor | None, parts: list[Points]
) -> Iterator[tuple[int, Any]]:
    """The number of each part as it ends, with its results or with what it raised.

    If this is interrupted, our own processes are killed; another executor's parts are cancelled.
    """
    pool = executor or process_pool()
    futures: dict[Future[Any], int] = {}
    try:
        for k, part in enumerate(parts):
            futures[pool.submit(job, part)] = k
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except Exception as error:
                yield futures[future], error
    finally:
        if executor is not None:
            for future in futures:
                future.cancel()
        elif len(futures) < len(parts) or not all(future.done() for future in futures):
            stop_pool(pool)


def _shared(
    job: Job, points: Points, executor: Executor | None
) -> Iterator[tuple[int, SweepPoint]]:
    """Each result with its index. When a worker dies, the unfinished points go again one by one."""
    size = min(max(len(points) // (16 * cores()), 1), 20)
    spans = [range(k, min(k + size, len(points))) for k in range(0, len(points), size)]
    again: list[int] = []
    for k, found in _submitted(job, executor, [points[r[0] : r.stop] for r in spans]):
        if isinstance(found, Exception):
            again += spans[k]
        else:
            yield from zip(spans[k], found, strict=True)
    for k in again:
        try:
            [(_, found)] = _submitted(job, executor, [[points[k]]])
        except Exception as error:  # the executor is broken for good
            found = error
        yield k, failed(points[k], found) if isinstance(found, Exception) else found[0]


def _run(
    job: Job, points: Points, executor: Executor | None
) -> Generator[tuple[int, SweepPoint], None, None]:
    """Each result with its index. Other processes start once the pace shows that they will pay.

    The clock decides only where a point is analysed, never what is found there.
    """
    done, began = 0, time.perf_counter()
    while executor is None and done < len(points):
        # The first point also loads the integrator, so the others tell the pace.
        left = (time.perf_counter() - began) / max(done - 1, 1) * (len(points) - done)
        if done > 2 and left > _ALONE and cores() > 1:
            break
        yield done, job([points[done]])[0]
        done += 1
        began = time.perf_counter() if done == 1 else began
    if done < len(points):
        yield from ((done + k, found) for k, found in _shared(job, points[done:], executor))


def sweep(
    model: Model,
    grid: Mapping[Any, Iterable[Real] | Real] | Iterable[Mapping[Any, Real]],
    *,
    cycles: bool = True,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Sweep:
    """Find the equilibria, limit cycles and attractors at each point of a grid.

    Args:
        model: A model with at least one free parameter.
        grid: A mapping from each parameter to its values, or a list of points.
        cycles: Whether to seek limit cycles too. That is done only with two states.
        executor: Any executor of `concurrent.futures`, such as Dask's. By default a sweep of more
            than a few seconds uses all cores, and needs no `__main__` guard.
        timeout: The seconds allowed for each point; None for no limit.

    Returns:
        A `SweepPoint` for each point. One that fails, runs out of time or kills its worker has a
        `reason`.

    Examples:
        >>> from predprey import Model
        >>> model = Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - 1/2)"})
        >>> for point in sweep(model, {"K": [0.5, 2, 4]}):
        ...     print(point)
        K = 0.5: stable node (0.5, 0)
        K = 2: stable focus (1, 1)
        K = 4: stable cycle of period 18.436294
    """
    if not require(model, "sweep").parameter_names:
        raise ModelError("sweep needs a free parameter. Use equilibria and limit_cycles.")
    if executor is not None and not isinstance(executor, Executor):
        raise ModelError(
            f"executor must be a concurrent.futures.Executor, not a {type(executor).__name__}. "
            "For Dask, pass client.get_executor()."
        )
    with time_limit(timeout):  # this only checks it
        points = _read_grid(model, grid)
    job = partial(_job, model, cycles=cycles and len(model.states) == 2, timeout=timeout)
    with closing(_run(job, points, executor)) as results:
        found = dict(next(results) for _ in tracked(points, "Sweep"))
    return Sweep(_items=tuple(found[k] for k in range(len(points))))
