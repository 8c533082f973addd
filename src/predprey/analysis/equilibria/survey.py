"""Every equilibrium of the closed domain, classified."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from predprey.analysis.equilibria.equilibrium import Equilibrium, at_site
from predprey.analysis.equilibria.families import Elimination, face_families, interior_families
from predprey.analysis.equilibria.family_equilibrium import of_family
from predprey.analysis.equilibria.nonplanar import nonplanar_equilibria
from predprey.analysis.equilibria.nonsmooth import restored
from predprey.analysis.equilibria.points import locate
from predprey.analysis.transforms.powers import Substitution, substitution
from predprey.derivation import Recorder, Words, listing, words
from predprey.errors import Undecided
from predprey.exposition.equilibria import location, nonplanar, stability
from predprey.exposition.notation import equal
from predprey.model import Model
from predprey.model.domain import faces
from predprey.model.requirements import rational_system
from predprey.model.system import System
from predprey.progress import setting_up, working
from predprey.result import Collection


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Equilibria(Collection[Equilibrium]):
    """The equilibria of a model, as a list. `complete` says that none is missing."""

    @property
    def complete(self) -> bool:
        return self._reason is None and not self._numerical

    @property
    def reason(self) -> str | None:
        return self._reason or next((e.reason for e in self if e.reason), None)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ExactEquilibria(Equilibria):
    """Those of a rational `system`."""

    _system: System
    _eliminations: tuple[Elimination, ...] = ()

    def _explain(self, recorder: Recorder) -> None:
        if len(self._system.rates) != 2:
            nonplanar.explain(recorder, self)
            return
        location.explain(recorder, self)
        stability.explain(recorder, self)

    def _summary(self) -> list[Words]:
        empty = [words("There is no equilibrium.")] * self.complete
        return [line for item in self for line in item._summary()] or empty


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RestoredEquilibria(ExactEquilibria):
    """Those of a model with rational powers. `_inner` are those of the substituted model."""

    _change: Substitution
    _inner: Equilibria | None = None

    def _explain(self, recorder: Recorder) -> None:
        edge = [e for e in self if e._local.zeros & self._change.rooted]
        if self.complete:
            recorder.text()
            recorder.say(
                "Where {}, the model as it was given has {}.",
                listing([equal(x) for x in self._change.powers], "or"),
                "the following equilibria" if edge else "no equilibrium",
            )
        for e in edge:
            e._explain(recorder)
        if self._inner is not None:
            recorder.include(self._change.derivation)
            self._inner._explain(recorder)

    def _summary(self) -> list[Words]:
        if self._inner is not None:
            return super()._summary()
        place = listing([equal(x) for x in self._change.powers], "or")
        return [words("Where {}, {}", place, line) for e in self for line in e._summary()]


def equilibria(model: Model, *, timeout: float | None = None) -> Equilibria:
    """The exact equilibria of the closed domain. The public function can search numerically too."""
    with setting_up(timeout) as left:
        change = substitution(model)
        system = rational_system(change.model if change else model, "equilibria")
    return _found(system, left(), change).stamped(timeout)


def _on_faces(system: System) -> Iterator[Equilibrium]:
    if len(system.rates) != 2:
        return (e for e in nonplanar_equilibria(system) if not e.positive)
    if system.fixed:
        return (at_site(site) for site in locate(system) if site.local().zeros)
    families = (family for face in faces(system) for family in face_families(system, face))
    return (e for family in families for e in of_family(family))


def _on_edge(change: Substitution) -> Iterator[Equilibrium]:
    return (restored(change, e) for e in _on_faces(change.system) if e._local.zeros & change.rooted)


def _found(system: System, timeout: float | None, change: Substitution | None) -> Equilibria:
    items: list[Equilibrium] = []
    edge: list[Equilibrium] = []
    steps: list[Elimination] = []
    reason = None
    try:
        with working("Equilibria", timeout):
            edge += _on_edge(change) if change else ()
            if len(system.rates) != 2:
                items += nonplanar_equilibria(system)
            elif system.fixed:
                items += map(at_site, locate(system))
            else:
                items += _on_faces(system)
                inside = interior_families(system)
                steps = inside.eliminations
                items += (e for family in inside.families for e in of_family(family))
                reason = next((doubt.reason for doubt in inside.doubts), None)
    except Undecided as error:
        reason = error.reason
    found = ExactEquilibria(
        _items=tuple(items), _reason=reason, _system=system, _eliminations=tuple(steps)
    )
    if change is None:
        return found
    others = (restored(change, e) for e in items if not e._local.zeros & change.rooted)
    return RestoredEquilibria(
        _items=(*edge, *others), _reason=reason, _system=system, _change=change, _inner=found
    )


def edge_equilibria(change: Substitution) -> RestoredEquilibria:
    """Only those at which a state under a root is zero."""
    return RestoredEquilibria(_items=tuple(_on_edge(change)), _system=change.system, _change=change)
