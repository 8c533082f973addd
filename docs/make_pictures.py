"""Draw the pictures of the manual: `python docs/make_pictures.py [NAME ...]`."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

import predprey as pp


def lake() -> pp.Model:
    """The model of the tutorial, with only the carrying capacity free."""
    return pp.Model("x' = x (1 - x/K) - x y/(1 + x); y' = x y/(1 + x) - y/2")


def enrichment() -> Axes:
    """The tutorial's populations against time, in a poor lake and in a rich one."""
    _, axes = plt.subplots(1, 2, figsize=(8.4, 2.7), sharey=True, layout="constrained")
    for ax, capacity, title in zip(axes, (2, 4), ("A poor lake", "A rich lake"), strict=True):
        orbit = pp.orbit(lake().at(K=capacity), (1, 0.5), 100)
        pp.plot.time_series(orbit, legend=False, ax=ax)
        ax.set(title=f"{title}, K = {capacity}", ylim=(0, 4))
        ax.set_xlabel("time", fontsize=11)
    axes[0].set_ylabel("density", fontsize=11)
    axes[0].legend(axes[0].lines, ["prey, x", "predators, y"], frameon=False)
    return axes[0]


def main() -> None:
    first = pp.rescale(pp.models.bazykin_1(), polynomial=False).model
    second = pp.rescale(pp.models.bazykin_2(), polynomial=False).model
    model = first.at(gamma="1/2", n=0.4, epsilon=0.22)
    pictures = {
        "enrichment": enrichment,
        "lake-portrait": lambda: pp.plot.portrait(lake().at(K=4), starts=[(1, 1.3)]),
        "lake-diagram": lambda: pp.plot.diagram(lake(), {"K": (0.5, 5)}),
        "portrait": lambda: pp.plot.portrait(model, basins=True),
        "disc": lambda: pp.plot.disc(model),
        "branches": lambda: pp.plot.diagram(second.at(alpha=0.4, gamma=1, epsilon=0.01)),
        "regions": lambda: pp.plot.diagram(first.at(gamma="11/10"), portraits=True),
    }
    for name in sys.argv[1:] or pictures:
        figure = pictures[name]().figure
        figure.savefig(Path(__file__).parent / "pictures" / f"{name}.png", dpi=100)


if __name__ == "__main__":
    main()
