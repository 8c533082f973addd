"""The section of pictures, drawn when a report is saved.

They are drawn in a process of their own. No time limit can interrupt the integrator's first
compilation, but a process can be ended; and a picture that fails never costs the report.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from predprey.algebra.budget import OUT_OF_TIME, time_left, time_limit
from predprey.derivation import Recorder
from predprey.errors import PredpreyError, Undecided
from predprey.model import Model
from predprey.progress import working
from predprey.report.documents import Part, Picture

_LEAST_SECONDS = 3.0  # loading matplotlib and the integrator takes about that
_SHARE = 0.75  # of the time that is left, for a picture that is not the last
_PROGRAM = "from predprey.report.illustration import draw; draw()"


def illustrations(model: Model, folder: str, suffix: str) -> list[Part]:
    """The pictures that can be drawn in the time left, or no section if none fits the model."""
    if len(model.parameters) > 2 and len(model.defaults) < len(model.parameters):
        return []
    with tempfile.TemporaryDirectory() as drafts:
        failure = _run(pickle.dumps((model, folder, suffix, drafts, time.time() + time_left())))
        outcomes = [pickle.loads(f.read_bytes()) for f in sorted(Path(drafts).glob("*.done"))]
    drawn = [outcome for outcome in outcomes if isinstance(outcome, Picture)]
    recorder = Recorder()
    if drawn:
        recorder.say("The pictures are computed numerically: they illustrate, and prove nothing.")
    for name, reason in (outcome for outcome in outcomes if not isinstance(outcome, Picture)):
        recorder.say("The {} is left out: {}.", name, reason.rstrip("."))
    if failure:
        recorder.say("{} pictures are left out: {}.", "Further" if outcomes else "The", failure)
    text = recorder.done()
    return [Part("Pictures", text, drawn)] if len(text) else []


def _run(task: bytes) -> str | None:
    """Why the process did not finish, if it did not."""
    if time_left() < _LEAST_SECONDS:
        return OUT_OF_TIME
    with suppress(subprocess.TimeoutExpired, Undecided), working("Drawing the pictures"):
        run = subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM],
            input=task,
            capture_output=True,
            timeout=time_left(),
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        cause = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return f"drawing failed ({cause[:200]})" if run.returncode else None
    return OUT_OF_TIME


def draw() -> None:
    """The other process: leaves a file for each picture, as soon as it has one."""
    from predprey.report.figures import pictures

    model, folder, suffix, drafts, end = pickle.load(sys.stdin.buffer)
    figures = list(pictures(model))
    for k, figure in enumerate(figures):
        share = 1 if figure is figures[-1] else _SHARE
        outcome: Picture | tuple[str, str]
        try:
            with time_limit(share * max(end - time.time(), 0)):
                data = figure.image(suffix)
            outcome = Picture(f"{folder}/{figure.name}.{suffix}", figure.caption, data)
        except PredpreyError as error:
            outcome = figure.name, str(error)
        draft = Path(drafts, str(k))
        draft.write_bytes(pickle.dumps(outcome))
        draft.rename(draft.with_suffix(".done"))
