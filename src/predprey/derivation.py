"""A derivation as data: steps, each a sentence and the formulas that it leads to."""

from __future__ import annotations

import copyreg
import dataclasses
import hashlib
import string
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any, Literal, TypeAlias

import sympy as sp

from predprey.errors import PredpreyError
from predprey.identities import holds_at, is_identity

Words: TypeAlias = tuple[Any, ...]  # strings are text; everything else is mathematics
Role: TypeAlias = Literal["text", "lemma", "theorem", "proof"]


def _as_written(formula: sp.Basic) -> tuple[Any, ...]:
    """How pickle rebuilds a formula. By itself sympy would turn `2*(x + 1)` into `2*x + 2`."""
    return partial(formula.func, evaluate=False), formula.args


for _operation in (sp.Add, sp.Mul, sp.Pow, sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge):
    copyreg.pickle(_operation, _as_written)


class VerificationError(PredpreyError):
    """A step of a derivation does not check."""


class Prime(sp.Function):
    """The derivative of a state, for display: `Prime(x)` is x', `Prime(x, t)` is dx/dt."""


class Label(sp.Symbol):
    """A fixed piece of notation such as `tr J`. Its name is LaTeX, so never a user's text."""


@dataclass(frozen=True)
class Formula:
    """The display `left = right`, or `right` alone when `left` is None.

    `meaning` is what the left side stands for, with its operations left unevaluated. The formula
    claims that it equals `right` after the substitutions `at`, made in order, and modulo the
    polynomial and variable in `modulo`. With no `meaning` the formula defines or just displays.
    """

    left: Any
    right: Any
    meaning: Any = None
    at: tuple[tuple[Any, Any], ...] = ()
    modulo: tuple[Any, Any] | None = None


@dataclass(frozen=True)
class Table:
    """A header and rows of cells."""

    header: tuple[Words, ...]
    rows: tuple[tuple[Words, ...], ...]


@dataclass(frozen=True)
class Heading:
    """What the first step of a statement says of it: see `Recorder.lemma`."""

    rule: str
    subject: str
    premises: tuple[str, ...]


@dataclass(frozen=True)
class Step:
    """A sentence and what it displays.

    A `title` begins a new lemma, and an empty one a new paragraph. Each of the `witnesses` is a
    condition, and the values that the step says satisfy it.
    """

    words: Words
    formulas: tuple[Formula, ...] = ()
    table: Table | None = None
    role: Role = "text"
    title: str | None = None
    witnesses: tuple[tuple[Any, tuple[tuple[Any, Any], ...]], ...] = ()
    heading: Heading | None = None

    @property
    def sentence(self) -> str:
        return "".join(map(str, self.words))


@dataclass(frozen=True)
class Statement:
    """A lemma or a theorem of a derivation.

    Attributes:
        id: Its name, which no other statement of the derivation has.
        title: Its heading in the article.
        rule: The name of the method by which it is proved.
        premises: The ids of the earlier statements on which it rests.
        claim: The steps that state it.
        proof: The steps that prove it.
    """

    id: str
    title: str
    rule: str
    premises: tuple[str, ...]
    claim: tuple[Step, ...]
    proof: tuple[Step, ...]


@dataclass(frozen=True)
class Derivation:
    """The steps that lead to a result. It has a length, and iterating over it gives the steps.

    Attributes:
        steps: Each a sentence, with the formulas or the table that it displays.
        variables: The names by whose powers sums are ordered.
        seal: A digest of each step, taken when it was recorded.
    """

    steps: tuple[Step, ...]
    variables: tuple[str, ...]
    seal: tuple[str, ...]
    restarts: tuple[int, ...] = ()  # the steps from which on nothing earlier is a premise

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def statements(self) -> tuple[Statement, ...]:
        """Its lemmas and theorems, in order."""
        found: list[Statement] = []
        seen: Counter[str] = Counter()
        usable: list[tuple[str, set[str]]] = []  # the id of each, and the names that stand for it
        for k, first in enumerate(self.steps):
            if k in self.restarts:
                usable = []
            if (heading := first.heading) is None:
                continue
            further = takewhile(lambda s: not s.title and s.role != "text", self.steps[k + 1 :])
            steps = (first, *further)
            name = f"{heading.rule}:{heading.subject}" if heading.subject else heading.rule
            seen[name] += 1
            found.append(
                Statement(
                    name if seen[name] == 1 else f"{name}#{seen[name]}",
                    first.title or "",
                    heading.rule,
                    tuple(earlier for earlier, names in usable if names & set(heading.premises)),
                    tuple(step for step in steps if step.role != "proof"),
                    tuple(step for step in steps if step.role == "proof"),
                )
            )
            usable.append((found[-1].id, {found[-1].id, name, heading.rule}))
        return tuple(found)

    def verify(self) -> Literal[True]:
        """Re-check the derivation in plain sympy, raising at the first step that fails.

        Every identity is recomputed and every witness is put into its condition. Sentences and
        tables are no identities, so they are compared with a digest taken when they were recorded.

        Returns:
            True.

        Raises:
            VerificationError: A step does not check. The message names it.
        """
        for number, step in enumerate(self.steps, 1):
            where = f"Step {number} ({step.sentence[:70]!r})"
            for f in step.formulas:
                if f.meaning is not None and not is_identity(f.meaning, f.right, f.at, f.modulo):
                    raise VerificationError(f"{where}: {f.left} is not {f.right}.")
            for condition, values in step.witnesses:
                if not holds_at(condition, values):
                    raise VerificationError(
                        f"{where}: {dict(values)} does not satisfy {condition}."
                    )
            if self.seal[number - 1 : number] != (digest(step),):
                raise VerificationError(f"{where} is not the step that was recorded.")
        if len(self.seal) != len(self.steps):
            raise VerificationError("Recorded steps are missing from the end of the derivation.")
        return True


def digest(value: Any) -> str:
    """A fingerprint of a step."""
    fingerprint, pending, seen = hashlib.sha256(), [value], dict[Any, int]()
    while pending:
        item = pending.pop()
        parts: Any
        if isinstance(item, sp.Rational):
            parts, leaf = (), f"{item.p:x}/{item.q:x}"
        elif isinstance(item, sp.Add) and item in seen:  # formulas repeat their long sums
            parts, leaf = (), f"#{seen[item]}"
        else:
            if isinstance(item, sp.Add):
                seen[item] = len(seen)
            parts = _parts(item)
            leaf = "" if parts else getattr(item, "name", None) or str(item)
        fingerprint.update(f"{type(item).__name__} {len(parts)} {leaf}\0".encode(errors="replace"))
        pending += parts
    return fingerprint.hexdigest()


def _parts(item: Any) -> Any:
    """What a formula, a tuple or a data class is made of."""
    if isinstance(item, sp.Basic | tuple):
        return getattr(item, "args", item)
    return (
        tuple(vars(item).values()) if dataclasses.is_dataclass(item) else getattr(item, "args", ())
    )


def words(template: str, *values: Any) -> Words:
    """Fill the `{}` of a template. A string stays text, and `Words` or a list are spliced in."""
    parts: list[Any] = []
    remaining = iter(values)
    for text, slot, _, _ in string.Formatter().parse(template):
        if text:
            parts.append(text)
        if slot is not None:
            value = next(remaining)
            spliced = value if type(value) in (tuple, list) else [value]
            parts += [str(v) if isinstance(v, str | int) else v for v in spliced]
    return tuple(parts)


def listing(items: Sequence[Any], last: str = "and") -> Words:
    """`a, b and c`. An `or` among them is bracketed."""
    if len(items) > 1:
        items = [words("({})", item) if isinstance(item, sp.Or) else item for item in items]
    parts: list[Any] = []
    for k, item in enumerate(items, 1):
        separator = "" if k == len(items) else f" {last} " if k == len(items) - 1 else ", "
        parts += words("{}{}", item, separator)
    return tuple(parts)


class Recorder:
    """Collects the steps of a derivation."""

    def __init__(self) -> None:
        self.variables: list[str] = []
        self._steps: list[Step] = []
        self._seals: dict[int, str] = {}  # of the included steps, by their place
        self._restarts: list[int] = []
        self._role: Role = "text"
        self._title: str | None = None
        self._heading: Heading | None = None

    def order_by(self, *variables: Any) -> None:
        """Sums are written by falling powers of these."""
        self.variables += [str(v) for v in variables if str(v) not in self.variables]

    def lemma(
        self,
        title: str,
        *,
        theorem: bool = False,
        rule: str = "",
        subject: str = "",
        premises: Iterable[str] = (),
    ) -> None:
        """What follows states a lemma, or a theorem.

        Its id is `rule:subject`; the rule is by default its title. Each of the `premises` is an id
        or a rule, and stands for those earlier statements of the derivation that have it.
        """
        self._role, self._title = "theorem" if theorem else "lemma", title
        self._heading = Heading(rule or "-".join(title.lower().split()), subject, tuple(premises))

    def restart(self) -> None:
        """What follows is about another system, so no earlier statement is among its premises."""
        self._restarts.append(len(self._steps))

    def proof(self) -> None:
        """What follows proves the last lemma."""
        self._role = "proof"

    def paragraph(self) -> None:
        """What follows begins a new paragraph."""
        self._title = self._title or ""

    def text(self) -> None:
        """What follows is running text."""
        self._role = "text"

    def say(
        self,
        template: str,
        *values: Any,
        show: Sequence[Formula] = (),
        table: Table | None = None,
        witnesses: Iterable[Any] = (),
    ) -> None:
        """Add a step: a template filled as by `words`, and the formulas or table to display."""
        self._steps.append(
            Step(
                words(template, *values),
                tuple(show),
                table,
                self._role,
                self._title,
                tuple(witnesses),
                self._heading,
            )
        )
        self._title = self._heading = None

    def include(self, derivation: Derivation) -> None:
        """Add the steps of another derivation."""
        self._restarts += [len(self._steps) + k for k in derivation.restarts]
        self._seals.update(enumerate(derivation.seal, len(self._steps)))
        self._steps += derivation.steps
        self.order_by(*derivation.variables)

    def done(self) -> Derivation:
        """The steps so far, sealed."""
        seal = (self._seals.get(k) or digest(step) for k, step in enumerate(self._steps))
        return Derivation(
            tuple(self._steps), tuple(self.variables), tuple(seal), tuple(self._restarts)
        )
