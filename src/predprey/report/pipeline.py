"""The whole pipeline, from a model to a report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import sympy as sp

from predprey.algebra.budget import remaining, time_limit
from predprey.analysis.atlas import overview
from predprey.analysis.bifurcation_points import bifurcation_points
from predprey.analysis.bifurcation_sets import bifurcation_set
from predprey.analysis.counting import Counts, count_equilibria
from predprey.analysis.dynamics.survey import global_dynamics
from predprey.analysis.equilibria import Equilibria, equilibria
from predprey.analysis.infinity import infinity
from predprey.analysis.kinds import Bifurcation
from predprey.analysis.lemmas import location, stability
from predprey.analysis.lemmas.notation import example
from predprey.analysis.normal_forms import normal_form
from predprey.analysis.planar import planar_system
from predprey.analysis.rescaling import rescale
from predprey.derivation import Recorder, Words, listing, words
from predprey.errors import ModelError
from predprey.expression import names_in, to_sympy
from predprey.model import Model
from predprey.names import normal_name, unknown_name
from predprey.parsing import parse_condition
from predprey.report.article import Report, Section
from predprey.report.preface import Statement
from predprey.result import Result

# The most variables of a chart along which the report still computes a normal form.
_CHART_VARIABLES = {Bifurcation.BAUTIN: 2, Bifurcation.CUSP: 0}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Told(Result):
    """One part of a result's derivation, or a remark."""

    tell: Callable[[Recorder], None]
    lines: tuple[Words, ...] = ()

    def _explain(self, recorder: Recorder) -> None:
        self.tell(recorder)

    def _summary(self) -> list[Words]:
        return list(self.lines)


def _remark(text: str) -> Result:
    return _Told(tell=lambda recorder: recorder.say("{}", text))


def _split(
    model: Model, at: Mapping[Any, Any], assume: Iterable[Any]
) -> tuple[Model, dict[str, Any], list[Any]]:
    """The model with what concerns its own parameters applied, and what concerns rescaled ones."""
    own = set(model._names)
    values = {normal_name(name): value for name, value in at.items()}
    later = [a for a in assume if not names_in(parse_condition(a, "an assumption")) <= own]
    model = model.assuming([a for a in assume if a not in later])
    first = {
        name: v for name, v in values.items() if name in own or name in model._definition.states
    }
    return model.at(first), {name: v for name, v in values.items() if name not in first}, later


def _prepared(
    model: Model, at: Mapping[Any, Any], assume: Iterable[Any]
) -> tuple[Model, list[Section]]:
    """The model to analyse, and the sections that lead to it."""
    given, (model, values, later) = model, _split(model, at, assume)
    opening: list[Result] = [Statement(model=model)]
    if fixed := {
        name: to_sympy(v)
        for name, v in given._read_values(
            {k: v for k, v in at.items() if normal_name(k) not in values}, {}
        ).items()
    }:
        opening = [
            Statement(model=model, opening=words("With {}, we study the system", example(fixed)))
        ]
    scaling = rescale(model) if model.parameters else None
    if scaling and scaling.time_factor == 1 and len(scaling.groups) == len(model.parameters):
        scaling = None
    working = scaling.model if scaling else model
    wanted = {*values, *(n for a in later for n in names_in(parse_condition(a, "an assumption")))}
    for name in sorted(wanted - set(working._names)):
        if name in given._names:
            raise ModelError(
                f"An assumption mixes {name} with rescaled parameters. Use one set or the other."
            )
        unknown_name(name, list(dict.fromkeys((*given._names, *working._names))), "parameter")
    if scaling is None:
        why = "No scaling removes a parameter" if model.parameters else "No parameter is free"
        note = f"{why}, so the model is analysed in its own variables and time."
        return model, [Section("The model", tuple(opening)), Section("Rescaling", (_remark(note),))]
    parts: list[Result] = [scaling]
    if values or later:
        chosen = {name: to_sympy(v) for name, v in working._read_values(values, {}).items()}
        assumed = working.assuming(later)
        notes = [example(chosen)] * bool(chosen) + list(
            assumed.assumptions[len(working.assumptions) :]
        )
        working = assumed.at(values)
        parts.append(
            Statement(
                model=working,
                opening=words("From here on {}, so the system is", listing(notes)),
                first=False,
            )
        )
    parts.append(
        _remark(
            "The sections below are about this system, and a prime is the derivative in its time."
        )
    )
    return working, [Section("The model", tuple(opening)), Section("Rescaling", tuple(parts))]


def _equilibria(found: Equilibria, counts: Counts) -> Iterator[Section]:
    boundary = _Told(tell=lambda recorder: location.boundary(recorder, found))
    yield Section("Equilibria", (boundary, counts))
    kinds = _Told(
        tell=lambda recorder: stability.explain(recorder, found),
        lines=tuple(found._summary()),
        _reason=found.reason,
    )
    none = _remark("There is no equilibrium to classify.")
    yield Section("Stability", (kinds, none) if found.complete and not len(found) else (kinds,))


def _bifurcations(model: Model, found: Equilibria) -> Section:
    if not model.parameters:
        special = [e for e in found if e.curve is None and not e._hyperbolic and any(e.jacobian)]
        none = _remark("No parameter is free, and no isolated equilibrium needs a normal form.")
        return Section("Bifurcations", tuple(normal_form(model, e) for e in special) or (none,))
    kinds = [kind for kind in Bifurcation if kind.codimension == 1]
    kinds = [k for k in kinds if model.domain == "quadrant" or k != Bifurcation.TRANSCRITICAL]
    return Section("Bifurcations", tuple(bifurcation_set(model, kind) for kind in kinds))


def _degenerate(model: Model) -> Iterator[Result]:
    """Points where the free parameters give isolated ones, and otherwise sets with normal forms."""
    free = len(model.parameters)
    for kind in (k for k in Bifurcation if k.codimension == free or 1 < k.codimension < free):
        if kind.codimension == free:
            with suppress(ModelError):  # they are not isolated
                yield bifurcation_points(model, kind)
                continue
        if kind.codimension > 1:
            whole = bifurcation_set(model, kind)
            yield whole
            chart = whole.chart
            if chart and len(chart.variables) <= _CHART_VARIABLES.get(kind, 3):
                yield normal_form(model, chart)


def _parameter_space(model: Model) -> Iterator[Section]:
    if model.parameters:
        yield Section("Special points", tuple(_degenerate(model)))
        yield Section("Parameter space", (overview(model),))


def analyze(
    model: Model,
    *,
    at: Mapping[Any, Any] | None = None,
    assume: Any = (),
    timeout: float | None = None,
) -> Report:
    """Rescale the model, and study its equilibria, bifurcations, infinity and global dynamics.

    `at` and `assume` may use the model's parameters or the rescaled ones. After `timeout` seconds
    the remaining sections say that they were not finished.
    """
    planar_system(model, "analyze")
    if at is not None and not isinstance(at, Mapping):
        raise ModelError(f"at must be a mapping from names to numbers, not {at!r}.")
    assumptions = [assume] if isinstance(assume, str | sp.Basic) else list(assume)
    with time_limit(timeout):
        working, sections = _prepared(model, at or {}, assumptions)
        found = cache(partial(equilibria, working))
        stages: list[Callable[[], Iterable[Section]]] = [
            lambda: _equilibria(found(), count_equilibria(working)),
            lambda: [_bifurcations(working, found())],
            lambda: _parameter_space(working),
            lambda: [Section("Behaviour at infinity", (infinity(working),))],
            lambda: [Section("Global dynamics", (global_dynamics(working),))],
        ]
        for stage in stages:
            # One hard section must not use up the time of those after it.
            with time_limit(max(remaining(), 0) * (1 if stage is stages[-1] else 0.6)):
                sections += [section.finished() for section in stage()]
    about = model.description
    return Report(
        title=about.title if about else model.name or "Analysis of a planar system",
        model=working,
        sections=tuple(sections),
    )
