"""How a chart of a bifurcation set is stated."""

from __future__ import annotations

from predprey.analysis.bifurcations.parts import SetPart
from predprey.analysis.equilibria.strata import Parametrisation
from predprey.derivation import Formula, Recorder, listing, words
from predprey.exposition.notation import Abbreviations, equal


def chart(recorder: Recorder, part: SetPart, opening: str = "") -> None:
    """A stratum's formulas, and the conditions on its free variables."""
    stratum = part.stratum
    ring, region = stratum.ring, stratum.region
    short = Abbreviations(ring, longest=40)
    for value in stratum.coordinates:
        short.register(value, "R", inline=9)
    pairs = zip(stratum.system.ring.symbols, map(short.value, stratum.coordinates), strict=False)
    formulas = [Formula(x, value) for x, value in pairs if x != value]
    meant = Parametrisation(stratum).definitions
    free = [
        equal(x, meant[x.name]) if x.name in meant else x
        for x in (ring.symbols[k] for k in stratum.free)
    ]
    recorder.say(
        "{}{}",
        opening,
        words("In terms of {},", listing(free)) if free else "The point is",
        show=formulas,
    )
    signs = [ring.symbols[k] > 0 for k in stratum.free if k in region.positive]
    conditions = [*signs, *(short.relation(c, region) for c in part.constraints)]
    if conditions:
        recorder.say("where {}.", listing(conditions))
    short.define(recorder)
