"""Time each job beside its peer, check that they agree, and compare with the targets.

Run `python tests/benchmarks/run.py [JOB ...]`. The exit status is 1 if a target is missed. A job is
a generator of (line, met), listed in the `JOBS` of a module in this folder; `met` is None where
there is no target. Each job has a process of its own.
"""

import importlib
import resource
import subprocess
import sys
from pathlib import Path

from timing import megabytes

MARKS = {True: "met", False: "MISSED", None: ""}


def jobs():
    sys.path.append(str(Path(__file__).parents[1]))  # for the oracles of the tests
    names = sorted(path.stem for path in Path(__file__).parent.glob("*.py"))
    modules = (importlib.import_module(name) for name in names if name != "run")
    return {job.__name__: job for module in modules for job in getattr(module, "JOBS", ())}


def run(job):
    missed = False
    for line, met in job():
        print(f"{MARKS[met if met is None else bool(met)]:7}{line}", flush=True)
        missed |= met is not None and not met
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak = max(usage.ru_maxrss for usage in usages)
    print(f"  peak memory, with the peer: {megabytes(peak):.0f} MB")
    return int(missed)


def main(chosen):
    known = jobs()
    if unknown := [name for name in chosen if name not in known]:
        return f"There is no job {unknown[0]}. The jobs are {', '.join(known)}."
    if len(chosen) == 1:
        print(chosen[0], flush=True)
        return run(known[chosen[0]])
    runs = [subprocess.run([sys.executable, __file__, name]) for name in chosen or known]
    return int(any(each.returncode for each in runs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
