"""The kinds of equilibria and of bifurcations. Each is equal to its string."""

from __future__ import annotations

import re
from enum import StrEnum


class _Named(StrEnum):
    def __repr__(self) -> str:
        return repr(self.value)


class Kind(_Named):
    """The local phase portrait at an equilibrium, in the full plane.

    With other than two states a point is a sink, a source, a saddle or degenerate.
    """

    SADDLE = "saddle"
    STABLE_NODE = "stable node"
    STABLE_FOCUS = "stable focus"
    UNSTABLE_NODE = "unstable node"
    UNSTABLE_FOCUS = "unstable focus"
    STABLE_WEAK_FOCUS = "stable weak focus"
    UNSTABLE_WEAK_FOCUS = "unstable weak focus"
    CENTRE = "centre"
    CENTRE_OR_FOCUS = "centre or focus"
    SADDLE_NODE = "saddle-node"
    TOPOLOGICAL_SADDLE = "topological saddle"
    TOPOLOGICAL_STABLE_NODE = "topological stable node"
    TOPOLOGICAL_UNSTABLE_NODE = "topological unstable node"
    NILPOTENT_CUSP = "nilpotent cusp"
    SINK = "sink"
    SOURCE = "source"
    DEGENERATE = "degenerate"
    NON_ISOLATED = "non-isolated"


ATTRACTORS = frozenset(
    {Kind.STABLE_NODE, Kind.STABLE_FOCUS, Kind.STABLE_WEAK_FOCUS, Kind.TOPOLOGICAL_STABLE_NODE}
)
REPELLERS = frozenset(
    {
        Kind.UNSTABLE_NODE,
        Kind.UNSTABLE_FOCUS,
        Kind.UNSTABLE_WEAK_FOCUS,
        Kind.TOPOLOGICAL_UNSTABLE_NODE,
    }
)


class Bifurcation(_Named):
    """A local bifurcation of a positive equilibrium.

    It can leave the quadrant in two ways. At a transcritical point it passes through an equilibrium
    that stays on the boundary. At a boundary crossing it passes an axis that is not invariant,
    and meets no such equilibrium.
    """

    SADDLE_NODE = "saddle-node"
    TRANSCRITICAL = "transcritical"
    BOUNDARY_CROSSING = "boundary crossing"
    HOPF = "hopf"
    BOGDANOV_TAKENS = "bogdanov-takens"
    CUSP = "cusp"
    BAUTIN = "bautin"
    DEGENERATE_BOGDANOV_TAKENS = "degenerate bogdanov-takens"

    @property
    def on_boundary(self) -> bool:
        """Whether the equilibrium lies on the boundary of the quadrant at the bifurcation."""
        return self in (self.TRANSCRITICAL, self.BOUNDARY_CROSSING)

    @property
    def codimension(self) -> int:
        if self.on_boundary or self in (self.SADDLE_NODE, self.HOPF):
            return 1
        return 3 if self == self.DEGENERATE_BOGDANOV_TAKENS else 2

    @property
    def label(self) -> str:
        """The name as it is written in a sentence."""
        return re.sub("hopf|bautin|bogdanov|takens", lambda name: name[0].title(), self.value)
