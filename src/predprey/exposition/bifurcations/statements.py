"""What the statements on bifurcations share: their ids, their premises and some phrases."""

from __future__ import annotations

from predprey.analysis.bifurcations.loci import BifurcationSet
from predprey.derivation import Recorder

PREMISES = ("rescaling", "substitution", "equilibria")
OWN_RATES = (
    "Where a root vanishes the substitution is not valid, so on that axis the equilibria and the "
    "poles are taken from the rates of the original states."
)


def subject_of(kind: str) -> str:
    """A kind of bifurcation as part of an id."""
    return kind.replace(" ", "-")


def set_id(kind: str) -> str:
    """The id of the lemma on a bifurcation set."""
    return f"bifurcation-set:{subject_of(kind)}"


def begin_set_lemma(recorder: Recorder, result: BifurcationSet) -> None:
    """What follows states the lemma on a set."""
    title, subject = f"The {result.kind.label} set", subject_of(result.kind)
    recorder.lemma(title, rule="bifurcation-set", subject=subject, premises=PREMISES)


def equilibrium_noun(result: BifurcationSet) -> str:
    """What a set calls the equilibria that it is about."""
    return "positive equilibrium" if result.system.bounded else "equilibrium"
