"""Figures 1, 5 and 6 of espinosa2017. Writes figure-N.png; name some figures to draw only those."""

import sys

import matplotlib.pyplot as plt

import predprey as pp

volterra = pp.rescale(pp.models.lotka_volterra()).model
competition = pp.rescale(pp.models.bazykin_competition(), polynomial=False).model
FIGURES = {
    "1": (volterra, {}, {"u": (0, 4), "v": (0, 4)}),
    "5a": (competition, {"alpha": 0.4, "delta": 0.3}, {"u": (0, 20), "v": (0, 8)}),
    "5b": (competition, {"alpha": 0.1, "delta": 1}, None),
    "6a": (competition, {"alpha": 0.3, "delta": 0.2}, None),
    "6b": (competition, {"alpha": 0.4, "delta": 0.1}, None),
}

for name in sys.argv[1:] or FIGURES:
    model, values, window = FIGURES[name]
    starts = [(u, 1) for u in (1.5, 2.2, 3.2) if model is volterra]
    ax = pp.plot.portrait(model.at(values, gamma=1), window, starts=starts)
    ax.set_title(", ".join(rf"$\{k} = {v}$" for k, v in {**values, "gamma": 1}.items()))
    ax.figure.savefig(f"figure-{name}.png", dpi=90, bbox_inches="tight")
    plt.close(ax.figure)
    print(f"Wrote figure-{name}.png")
