"""Other people's files, from XPPAUT, xpplab and BioModels. They are not ours to distribute.

The tests skip unless `PREDPREY_MODEL_FILES`, or `shared/formats` beside the checkout, holds them.
"""

import os
from pathlib import Path

import pytest

import predprey as pp

FOLDER = Path(os.environ.get("PREDPREY_MODEL_FILES", Path(__file__).parents[3] / "shared/formats"))
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the public model files are absent")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("xpplab_lotka_volterra.ode", {"(0, 0)": "saddle", "(1, 1)": "centre"}),
        ("xpplab_brusselator.ode", {"(1, 3)": "unstable focus"}),
        ("xppaut_pp.ode", {"(0, 0)": "saddle", "(1, 0)": "saddle", "(1/3, 2)": "stable focus"}),
        ("xppaut_tsthom.ode", {"(0, 0)": "saddle", "(1, 0)": "centre"}),
        ("xppaut_fhn.ode", {"(1/4, 1/4)": "unstable focus"}),
        ("BIOMD0000000758_Babbs2012.xml", {"(0, 0)": "saddle", "(10/9, 1/900)": "unstable focus"}),
        ("BIOMD0000001024_Chaudhury2020.xml", {"(0, 0)": "saddle", "(1000, 800/9)": "centre"}),
    ],
)
def test_equilibria_at_the_files_values(name, expected):
    found = pp.equilibria(pp.load(FOLDER / name, at="defaults"))
    assert {str(tuple(e.point)): e.kind for e in found} == expected


def test_the_other_files():
    assert (
        len(pp.equilibria(pp.load(FOLDER / "BIOMD0000000762_Kuznetsov1994.xml", at="defaults")))
        == 4
    )
    assert str(pp.load(FOLDER / "xppaut_bistable.ode").parameters) == "(a, c, p)"
    assert (
        pp.equilibria(pp.load(FOLDER / "xppaut_lecar.ode", at="defaults")).evidence == "numerical"
    )
    (cycle,) = pp.limit_cycles(
        pp.load(FOLDER / "xppaut_lamomeg.ode", at="defaults", domain="plane")
    )
    assert (cycle.orbit**2).sum(axis=1) == pytest.approx(1)
    (cycle,) = pp.limit_cycles(pp.load(FOLDER / "xpplab_brusselator.ode", at="defaults"))
    assert cycle.stable


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("xppaut_fhn.ode", "al=0.*defaults"),
        ("xppaut_ecofilip.ode", r"heav\(x2-p\) in line 4"),
        ("biomodels_Kuznetsov1994.ode", "T_renamed is a duplicate"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(pp.ModelError, match=message):
        pp.load(FOLDER / name)
