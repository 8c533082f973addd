"""Former names."""

from predprey.analysis.equilibria.points import EquilibriumPoint, locate
from predprey.analysis.local.germs import Local
from predprey.model.system import System


def isolated_and_continua(system: System) -> list[tuple[EquilibriumPoint, Local]]:
    """Each equilibrium with its linearisation."""
    return [(point, point.local()) for point in locate(system)]
