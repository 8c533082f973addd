"""A formula that is broken into lines keeps its meaning, and each break shows how it goes on."""

import random
import re
from itertools import pairwise

import pytest
import sympy as sp

from predprey.derivation import Formula, Recorder
from predprey.identities import Approximately
from predprey.typeset import html, latex
from predprey.typeset.formulas import Typesetter, inline, rows
from predprey.typeset.plain import plain

SYMBOLS = a, b, c, r, s = sp.symbols("a b c r s")


def polynomial(chooser, terms):
    monomials = (sp.Mul(*(x ** chooser.randint(0, 3) for x in SYMBOLS)) for _ in range(terms))
    return sp.Add(*(chooser.choice([-7, -2, -1, 1, 3, 12]) * m for m in monomials))


def quotient(seed):
    chooser = random.Random(seed)
    above = [polynomial(chooser, chooser.randint(1, 7)) for _ in range(chooser.randint(2, 4))]
    below = chooser.choice([1, 2, 3 * a, polynomial(chooser, 2), polynomial(chooser, 9)])
    return sp.Mul(*above, chooser.choice([1, -1, 7**90])) / below


def read(tex):
    """The value of LaTeX in which every sign is written, and neighbours multiply."""
    tex = re.sub(r"\\big[lr]?|\\left|\\right|\{\}", "", tex)
    tex = re.sub(r"\\cdot|\\times", "*", re.sub(r"\^\{(\d+)\}", r"**\1;", tex))
    tex = re.sub(r"\\frac\{(.*?)\}\{(.*?)\}", r"((\1)/(\2))", tex)
    tex = re.sub(r"(?<=\d) +(?=\d)", "", tex).replace(";", "")
    return sp.sympify(re.sub(r"(?<=[\w)]) +(?=[\w(])", "*", tex))


def agree(first, second):
    point = dict(zip(SYMBOLS, map(sp.Rational, ("2/3", "5/7", "11/2", "3", "1/13")), strict=True))
    return first.xreplace(point) == second.xreplace(point)


@pytest.mark.parametrize("seed", range(25))
def test_each_line_of_a_display_shows_how_it_joins_the_last(seed):
    value = quotient(seed)
    lines = [
        line.removeprefix(r"&\quad {} ").removeprefix("r &= ")
        for line in rows([Formula(r, value)], ["r", "s"])
    ]
    for first, second in pairwise(lines):
        assert first.endswith(r"\times {}") == second.startswith(r"\times")
        assert first.endswith(r"\backslash") or second.startswith(("+", "-", r"\times", r"\big/"))
    assert agree(read(re.sub(r"\\times \{\}|\\backslash", "", " ".join(lines))), value)


@pytest.mark.parametrize("seed", range(10))
def test_running_text_breaks_only_after_a_sign(seed):
    value = quotient(seed)
    tex = inline(value, ["r", "s"]).strip("$")
    for before in tex.split(r" \allowbreak ")[:-1]:
        assert before.endswith(("+", "-", r"\cdot", r"\big/"))
    assert agree(read(re.sub(r"\\allowbreak|\\\*|\\discretionary\S*", "", tex)), value)
    for before in html.sentence((value,), ["r", "s"]).split("<wbr>")[:-1]:
        assert re.search(r"(?:2B;|2212;|B7;|22C5;|/)</m[oi]>(?:<[^>]*>)*$", before)


def test_broken_formulas_compile_within_the_margins(pdflatex):
    recorder = Recorder()
    for seed in range(12):
        recorder.text()
        recorder.say("Take {} and", quotient(seed), show=[Formula(r, quotient(seed))])
    source = latex.fragment(recorder.done())
    packages = r"\usepackage{amsmath,amssymb,amsthm}"
    assert pdflatex(
        rf"\documentclass{{article}}{packages}\begin{{document}}{source}\end{{document}}"
    ).exists()


def test_a_negative_factor_is_not_read_as_a_difference():
    negative = Approximately(-sp.sqrt(2))
    assert Typesetter().box(2 * negative).tex == "2 (-1.41421)"
    assert Typesetter().box(a - negative).tex == "a - (-1.41421)"


def test_plain_text_brackets_alternatives():
    assert plain((a > 1) & ((b > 1) | (c > 1))) == "a > 1 and (b > 1 or c > 1)"
