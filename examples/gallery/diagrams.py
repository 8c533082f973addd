"""The bifurcation diagrams of espinosa2017, at the parameters in its captions.

Writes figure-N.png. Name some figures to draw only those.
"""

import sys

import matplotlib.pyplot as plt

import predprey as pp

competition, first, second = (
    pp.rescale(pp.models.get(name), polynomial=False).model
    for name in ("bazykin-competition", "bazykin-1", "bazykin-2")
)
FIGURES = {
    "4": (competition, {"gamma": 1}, {"alpha": (0.05, 0.6), "delta": (0.02, 0.4)}),
    "9": (first, {"gamma": "1/2"}, {"n": (0.1, 1), "epsilon": (0.1, 0.5)}),
    "10": (first, {"gamma": "11/10"}, {"n": (0.2, 0.6), "epsilon": (0.2, 0.3)}),
    "11": (first, {"gamma": "5/3"}, {"n": (0.05, 0.3), "epsilon": (0.18, 0.3)}),
    "12": (first, {"gamma": "4/3"}, {"n": (0.1, 0.45), "epsilon": (0.2, 0.3)}),
    "15": (second, {"gamma": 1, "epsilon": 0.001}, {"alpha": (0.1, 0.9), "delta": (0.005, 0.3)}),
    "17a": (second, {"epsilon": 0.075, "delta": 0.05}, {"alpha": (0.8, 2), "gamma": (0.2, 0.55)}),
    "17b": (second, {"delta": 0.05, "gamma": 0.05}, {"alpha": (2.5, 4.5), "epsilon": (0.15, 0.45)}),
    "18a": (second, {"alpha": 1.5, "epsilon": 0.05}, {"gamma": (0.25, 0.5), "delta": (0.01, 0.1)}),
    "18b": (second, {"alpha": 1.95, "gamma": 0.0005}, {"delta": (0.1, 0.2), "epsilon": (0.1, 0.3)}),
}

for name in sys.argv[1:] or FIGURES:
    model, values, ranges = FIGURES[name]
    found = pp.continuation(model.at(values), ranges)
    ax = pp.plot.diagram(found)
    ax.get_legend().set_title(", ".join(rf"$\{k} = {v}$" for k, v in values.items()))
    ax.figure.savefig(f"figure-{name}.png", dpi=90, bbox_inches="tight")
    plt.close(ax.figure)
    print(f"Wrote figure-{name}.png", *found.points, sep="\n  ")
