"""What every result of an analysis shares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from predprey.derivation import Derivation, Recorder, Words, words
from predprey.errors import Undecided
from predprey.typeset import latex, plain

T = TypeVar("T")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result:
    """An answer, how it is known, and its derivation. `reason` says why one is undecided."""

    _reason: str | None = field(default=None)
    _numerical: ClassVar[bool] = False

    @property
    def reason(self) -> str | None:
        return self._reason

    @property
    def evidence(self) -> str:
        """`"exact"`, `"numerical"` or `"undecided"`."""
        if self.reason is not None:
            return "undecided"
        return "numerical" if self._numerical else "exact"

    @cached_property
    def derivation(self) -> Derivation:
        """The lemmas and proofs behind the result."""
        recorder = Recorder()
        try:
            self._explain(recorder)
            reason = self.reason
        except Undecided as error:
            recorder, reason = Recorder(), str(error)
        if reason is not None:
            recorder.text()
            recorder.say("This analysis is incomplete: {}.", reason)
        return recorder.done()

    def to_latex(self) -> str:
        """The derivation as a fragment for a paper. It needs amsmath, amssymb and amsthm."""
        return latex.fragment(self.derivation)

    @property
    def _variables(self) -> tuple[str, ...]:
        """The names by whose powers the summary orders its sums."""
        return ()

    def _explain(self, recorder: Recorder) -> None:
        raise NotImplementedError

    def _summary(self) -> list[Words]:
        raise NotImplementedError

    def _lines(self) -> list[Words]:
        lines = self._summary()
        return lines + [words("Undecided: {}.", self.reason)] * (self.reason is not None)

    def __repr__(self) -> str:
        return "\n".join(
            plain.sentence(line, self._variables, brief=True) for line in self._lines()
        )

    def _repr_latex_(self) -> str:
        return latex.notebook(self._lines(), self._variables)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Collection(Result, Generic[T]):
    """A result that is a list. Only when it is `complete` does empty mean that there are none."""

    _items: Sequence[T] = ()

    @property
    def complete(self) -> bool:
        return self.reason is None and not self._numerical

    @property
    def _variables(self) -> tuple[str, ...]:
        results = (item for item in self._items if isinstance(item, Result))
        return tuple(dict.fromkeys(name for item in results for name in item._variables))

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]
