"""What every result of an analysis shares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, Self, TypeVar

from predprey.algebra.budget import time_limit
from predprey.derivation import Derivation, Recorder, Words, words
from predprey.errors import Undecided
from predprey.typeset import latex, plain

T = TypeVar("T")

_GRACE = 1.0  # seconds for telling a result, however short the timeout of its analysis was


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result:
    """An answer, how it is known, and its derivation. `reason` says why one is undecided."""

    _reason: str | None = field(default=None)
    _timeout: float | None = None  # of the analysis; it also bounds what is computed on first use
    _preamble: Result | None = None  # the change of variables in which the result is stated
    _numerical: ClassVar[bool] = False

    def _under(self, timeout: float | None, preamble: Result | None = None) -> Self:
        """The result, marked with the call that made it before that call hands it out."""
        vars(self).update(_timeout=timeout, _preamble=preamble or self._preamble)
        return self

    @property
    def _patience(self) -> float | None:
        return None if self._timeout is None else max(self._timeout, _GRACE)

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
    def _derived(self) -> tuple[Derivation, str | None]:
        """The derivation, and why it was cut short if it was."""
        recorder, cut = Recorder(), None
        try:
            with time_limit(self._patience):
                if self._preamble is not None:
                    recorder.include(self._preamble.derivation)
                self._explain(recorder)
                reason = self.reason
        except Undecided as error:
            recorder, reason, cut = Recorder(), str(error), str(error)
        if reason is not None:
            recorder.text()
            recorder.say("This analysis is incomplete: {}.", reason)
        return recorder.done(), cut

    @property
    def derivation(self) -> Derivation:
        """The lemmas and proofs behind the result."""
        return self._derived[0]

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

    @cached_property
    def _summarised(self) -> tuple[list[Words], str | None]:
        """The same for the summary."""
        lines, cut = [] if self._preamble is None else self._preamble._lines(), None
        try:
            with time_limit(self._patience):
                lines, reason = lines + self._summary(), self.reason
        except Undecided as error:
            reason = cut = str(error)
        return lines + [words("Undecided: {}.", reason)] * (reason is not None), cut

    def _lines(self) -> list[Words]:
        return list(self._summarised[0])

    def _tell(self) -> None:
        """Write the derivation and the summary now. Raises `Undecided` if one is cut short."""
        if cut := self._derived[1] or self._summarised[1]:
            raise Undecided(cut)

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

    def _under(self, timeout: float | None, preamble: Result | None = None) -> Self:
        for item in self._items:
            if isinstance(item, Result):
                item._under(timeout, preamble)
        return super()._under(timeout, preamble)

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
