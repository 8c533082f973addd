"""The first numerical call on a machine, whatever can be written there."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import predprey as pp
from predprey.numerics.integrate import compilation

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's permissions")

LOGISTIC = "import predprey as pp; model = pp.Model({'x': 'x*(1 - x)'})\n"
ORBIT = "print(round(pp.orbit(model, [0.5], 1).states[-1, 0], 6))"  # 1/(1 + 1/e) = 0.731059


def obey_permissions():
    """Even the superuser does, in a program that is started without CAP_DAC_OVERRIDE."""
    drop_capability, override_permissions = 24, 1
    ctypes.CDLL(None).prctl(drop_capability, override_permissions, 0, 0, 0)


def python(code, **variables):
    own = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    env = own | {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-P", "-c", code]
    return subprocess.run(
        command, env=env, preexec_fn=obey_permissions, capture_output=True, text=True
    )


@pytest.fixture
def read_only(tmp_path):
    """The variables for a read-only installation and home folder."""
    site, temporary = tmp_path / "site", tmp_path / "temporary"
    temporary.mkdir()
    shutil.copytree(
        Path(pp.__file__).parent, site / "predprey", ignore=shutil.ignore_patterns("*.nb?")
    )
    folders = [site, *filter(Path.is_dir, site.rglob("*"))]
    for folder in folders:
        folder.chmod(0o555)
    refused = python(f"open({str(site / 'probe')!r}, 'w')").returncode
    if refused:
        yield {"PYTHONPATH": site, "HOME": site, "TMPDIR": temporary}
    for folder in folders:
        folder.chmod(0o755)
    if not refused:
        pytest.skip("permissions do not hold here")


def test_a_limit_holds_in_the_first_call_on_a_read_only_installation(read_only):
    run = python(LOGISTIC + "print(pp.orbit(model, [0.5], 1, timeout=0).reason)", **read_only)
    assert (run.stdout.strip(), run.stderr) == (compilation.COMPILING, "")


@pytest.mark.slow
def test_a_read_only_installation_compiles_only_once(read_only):
    assert python(LOGISTIC + ORBIT, **read_only).stdout == "0.731059\n"
    again = python(LOGISTIC + "print(pp.orbit(model, [0.5], 1, timeout=0).reason)", **read_only)
    assert again.stdout == "None\n"


SMALL = """
import numba, resource, signal, small
from predprey.numerics.integrate.compilation import load_here
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))
load_here(small.double, (numba.int64,))
print(small.double(21))
"""


def test_a_cache_that_is_full_or_damaged_does_no_harm(tmp_path):
    source = "from predprey.numerics.integrate.compilation import compiled\n"
    source += "@compiled\ndef double(n): return 2*n"
    (tmp_path / "small.py").write_text(source)
    path = os.pathsep.join([str(tmp_path), str(Path(pp.__file__).parents[1])])
    assert python(SMALL.format(2000), PYTHONPATH=path).stdout == "42\n"
    assert not list(tmp_path.rglob("*.nbc"))
    [index] = tmp_path.rglob("*.nbi")
    index.write_bytes(b"damaged")
    assert python(SMALL.format(-1), PYTHONPATH=path).stdout == "42\n"
    assert list(tmp_path.rglob("*.nbc"))


def test_a_cache_that_others_could_write_is_not_used(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    compilation._private_folder().chmod(0o777)
    with pytest.raises(PermissionError):
        compilation._private_folder()


def test_ctrl_c_waits_for_the_compiler():
    before, finished = signal.signal(signal.SIGINT, signal.default_int_handler), False
    try:
        with pytest.raises(KeyboardInterrupt), compilation._ctrl_c_deferred():
            signal.raise_signal(signal.SIGINT)
            finished = True
    finally:
        signal.signal(signal.SIGINT, before)
    assert finished
