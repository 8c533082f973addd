"""The dearest cases of a test run only with `pytest -m slow`, which keeps CI within its time."""

import pytest


def cases(values, slow):
    return [pytest.param(v, marks=[pytest.mark.slow] * (v in slow)) for v in values]
