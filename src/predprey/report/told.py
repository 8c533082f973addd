"""Parts of a report that are no result of an analysis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from predprey.derivation import Recorder, Words
from predprey.result import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Told(Result):
    """One part of the derivation of a `source`, or a remark."""

    tell: Callable[[Recorder], None]
    summary: Callable[[], list[Words]] = list
    source: Result | None = None

    def _explain(self, recorder: Recorder) -> None:
        self.tell(recorder)

    def _summary(self) -> list[Words]:
        return self.summary()


def remark(text: str) -> Result:
    return Told(tell=lambda recorder: recorder.say("{}", text))
