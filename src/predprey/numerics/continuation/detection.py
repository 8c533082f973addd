"""The bifurcations on a branch of equilibria, and the branches that leave it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy.optimize import root

from predprey.analysis.kinds import Bifurcation
from predprey.numerics.continuation.arclength import BOUNDARY, Lost, SolutionPath, Test
from predprey.numerics.continuation.events import Event
from predprey.numerics.continuation.solutions.steady import (
    AT_INFINITY,
    AT_POLE,
    BRANCH_POINT,
    BifurcationTest,
    EquilibriumSolution,
    conditions,
    crossing,
)
from predprey.numerics.planar.phase_plane import INFINITY

_NOISE = 1e-9
_OFFSETS = (1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-5)  # from a branch point, at which to seek a side branch
_MOST_DIRECTIONS = 12


def _rotates(node: EquilibriumSolution) -> bool:
    """Whether an eigenvalue lies on the imaginary axis, away from zero."""
    return bool((abs(node.spectrum.real) < 1e-3 * abs(node.spectrum.imag)).any())


def _event(
    path: SolutionPath, node: EquilibriumSolution, condition: BifurcationTest
) -> Iterator[Event]:
    """The bifurcation, if any, at which a condition's test is zero."""
    if node.margins().get(BOUNDARY, 1.0) < 1e-4:
        return  # it is the end of the path that makes the test zero
    if condition.kind == Bifurcation.SADDLE_NODE and not path.turns_at(node):
        yield Event(BRANCH_POINT, node, crossing(node.box.field, path.face, node.box.free[0]))
    elif condition.kind == Bifurcation.HOPF and not _rotates(node):
        return  # two real eigenvalues vanish together
    elif all(node.test(guard) > _NOISE for _, guard in condition.guards):
        yield Event(condition.kind, node, condition)


def _undivided(path: SolutionPath, register: Any) -> Test:
    """A register, over a gradient that is typical of a whole path."""
    scale = np.median([node.reading(register)[1] for node in path.nodes]) + 1e-300
    return lambda node: node.reading(register)[0] / scale


def _real_part(k: int, floor: float, node: EquilibriumSolution) -> float:
    """That of eigenvalue k, as a part of the largest modulus."""
    return float(node.spectrum[k].real / (abs(node.spectrum).max() + floor))


def _crossings(path: SolutionPath, thorough: bool) -> Iterator[tuple[EquilibriumSolution, str]]:
    """Where an eigenvalue crosses the imaginary axis, and the kind that this suggests."""
    spectra = np.array([node.spectrum for node in path.nodes])
    floor = 1e-3 * np.median(np.nan_to_num(abs(spectra)).max(axis=1, initial=0)) + 1e-300
    for k, parts in enumerate(spectra.real.T):
        test = cache(partial(_real_part, k, floor))
        if thorough:
            path.refine(test, _NOISE)
        if thorough or ((parts > 0).any() and (parts < 0).any()):
            for node in path.mark(test, _NOISE):
                turning = abs(node.spectrum[k].imag) > 1e-5 * (abs(node.spectrum).max() + floor)
                yield node, Bifurcation.HOPF if turning else Bifurcation.SADDLE_NODE


def bifurcations(path: SolutionPath) -> list[Event]:
    """The zeros of each test, and then every change of stability that they do not explain.

    Two eigenvalues that cross together, as they do under a symmetry, change no test's sign.
    """
    found: list[Event] = []
    listed = list(conditions(path.seed.box.field, path.face))
    formulas = [c for c in listed if isinstance(c.register, int)]
    for condition in formulas:
        test = partial(EquilibriumSolution.test, register=condition.register)
        path.refine(test, _NOISE)
        # Over its gradient, a test with three close zeros looks like one with a single zero.
        path.refine(_undivided(path, condition.register), 1e-3 * _NOISE, ends=False)
        for node in path.mark(test, _NOISE):
            found += _event(path, node, condition)
    if path.seed.box.field.n - len(path.face) < 2:
        return found
    for node, kind in _crossings(path, thorough=len(formulas) < len(listed)):
        others = (e.node for e in found if e.kind != Bifurcation.TRANSCRITICAL)
        if all(abs(other.marks - node.marks).max() > 1e-4 for other in others):
            found += _event(path, node, next(c for c in listed if c.kind == kind))
    return found


def exits(path: SolutionPath, paths: list[SolutionPath], events: list[Event]) -> Iterator[Event]:
    """Where an equilibrium leaves the domain, other than through one on an invariant axis."""
    box = path.seed.box
    for end, node in zip(path.ends, (path.nodes[0], path.nodes[-1]), strict=True):
        sizes = np.ma.array(abs(node.point) / box.size, mask=np.isin(range(box.field.n), path.face))
        if end == INFINITY and abs(node.tangent[-1]) < 1e-3:
            yield Event(AT_INFINITY, node, node.pinned(AT_INFINITY, int(sizes.argmax())))
        if end != BOUNDARY:
            continue
        k = int(sizes.argmin())
        if not box.field.invariant[k] and sizes[k] < 1e-9:
            staying = (p for p in paths if p.face == path.face and not p.seed.point[k])
            meets = any(p is not path and p.holds(node) for p in staying)
            kind = Bifurcation.TRANSCRITICAL if meets else Bifurcation.BOUNDARY_CROSSING
            yield Event(kind, sharpened(node) if meets else node, BifurcationTest(kind, k))
        elif not any(abs(e.node.q - node.q) < 1e-5 for e in events):
            near = path.where(lambda n, k=k: n.point[k] - 1e-5 * box.small[k])
            node = min(near, key=lambda n: abs(n.q - node.q), default=node)
            yield Event(AT_POLE, node, node.pinned(AT_POLE, k))


def _directions(path: SolutionPath, node: EquilibriumSolution) -> list[np.ndarray]:
    """Unit vectors across a path, in which the equations do not change at a branch point.

    If there is a plane of them or more, these are the ones that a symmetry would single out.
    """
    before, after = path.neighbours(node)
    along = (after.u - before.u) / np.linalg.norm(after.u - before.u)
    far = node.u + 0.1  # the rows may vanish at the point itself, so they take their scale here
    scale = np.maximum(*(abs(node.equations(u)[1]).max(axis=1) for u in (node.u, far)))
    _, sizes, vectors = np.linalg.svd(
        np.vstack([node.equations(node.u)[1] / scale[:, None], along])
    )
    null = vectors[-max(int((sizes < 1e-5).sum()), 1) :]
    axes = list(null.T[:-1] @ null)  # the projections of the states' axes
    found: list[np.ndarray] = []
    for v in axes + [a + s * b for a, b in combinations(axes[:4], 2) for s in (1, -1)]:
        size = np.linalg.norm(v)
        if size > 1e-3 and all(abs(v @ other) < 0.999 * size for other in found):
            found.append(v / size)
    return found[:_MOST_DIRECTIONS] or list(null)


def sharpened(node: EquilibriumSolution) -> EquilibriumSolution:
    """A branch point to full accuracy, which Newton's method along either branch cannot give.

    The system F + μψ = 0, F'ᵀψ = 0, |ψ| = 1 is regular where two branches cross (G. Moore, "The
    numerical treatment of non-trivial bifurcation points", 1980).
    """
    n = len(node.u)

    def system(unknowns: np.ndarray) -> np.ndarray:
        u, psi, mu = unknowns[:n], unknowns[n:-1], unknowns[-1]
        residuals, slopes = node.equations(u)
        return np.concatenate([residuals + mu * psi, psi @ slopes, [psi @ psi - 1]])

    psi = np.linalg.svd(node.equations(node.u)[1])[0][:, -1]
    found = root(system, np.concatenate([node.u, psi, [0]]), tol=1e-13)
    near = abs(found.x[:n] - node.u).max() < 1e-3 and abs(found.fun).max() < 1e-12
    return node.moved(found.x[:n] * (abs(found.x[:n]) > 1e-13)) if near else node


def side_seeds(path: SolutionPath, node: EquilibriumSolution) -> Iterator[EquilibriumSolution]:
    """A node on each branch that leaves a branch point. Raises `Lost` if there seems to be none."""
    solved = False
    for direction in _directions(path, node):
        with suppress(Lost):
            if abs(node.beside(4 * direction).q - node.q) < 1e-12:
                solved = True  # a line of equilibria at this one value
                continue
        for sense in (1, -1):
            for offset in _OFFSETS:
                try:
                    seed = node.beside(sense * offset * direction)
                except Lost:
                    continue
                solved = True
                if min(seed.margins().values()) > 0:
                    yield seed
                    break
    if not solved:
        raise Lost
