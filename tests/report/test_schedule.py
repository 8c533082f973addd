"""How a report shares out its timeout, here on a clock that the jobs move."""

import pytest

import predprey as pp
from predprey.errors import Reason, Undecided
from predprey.report import schedule
from predprey.report.remarks import Remark
from predprey.report.schedule import several


@pytest.fixture
def clock(monkeypatch):
    seconds = {"left": 1000}
    monkeypatch.setattr(schedule, "time_left", lambda: seconds["left"])
    return seconds


def outcomes(clock, *attempts):
    """The result of a job whose attempts each take some seconds, and give a result or an error."""
    pending = iter(attempts)

    def attempt():
        seconds, outcome = next(pending)
        clock["left"] -= seconds
        if isinstance(outcome, Exception):
            raise outcome
        return [outcome]

    jobs = [several("it", "First", attempt), several("the rest", "Last", list)]
    (section,) = schedule.run(jobs)
    return section.results[0]


LONG, SHORT = Remark(sentence=("A long condition.",)), Remark(sentence=("A short one.",))
LATE = Undecided("in whatever words", pp.Stopped.TIMEOUT)


def test_a_job_that_timed_out_is_run_again(clock):
    assert outcomes(clock, (300, LATE), (400, SHORT)) is SHORT


def test_a_job_that_used_up_its_share_without_saying_so_is_run_again(clock):
    assert outcomes(clock, (300, LONG), (400, SHORT)) is SHORT


def test_a_second_attempt_that_times_out_does_not_cost_the_first(clock):
    assert outcomes(clock, (300, LONG), (700, LATE)) is LONG


@pytest.mark.parametrize(
    ("error", "stopped"),
    [
        (Undecided(str(schedule.OUT_OF_TIME), pp.Stopped.TOO_LARGE), "too large"),
        (pp.LimitError("Too many terms."), "too large"),
        (pp.ModelError("Not planar."), "no method"),
        (KeyError("x"), "no method"),
    ],
)
def test_what_more_time_cannot_help_is_tried_once(clock, error, stopped):
    assert outcomes(clock, (1, error)).stopped == stopped


def test_a_report_that_a_timeout_cut_short_says_so_whatever_else_is_open():
    reasons = Reason("no theorem applies"), LATE.reason
    sections = tuple(pp.Section("Part", (Remark(_reason=reason),)) for reason in reasons)
    model = pp.Model("x' = 1")
    assert pp.Report(title="", model=model, sections=sections).stopped == "timeout"
    assert pp.Report(title="", model=model, sections=sections[:1]).stopped == "no method"
