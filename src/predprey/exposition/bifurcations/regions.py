"""The lemma on the configurations of equilibria over parameter space."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from predprey.derivation import Recorder, Table, Words, listing, words
from predprey.exposition.notation import Abbreviations, equal, example, pairs

if TYPE_CHECKING:
    from predprey.analysis.bifurcations.atlas import Atlas, Configuration

_LOWER = "Sets of lower dimension are covered by the bifurcation sets, not by the atlas."


def _classes(names: tuple[str, ...]) -> str:
    return ", ".join(names) or "none"


def _left_out(result: Atlas) -> list[Words]:
    """The sentence on the axes where a root vanishes, if there are any."""
    axes = [equal(result._system.ring.symbols[k]) for k in sorted(result._rooted)]
    if not axes:
        return []
    return [
        words(
            "Equilibria with {} are not listed, since the substitution is not valid there.",
            listing(axes, "or"),
        )
    ]


def summary(result: Atlas) -> list[Words]:
    def line(item: Configuration) -> Words:
        pieces = len(item.components or ())
        return words(
            "{}{}{}{}",
            f"positive: {_classes(item.positive)}"
            if result._system.bounded
            else _classes(item.positive),
            f"; on the axes: {_classes(item.boundary)}" * bool(result._system.bounded),
            words("  [as at {}]", example(item.witness)) if item.witness else "",
            f" in {pieces} regions" * (pieces > 1),
        )

    note = _LOWER if result.complete else "There may be more configurations."
    return [*map(line, result), *_left_out(result), (note,)] if len(result) else []


def explain(recorder: Recorder, result: Atlas) -> None:
    if not len(result):
        return
    system, ring = result._system, result._system.ring
    short = Abbreviations(ring, longest=40)
    for cut in result._cuts:
        short.register(
            cut.polynomial, {"saddle-node": "Sigma", "hopf": "Theta"}.get(cut.meaning, "R")
        )
    whole = result.complete
    header = (
        ("",),
        ("positive equilibria" if system.bounded else "equilibria",),
        *[("on the axes",)] * bool(system.bounded),
        ("example",),
    )
    rows = tuple(
        (
            (str(k),),
            (_classes(item.positive),),
            *[(_classes(item.boundary),)] * bool(system.bounded),
            example(item.witness),
        )
        for k, item in enumerate(result, 1)
    )
    generic = sp.And(*(sp.Ne(ring.expr(cut.polynomial), 0) for cut in result._cuts))
    recorder.lemma("Configurations")
    recorder.say(
        "{} The equilibria of one family are listed by increasing root.",
        "These are all the configurations of equilibria that occur on an open set of parameters."
        if whole
        else "Each of these configurations of equilibria occurs on an open set of parameters; "
        "the list is not claimed to be complete.",
        table=Table(header, rows),
        witnesses=((generic, pairs(item.witness)) for item in result),
    )
    if any(item.components for item in result):
        _components(recorder, result, short)
    for sentence in _left_out(result):
        recorder.say("{}", sentence)
    recorder.say(_LOWER)
    recorder.proof()
    curves = [
        words(
            "{} ({})", equal(short.value(cut.polynomial)), str(cut.meaning).replace("hopf", "Hopf")
        )
        for cut in result._cuts
    ]
    if curves:
        recorder.say("The configuration can change only where {}.", listing(curves, "or"))
        short.define(recorder)
    else:
        recorder.say(
            "No admissible parameters bring an equilibrium to a bifurcation, a boundary or "
            "infinity."
        )
    if whole and curves:
        recorder.say(
            "A cylindrical decomposition cuts the rest of the admissible parameters into {} "
            "open cell{}, and the equilibria were classified exactly at a rational point of "
            "each.",
            result.cells,
            "s" * (result.cells > 1),
        )
    elif curves:
        recorder.say(
            "Each example lies on none of these sets, and its equilibria were classified exactly."
        )


def _components(recorder: Recorder, result: Atlas, short: Abbreviations) -> None:
    ring = result._system.ring
    shown = {ring.expr(cut.polynomial): cut.polynomial for cut in result._cuts}
    rows = tuple(
        (
            (str(k),),
            example(part.witness),
            listing([equal(short.value(shown[c.polynomial])) for c in part.boundary])
            or ("no curve",),
        )
        for k, item in enumerate(result, 1)
        for part in item.components or ()
    )
    recorder.say(
        "They fill the following connected regions.",
        table=Table((("",), ("a point",), ("bounded by arcs of",)), rows),
    )
    short.define(recorder)
