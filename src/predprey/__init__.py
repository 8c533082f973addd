"""Exact analysis of predator-prey models, with derivations in LaTeX."""

from predprey import models
from predprey.analysis.blow_up import blow_up
from predprey.analysis.counting import count_equilibria
from predprey.analysis.equilibria import equilibria
from predprey.analysis.infinity import infinity
from predprey.analysis.kinds import Bifurcation, Kind
from predprey.analysis.rescaling import rescale
from predprey.analysis.surfaces import bifurcation_set, hopf_surface, saddle_node_surface
from predprey.derivation import VerificationError
from predprey.errors import LimitError, ModelError, PredpreyError
from predprey.formats.loading import load
from predprey.model import Model
from predprey.report.pipeline import analyze

__all__ = [
    "Bifurcation",
    "Kind",
    "LimitError",
    "Model",
    "ModelError",
    "PredpreyError",
    "VerificationError",
    "analyze",
    "bifurcation_set",
    "blow_up",
    "count_equilibria",
    "equilibria",
    "hopf_surface",
    "infinity",
    "load",
    "models",
    "rescale",
    "saddle_node_surface",
]
