"""Sharing a report's time among its analyses, so that a hard one does not cost the others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from predprey.derivation import Recorder, Words, words
from predprey.errors import PredpreyError, Undecided
from predprey.progress import tracked
from predprey.report.article import Section
from predprey.result import Result
from predprey.runtime.budget import OUT_OF_TIME, remaining, time_limit

FAULT = "predprey met a fault of its own, which is worth reporting"
_SHARE = 0.35  # of the time that is left, for the first attempt at a job
_TELLING = 0.2  # of a job's time, kept back for writing down what it found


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
    return Job(subject, (title,), lambda: [Section(title, tuple(results()))])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Unfinished(Result):
    """What stands in a section for an analysis that gave nothing in time."""

    subject: str

    def _explain(self, recorder: Recorder) -> None:
        recorder.paragraph()
        recorder.say("The study of {} was not finished.", self.subject)

    def _summary(self) -> list[Words]:
        return [words("The study of {} was not finished.", self.subject)]


def _unfinished(job: Job, reason: str) -> list[Section]:
    result = Unfinished(subject=job.subject, _reason=reason)
    return [Section(title, (result,)) for title in job.titles]


def _named(job: Job, section: Section) -> Section:
    """The section, with the job named in place of each result that only says that it is late."""
    results = (
        Unfinished(subject=job.subject, _reason=r.reason)
        if OUT_OF_TIME in (r.reason or "") and len(r.derivation) < 2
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
            with time_limit(seconds * (1 - _TELLING)):
                sections = list(job.run())
                results = [result for section in sections for result in section.results]
                reasons = [result.reason for result in results]
            for result, reason in zip(results, reasons, strict=True):
                if reason is None:
                    result.write_now()
            return [_named(job, section)._finished() for section in sections]
    except Undecided as error:
        return _unfinished(job, error.reason)
    except Exception as error:  # one section's fault must not cost the others
        cause = str(error).rstrip(".")
        if not isinstance(error, PredpreyError):
            cause = f"{FAULT} ({type(error).__name__}: {cause})"
        return _unfinished(job, cause)


def _late(sections: list[Section]) -> bool:
    return any(OUT_OF_TIME in (r.reason or "") for section in sections for r in section.results)


def run(jobs: Sequence[Job]) -> list[Section]:
    """The sections of all the jobs. Those that ran out of time share what the others left."""
    parts, given = {}, {}
    for job in tracked(jobs, "Report"):
        given[job] = remaining() * (1 if job is jobs[-1] else _SHARE)
        parts[job] = _attempt(job, given[job])
    for job in (job for job in jobs if _late(parts[job])):
        if remaining() > 1.2 * given[job] > 0:
            parts[job] = _attempt(job, remaining())
    merged: dict[str, list[Result]] = {}
    for section in (section for job in jobs for section in parts[job]):
        merged.setdefault(section.title, []).extend(section.results)
    return [Section(title, tuple(results)) for title, results in merged.items() if results]
