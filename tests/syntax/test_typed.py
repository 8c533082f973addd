"""Models as people type them, or paste them from a PDF or from LaTeX."""

import random
import re

import literature
import pytest
import sympy as sp
from oracles import same

import predprey as pp

HOLLING = pp.Model({"x": "r*x*(1 - x/K) - q*x*y/(alpha + x)", "y": "y*(p*x/(alpha + x) - c)"})


@pytest.mark.parametrize(
    "text",
    [
        "x' = r x(1-x/K) - q x y/(α + x)\ny' = y(p x/(α+x) - c)",
        "ẋ = r·x·(1 − x/K) − q×x×y/(α + x); ẏ = (p·x/(α + x) − c)·y",
        "𝑥′ = 𝑟 𝑥 – 𝑟 𝑥²/𝐾 – 𝑞 𝑥 𝑦 (𝛼 + 𝑥)⁻¹\r\n𝑦’ = 𝑝 𝑥 𝑦/(𝛼 + 𝑥) – 𝑐\u00a0𝑦",
        "dx/dt = r x [1 - x/K] - q h y  # prey\ndy / dt = (p h - c) y\nwhere h = x/(alpha + x).",
        "f(u) = u/(alpha + u)\nx'(t) = r x(t) (1 - x(t)/K) - q f(x) y\ny' = y (p f(x) - c)",
        "g(x, w) = w x/(alpha + x)\nx' = r x (1 - x/K) - g(x, q) y\ny' = y (g(x,p) - c)",
        "Holling's type II model\n\nEquations:\nx' = r*x*(1 - x/K)\n  - q*x*y/(alpha + x)\n"
        "y' = y*(p*x/(alpha + x) -\n c) % predator",
        "x' = r x (1 - x/K) - q x y/(α + x), y' = y (p x/(α + x) - c), with r, K, q > 0, x ≥ 0",
        r"""\begin{align} \label{eq:1}
        \dot{x} &= rx\left(1-\frac{x}{K}\right) - \frac{qxy}{\alpha+x}, \nonumber \\
        \dot y &= \frac{pxy}{\alpha + x} - cy.
        \end{align}""",
        r"""\[ \left\{ \begin{array}{l}
        \dfrac{dx}{dt} = r\,x\bigl(1-\tfrac xK\bigr) \\[2mm] \quad - q\cdot\frac{x}{\alpha+x}y \\
        \frac{\mathrm{d}y}{\mathrm{d}t} = \left[ px(\alpha+x)^{-1} - c \right] y
        \end{array} \right. \]""",
        "x' = r x (1 - x/K)\n - q x y/(α + x); y' = y (p x/(α + x) - c)",
        "Holling (type = 2)\n- prey: x' = r x (1 - x/K) - q x y/(α + x),   (1a)\n"
        "(2) y' = y (p x/(α + x) - c).  (1b)\nParameters: r = 1 K=2",
        {"x'": r"$rx - \frac{r}{K}x^2 - \frac{qxy}{\alpha + x}$", "ẏ": "pxy/(α + x) - cy"},
    ],
)
def test_one_model_in_many_hands(text):
    assert pp.Model(text) == HOLLING


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("2x + 3(x + 1)(y - 1)", "2*x + (x + 1)*(y - 1)*3"),
        ("x^2y - 2x²y³ + x^n y", "x**2*y - 2*x**2*y**3 + x**n*y"),
        ("-a x^2", "-a*x**2"),
        ("a/b*c + (a/b) c + ½x", "2*a*c/b + x/2"),
        ("αx - βy + α₁x + Kₘ", "alpha*x - beta*y + alpha1*x + K_m"),
        ("2×10⁻³ x + 1e-3 y", "x/500 + y/1000"),
        ("√x - √(x + 1) y", "sqrt(x) - sqrt(x + 1)*y"),
        ("r_x*x + Km*y + x0", "r_x*x + Km*y + x0"),
        ("mu*x + m*u + eps*e*p*s", "mu*x + m*u + eps*e*p*s"),
        ("1 - e^(-a x)", "1 - exp(-a*x)"),
        ("e^2 x + e x", "e**2*x + e*x"),
        (r"e(1 - \mathrm{e}^{-ax})", "e*(1 - exp(-a*x))"),
        (r"\frac12 x + \sqrt{x}y + \sqrt[3]{y}", "x/2 + sqrt(x)*y + y**(1/3)"),
        (
            r"a_1x + a_{12}y + K_{\max} + d_yy + r_\alpha",
            "a_1*x + a_12*y + K_max + d_y*y + r_alpha",
        ),
        (r"\varepsilon x^{1/2} - \ln x + K_\text{cat}", "epsilon*sqrt(x) - log(x) + K_cat"),
        (r"\alpha*x - Km*y", "alpha*x - Km*y"),
    ],
)
def test_notation(text, meaning):
    names = {n: sp.Symbol(n) for n in re.findall(r"[A-Za-z]\w*(?![\w(])", meaning)}
    assert pp.Model({"x": text, "y": "y"}).field[0] == sp.sympify(meaning, names)


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("a/b c", "(a/b)*c", "a/(b*c)"),
        ("1/2x", "(1/2)*x", "1/(2*x)"),
        ("x/(1 + x)(1 + y)", "(x/(1 + x))*(1 + y)", "x/((1 + x)*(1 + y))"),
        ("rx*y - r*x", "r*x", "one parameter named rx"),
        ("rx(1 - x/K)", "r*x", "one parameter named rx"),
        ("x - qxy", "q*x*y", "one parameter named qxy"),
        ("a*b - ab*x", "a*b", "one parameter named ab"),
        ("0,5*x", "0.5", "two numbers 0 and 5"),
        ("x/(1,000 + x)", "1.000", "1000"),
        ("x 2", "x*2", "x^2"),
        ("1 000 x", "1*000", "1000"),
        ("x^1/2", "x^(1/2)", "x/2"),
        ("e^-a x", "e^(-a*x)", "e^(-a)*x"),
        ("e y (1 - e^(-x))", "exp(", "(e)^("),
        ("sin a x", "sin(a*x)", "sin(a)*x"),
        ("p(x) y", "p*(x)", "a function"),
        ("x (1 - y)   (2)", "equation's number", "factor"),
        ("x (1 - y)  (the prey)", "a parameter", "a remark"),
        ("2x10^3", "2*10^", "2*x*10^"),
    ],
)
def test_ambiguous_text_gets_both_readings(text, first, second):
    with pytest.raises(pp.ModelError, match="Ambiguous text in line 2") as caught:
        pp.Model(f"y' = y\nx' = {text}")
    assert first in str(caught.value)
    assert second in str(caught.value)


@pytest.mark.parametrize("declaration", ["parameters rx", "rx = 2", "real rx"])
def test_a_declared_name_is_no_product(declaration):
    model = pp.Model(f"x' = rx x - r x y\ny' = -y\n{declaration}")
    assert [p.name for p in model.parameters] == ["r", "rx"]


def test_values_are_defaults_and_one_that_is_not_positive_is_real():
    model = pp.Model("x' = a x - b y + h\ny' = c - d y\na = 0.5, b = -1/3; h = 0\nd = 2a\nc < a")
    assert model.defaults == {"a": sp.Rational(1, 2), "b": sp.Rational(-1, 3), "h": 0}
    assert model.real == sp.symbols("b h")
    assert same(model.field[1], "c - 2*a*y")
    assert list(map(str, model.assumptions)) == ["c < a"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = x\ny = y*(x - 1)\nz' = y", "y is defined by itself in line 2"),
        ("x' = a*x\ny' = y\na = 1\na = 2", "twice, in line 3 and in line 4"),
        ("x' = a*x\ny' = y\na = 0,5", "line 3.*0.5"),
        ("x' = a*x\ny' = y\na = 5%", "line 3.*5/100"),
        ("x' = a*x\ny' = y\na = 0.5 per day", "line 3.*a unit"),
        ("x' = a*x\ny' = y\na = 100 kg", "line 3.*a unit"),
        ("x' = a*x\ny' = y\na = 2/day", "line 3.*a unit"),
        ("x' = x // 2\ny' = y", "line 1.*comment"),
        ("x' = x/K\ny' = y\nk = 2", "k has a value in line 3 but is not used, while K"),
        ("x' = x\ny' = y\nx = 1", r"write x\(0\)"),
        ("x' x*y\ny' = y*x", "line 1: expected an equation"),
        ("x' = y\n2*x\ny' = y*x", "line 2: expected an equation"),
        ("x'' = -x", "second derivative"),
        ("x' = a_1*x\ny' = a₁*y", "a1 and a_1"),
        ("x' = x(t - 1)\ny' = y", "delay"),
        ("x' = x\ny' = abs(x - y)", "line 2.*abs is not supported"),
        ("x' = x\ny' = b*sin(t)*y - x", "line 2.*autonomous.*b=0"),
        ("x' = \frac{x}{K}", "raw string"),
        (r"x' = \int x", r"command \\int"),
    ],
)
def test_a_mistake_is_named_with_its_line(text, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.Model(text)


@pytest.mark.parametrize("name", [*pp.models.names(), *list(literature.EQUATIONS)[::3]])
def test_the_echo_and_the_latex_of_a_model_read_back(name):
    model = pp.models.get(name) if name in pp.models.names() else literature.model(name)
    assert pp.Model(repr(model)) == model
    latex = re.sub(r"_\{(\d)\}", r"\1", model.to_latex())  # a1 is set as a_{1}
    assert pp.Model(latex, real=model.real, assume=model.assumptions) == model


@pytest.mark.parametrize("seed", range(25))
def test_sympys_latex_reads_back(seed):
    chooser = random.Random(seed)
    leaves = [*sp.symbols("x y K beta a_1"), sp.Rational(3, 4), sp.Integer(2)]

    def build(depth):
        if not depth:
            return chooser.choice(leaves)
        left, right = build(depth - 1), build(depth - 1)
        return chooser.choice([left + right, left - right, left * right, left / (right**2 + 1)])

    rate = build(3)
    assert pp.Model({r"\dot{x}": sp.latex(rate), "y": "y"}) == pp.Model({"x": rate, "y": "y"})


def doubling(first, step):
    return "\n".join([first, *(step.format(k + 1, k) for k in range(60))])


def shared_sympy():
    e = x = sp.Symbol("x")
    for _ in range(60):
        e = sp.Add(e, sp.Mul(x, e, evaluate=False), evaluate=False)
    return e


HUGE = {
    "a doubling definition": lambda: doubling("x' = h60\nh0 = x", "h{0} = h{1} + h{1}"),
    "a doubling function": lambda: doubling("x' = f60(x)\nf0(u) = u*u", "f{0}(u) = f{1}(f{1}(u))"),
    "a squared number": lambda: doubling("x' = h60\nh0 = 2^100*2^(1/2)*exp(1)", "h{0} = h{1}^2"),
    "a long chain": lambda: "x' = h0\n" + "\n".join(f"h{k} = h{k + 1}" for k in range(5000)),
    "many signs": lambda: "x' = " + "-" * 10_000 + "x",
    "many fractions": lambda: "x' = " + r"\frac{1}{" * 5000 + "x" + "}" * 5000,
    "a long sum": lambda: "x' = " + "x + " * 400_000 + "x",
    "100 MB": lambda: "x' = x" + " " * 100_000_000,
    "a power of a power": lambda: "x' = (x^200 + 1)^200",
    "many terms": lambda: "x' = 1/(a + b + c + d + e + f + g + h + x)^100",
    "many parameters": lambda: "x' = " + " + ".join(f"a{k}" for k in range(300)),
    "many states": lambda: "\n".join(f"x{k}' = 1" for k in range(100)),
    "many surds": lambda: "x' = 1/(x + " + " + ".join(f"sqrt({k})" for k in range(2, 60)) + ")",
    "a tower": lambda: "x' = x*log(sin(exp(exp(exp(9)))))",
    "a long product": lambda: "x' = x" + "*1e1999" * 10_000,
    "a long name": lambda: "x' = " + "ab" * 100_000,
    "a shared sympy tree": lambda: {"x": shared_sympy()},
}


@pytest.mark.parametrize("name", HUGE)
def test_absurd_sizes_are_refused(name):
    with pytest.raises(pp.LimitError):
        pp.Model(HUGE[name]())
