"""Coverage-guided fuzzing of one reader: python tests/fuzz/run.py .ode -max_total_time=300

It needs the dependency group `fuzz`. Further arguments go to libFuzzer.
"""

import random
import sys
import tempfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
with atheris.instrument_imports(include=["predprey.syntax.parsing", "predprey.formats"]):
    import mutants

suffix = sys.argv[1]
with tempfile.TemporaryDirectory() as corpus:
    seeds = [
        *mutants.samples(suffix),
        *(mutants.mutant(suffix, random.Random(k)) for k in range(300)),
    ]
    for k, text in enumerate(seeds):
        Path(corpus, str(k)).write_text(text, encoding="utf-8")
    atheris.Setup(
        [sys.argv[0], corpus, "-timeout=10", *sys.argv[2:]],
        lambda data: mutants.check(suffix, data.decode(errors="ignore")),
    )
    atheris.Fuzz()
