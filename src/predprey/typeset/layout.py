"""How steps are grouped and their formulas arranged, in whatever markup."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from predprey.derivation import Derivation, Step
from predprey.typeset.formulas import LINE, Typesetter, rows


def blocks(derivation: Derivation) -> list[list[Step]]:
    """The steps of each lemma, proof or stretch of running text."""
    found: list[list[Step]] = []
    for step in derivation:
        if not found or step.title or step.role != found[-1][0].role:
            found.append([])
        found[-1].append(step)
    return found


def headed(derivation: Derivation, section: int) -> Iterator[tuple[str, list[Step]]]:
    """The blocks, each with a heading such as `Lemma 3.2 (Stability).`; text has none."""
    number = 0
    for steps in blocks(derivation):
        role, title = steps[0].role, steps[0].title
        name = role.title()
        if role in ("lemma", "theorem"):
            number += 1
            name += f" {section}.{number}"
        yield ("" if role == "text" else f"{name} ({title})." if title else f"{name}."), steps


def stop(following: Step | None) -> str:
    """What ends a display: a comma if the sentence goes on in the following step."""
    first = following.words[0] if following and following.words else None
    return "," if isinstance(first, str) and first[:1].islower() else "."


def display(
    step: Step, variables: Sequence[str], end: str, kind: type[Typesetter] = Typesetter
) -> tuple[list[str], bool]:
    """A step's formulas in LaTeX, and whether they stand side by side in one line.

    If not, the lines are the rows of an `align`.
    """
    measure = kind(variables)
    sides = [
        [measure.box(e) for e in (f.left, f.right) if e is not None] for f in step.formulas[:8]
    ]
    lines = rows(step.formulas, variables, kind)
    widths = [sum(b.width for b in pair) + 3.6 for pair in sides]
    if len(lines) == len(sides) and sum(widths) < LINE + 1:
        return [r", \qquad ".join(line.replace("&", "", 1) for line in lines) + end], True
    for k in range(len(lines) - 1):
        lines[k] += "" if lines[k + 1].startswith(r"&\quad") else ","
    return [*lines[:-1], lines[-1] + end], False
