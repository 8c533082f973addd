"""Patterns beside py-pde, two patches, and the reports of the webs."""

import numpy as np
from timing import best

import predprey as pp

BAZYKIN = pp.rescale(pp.models.bazykin_2(), polynomial=False).model
POINT = {"alpha": "2/3", "gamma": "1/4", "delta": "1/3", "epsilon": "1/12"}


def patterns():
    import pde

    model = BAZYKIN.at(POINT)
    mine, found = best(lambda: pp.pattern(model, (1, 10), points=128), 1)
    assert found.settled
    yield f"128 x 128 {found.kind} settle in {mine:.1f} s (target 20)", mine < 20

    def peer():
        grid = pde.CartesianGrid([(0, side) for side in found.size], 128)
        start = pp.pattern(model, (1, 10), points=128, time=1e-9).states
        state = pde.FieldCollection([pde.ScalarField(grid, start[..., k]) for k in (0, 1)])
        rates = zip("uv", model.field, found.diffusion, strict=True)
        system = pde.PDE({x: f"{f} + {d}*laplace({x})" for x, f, d in rates}, bc={"derivative": 0})
        end = system.solve(state, t_range=found.t[-1], dt=0.01, adaptive=True, tracker=None)
        return end.data.reshape(2, -1).std(axis=1)

    theirs, contrasts = best(peer, 1)
    assert np.allclose(contrasts, found.contrasts[-1], rtol=0.05), (contrasts, found.contrasts[-1])
    yield f"py-pde reaches the same time in {theirs:.0f} s (target: no faster)", mine <= theirs


def patches():
    given = pp.models.bazykin_2()
    cases = [(BAZYKIN.at(POINT), ("1/25", 1)), (given.at(given.defaults), ("1/100", 1))]
    for model, rates in cases:
        seconds, found = best(lambda m=model, r=rates: pp.equilibria(pp.two_patch(m, r)), 1)
        assert found.evidence == "exact"
        yield (
            f"all {len(found)} equilibria of bazykin-2 in two patches: {seconds:.1f} s (target 10)",
            seconds < 10,
        )


def webs():
    for name in ("food-chain", "two-prey", "two-predators"):
        model = pp.models.get(name)
        at = dict(list(model.defaults.items())[1:])
        seconds, report = best(lambda m=model, v=at: pp.analyze(m, at=v), 1)
        yield (
            f"report of {name} with a1 free: {report.evidence} in {seconds:.1f} s (target 30)",
            seconds < 30 and report.evidence == "exact",
        )


JOBS = (patterns, patches, webs)
