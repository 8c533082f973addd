"""Draw the pictures of the README and of pictures.md: `python docs/make_pictures.py`."""

from pathlib import Path

import predprey as pp


def main() -> None:
    first = pp.rescale(pp.models.bazykin_1(), polynomial=False).model
    second = pp.rescale(pp.models.bazykin_2(), polynomial=False).model
    model = first.at(gamma="1/2", n=0.4, epsilon=0.22)
    pictures = {
        "portrait": pp.plot.portrait(model, basins=True),
        "disc": pp.plot.disc(model),
        "branches": pp.plot.diagram(second.at(alpha=0.4, gamma=1, epsilon=0.01)),
        "regions": pp.plot.diagram(first.at(gamma="11/10"), portraits=True),
    }
    for name, ax in pictures.items():
        ax.figure.savefig(Path(__file__).parent / "pictures" / f"{name}.png", dpi=100)


if __name__ == "__main__":
    main()
