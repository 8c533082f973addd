"""Time each job beside its peer, check that they agree, and compare with the targets.

Run `python tests/benchmarks/run.py [JOB ...]`. The exit status is 1 if a target is missed. A job is
a generator of (line, met), listed in the `JOBS` of a module in this folder.
"""

import importlib
import sys
from pathlib import Path


def jobs():
    sys.path.append(str(Path(__file__).parents[1]))  # for the oracles of the tests
    names = sorted(path.stem for path in Path(__file__).parent.glob("*.py"))
    modules = (importlib.import_module(name) for name in names if name != "run")
    return {job.__name__: job for module in modules for job in getattr(module, "JOBS", ())}


def main(chosen):
    known = jobs()
    if unknown := [name for name in chosen if name not in known]:
        return f"There is no job {unknown[0]}. The jobs are {', '.join(known)}."
    missed = False
    for name in chosen or known:
        print(name, flush=True)
        for line, met in known[name]():
            print(f"{'met   ' if met else 'MISSED'} {line}", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
