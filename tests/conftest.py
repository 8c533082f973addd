import os
import re
import shutil
import subprocess

import pytest


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles LaTeX source, fails if anything runs into the margin, and returns the PDF's path."""
    if not shutil.which("pdflatex"):
        if os.environ.get("CI"):
            pytest.fail("CI must have pdflatex")
        pytest.skip("pdflatex is not installed")

    def compile_source(source):
        (tmp_path / "paper.tex").write_text(source, encoding="utf-8")
        command = [
            "pdflatex",
            "-no-shell-escape",
            "-halt-on-error",
            "-interaction=nonstopmode",
            "paper.tex",
        ]
        run = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert run.returncode == 0, run.stdout[-2000:]
        assert not re.findall(r"Overfull \\[hv]box.*", run.stdout)
        return tmp_path / "paper.pdf"

    return compile_source
