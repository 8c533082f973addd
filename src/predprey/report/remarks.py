"""Parts of a report that are no result of an analysis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from predprey.derivation import Recorder, Words
from predprey.result import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Remark(Result):
    """A remark, or one part of the derivation of a result. JSON has that `source` in its place."""

    _account: Callable[[Recorder], None]
    _outline: Callable[[], list[Words]] = list
    source: Result | None = None

    def _explain(self, recorder: Recorder) -> None:
        self._account(recorder)

    def _summary(self) -> list[Words]:
        return self._outline()


def remark(text: str) -> Result:
    return Remark(_account=lambda recorder: recorder.say("{}", text))
