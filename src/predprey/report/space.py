"""The sections of a report on diffusion and on two patches.

Clearing denominators changes time by a factor that depends on the state, and movement added after
that is another model. So these sections start again from the model that the user gave.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from predprey.analysis.diffusion.coefficients import read_migration, read_pair
from predprey.analysis.diffusion.patches import symmetry_breaking
from predprey.analysis.diffusion.stability import homogeneous_stability
from predprey.analysis.equilibria.survey import equilibria
from predprey.analysis.transforms.rescaling import rescale
from predprey.derivation import Words
from predprey.exposition.report import preface, remarks
from predprey.methods import amplitude_equations, turing
from predprey.model import Model
from predprey.model.requirements import is_exact, require
from predprey.models.patches import two_patch
from predprey.report.preface import Preface
from predprey.report.preparation import split
from predprey.report.remarks import Excerpt, Remark
from predprey.report.schedule import Job, several, single
from predprey.result import Result
from predprey.syntax.expression import names_in


def _opening(model: Model, opening: Words) -> Result:
    """The system that a section starts again from."""
    return Preface(model=model, opening=opening, first=False, independent=True)


def _convergence(model: Model) -> Result:
    """A theorem that needs conditions leaves the report finished all the same."""
    found = homogeneous_stability(model)
    return Excerpt(whole=found, _reason=found.own_reason)


def _diffusion(model: Model, diffusion: Any) -> Iterator[Job]:
    """The jobs of the section on diffusion."""
    title, rational = "Diffusion", not isinstance(model.rational, str)
    free = model.parameter_names or names_in(*read_pair(model, diffusion, "diffusion coefficient"))
    exact = is_exact(model)
    yield single("the model in space", title, _opening, model, preface.WITH_DIFFUSION)
    if model.parameter_names and not exact:
        note = Remark(sentence=remarks.NO_TURING_THRESHOLDS)
        yield several("the Turing thresholds", title, lambda: [note])
        return
    yield single("the Turing thresholds", title, turing, model, diffusion)
    if free and exact:
        yield single("the Turing surface", title, lambda: turing(model, diffusion).surface)
    if not model.parameter_names:
        yield single("the amplitude equations", title, amplitude_equations, model)
    if rational:
        yield single("convergence under diffusion", title, _convergence, model)


def _patches(model: Model, migration: Any) -> Iterator[Job]:
    """The jobs of the section on two patches."""
    title = "Two patches"
    free = model.parameter_names or names_in(*read_migration(model, migration))
    joined = two_patch(model, migration)
    yield single("the two patches", title, _opening, joined, preface.IN_TWO_PATCHES)
    if not is_exact(model):
        note = Remark(sentence=remarks.NO_SYMMETRY_BREAKING)
        yield several("symmetry breaking", title, lambda: [note])
        return
    yield single("symmetry breaking", title, symmetry_breaking, model, migration)
    if free:
        yield single(
            "the symmetry-breaking set", title, lambda: symmetry_breaking(model, migration).surface
        )
    else:
        yield single("the equilibria of two patches", title, equilibria, joined)


def space_jobs(
    model: Model, at: Mapping[Any, Any], assume: Iterable[Any], diffusion: Any, migration: Any
) -> list[Job]:
    """The jobs for whichever of `diffusion` and `migration` is given. Bad input raises at once."""
    if diffusion is None and migration is None:
        return []
    require(model, "A report on diffusion or migration", states=2)
    model, values, later = split(model, at, assume)
    states = model.definition.states
    if values or later:
        model = rescale(model, polynomial=False).model.assuming(later).at(values)
    elif not is_exact(model):
        model = model.at(model.defaults)

    def pair(given: Any) -> Any:
        """The same rates, whatever a rescaling has called the states."""
        if not isinstance(given, Mapping):
            return given
        names = dict(zip(states, model.definition.states, strict=True))
        return {names.get(str(state), state): value for state, value in given.items()}

    jobs = [] if diffusion is None else list(_diffusion(model, pair(diffusion)))
    return jobs + ([] if migration is None else list(_patches(model, pair(migration))))
