import csv
import itertools
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from oscillators import ROSENZWEIG

import predprey as pp
from predprey.numerics.sweeps import grid as sweeps

MODEL = pp.Model({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(x/(1 + x) - d)"})
GRID = {"d": [0.3, "1/2"], "K": np.linspace(0.35, 4.35, 5)}


def check(found):
    """The prey's level is d/(1 - d); it coexists above K = x, and cycles above K = 1 + 2x."""
    assert [(row["d"], row["K"]) for row in found.table] == [
        (d, K) for d in GRID["d"] for K in GRID["K"]
    ]
    for row in found.table:
        x = 3 / 7 if row["d"] == 0.3 else 1
        assert row["positive equilibria"] == (row["K"] > x)
        assert row["stable cycles"] == 1 - row["stable equilibria"] == (row["K"] > 1 + 2 * x)


def test_a_grid_in_this_process_and_in_threads():
    check(pp.sweep(MODEL, GRID))
    with ThreadPoolExecutor(2) as executor:
        check(pp.sweep(MODEL, GRID, executor=executor))


def test_a_local_dask_cluster():
    from distributed import Client

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with Client(host="127.0.0.1", **options) as client:
        check(pp.sweep(MODEL, GRID, executor=client.get_executor()))


class Fatal(float):
    """A value that ends the process that receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_dying_worker_loses_only_its_own_point(monkeypatch):
    monkeypatch.setattr(sweeps, "_ALONE", 0)
    monkeypatch.setattr(sweeps, "cores", lambda: 2)
    found = pp.sweep(ROSENZWEIG, {"K": [2, 2, 2, Fatal(3), 4]}, cycles=False)
    assert [row["positive equilibria"] for row in found.table] == [1, 1, 1, None, 1]
    assert found.evidence == "undecided"


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import predprey as pp, predprey.numerics.sweeps.grid as sweeps\n"
        "sweeps._ALONE = 0\n"
        "found = pp.sweep(pp.Model({'x': 'x*(K - x)'}), {'K': range(1, 7)})\n"
        "print([point.attractors[0].point[0] for point in found])\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]\n", "")


def test_the_csv_keeps_failures_and_text(tmp_path):
    found = pp.sweep(ROSENZWEIG, [{"K": 4}, {"K": -1}, {"K": "=cmd()"}])
    with found.save(tmp_path / "sweep.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["K"] for row in rows] == ["4", "-1", "'=cmd()"]
    assert rows[0]["attractors found"] == "stable cycle of period 18.436294"
    assert (rows[1]["stable cycles"], "positive" in rows[1]["undecided because"]) == ("", True)
    assert "2 of 3 points are undecided" in found.reason
    with pytest.raises(pp.PredpreyError, match=r"\.csv"):
        found.save(tmp_path / "sweep.xlsx")


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ({"K": [1]}, {}, "no value for d"),
        ({"K": [1], "d": [1], "q": [1]}, {}, "q"),
        ({"K": [], "d": [1]}, {}, "must not be empty"),
        (3, {}, "lists of values"),
        (GRID, {"executor": 4}, "get_executor"),
        ({"K": range(2000), "d": range(2000)}, {}, "at most"),
        ({"K": range(1, 10**30), "d": 1}, {}, "at most"),
        ({"K": [1, 2], "d": itertools.count(1)}, {}, "at most"),
        (itertools.repeat({"K": 1, "d": 1}), {}, "at most"),
    ],
)
def test_bad_input(grid, options, message):
    with pytest.raises(pp.PredpreyError, match=message):
        pp.sweep(MODEL, grid, **options)


def test_a_pole_can_attract():
    # Near the origin x/y falls to zero, with both populations, exactly if a > 1 + d.
    model = pp.Model({"x": "x*(1 - x) - a*x*y/(x + y)", "y": "y*(0.8*x/(x + y) - 0.4)"})
    found = pp.sweep(model, {"a": [1.2, 1.55, 3]})
    assert [[str(a)[:4] for a in point.attractors] for point in found] == [
        ["stab"],
        ["stab", "pole"],
        ["pole"],
    ]


ENDLESS = """
import os, time, predprey as pp, predprey.numerics.sweeps.grid as sweeps

def endless(model, points, **options):
    if os.getpid() != caller:
        print("busy", flush=True)
        time.sleep(1e6)
    return [None]

caller = os.getpid()
sweeps._job, sweeps._ALONE, sweeps.cores = endless, 0, lambda: 2
try:
    pp.sweep(pp.Model("x' = x*(K - x)"), dict(K=range(1, 1000)))
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_parallel_sweep_and_all_its_workers(number):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        start_new_session=True,
    ) as process:
        try:
            assert b"busy" in process.stdout.readline()
            process.send_signal(number)
            out, err = process.communicate(timeout=60)  # until the last worker lets go of the pipes
            assert (b"interrupted" in out) == (number == signal.SIGINT) and b"Traceback" not in err
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
