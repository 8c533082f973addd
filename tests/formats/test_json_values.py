"""The exact values of a JSON report, read back."""

import json
import random

import pytest
import sympy as sp

import predprey as pp
from predprey.formats.values import json_text

NAMES = sp.symbols("gamma E lambda I pi S N beta oo nan año exp_1")
a, b, x = sp.symbols("a b x")


@pytest.mark.parametrize(
    "value",
    [
        sp.E * NAMES[1] + sp.pi * NAMES[4] + sp.I * NAMES[3],
        sp.exp(-2) / sp.pi**2 - sp.I / 3,
        2 * sp.CRootOf(x**3 + x**2 - 1, 0) ** 2 - 1,
        ((a > 1) & (b <= a)) | sp.Eq(a, 2 * b) | ~((a < 3) & sp.Ne(b, 2)),
        sp.true,
        sp.Integral((x - a) / x, x) + sp.Integral(1 / x, (x, 1, b)),
        -sp.oo,
        sp.Max(a, sp.Abs(b)) ** -2,
        -(a + b) / (2 * a * (b + 1)),
    ],
    ids=str,
)
def test_a_value_reads_back(value):
    assert pp.read_json_value(json_text(value)) == value


@pytest.mark.parametrize("seed", range(20))
def test_a_random_formula_reads_back(seed):
    chooser = random.Random(seed)

    def build(depth):
        if not depth:
            return chooser.choice([*NAMES, sp.Rational(-3, 4), sp.sqrt(2), sp.E, sp.pi])
        p, q = build(depth - 1), build(depth - 1)
        return chooser.choice([p + q, p - q, p * q, p / (q**2 + 1), sp.sqrt(p), -(p**3)])

    value, point = build(3), {name: chooser.randint(2, 99) for name in NAMES}
    read = pp.read_json_value(json_text(value))
    assert complex(read.subs(point)) == pytest.approx(complex(value.subs(point)))


def test_the_values_of_a_report(tmp_path):
    model = pp.Model("x' = gamma - E x + lambda", real="gamma E lambda")
    report = pp.analyze(model)
    data = json.loads(report.save(tmp_path / "report.json").read_text())
    assert list(pp.read_json_value(data["model"]["equations"]).values()) == list(model.field)
    (found,) = (r for s in data["sections"] for r in s["results"] if r["object"] == "equilibria")
    gamma, e, lam = NAMES[:3]
    assert [(gamma + lam) / e] in pp.read_json_value([item["point"] for item in found["items"]])


@pytest.mark.parametrize(
    "text",
    [
        *("", "a b", "a +", "(a", "a.real", "open('file')", "print(1)", "a[0]", "'a'", "1/(a < b)"),
        *(
            "9**9**9**9",
            "(" * 999 + "1" + ")" * 999,
            "CRootOf(x**999999 - 2, 0)",
            "CRootOf(a*b, 0)",
        ),
        *("CRootOf(x**2 - 2, 5)", "sqrt(1, 2, 3)", "sin(exp(exp(99)))", "1" * 9999, object()),
    ],
    ids=lambda text: str(text)[:20] if isinstance(text, str) else "object",
)
def test_other_text_is_refused(text):
    with pytest.raises(pp.PredpreyError):
        pp.read_json_value(text)
