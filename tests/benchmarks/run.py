"""Time each job beside its peer, check that they agree, and compare with the targets.

Run `python tests/benchmarks/run.py [JOB ...]`. Both sides start from the model's text, with
sympy's cache cleared. The exit status is 1 if a target is missed.
"""

import math
import os
import subprocess
import sys
import tempfile
import time

import baselines
import sympy as sp

import predprey as pp


def best(job, repeats):
    """The least CPU time of some runs, and the answer."""
    least = math.inf
    for _ in range(repeats):
        sp.core.cache.clear_cache()
        sp.CRootOf.clear_cache()
        began = time.process_time()
        answer = job()
        least = min(least, time.process_time() - began)
    return least, answer


def model_of(equations):
    return pp.Model(dict(zip("xy", equations, strict=True)))


def against_sympy(title, ours, theirs, agree, target):
    totals = [0.0, 0.0]
    for name, case in baselines.CASES.items():
        (mine, answer), (peer, expected) = (
            best(lambda c=case: ours(*c), 9),
            best(lambda c=case: theirs(*c), 3),
        )
        assert agree(answer, expected), f"{title} of {name} disagree"
        totals = [totals[0] + mine, totals[1] + peer]
        print(f"  {name:26}{1000 * mine:9.2f} ms  sympy {1000 * peer:9.1f} ms")
    ratio = totals[1] / totals[0]
    yield f"{title}: {ratio:.0f} times faster than sympy (target {target})", ratio >= target


def surfaces():
    def ours(equations, _):
        model = model_of(equations)
        return pp.saddle_node_surface(model).polynomial, pp.hopf_surface(model).polynomial

    def agree(answer, candidates):
        pairs = zip(answer, candidates, strict=True)
        return all(p in factors or -p in factors for p, factors in pairs)

    return against_sympy("surfaces", ours, lambda e, _: baselines.surfaces(e), agree, 100)


def equilibria():
    def ours(equations, values):
        return [(e, e.kind, e.stable) for e in pp.equilibria(model_of(equations).at(values))]

    def agree(answer, expected):
        inside = [(float(e.point[0]), stable) for e, _, stable in answer if e.positive]
        return len(inside) == len(expected) and all(
            math.isclose(x, u) and stable == (eigenvalues.real.max() < 0)
            for (x, stable), (u, _, eigenvalues) in zip(inside, expected, strict=True)
        )

    return against_sympy("equilibria", ours, baselines.equilibria, agree, 20)


def in_new_process(*arguments):
    """Wall seconds, peak megabytes and output of a Python run."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return (
        time.perf_counter() - began,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        output,
    )


def reports():
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in pp.models.names():
            seconds, megabytes, output = in_new_process(
                "-m", "predprey", "analyze", name, "-o", f"{folder}/r.tex"
            )
            runs[name] = seconds, megabytes, "undecided" not in output
            print(f"  {name:26}{seconds:9.2f} s {megabytes:6.0f} MB")
    slowest, largest = (max(run[k] for run in runs.values()) for k in (0, 1))
    yield f"slowest report: {slowest:.1f} s (target 10)", slowest < 10
    yield f"largest report: {largest:.0f} MB (target 500)", largest < 500
    yield "no report leaves anything undecided", all(run[2] for run in runs.values())


JOBS = {job.__name__: job for job in (surfaces, equilibria, reports)}

if __name__ == "__main__":
    missed = False
    for chosen in sys.argv[1:] or JOBS:
        print(chosen)
        for line, met in JOBS[chosen]():
            print(f"{'met   ' if met else 'MISSED'} {line}", flush=True)
            missed |= not met
    sys.exit(missed)
