"""The exact analyses beside their peers.

Both sides start from the model's text, with sympy's cache cleared.
"""

import contextlib
import itertools
import math
import os
import sys
import tempfile

import baselines
from timing import best, in_new_process, timed

import predprey as pp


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
    yield f"slowest report: {slowest:.1f} s (target 30)", slowest < 30
    yield f"largest report: {largest:.0f} MB (target 500)", largest < 500
    yield "no report leaves anything undecided", all(run[2] for run in runs.values())


def rescaled(name):
    return pp.rescale(pp.models.get(name)).model


def planes():
    """Every pair of free parameters of every catalogue model, the others at their defaults."""

    def job(model):
        found = pp.atlas(model)
        for kind in (kind for kind in pp.Bifurcation if kind.codimension == 2):
            with contextlib.suppress(pp.ModelError):  # not isolated in this plane
                points = pp.bifurcation_points(model, kind)
                assert points.complete
                assert all(point.values for point in points)
        assert found.complete

    slowest = 0
    for name in pp.models.names():
        model, times = rescaled(name), {}
        for pair in itertools.combinations(model.parameters, 2):
            others = {p.name: model.defaults[p] for p in model.parameters if p not in pair}
            times[pair] = timed(lambda m=model, v=others: job(m.at(v)))[0]
        if times:
            pair = max(times, key=times.get)
            slowest = max(slowest, times[pair])
            print(f"  {name:26}{times[pair]:9.2f} s  at worst, in {pair}")
    yield f"slowest two-parameter atlas with its points: {slowest:.2f} s (target 2)", slowest < 2


@contextlib.contextmanager
def silenced():
    """gcad draws its progress from compiled code, so the descriptors themselves are turned away."""
    sys.stdout.flush()
    kept = {number: os.dup(number) for number in (1, 2)}
    with open(os.devnull, "w") as sink:
        for number in kept:
            os.dup2(sink.fileno(), number)
        try:
            yield
        finally:
            for number, copy in kept.items():
                os.dup2(copy, number)


def decomposition():
    from gcad import GCAD

    from predprey.algebra.cells import Decomposition

    model = rescaled("leslie-gower-holling3")
    surfaces = [pp.saddle_node_surface(model), pp.hopf_surface(model)]
    system, polynomials = surfaces[0]._system, [surface._polynomial for surface in surfaces]

    def ours():
        whole = Decomposition(system.admissible, polynomials, system.parameters)
        return whole.order, list(whole.points())

    mine, (order, points) = timed(ours)
    variables = [system.ring.symbols[k] for k in order]
    # gcad decomposes where inequalities hold, so it is asked for the side that is cheapest for it.
    sides = [
        [s * surface.polynomial > 0 for s, surface in zip(signs, surfaces, strict=True)]
        for signs in itertools.product((1, -1), repeat=2)
    ]
    with silenced():
        runs = [
            timed(lambda side=side: GCAD([*side, *(v > 0 for v in variables)], variables))
            for side in sides
        ]
    signs = {tuple(p(*point) > 0 for p in polynomials) for point in points}
    assert len(signs) == sum(bool(cells) for _, cells in runs)
    peer = min(seconds for seconds, _ in runs)
    print(
        f"  ours {mine:.2f} s for all {len(points)} cells; gcad {peer:.2f} s for one of four sides"
    )
    yield (
        f"Holling III in four parameters: {peer / mine:.1f} times faster than gcad (target 1)",
        mine <= peer,
    )


def large_atlas():
    code = (
        "import predprey as pp; assert pp.atlas(pp.rescale(pp.models.bazykin_2()).model).complete"
    )
    seconds, megabytes, _ = in_new_process("-c", code)
    yield f"atlas of bazykin-2 in four parameters: {seconds:.0f} s (target 120)", seconds < 120
    yield f"its memory: {megabytes:.0f} MB (target 2000)", megabytes < 2000


def lyapunov():
    for name, kind in (("bazykin-2", "bautin"), ("leslie-gower-holling3", "hopf")):
        model = rescaled(name)
        seconds, _ = timed(
            lambda m=model, k=kind: pp.normal_form(m, pp.bifurcation_set(m, k), 2).coefficients[
                "l2"
            ]
        )
        yield f"l2 on the {kind} chart of {name}: {seconds:.2f} s (target 2)", seconds < 2


JOBS = surfaces, equilibria, reports, planes, decomposition, large_atlas, lyapunov
