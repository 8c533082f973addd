"""Typed text is read as it is meant, or refused, or kept with a warning: never misread silently."""

import pytest
import sympy as sp
from oracles import same

import predprey as pp
from predprey.syntax.names import GREEK

pytestmark = pytest.mark.filterwarnings("error")

SLOW_FAST = pp.Model({"x": "x*(1 - y)/epsilon", "y": "y*(x - m)"})
VOLTERRA = pp.Model({"x": "x*(1 - y)", "y": "y*(x - m)"})


def with_prey(rate, more="", **options):
    return pp.Model(f"x' = {rate}\ny' = y*(x - m)\n{more}", **options)


@pytest.mark.parametrize(
    "left",
    [
        *("epsilon x'", "epsilon*x'", "ε dx/dt", "εẋ", "ε x˙", "ε(dx/dt)", "ε*diff(x(t), t)"),
        *(r"\epsilon\dot{x}", r"\varepsilon \, \frac{dx}{dt}"),
    ],
)
def test_a_factor_before_a_derivative_divides_the_rate(left):
    assert pp.Model(f"{left} = x (1 - y)\ny' = y (x - m)") == SLOW_FAST
    assert pp.Model({left: "x (1 - y)", "y": "y (x - m)"}) == SLOW_FAST


@pytest.mark.parametrize(
    "text",
    [
        "x'[t] == x[t] (1 - y[t])\ny'[t] == y[t] (x[t] - m)\nx[0] == 1",
        "{D[x[t], t] == x[t] (1 - y[t]),\n y'[t] == y[t] (x[t] - m) Cos[0]}",
        "ode1 := diff(x(t),t) = x(t)*(1 - y(t));\nD(y)(t) = y(t)*(x(t) - m);",
        "diff(x,t) == x.*(1 - y.^1); Derivative(y(t), t) = y.*(x - m)./1",
        "x˙ = x (1 - y)\n˙y = y (x - m)\r\n\x1a",
        "(1/x) dx/dt = 1 - y; y'/y = x - m",
        r"\dot x = x - xy \\ \dot y = xy - my \qquad x(0) > 0; (x(0), y(0)) \in \mathbb{R}^2_+",
        "dx/dT = x(T) - x(T) y(T); dy/dT = y(T) (x(T) - m); T > 0",
        r"\dot x = x - xy, \quad \dot y = xy - my, \quad x(0) > 0, y(0) \geq 0",
        "x' = x (1 - y), y' = y (x - m), with initial conditions x(0), y(0) > 0, t ≥ 0",
        "x' = x (1 - y); y' = y (x - m); x(0) = x_0 > 0; y(0) = y_0; y_0 > 0; 0 < x(0) < m",
    ],
)
def test_the_notations_of_papers_and_other_programs(text):
    assert pp.Model(text) == VOLTERRA


@pytest.mark.parametrize(
    ("rate", "more", "message"),
    [
        ("p(1)*x - p(2)*x*y", "", "p_1"),
        ("p[0]*x", "", "p_0"),
        ("A(1,2)*x", "", "A_1_2"),
        ("x(1)*y", "", "x_1"),
        ("x^p(3)", "", "p_3"),
        ("p[-1]*x", "", "element"),
        ("x", "m = 0.5 +- 0.1", "error bar"),
        ("x/K", "K = 10 mg N/l; N' = -N", "unit"),
        ("1·5 x", "", r"1\.5 or 1\*5"),
        (r"0\cdot5 x", "", r"0\.5"),
        ("2×10−3 x", "", "2e-3"),
        ("1½ x", "", r"\(1 \+ 1/2\)"),
        (r"2\frac{1}{3} x", "", r"\(2 \+ 1/3\)"),
        (r"\phi x - \varphi y", "", "rename one"),
        ("θ x - ϑ y", "", "rename one"),
        (r"a_{12} x - a_{1,2} y", "", "rename one"),
        (r"a_{1,12} x - a_{11,2} y", "", "rename one"),
        ("x (1 - y) [12]", "", "citation"),
        ("Î² x", "", "encoding"),
        ("x", "m = 2×10−3", "2e-3"),
        ("x", "m = 10−3", "1e-3"),
        ("x", "m = 0.5 [12]", "citation"),
        ("x", "m = 0.5 (0.1–0.9)", "remark"),
        ("x", "m = 0.1–0.5", "range"),
        ("x", "m = -0.5–0.5", "range"),
        ("x", "m = 50 %", "5/100"),
        ("x", r"m = 50\,\%", "5/100"),
        ("x/K", "K = 10 g/m²", "unit"),
        ("x/K", "K = 2×10^3 g·m⁻²", "unit"),
        ("x/K", r"K = 10\,\mathrm{kg}", "unit"),
        ("x", "prey z' = z", "label"),
        ("x", "3 z' = z", "label"),
        ("x", "1 + a z' = z", "only a factor"),
        ("x", "0*z' = z", "zero"),
    ],
)
def test_ambiguous_text_is_refused_with_the_spelling_to_use(rate, more, message):
    with pytest.raises(pp.ModelError, match=message):
        with_prey(rate, more)


@pytest.mark.parametrize("value", ["0·5", "2×10−3", "1½", "0.1–0.5", "0.5 [12]"])
def test_an_ambiguous_value_is_refused_wherever_it_is_given(value, tmp_path):
    path = tmp_path / "m.toml"
    path.write_text(f'[equations]\nx = "m*x"\n[defaults]\nm = "{value}"', encoding="utf-8")
    for read in (
        lambda: VOLTERRA.at(m=value),
        lambda: pp.Model({"x": value}),
        lambda: pp.load(path),
    ):
        with pytest.raises(pp.ModelError, match="Ambiguous"):
            read()


@pytest.mark.parametrize("time", ["T", "τ", "s"])
def test_a_time_of_another_name_is_no_parameter(time):
    text = f"dx/d{time} = x\ndy/d{time} = y + h\nh = sin({time})"
    with pytest.raises(pp.ModelError, match="autonomous"):
        pp.Model(text)
    assert len(pp.Model(text, parameters=[time]).parameters) == 1
    with pytest.raises(pp.ModelError, match="delay"):
        pp.Model(f"dx/d{time} = x({time} - 1)")


@pytest.mark.parametrize(
    ("rate", "name", "other"),
    [
        ("a x2 y/(b + x2)", "x2", r"x\^2"),
        ("r*x - axy", "axy", r"a\*x\*y"),
        ("r*x - abxy", "abxy", r"a\*b\*x\*y"),
        ("r*x - betax2y", "betax2y", r"beta\*x\^2\*y"),
        ("rx*x", "rx", r"r\*x"),
        ("1 - E^(-a x)", "E", "exp"),
        ("x(T) - y(T)", "T", "time"),
        ("sin(2*pi*x)", "pi", "atan"),
    ],
)
def test_a_surprising_parameter_warns_until_it_is_declared(rate, name, other, tmp_path):
    with pytest.warns(UserWarning, match=rf"{other}.*parameters=\['{name}'\]") as caught:
        model = with_prey(rate)
    assert [w.filename for w in caught] == [__file__]
    assert sp.Symbol(name) in model.parameters
    assert model == with_prey(rate, parameters=[name]) == with_prey(rate, f"parameters {name}")
    assert model == with_prey(rate, f"{name} = 2")
    for suffix in (".toml", ".ode"):
        assert pp.load(pp.save(model, tmp_path / f"saved{suffix}")) == model
    path = tmp_path / "typed.toml"
    path.write_text(f'[equations]\nx = "{rate}"\ny = "y*(x - m)"')
    with pytest.warns(UserWarning, match="typed.toml: "):
        assert pp.load(path) == pp.load(path, parameters=name) == model


@pytest.mark.parametrize("key", ["d{}", "d{}dt", "{}dot", "{}_prime"])
def test_a_state_that_is_named_like_a_derivative_warns(key):
    equations = {key.format("x"): "x - x*y", key.format("y"): "y*(x - 1)"}
    with pytest.warns(UserWarning, match="write [xy]'"):
        assert pp.Model(equations) == pp.Model(equations, parameters="x y")


@pytest.mark.parametrize(
    ("rate", "more", "read", "message"),
    [
        ("2*10-3*x", "", "20 - 3*x", "2e-3"),
        ("2×103 x", "", "206*x", "2e3"),
        (r"\epsilon x + \varepsilon", "", "epsilon*(x + 1)", "both read as"),
        (r"\mathcal{R} x + R", "", "R*(x + 1)", "both read as"),
        ("1 − e−x", "", "1 - e - x", "exp"),
        ("x", "m = 0.5¹²", "x", "citation"),
        ("1.0d0*x", "", "d0*x", "1.0e0"),
        ("a^{(1)} x", "", "a*x", "a_1"),
        ("K", "K = 10 m", "10*m", "unit"),
        ("x", "m = 0.1-0.5", "x", "range"),
        ("x", "m = 5 % per year", "x", "percentage"),
        ("x", "dz/dτ = z; dw/dt = w", "x", "one time"),
    ],
)
def test_a_reading_that_may_be_meant_is_kept_with_a_warning(rate, more, read, message):
    with pytest.warns(UserWarning, match=message):
        assert same(with_prey(rate, more).field[0], read)


@pytest.mark.parametrize(
    ("rate", "more", "read"),
    [
        ("2·10^3 x + 2·10⁻³ + x^2·3 + 1.5·2", "", "2000*x + 1/500 + 3*x**2 + 3"),
        ("10-3*x + 2×100", "", "210 - 3*x"),
        ("x₂ x + x0 + x1", "", "x2*x + x0 + x1"),
        ("decay*x - flux*y + Kmax + Km + mu", "", "decay*x - flux*y + Kmax + Km + mu"),
        (r"\phi_1 x - \varphi_2 + \frac a{2}", "", "phi_1*x - phi_2 + a/2"),
        (r"\phi x - \varphi", "parameters phi", "phi*(x - 1)"),
        ("K + c + b", "K = 1/m; c = 2m; b = 0.5*(1/m)", "3/(2*m) + 2*m"),
        ("K", "K = 10 g/m; parameters g, m", "10*g/m"),
        ("x", "m = 0.5 % per capita mortality", "x"),
        ("x", "m = 1 – 0.2", "x"),
        (r"x \\% prey", "", "x"),
        ("f(1) x", "f(u) = a + u; f(0) < 1", "(a + 1)*x"),
    ],
)
def test_plain_text_gives_no_warning(rate, more, read):
    assert same(with_prey(rate, more).field[0], read)


@pytest.mark.parametrize("name", pp.models.names())
def test_the_catalogue_gives_no_warning(name, tmp_path):
    model = pp.models.get(name)
    assert pp.Model(repr(model)) == model
    for suffix in (".toml", ".ode"):
        assert pp.load(pp.save(model, tmp_path / f"m{suffix}")) == model


@pytest.mark.parametrize(("name", "letter"), GREEK.items())
def test_a_greek_letter_goes_through_every_reader_and_writer(name, letter, tmp_path):
    x, p = sp.symbols(["x", name])
    model = pp.Model({x: p * x - x**2})
    for spelling in (name, letter, f"\\{name}"):
        assert (
            pp.Model(f"x' = {spelling} x - x^2  # {spelling}\n{spelling} > 0").field == model.field
        )
        assert pp.Model({"x": f"{spelling}*x - x^2"}) == model
        assert model.at({spelling: 2}) == pp.Model("x' = 2x - x^2")
        assert pp.Model(f"{spelling}' = -{spelling}").field[0] == -p
    assert pp.Model(repr(model)) == model
    if name.islower() and name != "omicron":  # LaTeX has Latin letters for some of the others
        assert pp.Model(model.to_latex()) == model
    for saved in (model.assuming(f"{letter} < 2"), pp.Model({letter: f"-{letter}"})):
        for suffix in (".toml", ".ode"):
            assert pp.load(pp.save(saved, tmp_path / f"m{suffix}")) == saved
    assert pp.read_json_value(str(model.field[0])) == model.field[0]
    (tmp_path / "m.xml").write_text(
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>'
        f'<listOfParameters><parameter id="x" constant="false"/><parameter id="{name}"/>'
        '</listOfParameters><listOfRules><rateRule variable="x">'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML"><ci>{name}</ci></math>'
        "</rateRule></listOfRules></model></sbml>"
    )
    assert pp.load(tmp_path / "m.xml").field[0] == p


@pytest.mark.parametrize("text", ["x' = \beta x", "x' = a \tau x", "x' = \rho_1 x"])
def test_latex_that_python_has_mangled_is_refused(text):
    with pytest.raises(pp.ModelError, match="raw string"):
        pp.Model(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x' = x*(1 - x - y); y' = y*(x - m); m = 0.5 y^-1", "unit"),
        ("x' = x*(1 - x - y); y' = y*(x - m); m = 0.5 y⁻¹", "unit"),
        ("x' = x*(1 - x - y); y' = y*(x - m); m = 0.5/y", "unit"),
        ("x' = x - 1d-3*x^2", "1e-3"),
        ("P' = P*(1 - \u0420)", "Cyrillic"),
    ],
)
def test_what_only_looks_like_a_state_or_a_parameter_is_warned_of(text, message):
    with pytest.warns(UserWarning, match=message):
        pp.Model(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", ["(0.5)/y", "0.5 y", "2/y"])
def test_a_definition_in_a_state_is_no_unit(formula):
    assert not pp.Model(f"x' = x*(1 - x - y); y' = y*(x - m); m = {formula}").parameters
