"""From the model that a user gives to the one that a report is about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from predprey.analysis.equilibria.survey import edge_equilibria
from predprey.analysis.transforms.powers import substitution
from predprey.analysis.transforms.rescaling import Rescaling, rescale
from predprey.derivation import listing, words
from predprey.errors import LimitError, ModelError, Undecided
from predprey.exposition.notation import example
from predprey.model import Model
from predprey.report.article import Section
from predprey.report.preface import Preface
from predprey.report.remarks import Remark, remark
from predprey.report.schedule import Unfinished
from predprey.result import Result
from predprey.runtime.budget import remaining
from predprey.syntax.expression import names_in, to_sympy
from predprey.syntax.names import normal_name, unknown_name
from predprey.syntax.parsing import parse_condition

_ROOTED = (
    "Where a state under a root is zero, the equilibria of this system and their kinds need not be "
    "the model's, which the first section gives. An orbit may arrive there in finite time."
)


def split(
    model: Model, at: Mapping[Any, Any], assume: Iterable[Any]
) -> tuple[Model, dict[str, Any], list[Any]]:
    """The model with what concerns its own parameters applied, and what concerns rescaled ones."""
    own = set(model.parameter_names)
    values = {normal_name(name): value for name, value in at.items()}
    later = [a for a in assume if not names_in(parse_condition(a, "an assumption")) <= own]
    model = model.assuming([a for a in assume if a not in later])
    first = {
        name: v for name, v in values.items() if name in own or name in model.definition.states
    }
    return model.at(first), {name: v for name, v in values.items() if name not in first}, later


def _scaling(model: Model) -> Rescaling | None:
    """The rescaling, unless it changes nothing that matters."""
    if not model.parameters:
        return None
    found = rescale(model, timeout=max(remaining(), 0) / 2)
    same = isinstance(found.model.rational, str) == isinstance(model.rational, str)
    idle = same and found.time_factor == 1 and len(found.groups) == len(model.parameters)
    return None if idle else found


def _edge(model: Model) -> list[Result]:
    """The equilibria that a substitution for the roots of states loses."""
    if (change := substitution(model)) is None:
        return []
    try:
        return [edge_equilibria(change)]
    except Undecided as error:
        return [Unfinished(subject="the equilibria where a root vanishes", _reason=error.reason)]


def _opening(given: Model, model: Model, at: Mapping[str, Any], *, exact: bool) -> Section:
    fixed = {name: to_sympy(v) for name, v in given.read_values(at, {}).items()}
    opening = (
        words("With {}, we study the system", example(fixed)) if fixed else ("We study the system",)
    )
    return Section("The model", (Preface(model=model, opening=opening, exact=exact), *_edge(model)))


def prepared(
    model: Model, at: Mapping[Any, Any], assume: Iterable[Any]
) -> tuple[Model, list[Section]]:
    """The model to analyse, and the sections that lead to it."""
    given, (model, values, later) = model, split(model, at, assume)
    own = {normal_name(k): v for k, v in at.items() if normal_name(k) not in values}
    try:
        scaling = _scaling(model)
    except LimitError as error:
        if values or later or isinstance(model.rational, str):
            raise
        late = Unfinished(subject="the scalings", _reason=str(error.__context__ or error))
        return model, [_opening(given, model, own, exact=True), Section("Rescaling", (late,))]
    working = scaling.model if scaling else model
    change = substitution(working)
    exact = change is not None or not isinstance(working.rational, str)
    if not exact and not values and not later:
        defaults = model.defaults if len(model.defaults) == len(model.parameters) else {}
        if defaults or not model.parameters:
            model = model.at(defaults)
            return model, [_opening(given, model, {**own, **defaults}, exact=False)]
    opening = _opening(given, model, own, exact=exact)
    wanted = {*values, *(n for a in later for n in names_in(parse_condition(a, "an assumption")))}
    for name in sorted(wanted - set(working.parameter_names)):
        if name in given.parameter_names:
            raise ModelError(
                f"An assumption mixes {name} with rescaled parameters. Use one set or the other."
            )
        unknown_name(
            name,
            list(dict.fromkeys((*given.parameter_names, *working.parameter_names))),
            "parameter",
        )
    if change is not None:
        lines = [*change.summary_lines(), *((line,) for line in repr(change.model).splitlines())]
        told = Remark(_account=change._explain, _outline=lambda: lines)
        return change.model, [opening, Section("Rescaling", (told, remark(_ROOTED)))]
    if scaling is None:
        why = "No scaling removes a parameter" if model.parameters else "No parameter is free"
        note = f"{why}, so the model is analysed in its own variables and time."
        return model, [opening, Section("Rescaling", (remark(note),))]
    parts: list[Result] = [scaling]
    if values or later:
        chosen = {name: to_sympy(v) for name, v in working.read_values(values, {}).items()}
        assumed = working.assuming(later)
        notes = [example(chosen)] * bool(chosen) + list(
            assumed.assumptions[len(working.assumptions) :]
        )
        working = assumed.at(values)
        parts.append(
            Preface(
                model=working,
                opening=words("From here on {}, so the system is", listing(notes)),
                first=False,
            )
        )
    parts.append(
        remark(
            "The sections below are about this system, and a prime is the derivative in its time."
        )
    )
    parts += [remark(_ROOTED)] * (substitution(model) is not None)
    return working, [opening, Section("Rescaling", tuple(parts))]
