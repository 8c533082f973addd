"""Seeded random models with the features on which global arguments go wrong.

They have poles on the axes, harvests, roots, parameters that may be zero or negative, and orbits
that end in finite time. In a template `@` stands for a coefficient, and `%` for one that may
be zero.
"""

import itertools
import random
import re
from fractions import Fraction

import predprey as pp

GROWTH = [
    *["x*(1 - x/@)"] * 4,
    "x*(1 - x)*(x - %)",
    "@*(1 - x)",
    "@*x",
    "2*x/(1 + %*y) - x - x^2",
    "x*(1 - x^2)",
    "x*(@ - sqrt(x))",
    "sqrt(x) - x",
    "x^2*(1 - x)/(x + %)",
]
RESPONSES = [
    *["x"] * 2,
    *["x/(x + %)"] * 3,
    "x^2/(x^2 + %)",
    "x/(x^2 + %)",
    "x/(1 + x)^2",
    "x/(x + y)",
    "x/(x + @*y + %)",
    "x^2/(x^2 + y^2)",
    "x*(1 + %*y)",
    "(x - %)",
    "sqrt(x)",
    "x^(1/3)",
    "x^(3/2)/(1 + x^(3/2))",
    "sqrt(x)/(1 + sqrt(x))",
    "x/sqrt(y)",
    "x/(x - @)",
]
PREDATORS = [
    *["y*(@*RESPONSE - @)"] * 4,
    "y*(RESPONSE - % - @*y)",
    "y*(RESPONSE + @ - y)",
    "@*y*(1 - y/x)",
    "y*(@ - y/(x + %))",
    "y*(RESPONSE*y/(y + %) - @)",
]
EXTRAS = [*[""] * 9, " - %/8", " + %/4", " - %*STATE/(STATE + %)", " - %*STATE"]
NUMBERS = ["1/4", "1/3", "1/2", "1", "1", "2", "3"]
MONOMIALS = ["1", "x", "y", "x*y", "x^2", "y^2"]
DENOMINATORS = [*["1"] * 4, "(1 + y)", "(x + %)", "(x + y)", "x", "(1 + x^2)"]


def _ecological(chooser):
    response = chooser.choice(RESPONSES)
    prey = f"{chooser.choice(GROWTH)} - @*y*RESPONSE" + chooser.choice(EXTRAS).replace("STATE", "x")
    predator = chooser.choice(PREDATORS) + chooser.choice([*EXTRAS, *[""] * 9]).replace(
        "STATE", "y"
    )
    return response, prey, predator


def _arbitrary(chooser):
    def rate(state):
        terms = "".join(f" {chooser.choice('+--')} @*{m}" for m in chooser.sample(MONOMIALS, 3))
        return f"{chooser.choice([state] * 5 + ['1'])}*({terms})/{chooser.choice(DENOMINATORS)}"

    return "", rate("x"), rate("y")


def draw(seed):
    """The text of a model, and the options that go with it."""
    chooser = random.Random(seed)
    parts = (_ecological if chooser.random() < 0.8 else _arbitrary)(chooser)
    names, real, assume = list("ab")[: chooser.choice((0, 1, 1, 2))], [], []

    def coefficient(match):
        zero = match[0] == "%"
        if not names or chooser.random() > (0.6 if zero else 0.25):
            return f"({chooser.choice(NUMBERS + ['0'] * zero)})"
        name = names.pop(0)
        if zero or chooser.random() < 0.15:
            real.append(name)
            assume.extend([f"{name} >= 0"] if chooser.random() < 0.8 else [])
        return name

    response = re.sub("[@%]", coefficient, parts[0]) if parts[0] else ""
    x, y = (re.sub("[@%]", coefficient, p).replace("RESPONSE", f"({response})") for p in parts[1:])
    text = f"x' = {x}; y' = {y}"
    used = set(re.findall(r"\b[ab]\b", text))
    return text, {
        "real": [p for p in real if p in used],
        "assume": [a for a in assume if a[0] in used],
    }


def model(seed):
    text, options = draw(seed)
    return pp.Model(text, **options)


def parameter_points(model, seed, count=4):
    """Admissible values, among them zero for each parameter that may take it."""
    chooser, ranges = random.Random(seed), []
    for p in model.parameters:
        values = [Fraction(v) for v in chooser.sample(["1/7", "1/3", "1/2", "1", "3/2", "4"], 3)]
        if p in model.real:
            signed = not any(a.has(p) for a in model.assumptions)
            values = [Fraction(0), *[-values.pop()] * signed, *values]
        ranges.append(values)
    first, *others = itertools.product(*ranges)
    chosen = [first, *chooser.sample(others, min(count - 1, len(others)))]
    return [dict(zip(map(str, model.parameters), point, strict=True)) for point in chosen]
