"""Time limits, Ctrl-C and progress. The benchmark measures how closely the limits hold.

Each hard computation here takes minutes or more, so a test that ends at all has been interrupted.
"""

import math
import os
import signal
import subprocess
import sys
import threading
import time

import pytest
import sympy as sp

import predprey as pp
from predprey.algebra.budget import check_time, time_limit
from predprey.algebra.regions import POSITIVE, Region
from predprey.algebra.rings import Ring
from predprey.algebra.smt import solve
from predprey.errors import Undecided
from predprey.report import pipeline

# FLINT alone needs hours for the resultant behind this model's Hopf polynomial.
HARD = "x' = x*(1 - x) - q*x**60*y/(x**60 + b*x + a)\ny' = s*y*(1 - y/(x + c))"
EASY = pp.Model("x' = x*(1 - x - y)\ny' = y*(x - c)")
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def test_a_limit_ends_a_call_of_flint_silently_and_the_next_analysis_works(capfd):
    surface = pp.hopf_surface(pp.Model(HARD), timeout=1.2)  # a terminal shows progress after 1 s
    assert surface.polynomial is None and capfd.readouterr() == ("", "")
    assert surface.evidence == "undecided" and "time limit" in repr(surface)
    assert pp.prove(EASY, "trace < 0")


def test_a_limit_ends_a_call_of_z3():
    ring = Ring("abcdef")
    squares = [
        (p**3 - q * r + 1) ** 2
        for p, q, r in zip(ring.gens, ring.gens[1:], ring.gens[2:], strict=False)
    ]
    negative = Region(ring).where(
        (-sum(squares) - sum(g**2 * h**4 for g in ring.gens for h in ring.gens) - 1, POSITIVE)
    )
    with pytest.raises(Undecided), time_limit(0.3):
        solve(negative, 1000)


def test_a_limit_ends_sympy_in_any_thread():
    errors = []

    def work():
        try:
            with time_limit(0):
                sp.expand(sum(sp.symbols("a:j")) ** 30)
        except Undecided as error:
            errors.append(str(error))

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(60)
    assert len(errors) == 1 and "time limit" in errors[0]


def test_a_report_has_a_default_budget_and_names_what_is_not_finished(monkeypatch):
    monkeypatch.setattr(pipeline, "BUDGET", 1)
    report = pp.analyze(pp.Model(HARD))
    assert report.evidence == "undecided" and "bifurcations" in report.reason
    assert "The study of the Hopf set was not finished" in repr(report)
    assert "the time limit was reached" in report.to_latex()
    assert [s.title for s in report.sections] == [
        s.title for s in pp.analyze(EASY, timeout=math.inf).sections
    ]


def test_one_slow_analysis_does_not_cost_the_others(monkeypatch):
    def endless(_):
        while True:
            time.sleep(0.05)
            check_time()

    monkeypatch.setattr(pipeline, "count_equilibria", endless)
    monkeypatch.setattr(pipeline, "global_dynamics", pp.equilibria)
    assert pp.analyze(EASY.at(c=2), timeout=4).reason == "see the section on equilibria"


SCRIPT = f"""
import predprey as pp
print("begun", flush=True)
try:
    pp.hopf_surface(pp.Model({HARD!r})).polynomial
except KeyboardInterrupt:
    print(pp.prove(pp.Model({repr(EASY)!r}), "trace < 0").verdict)
"""


@posix
def test_ctrl_c_in_a_script_with_no_guard_and_progress_on_its_terminal(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    screen, terminal = os.openpty()
    command, shown = [sys.executable, tmp_path / "script.py"], b""
    options = {
        "env": {**os.environ, "TERM": "xterm"},
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    }
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, **options) as process:
        os.close(terminal)
        try:
            while b"Hopf" not in shown:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0].split() == [b"begun", b"holds"]
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize(
    ("equations", "said"),
    [
        ("x' = r*x*(1 - x/K) - h", "The saddle-node set lies on"),
        ("x' = x*(1 - x - y)\ny' = y*(a*x - 1 - z)\nz' = z*(y - 1/4)", "(3/4, 1/4, (3*a - 4)/4)"),
        (
            "x' = x*(1 - x - y)\ny' = y*(4*x - 1 - z)\nz' = z*(y - 1/4 - w)\nw' = w*(z - 1)",
            "(1/2, 1/2, 1, 1/4): sink",
        ),
    ],
)
def test_reports_beyond_the_plane(equations, said):
    report = pp.analyze(pp.Model(equations))
    assert report.evidence == "exact" and said in repr(report)
    assert report.derivation.verify()


def test_a_report_on_a_model_that_is_not_rational():
    model = pp.Model("x' = x*(1 - x/K) - y*(1 - exp(-x))\ny' = y*(1 - exp(-x) - 1/3)")
    assert "exp(-x) is not rational" in repr(pp.analyze(model))
    report = pp.analyze(model, at={"K": 3})
    assert report.evidence == "numerical" and "All statements are exact" not in report.to_latex()
    assert f"({math.log(3 / 2):.6f}, " in repr(report) and "stable cycle" in repr(report)
