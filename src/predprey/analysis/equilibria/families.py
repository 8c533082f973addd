"""Lists the families of equilibria of a model with free parameters."""

from __future__ import annotations

from functools import partial

from predprey.analysis.equilibria.elimination import eliminated_families
from predprey.analysis.equilibria.family import Decomposition
from predprey.analysis.equilibria.nullclines import nullcline_families
from predprey.model.system import System


def find_families(
    system: System, face: tuple[int, ...] = (), *, disjoint: bool = False
) -> Decomposition:
    """The equilibria on a face of the boundary, or with no face those of the open domain.

    Two families may meet. With `disjoint`, which is for the open domain of two states, none do.
    """
    if len(system.rates) == 2:
        decompose = partial(nullcline_families, system, face, disjoint=disjoint)
    elif disjoint:
        raise NotImplementedError("Disjoint families need two states.")
    else:
        decompose = partial(eliminated_families, system, face)
    return decompose() if face else system.once((Decomposition, disjoint), decompose)
