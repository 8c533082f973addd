"""The kinds of equilibria and of bifurcations. Each is equal to its string."""

from __future__ import annotations

import re
from enum import StrEnum


class _Named(StrEnum):
    """An enumeration whose members print as their strings."""

    def __repr__(self) -> str:
        return repr(self.value)


class Kind(_Named):
    """The local phase portrait at an equilibrium, in the full space. Each equals its string.

    With other than two states an isolated point is a sink, a source, a saddle or degenerate.

    Attributes:
        SADDLE: Hyperbolic, with eigenvalues on both sides of the imaginary axis.
        STABLE_NODE: Two negative eigenvalues.
        STABLE_FOCUS: Two complex eigenvalues with negative real part.
        UNSTABLE_NODE: Two positive eigenvalues.
        UNSTABLE_FOCUS: Two complex eigenvalues with positive real part.
        STABLE_WEAK_FOCUS: Imaginary eigenvalues, and orbits that spiral in.
        UNSTABLE_WEAK_FOCUS: Imaginary eigenvalues, and orbits that spiral out.
        CENTRE: Surrounded by closed orbits.
        CENTRE_OR_FOCUS: The orbits turn round it, and it was not decided whether they close.
        SADDLE_NODE: Two hyperbolic sectors and a parabolic one.
        TOPOLOGICAL_SADDLE: The portrait of a saddle, with a zero eigenvalue.
        TOPOLOGICAL_STABLE_NODE: The portrait of a stable node, with a zero eigenvalue.
        TOPOLOGICAL_UNSTABLE_NODE: The portrait of an unstable node, with a zero eigenvalue.
        NILPOTENT_CUSP: A nilpotent Jacobian, and two hyperbolic sectors.
        SINK: With other than two states, every eigenvalue has negative real part.
        SOURCE: With other than two states, every eigenvalue has positive real part.
        DEGENERATE: Any other. In the plane that includes every point with zero linear part, which
            its sectors describe.
        NON_ISOLATED: Part of a continuum of equilibria.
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
    """A local bifurcation of a positive equilibrium. Each equals its string.

    Attributes:
        SADDLE_NODE: Two equilibria meet, with a zero eigenvalue.
        TRANSCRITICAL: It leaves the quadrant through an equilibrium that stays on the boundary.
        BOUNDARY_CROSSING: It passes an axis that is not invariant, and meets no such equilibrium.
        HOPF: A pair of eigenvalues is imaginary.
        BOGDANOV_TAKENS: The Jacobian is nilpotent and not zero.
        CUSP: A saddle-node whose quadratic coefficient vanishes, as where three equilibria meet.
        BAUTIN: A Hopf point whose first Lyapunov coefficient vanishes.
        DEGENERATE_BOGDANOV_TAKENS: A Bogdanov-Takens point with a vanishing quadratic coefficient.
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
        """The number of conditions on the parameters that define it."""
        if self.on_boundary or self in (self.SADDLE_NODE, self.HOPF):
            return 1
        return 3 if self == self.DEGENERATE_BOGDANOV_TAKENS else 2

    @property
    def label(self) -> str:
        """The name as it is written in a sentence."""
        return re.sub("hopf|bautin|bogdanov|takens", lambda name: name[0].title(), self.value)
