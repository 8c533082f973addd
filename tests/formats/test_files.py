"""Model files: text, TOML, XPP and SBML."""

import os
import random
import shutil
import subprocess
from pathlib import Path

import mutants
import pytest
import sympy as sp
from oracles import same

import predprey as pp

FILES = Path(__file__).parent / "files"
SUFFIXES = [".txt", ".toml", ".ode", ".xml"]
HOLLING = pp.Model({"x": "r*x*(1 - x/K) - x*y/(a + x)", "y": "y*(e*x/(a + x) - d)"})
VALUES = {"K": 4, "a": sp.S.Half, "d": sp.Rational(1, 4), "e": 2, "r": sp.Rational(3, 2)}


def sample(suffix):
    return (FILES / f"holling{suffix}").read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    def run(suffix, content, **options):
        path = tmp_path / f"model{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return pp.load(path, **options)

    return run


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_however_it_was_saved(load, suffix):
    text = sample(suffix)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
    changed = [text.replace("\n", "\r\n"), text.replace("\n", "\r"), f"\n\n{text}\n\n"]
    changed += [f"{title}\n{text}" for title in ("Predator and prey", "Dynamics (2024), v. 2")]
    for content in [*map(text.encode, encodings), *changed]:
        model = load(suffix, content)
        assert (model, model.defaults) == (HOLLING, VALUES)
    assert load(suffix, text, at="defaults") == HOLLING.at(VALUES)
    assert load(suffix, text, at={"K": 1}, real="d", assume="e > 1", domain="plane") == pp.Model(
        {"x": "r*x*(1 - x) - x*y/(a + x)", "y": HOLLING.field[1]},
        real="d",
        assume="e > 1",
        domain="plane",
    )


def test_toml_of_version_1():
    model = pp.load(FILES / "version1.toml")
    x, y, s, z = sp.symbols("x y s z")
    assert same(model.field[0], "r*x*(1 - x/K) - x*y/(a + x) - h")
    assert model.field[1] == s * y * (1 - sp.CRootOf(z**3 - z - 1, 0) * y / x)
    assert model.defaults == {"K": 10, "a": sp.S(1) / 3, "r": sp.S(1) / 10, "s": sp.sqrt(2)}
    assert (model.domain, str(model.real), str(model.assumptions)) == ("plane", "(h,)", "(a < K,)")
    assert model.description.meanings["K"] == "carrying capacity"
    assert str(pp.rescale(model).model.states[0]) == "n"
    assert pp.load(FILES / "version1.toml", domain="quadrant").domain == "quadrant"


def test_xpp_notes_of_version_1_give_way_to_an_edit(load):
    model = pp.load(FILES / "version1.ode")
    assert same(model.field[0], "r*x*(1 - x/K) - k*x*y - h")
    assert model.defaults == {"K": 10, "h": sp.S(1) / 4, "k": sp.S(1) / 3, "r": sp.S(1) / 10}
    assert (model.domain, str(model.real), str(model.assumptions)) == ("plane", "(h,)", "(c < K,)")
    text = (FILES / "version1.ode").read_text().replace("c=1", "c=2").replace("=0.333", "=0.7")
    edited = load(".ode", text).defaults
    assert (edited["c"], round(float(edited["k"]), 2)) == (2, 0.73)


def awkward_models():
    yield from map(pp.models.get, pp.models.names())
    yield pp.rescale(pp.models.leslie()).model
    yield pp.load(FILES / "version1.ode")
    yield pp.Model(
        {"año": "K*año - k*año^2 + pi*(e)^y", "y": "a_very_long_name*y - T*sign^(-1/2) + exp(1)"},
        name='a "name"\nof \\ two lines',
    )
    yield pp.Model("x' = rx x - r x y; y' = -(a - y)^3/(-2); parameters rx; a < r/3")
    yield pp.models.volterra().at(K="1 + sqrt(2)", r="1/3")
    yield pp.Model({"x": " + ".join(f"{k}*x^{k}*y/7" for k in range(1, 150)), "y": "-y"})


@pytest.mark.parametrize("suffix", [".toml", ".ode"])
def test_what_is_saved_is_loaded(tmp_path, suffix):
    models = [*awkward_models(), *[pp.load(FILES / "version1.toml")] * (suffix == ".toml")]
    for model in models:
        again = pp.load(pp.save(model, tmp_path / f"m{suffix}"))
        assert (again, again.defaults, again.name) == (model, model.defaults, model.name or "m")
        if suffix == ".toml":
            assert again.description == model.description
            assert again.definition.scales == model.definition.scales


@pytest.mark.parametrize("seed", range(30))
def test_random_formulas_survive_both_formats(tmp_path, seed):
    chooser = random.Random(seed)

    def build(depth):
        if not depth:
            return chooser.choice(["x", "y", "e", "E", "K", "k", "3/4", "-2", "sqrt(3)"])
        forms = ["{} + {}", "{} - {}", "{}*{}", "{}/(1 + {}^2)", "-{}^2", "(3 + {}^2)^(-1/2)"]
        return chooser.choice(forms).format(f"({build(depth - 1)})", f"({build(depth - 1)})")

    model = pp.Model({"x": build(3), "y": build(2)})
    point = {s: sp.Rational(chooser.randint(1, 99), 7) for s in (*model.states, *model.parameters)}
    for suffix in (".toml", ".ode"):
        again = pp.load(pp.save(model, tmp_path / f"m{suffix}"))
        assert (again.field - model.field).subs(point).evalf(30, chop=1e-20).is_zero_matrix


@pytest.mark.skipif(not shutil.which("xppaut"), reason="XPPAUT is not installed")
def test_xppaut_computes_the_field_that_was_saved(tmp_path):
    for model in [*awkward_models()][-8:]:
        point = dict.fromkeys(model.states, 0.75)
        pp.save(model, tmp_path / "m.ode")
        text = (tmp_path / "m.ode").read_text()
        states = [line.partition("'")[0] for line in text.splitlines() if "'=" in line]
        step = "".join(f"init {x}=0.75\n" for x in states) + "@ meth=euler,dt=1,total=1,bound=1e9"
        (tmp_path / "m.ode").write_text(text.replace("\ndone", f"\n{step}\ndone"))
        (tmp_path / "output.dat").unlink(missing_ok=True)
        subprocess.run(
            ["xppaut", "m.ode", "-silent"], cwd=tmp_path, capture_output=True, timeout=60
        )
        after = (tmp_path / "output.dat").read_text().splitlines()[1].split()[1:]
        values = {p: model.defaults.get(p.name, 1) for p in model.parameters}
        expected = [0.75 + float(rate) for rate in model.field.subs(values | point)]
        assert list(map(float, after)) == pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("lines", "rate"),
    [
        ("x'=2^3^2*x - 2**2", "64*x - 4"),
        ("x'=-X^2 + E*gamma\npar e gamma=1", "e*gamma - x**2"),
        ("x'=p*d*b*n*x\np=3\nd = 4\n!b=2*a\nnumber n=.5\npar a=1", "12*a*x"),
        ("x'=f(y)\nf(x)=x*g(2)\ng(y)=y+1", "3*y"),
        ("x'=x\nunused=heav(x)\nset s {a=1}\nb x-x'\n\" a remark\nd\nnonsense", "x"),
    ],
)
def test_xpp_syntax(load, lines, rate):
    assert same(load(".ode", f"y'=y\n{lines}").field[1], rate)


def test_a_zero_switches_off_what_would_be_refused(load):
    text = "x'=x-a*sin(t)\ny'=y-b*if(x>1)then(1)else(0)\npar a=0,b=1"
    assert load(".ode", text, at={"a": 0, "b": 0}) == pp.Model("x' = x; y' = y")
    with pytest.raises(pp.ModelError, match=r"line 1.*a=0.*--at defaults"):
        load(".ode", text)
    with pytest.raises(pp.ModelError, match=r"if\(x>1\)then\(1\)else\(0\) in line 2"):
        load(".ode", text, at="defaults")


def sbml_with(old, new):
    assert old in sample(".xml")
    return sample(".xml").replace(old, new)


MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
DELAY = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol>'
TIME = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">time</csymbol>'


def test_sbml_amounts_initial_assignments_and_reserved_names(load):
    amounts = sbml_with('initialAmount="5"', 'initialAmount="5" hasOnlySubstanceUnits="true"')
    assert same(load(".xml", amounts).field[0], 5 * HOLLING.field[0])
    product = MATH.format("<apply><times/><ci>e</ci><ci>y</ci><cn>3</cn></apply>")
    assignment = f'<initialAssignment symbol="d">{product}</initialAssignment>'
    listed = f"<listOfInitialAssignments>{assignment}</listOfInitialAssignments><listOfRules>"
    assert same(load(".xml", sbml_with("<listOfRules>", listed)).field[1], "e*y*(x/(a + x) - 3)")
    renamed = sbml_with("<ci>d</ci>", "<ci>t</ci>").replace('id="d"', 'id="t"')
    assert same(load(".xml", renamed).field[1], "y*(e*x/(a + x) - t_)")


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        *(
            (".ode", f"x'=x\n{line}", f"line 2.*{message}")
            for line, message in [
                ("par a=1/2", "XPP reads it as 1"),
                ("par a=0,5", "0.5"),
                ("@ meth=discrete", "discrete time"),
                ("y(t+1)=y", "discrete time"),
                ("#include other.ode", "another file"),
                ("wiener w", "noise"),
                ("markov z 2", "Markov"),
                ("global 1 x-1 {x=0}", "event"),
                ("table f f.tab", "table"),
                ("0=x-1", "algebraic"),
                ("u[1..3]'=-u[j]", "array"),
                ("par X=1", "ignores case"),
                ("y'=2x", "operator is missing"),
                ("y'=a*y", "not declared"),
                ("y'=delay(y,1)", "not supported"),
                ("y'=(x>1)*y", "not supported"),
            ]
        ),
        (".toml", "format_version = 2\n[future]", "version is 2"),
        (".toml", '[equations]\nx = "x"\ny = "y +* 1"', "line 3, the equation for y"),
        (".toml", '[equation]\nx = "x"', "Did you mean 'equations'"),
        (".toml", '[equations]\nx = "a*x"\n[defaults]\na = 1/2', "line 4.*in quotes"),
        (".toml", '[equations]\nx = "a*x"\n[defaults]\na = "2*x"', "line 4 must be a rational"),
        (".txt", "", "no equation"),
        (".xml", "<sbml>", "not well-formed"),
        (".xml", "<html/>", "SBML"),
        (".xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        (".xml", sbml_with("<ci>d</ci>", "<ci>q</ci>"), "name q in line 33"),
        (".xml", sbml_with("<ci>d</ci>", TIME), "autonomous"),
        (".xml", sbml_with("<ci>d</ci>", "<apply><divide/><ci>d</ci></apply>"), "line 3"),
        (".xml", sbml_with("<ci>d</ci>", f"<apply>{DELAY}<ci>y</ci><cn>1</cn></apply>"), "delay"),
        (".xml", sbml_with("</model>", "<listOfEvents><event/></listOfEvents></model>"), "event"),
        (".xml", sbml_with("</listOfRules>", "<algebraicRule/></listOfRules>"), "algebraic rule"),
        (".xml", sbml_with('id="growth"', 'id="growth" fast="true"'), "fast reaction"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_refusal_names_the_file_and_the_cause(load, suffix, content, message):
    with pytest.raises(pp.ModelError, match=rf"model\{suffix}: .*{message}"):
        load(suffix, content)


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".ode", "x'=h60\nh0=x\n" + "\n".join(f"h{k + 1}=h{k}*h{k}" for k in range(60))),
        (".ode", "x'=" + "(" * 10_000 + "x" + ")" * 10_000),
        (".ode", "x'=x**(10**9)"),
        (".ode", "x'=x\npar a=1e999999999"),
        (".toml", "a = " + "[" * 10_000),
        (".toml", '[equations]\nx = "a*x"\n[defaults]\na = 1e999999999'),
        (".xml", "<a>" * 10_000),
        (".xml", sbml_with("25<sep/>-1", "1<sep/>999999999")),
    ],
    ids=range(8),
)
def test_absurd_files_are_refused(load, suffix, content):
    with pytest.raises(pp.LimitError):
        load(suffix, content)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_of_100_megabytes_is_refused(tmp_path, suffix):
    path = tmp_path / f"big{suffix}"
    path.touch()
    os.truncate(path, 100_000_000)
    with pytest.raises(pp.LimitError, match="larger than"):
        pp.load(path)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    old = pp.save(HOLLING, tmp_path / "m.toml")
    with pytest.raises(pp.PredpreyError, match="must end in"):
        pp.save(HOLLING, tmp_path / "m.xml")

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    with pytest.raises(pp.PredpreyError, match="No space"):
        pp.save(pp.models.leslie(), old)
    assert (list(tmp_path.iterdir()), pp.load(old)) == ([old], HOLLING)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damaged_files_are_read_or_refused_but_never_crash(suffix):
    read = [mutants.check(suffix, mutants.mutant(suffix, random.Random(k))) for k in range(120)]
    assert set(read) == {True, False}


@pytest.mark.parametrize(
    "assumption",
    [
        "b > -2*sqrt(a)",
        "b >= 0 or b^2 < 4*a",
        "a > 1 and b > 1 or c > 2",
        "(a > 1 or b > 1) and (c < 1 or a^(1/3) < c)",
        "not (a < 1 and b < 0)",
    ],
)
def test_alternatives_and_roots_in_assumptions_are_typed_and_saved(tmp_path, assumption):
    equation = "x' = a + b*x - c*x^2"
    model = pp.Model(equation, real="b", assume=assumption)
    assert pp.Model(f"{equation}\nreal b\n{assumption}") == model
    assert pp.Model(f"{equation}, with b real and {assumption}") == model
    assert pp.Model(repr(model)) == model
    for suffix in (".toml", ".ode"):
        again = pp.load(pp.save(model, tmp_path / f"m{suffix}"))
        assert (again, again.assumptions) == (model, model.assumptions)
