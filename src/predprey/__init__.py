"""Exact analysis of predator-prey models, with derivations in LaTeX."""

from predprey import models
from predprey.analysis.atlas import atlas
from predprey.analysis.bifurcation_points import bifurcation_points
from predprey.analysis.bifurcation_sets import bifurcation_set, hopf_surface, saddle_node_surface
from predprey.analysis.blow_up import blow_up
from predprey.analysis.counting import count_equilibria
from predprey.analysis.dynamics.candidates import certify
from predprey.analysis.dynamics.survey import global_dynamics
from predprey.analysis.equilibria import equilibria
from predprey.analysis.infinity import infinity
from predprey.analysis.kinds import Bifurcation, Kind
from predprey.analysis.normal_forms import normal_form
from predprey.analysis.proofs import prove
from predprey.analysis.rescaling import rescale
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
    "atlas",
    "bifurcation_points",
    "bifurcation_set",
    "blow_up",
    "certify",
    "count_equilibria",
    "equilibria",
    "global_dynamics",
    "hopf_surface",
    "infinity",
    "load",
    "models",
    "normal_form",
    "prove",
    "rescale",
    "saddle_node_surface",
]
