"""The work of `predprey check`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from predprey import papers
from predprey.papers.paper import joint_report
from predprey.report.article import check_destination


def run(key: str | None, output: Path | None) -> Iterator[str]:
    """The table of one paper or of each, as it is ready. Then the article is written, if asked."""
    chosen = [papers.check(name) for name in (papers.names() if key is None else [key])]
    if output is not None:
        check_destination(output)
    for k, paper in enumerate(chosen):
        yield "\n" * bool(k) + repr(paper)
    if output is not None:
        yield f"Wrote {joint_report(chosen).save(output)}"
