"""Files as XPPAUT, SBML's programs and old editors read and write them; and saving that fails."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy as sp
from oracles import same

import predprey as pp

pytestmark = pytest.mark.filterwarnings("error")
needs_xppaut = pytest.mark.skipif(not shutil.which("xppaut"), reason="XPPAUT is not installed")
FILES = Path(__file__).parent / "files"
MODEL = pp.Model("x' = a x - y; y' = y")


@pytest.fixture
def load(tmp_path):
    def run(suffix, content, **options):
        path = tmp_path / f"model{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return pp.load(path, **options)

    return run


def euler_step(folder, text):
    """The first state after XPPAUT's one step of length 1."""
    (folder / "step.ode").write_text(f"@ meth=euler,dt=1,total=1\n{text}\ndone\n")
    (folder / "output.dat").unlink(missing_ok=True)
    subprocess.run(["xppaut", "step.ode", "-silent"], cwd=folder, capture_output=True, timeout=60)
    return float((folder / "output.dat").read_text().splitlines()[1].split()[1])


def own_step(model):
    start = model.definition.start.get("x")
    x = start.value if start else 0
    return float(x + model.at(model.defaults).field[0].subs("x", x))


AS_XPP_READS = [
    ("#includes a refuge\nx'=2", 2),
    ("x'=2\n#include a refuge here", 2),
    ("% a comment [1]\nx'=2\n%x'=3", 2),
    ("x'=a\nend\npar a=3\nEND", 3),
    ("x'=2\nb (x'-1)", 2),
    ("x'=_a+2*a+4*a.b\npar _a=1,a=2,a.b=3", 17),
    ("x'=b\nc=2\nb=f(1)\nf(u)=u+c", 3),
    ("x'=b\nb=c\n!c=2*a\npar a=2\nx(0) = 2.5", 6.5),
    ("x'=1\nx(0)=-2.5\nunused=c\nc=1", -1.5),
]
AS_MEANT = [
    ("x'=a\npar a= 2", 2, 0, "a=2"),
    ("x'=a\nnumber a= 2", 2, 0, "a=2"),
    ("x'=1\nx(0)=1/2", 1.5, 2, "starts at 1"),
    ("x'=1\nx(0)= -2", -1, 1, "starts at 0"),
    ("x'=b\nb=c+1\nc=2", 3, 1, "old value of c"),
    ("x'=b\nb=f(1)\nc=2\nf(u)=u+c", 3, 1, "old value of c"),
    ("x'=b\nc=2*a\n!b=c+1\npar a=2", 5, 1, "Remove the !"),
    ("x'=2\ny '=3", 2, 2, "passes over"),
]


@pytest.mark.parametrize(("text", "after"), AS_XPP_READS)
def test_what_xpp_runs_is_read(load, text, after):
    assert own_step(load(".ode", text)) == after


@pytest.mark.parametrize(("text", "meant", "_", "message"), AS_MEANT)
def test_a_file_that_xpp_reads_otherwise_warns(load, text, meant, _, message):
    with pytest.warns(UserWarning, match=f"model.ode: In line.*{message}"):
        assert own_step(load(".ode", text)) == meant


@needs_xppaut
def test_xppaut_gives_the_values_above(tmp_path):
    for text, after in [*AS_XPP_READS, *((row[0], row[2]) for row in AS_MEANT)]:
        assert euler_step(tmp_path, text) == after, text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x'=b\n!b=x", "!b depends on the state x"),
        ("x'=b\n!b=f(1)\nf(u)=u*c\nc=x", "!b depends on the state x"),
        ("x'=int{exp(-t)#x}", "an integral"),
        ("x'=int[.5]{1#x}", "an integral"),
        ("%[1..3]\nx[j]'=1\n%", "an array"),
        ("x'=1·5*x", r"1\.5"),
    ],
)
def test_xpp_refusals_name_the_cause(load, text, message):
    with pytest.raises(pp.ModelError, match=message):
        load(".ode", text)


LONG = [
    ("1000", 1000),
    (f"{10**54 + 7}/10^30", 1e24),
    (f"-{3**200}/{3**199 + 1}", -3),
    (f"{7**900}/{7**900 + 2}", 1),
    (f"sqrt(2)*{10**60 + 1}/{10**60}", 2**0.5),
]


@pytest.mark.parametrize(("rate", "value"), LONG, ids=range(len(LONG)))
def test_a_saved_file_with_large_numbers_is_exact_and_runs(tmp_path, rate, value):
    model = pp.Model(f"x' = a*({rate}); a = {10**60 + 1}/{10**60}")
    path = pp.save(model, tmp_path / "m.ode")
    assert (pp.load(path), pp.load(path).defaults) == (model, model.defaults)
    if shutil.which("xppaut"):
        assert euler_step(tmp_path, path.read_text()) == pytest.approx(value, rel=1e-6)


def test_a_default_beyond_floats_is_saved(tmp_path):
    model = pp.Model("x' = a x; a = 1e400")
    assert pp.load(pp.save(model, tmp_path / "m.ode")).defaults == {"a": 10**400}


@pytest.mark.parametrize("suffix", [".toml", ".ode", ".xml", ".txt"])
def test_a_second_suffix_and_a_last_ctrl_z(load, suffix):
    content = (FILES / f"holling{suffix}").read_bytes() + b"\x1a"
    assert load(f"{suffix}.txt", content) == pp.load(FILES / "holling.toml")


@pytest.mark.parametrize("rate", ["a x – y", "a*x–y", "a·x - y", "a*x - y÷1", "a x — y"])
def test_mac_roman_is_refused_as_another_encoding(load, rate):
    with pytest.raises(pp.ModelError, match="UTF-8"):
        load(".txt", f"x' = {rate}\ny' = y".encode("mac_roman"))


def test_other_encodings(load):
    assert load(".txt", "x' = a·x – y # é\ny' = y".encode("cp1252")) == MODEL
    assert load(".txt", "x' = a x - y # –\ny' = y".encode("mac_roman")) == MODEL
    assert str(load(".txt", "año' = -año".encode("cp1252")).states) == "(año,)"
    with pytest.warns(UserWarning, match="UTF-8"):
        load(".txt", "x' = β*x".encode("cp1253"))


def level_3(body, compartment='spatialDimensions="3" size="1"', y='initialConcentration="3"'):
    """A species x that is made at the rate k, beside a species y that grows."""
    flags = 'hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"'
    return f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
    <model><listOfCompartments><compartment id="c" {compartment} constant="true"/>
    </listOfCompartments><listOfSpecies><species id="x" compartment="c" {flags}/>
    <species id="y" compartment="c" {y} {flags}/></listOfSpecies>{body}
    <listOfReactions><reaction id="r" reversible="false" fast="false"><listOfProducts>
    <speciesReference species="x" stoichiometry="1" constant="true"/>
    <speciesReference species="y" stoichiometry="2" constant="true"/></listOfProducts>
    <kineticLaw>{math("<ci>k</ci>")}</kineticLaw></reaction></listOfReactions></model></sbml>"""


def math(content):
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{content}</math>'


def parameters(**values):
    rows = (f'<parameter id="{p}" value="{v}" constant="false"/>' for p, v in values.items())
    return f"<listOfParameters>{''.join(rows)}</listOfParameters>"


def rule(content):
    inside = f'<assignmentRule variable="k">{math(content)}</assignmentRule>'
    return f"<listOfRules>{inside}</listOfRules>"


def test_sbml_numbers_that_are_not_finite(load):
    body = parameters(k="NaN", bound="INF") + rule("<ci>y</ci>")
    assert load(".xml", level_3(body, y='initialAmount="NaN"')) == pp.Model("x' = y; y' = 2y")
    assert load(".xml", level_3(parameters(k="NaN"))).defaults == {}
    with pytest.raises(pp.ModelError, match="not finite"):
        load(".xml", level_3(parameters(k="INF")))


@pytest.mark.parametrize(
    "content",
    [
        level_3(parameters(k="0,5")),
        level_3(parameters(k="1/2")),
        level_3(parameters(k=1), compartment='size="2 l"'),
        level_3(parameters(k=1), y='initialAmount="1,5"'),
        level_3(parameters(k=1) + rule("<cn>0,5</cn>")),
        level_3(parameters(k=1) + rule('<cn type="integer">2.5</cn>')),
        level_3(parameters(k=1)).replace('Condition="false"', 'Condition="yes"'),
    ],
    ids=range(7),
)
def test_sbml_values_that_libsbml_would_drop_are_refused(load, content):
    with pytest.raises(pp.ModelError, match=r"In line \d+, .* must be"):
        load(".xml", content)


@pytest.mark.parametrize(("size", "rate"), [('size="2"', "k/2"), ("", "k")])
def test_sbml_compartment_of_no_dimensions(load, size, rate):
    model = load(".xml", level_3(parameters(k=1), f'spatialDimensions="0" {size}'))
    assert same(model.field[0], rate)


def test_sbml_initial_assignments_follow_each_other(load):
    formulas = {"k": "<ci>x</ci>", "x": "<apply><times/><ci>y</ci><ci>p</ci></apply>"}
    rows = (
        f'<initialAssignment symbol="{name}">{math(formula)}</initialAssignment>'
        for name, formula in formulas.items()
    )
    listed = f"<listOfInitialAssignments>{''.join(rows)}</listOfInitialAssignments>"
    model = load(".xml", level_3(parameters(k=1, p=2) + listed))
    assert model.definition.start["x"].value == 6
    assert model.field[0] == 3 * sp.Symbol("p")


def test_saving_leaves_a_read_only_file_as_it_is(tmp_path):
    path = pp.save(MODEL, tmp_path / "m.toml")
    path.chmod(0o444)
    with pytest.raises(pp.PredpreyError, match="read-only"):
        pp.save(pp.models.leslie(), path)
    assert (list(tmp_path.iterdir()), pp.load(path)) == ([path], MODEL)


@pytest.mark.skipif(os.name != "posix", reason="needs pipes and links")
def test_saving_replaces_neither_a_pipe_nor_a_circle_of_links(tmp_path):
    os.mkfifo(tmp_path / "pipe.toml")
    (tmp_path / "link.toml").symlink_to("link.toml")
    for name in ("pipe.toml", "link.toml", "x" * 300 + ".toml"):
        with pytest.raises(pp.PredpreyError, match="Cannot write"):
            pp.save(MODEL, tmp_path / name)
    assert (tmp_path / "pipe.toml").is_fifo()


def test_a_disc_that_proves_full_late_loses_nothing(tmp_path, monkeypatch):
    path = pp.save(MODEL, tmp_path / "m.ode")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(pp.PredpreyError, match="No space"):
        pp.save(pp.models.leslie(), path)
    assert (list(tmp_path.iterdir()), pp.load(path)) == ([path], MODEL)
