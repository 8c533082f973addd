"""What a program could use in a release still works. The recorded files are never edited."""

import importlib
import json
import pickle
from pathlib import Path

import pytest
from released import interface

import predprey as pp

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_text()) for path in HERE.glob("*.json")}
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def accepts(now, before):
    """Whether every call that fitted the arguments `before` means the same `now`."""
    ordered = [a for a in before if a[1] in POSITIONAL]
    known = {a[0] for a in before}
    return (
        [a for a in now if a[1] in POSITIONAL][: len(ordered)] == ordered
        and all(a in now for a in before)
        and all(a[0] in known or a[2] != "required" or a[1].startswith("VAR") for a in now)
    )


def test_the_comparison_of_arguments():
    model, order = ["model", POSITIONAL[1], "required"], ["order", POSITIONAL[1], "2"]
    assert accepts([model, order], [model])
    assert not accepts([model], [model, order])
    assert not accepts([order, model], [model, order])
    assert not accepts([model, [*order[:2], "3"]], [model, order])
    assert not accepts([model, ["at", "KEYWORD_ONLY", "required"]], [model])


@pytest.mark.parametrize("part", interface.PARTS)
def test_nothing_that_was_released_is_gone(part):
    for release in RELEASES.values():
        before = release.get(part, {})
        now = interface.describe(part, before)
        assert [name for name in before if name not in now] == []
        assert [name for name in before if not accepts(now[name], before[name])] == []


@pytest.mark.parametrize(
    "name",
    [
        "predprey.models.blocks",
        "predprey.models.entry.entry",
        "predprey.analysis.planar.planar_system",
        "predprey.derivation.Formula",
        "predprey.derivation.Label",
        "predprey.derivation.words",
        "predprey.errors.Undecided",
        "predprey.progress.working",
        "predprey.result.Result",
    ],
)
def test_the_imports_that_the_manual_showed(name):
    module, _, member = name.rpartition(".")
    assert hasattr(importlib.import_module(module), member)


def test_models_that_a_release_pickled():
    leslie, scaled = pickle.loads((HERE / "9dae72b.pickle").read_bytes())
    assert leslie == pp.models.leslie()
    assert leslie.description == pp.models.leslie().description
    assert pp.rescale(leslie).model == scaled
    assert pp.global_dynamics(scaled.at(Q=1)).no_cycles
