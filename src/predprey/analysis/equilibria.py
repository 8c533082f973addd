"""Every equilibrium of the closed domain, classified."""

from __future__ import annotations

from dataclasses import dataclass

from predprey.analysis.equilibrium import Equilibrium, at_site
from predprey.analysis.families import Elimination, face_families, interior_families
from predprey.analysis.family_equilibrium import of_family
from predprey.analysis.lemmas import location, stability
from predprey.analysis.nonplanar import lemmas
from predprey.analysis.nonplanar.equilibria import nonplanar_equilibria
from predprey.analysis.planar import faces, rational_system
from predprey.analysis.points import locate
from predprey.derivation import Recorder, Words, words
from predprey.errors import Undecided
from predprey.model import Model
from predprey.progress import working
from predprey.result import Collection
from predprey.system import System


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Equilibria(Collection[Equilibrium]):
    """The equilibria of a model. `complete` says that none is missing."""

    _system: System
    _eliminations: tuple[Elimination, ...] = ()

    @property
    def complete(self) -> bool:
        return self._reason is None

    @property
    def reason(self) -> str | None:
        return self._reason or next((e.reason for e in self if e.reason), None)

    def _explain(self, recorder: Recorder) -> None:
        if len(self._system.rates) != 2:
            lemmas.explain(recorder, self)
            return
        location.explain(recorder, self)
        stability.explain(recorder, self)

    def _summary(self) -> list[Words]:
        empty = [words("There is no equilibrium.")] * self.complete
        return [line for item in self for line in item._summary()] or empty


def equilibria(model: Model, *, timeout: float | None = None) -> Equilibria:
    """Find and classify the equilibria in the model's closed domain.

    >>> from predprey import Model
    >>> equilibria(Model({"x": "x*(1 - y)", "y": "y*(x - 1)"}))
    (0, 0): saddle
    (1, 1): centre

    With other than two states a point is a sink, a source, a saddle or degenerate.

    >>> equilibria(Model({"x": "x*(1 - x)*(x - 1/4)"}))
    0: sink
    1/4: source
    1: sink
    """
    system = rational_system(model, "equilibria")
    items: list[Equilibrium] = []
    steps: list[Elimination] = []
    reason = None
    try:
        with working("Equilibria", timeout):
            if len(system.rates) != 2:
                items += nonplanar_equilibria(system)
            elif system.fixed:
                items += map(at_site, locate(system))
            else:
                for face in faces(system):
                    items += (
                        e for family in face_families(system, face) for e in of_family(family)
                    )
                inside = interior_families(system)
                steps = inside.eliminations
                items += (e for family in inside.families for e in of_family(family))
                reason = next((doubt.reason for doubt in inside.doubts), None)
    except Undecided as error:
        reason = str(error)
    return Equilibria(
        _items=tuple(items), _reason=reason, _system=system, _eliminations=tuple(steps)
    )
