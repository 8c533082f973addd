"""The functions that give the bifurcation set of a kind."""

from __future__ import annotations

from typing import Any

from predprey.analysis.bifurcations.loci import BifurcationSet, Surface
from predprey.analysis.bifurcations.spectral import nonplanar_surface
from predprey.analysis.equilibria.families import find_families
from predprey.analysis.equilibria.family import Decomposition
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.transforms.powers import exact
from predprey.errors import Undecided
from predprey.model import Model
from predprey.model.requirements import planar_system, require
from predprey.progress import working
from predprey.syntax.names import unknown_name

__all__ = ["BifurcationSet", "bifurcation_set", "hopf_surface", "read_kind", "saddle_node_surface"]


def read_kind(kind: Any) -> Bifurcation:
    """The kind that a user names. Raises `ModelError`, with the known ones, if there is none."""
    if kind not in list(Bifurcation):
        unknown_name(str(kind), list(Bifurcation), "bifurcation kind")
    return Bifurcation(kind)


@exact()
def bifurcation_set(model: Model, kind: str, *, timeout: float | None = None) -> BifurcationSet:
    """The set of parameters at which a positive equilibrium undergoes a bifurcation.

    | kind | some isolated positive equilibrium |
    |---|---|
    | `saddle-node` | has determinant zero |
    | `hopf` | has trace zero and a positive determinant |
    | `transcritical` | meets an equilibrium that stays on the boundary |
    | `boundary crossing` | reaches an axis that is not invariant, and meets no such equilibrium |
    | `bogdanov-takens` | has a nilpotent Jacobian that is not zero |
    | `cusp` | has a Jacobian of rank one, and multiplicity three or more |
    | `bautin` | is a Hopf point with l1 = 0 |
    | `degenerate bogdanov-takens` | is a Bogdanov-Takens point with a = 0 or b = 0 |

    A set holds its more degenerate points too. The kinds are those of Kuznetsov, "Elements of
    Applied Bifurcation Theory" (2004). On an axis where a root of a state vanishes, the model's
    own rates decide between the two kinds on the boundary.

    Args:
        model: A model with two states. The saddle-node set takes any number, and the Hopf set up
            to four.
        kind: A `Bifurcation` or its string.
        timeout: Seconds for the analysis, and for each member that is computed on first use.

    Returns:
        The set, with its equations, its charts and an exact test of membership.

    Examples:
        >>> from predprey import Model
        >>> bifurcation_set(Model({"x": "x*(1 - x - y)", "y": "y*(m*x - 1)"}), "transcritical")
        The transcritical set lies on m - 1 = 0
    """
    kind = read_kind(kind)
    anywhere = kind in (Bifurcation.SADDLE_NODE, Bifurcation.HOPF)
    if anywhere and len(require(model, f"The {kind.label} analysis").states) != 2:
        return nonplanar_surface(model, kind, timeout)
    system = planar_system(model, f"The {kind.label} analysis")
    found, reason = Decomposition(), None
    try:
        with working("Bifurcation set", timeout):
            found = find_families(system)
    except Undecided as error:
        reason = error.reason
    result = Surface if kind.codimension == 1 else BifurcationSet
    return result(
        kind=kind, model=model, system=system, decomposition=found, _timeout=timeout, _reason=reason
    )


def saddle_node_surface(model: Model, *, timeout: float | None = None) -> BifurcationSet:
    """Where an isolated positive equilibrium has a zero eigenvalue.

    Args:
        model: A model with any number of states.
        timeout: Seconds for the analysis, and for each member that is computed on first use.

    Returns:
        The same as `bifurcation_set(model, "saddle-node")`.
    """
    return bifurcation_set(model, Bifurcation.SADDLE_NODE, timeout=timeout)


def hopf_surface(model: Model, *, timeout: float | None = None) -> BifurcationSet:
    """Where a positive equilibrium has imaginary eigenvalues. Neutral saddles are no part of it.

    Args:
        model: A model with up to four states.
        timeout: Seconds for the analysis, and for each member that is computed on first use.

    Returns:
        The same as `bifurcation_set(model, "hopf")`.
    """
    return bifurcation_set(model, Bifurcation.HOPF, timeout=timeout)
