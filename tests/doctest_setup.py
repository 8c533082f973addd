"""Each example in a docstring or in the manual runs in an empty folder, with `pp` imported."""

import pytest


@pytest.fixture(autouse=True)
def _example_context(request):
    if isinstance(request.node, pytest.DoctestItem):
        import predprey

        request.getfixturevalue("doctest_namespace")["pp"] = predprey
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
