"""Global verdicts and proofs on random awkward models, against simulation and sampling.

`python tests/differential/run.py 0 3000` is the long form.
"""

import pytest
from differential import checks
from differential.checks import Trial

from predprey.analysis.dynamics import boundary, poles
from predprey.semialgebraic.conditions import ALWAYS


@pytest.mark.parametrize("seed", [2, 3, 4, *range(6, 14), 22, 23, 26, 27])
def test_no_verdict_is_contradicted(seed):
    trial = Trial(seed).run(report=seed == 12)
    assert trial.faults == []
    assert trial.checked.total() > 0


@pytest.mark.parametrize(
    ("hypothesis", "text", "check"),
    [
        (poles.PolesUnreached, "x' = x*(1 - x) - 3/16 - x*y; y' = y*(1 - y/x)", "invariant"),
        (boundary.Repelling, "x' = x*(1 - x - y); y' = y*(x - 2)", "permanent"),
        (boundary.EquilibriumCount, "x' = x*(1 - x - y); y' = y*(x - 1/2)", "cycle"),
    ],
)
def test_a_hypothesis_that_is_waived_is_noticed(monkeypatch, hypothesis, text, check):
    monkeypatch.setattr(hypothesis, "derive", lambda *_: ALWAYS)
    monkeypatch.setattr(checks.drawing, "draw", lambda _: (text, {}))
    assert any(f"| {check} |" in fault for fault in Trial(0).run().faults)
