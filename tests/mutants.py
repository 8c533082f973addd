"""What every reader must do with any text, and a source of nearly valid texts to try it on."""

import contextlib
import re
from pathlib import Path

import predprey as pp
from predprey.formats import sbml, toml, xpp, xpp_writing
from predprey.model import Model
from predprey.model.definition import defined
from predprey.model.inputs import QUADRANT
from predprey.syntax.parsing.text import read_text

FILES = Path(__file__).parent / "formats" / "files"
READERS = {".txt": read_text, ".toml": toml.read, ".ode": xpp.read, ".xml": sbml.read}
WORDS = (
    *"+-*/^()[]{}=,;'\"#\\_<>&|!@.%$ \n0exyt²⁻·√½αẋ₁ₘ",
    *("**", "1e9", "200", "0.5", "sqrt(", "exp(", "log(", "sin", "1/0", "f(u)", "(t)", "(0)"),
    *(
        r"\frac",
        r"\left(",
        r"\right)",
        r"\sqrt[",
        r"\alpha",
        r"\text{",
        r"\dot",
        r"\\",
        "and",
        "not",
    ),
    *("par ", "init ", "real ", "domain ", "if(", "true", "[]", "{}", "nan", "-1", "<cn>0</cn>"),
)
_LATEX = r"""\dot{x} &= r_1x\left(1-\frac{x}{K}\right) - \sqrt{x}\,y e^{-\alpha x}, \\
dy/dt = f(x, 2) y - y²; f(u, v) = u/(v + u)
x(0) = 1, K = 2^(1/2), with 0 < \alpha < K
real r_1"""


def samples(suffix):
    found = [path.read_text(encoding="utf-8") for path in sorted(FILES.glob(f"*{suffix}"))]
    return found + [_LATEX] * (suffix == ".txt")


def mutant(suffix, chooser):
    parts = re.findall(
        r"<[^>]*>|\w+|\W" if suffix == ".xml" else r"\w+|\W", chooser.choice(samples(suffix))
    )
    for _ in range(chooser.randint(1, 3)):
        k = chooser.randrange(len(parts))
        new = chooser.choice([[], [chooser.choice(WORDS)], [chooser.choice(parts)]])
        parts[k : k + chooser.choice([0, 1, 1, 3])] = new
    return "".join(parts)


def _model(suffix, text):
    return Model.from_definition(defined(READERS[suffix](text), None, (), (), QUADRANT))


def check(suffix, text):
    """The text is refused with one of our errors, or gives a model that prints and saves."""
    try:
        model = _model(suffix, text)
    except pp.PredpreyError:
        return False
    assert repr(model)
    assert model.to_latex()
    with contextlib.suppress(pp.PredpreyError):
        model.at(model.defaults)
    xpp_writing.write(model)
    again = _model(".toml", toml.write(model))
    assert again.definition.rates == model.definition.rates or again == model
    assert again.defaults == model.defaults
    return True
