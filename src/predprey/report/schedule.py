"""Sharing the user's timeout among a report's analyses, so that a hard one costs no other.

An analysis that uses up its share is run again with what the others left. So the shares decide only
what is missing from a report that runs out of time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from predprey.errors import LimitError, PredpreyError, Reason, Stopped, Undecided
from predprey.progress import tracked
from predprey.report.remarks import Unfinished
from predprey.report.section import Section
from predprey.result import Result
from predprey.runtime.budget import OUT_OF_TIME, time_left, time_limit

FAULT = "predprey met a fault of its own, which is worth reporting"
_SHARE = 0.35  # of the time that is left, for the first attempt at a job
_WRITING = 0.2  # of a job's time, kept back for writing down what it found
_GAIN = 1.2  # how many times the time of the first attempt makes a second worth while


@dataclass(frozen=True)
class Job:
    """One analysis: its `subject` in words, and the parts of the sections that it gives."""

    subject: str
    titles: tuple[str, ...]
    run: Callable[[], Iterable[Section]]


def single(subject: str, title: str, analysis: Callable[..., Result], *arguments: Any) -> Job:
    """The job that adds one result to one section."""
    return several(subject, title, lambda: [analysis(*arguments)])


def several(subject: str, title: str, results: Callable[[], Iterable[Result]]) -> Job:
    """The job that adds any number of results to one section."""
    return Job(subject, (title,), lambda: [Section(title, tuple(results()))])


def _unfinished(job: Job, reason: str) -> list[Section]:
    """The job's sections, each with a note in place of its results."""
    result = Unfinished(subject=job.subject, _reason=reason)
    return [Section(title, (result,)) for title in job.titles]


def _named(job: Job, section: Section) -> Section:
    """The section, with the job named in place of each result that only says that it is late."""
    results = (
        Unfinished(subject=job.subject, _reason=r.reason)
        if r.stopped is Stopped.TIMEOUT and len(r.derivation) < 2
        else r
        for r in section.results
    )
    return Section(section.title, tuple(results))


def _attempt(job: Job, seconds: float) -> list[Section]:
    """The job's sections, with all the work done that their results put off."""
    if seconds <= 0:
        return _unfinished(job, OUT_OF_TIME)
    try:
        with time_limit(seconds):
            with time_limit(seconds * (1 - _WRITING)):
                sections = list(job.run())
                results = [result for section in sections for result in section.results]
                reasons = [result.reason for result in results]
            for result, reason in zip(results, reasons, strict=True):
                if reason is None:
                    result.write_now()
            return [_named(job, section).finished() for section in sections]
    except Exception as error:  # one section's fault must not cost the others
        return _unfinished(job, reason_for(error))


def reason_for(error: Exception) -> Reason:
    """An error that ended an analysis, as the reason why that is missing."""
    if isinstance(error, Undecided):
        return error.reason
    cause = str(error).rstrip(".")
    if isinstance(error, LimitError):
        origin = error.__context__  # setting a model up turns a timeout into this error
        stopped = origin.reason.stopped if isinstance(origin, Undecided) else Stopped.TOO_LARGE
        return Reason(cause, stopped)
    if isinstance(error, PredpreyError):
        return Reason(cause)
    return Reason(f"{FAULT} ({type(error).__name__}: {cause})")


def _timed_out(sections: list[Section]) -> bool:
    """Whether one of the results says that the time ran out."""
    return any(r.stopped is Stopped.TIMEOUT for section in sections for r in section.results)


def run(jobs: Sequence[Job]) -> list[Section]:
    """The sections of all the jobs. Those that ran out of time share what the others left."""
    parts, shares, hurried = {}, {}, []
    for job in tracked(jobs, "Report"):
        before = time_left()
        shares[job] = before if job is jobs[-1] else before * _SHARE
        parts[job] = _attempt(job, shares[job])
        if time_left() < before - shares[job] * (1 - _WRITING):
            hurried.append(job)
    # A hurried job may have dropped what it can do without, such as a shorter condition.
    late = [job for job in jobs if _timed_out(parts[job])]
    for job in dict.fromkeys([*late, *hurried]):
        if time_left() > _GAIN * shares[job] > 0:
            again = _attempt(job, time_left())
            if job in late or not _timed_out(again):
                parts[job] = again
    merged: dict[str, list[Result]] = {}
    for section in (section for job in jobs for section in parts[job]):
        merged.setdefault(section.title, []).extend(section.results)
    return [Section(title, tuple(results)) for title, results in merged.items() if results]
