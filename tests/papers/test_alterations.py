"""The checks can fail: a printed formula that is altered in its source changes the verdict."""

import importlib
import inspect
import random
import re
from dataclasses import replace

import pytest

import predprey as pp
from predprey.papers.statements.quantified import Always


def altered(module, id, old, new):
    source = inspect.getsource(importlib.import_module(f"predprey.papers.{module}"))
    assert old in source
    names = {}
    exec(source.replace(old, new), names)
    lists = (value for value in names.values() if isinstance(value, list))
    return next(claim for claims in lists for claim in claims if claim.id == id)


@pytest.mark.parametrize(
    ("module", "id", "old", "new", "verdict"),
    [
        ("tintinago2022", "delta-expanded", "A**2 - 4*A*C", "A**2 - 3*A*C", "false"),
        ("tintinago2022", "theorem-3.2", "(1 - 2*H) - A)/", "(1 - 3*H) - A)/", "false"),
        ("tintinago2022", "lemma-3.1", "0 <= u <= 1 ", "0 <= u <= 1/2 ", "false"),
        (
            "tintinago2022",
            "lemma-3.3.2-det",
            '-S*(C + 1)*(A + 1)"',
            '-S*((C + 1)*(A + 1))**2"',
            "holds",
        ),
        ("tintinago2015", "jacobian", "3*B*C*H**6", "2*B*C*H**6", "false"),
        ("tintinago2015", "lemma-0", 'Q="q*n/r"', 'Q="q*n/s"', "false"),
        ("tintinago_holling4", "eq-3", '(1, 0), (0, "C")', '(1, 0), (0, "2*C")', "false"),
        ("tintinago_holling4", "claim-bistability", '"supercritical"', '"subcritical"', "false"),
        ("espinosa2017.growth_laws", "lv-integral", '+ c + a"', '+ c - a"', "false"),
        ("espinosa2017.model_1", "bt-11/10", "-141 + 11*sqrt(561)", "-141 + 11*sqrt(562)", "false"),
        ("espinosa2017.competition", "eq-39", '"R == 0"),\n', '"R == delta"),\n', "false"),
        ("espinosa2017.model_2", "eq-58", '"P58 == 0"', '"B58 == 0"', "holds"),
        ("gonzalez2024", "case-1-theorem-IIIa", '"sink iff T < 0"', '"sink iff T > 0"', "holds"),
        (
            "gonzalez2024",
            "case-2-global",
            '"T1 < 0").always("glob',
            '"T1 < 1").always("glob',
            "false",
        ),
    ],
)
def test_an_alteration(module, id, old, new, verdict):
    key = module.partition(".")[0].replace("_", "-")
    assert pp.papers.check(key)[id].verdict != verdict
    assert altered(module, id, old, new).verdict == verdict


@pytest.mark.parametrize("key", pp.papers.names())
def test_a_true_equation_fails_once_a_side_is_shifted(key):
    equations = [
        (statement, text)
        for claim in pp.papers.check(key)
        for statement in claim.printed
        if claim and type(statement) is Always
        for text in statement.sources
        if text.count("==") == 1 and not re.search(r"\b(iff|implies|or|count)\b", text)
    ]
    for statement, text in random.Random(0).sample(equations, min(4, len(equations))):
        assert replace(statement, sources=(f"{text} + 1/1000",)).verdict == "false", text
