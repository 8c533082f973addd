"""A whole model from its typed statements, or from a mapping of right-hand sides."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from predprey import expression as ex
from predprey.errors import LimitError, ModelError
from predprey.expression import Node
from predprey.limits import MAX_NAME, MAX_NODES
from predprey.names import GREEK, normal_name, split_name
from predprey.parsing.draft import Draft, Macro
from predprey.parsing.formulas import as_condition, as_formula, parse_formula, tokenized
from predprey.parsing.sizes import check_sympy
from predprey.parsing.statements import Statement, read_statements, state_of
from predprey.parsing.tokens import Source, Token, is_latex, tidy
from predprey.parsing.typed import Scope, TypedParser, standing_names


def read_text(text: str, declared: Collection[str] = ()) -> Draft:
    """`declared` are names that the caller knows to be parameters."""
    statements = read_statements(text)
    latex = any(is_latex(line.partition("#")[0].partition("%")[0]) for line in text.splitlines())
    return assemble(statements, declared, latex=latex)


def read_mapping(equations: Mapping[Any, Any], declared: Collection[str] = ()) -> Draft:
    statements = [rate_statement(key, right) for key, right in equations.items()]
    return assemble(statements, declared)


def rate_statement(key: Any, right: Any) -> Statement:
    """The equation of a state that is given by its name or its derivative."""
    derivative = isinstance(key, str) and len(key) < 10 * MAX_NAME and not _is_plain(key)
    state = (derivative and state_of(tidy(key).strip())) or normal_name(key)
    if isinstance(right, str):
        right = tidy(right).partition("#")[0].rstrip().rstrip(",.;")
    return Statement("rate", state, right, f"the equation for {state}")


def _is_plain(key: str) -> bool:
    return key.isascii() and key.isalnum()


def assemble(
    statements: Sequence[Statement], declared: Collection[str] = (), *, latex: bool | None = None
) -> Draft:
    """By default the statements are in LaTeX if one of their right-hand sides is."""
    if latex is None:
        latex = any(isinstance(s.right, str) and is_latex(s.right) for s in statements)
    draft = Draft()
    trees = _trees(statements, declared, latex)
    states = {s.name for s in statements if s.kind == "rate"}
    for s, tree in zip(statements, trees, strict=True):
        if s.kind == "real":
            draft.real.update(s.arguments)
        elif s.kind == "parameters":
            draft.declared.update(s.arguments)
        elif s.kind == "domain":
            draft.domain = s.name
        elif tree is None:
            continue
        elif s.kind == "assumption":
            draft.assumptions.append(tree)
        elif s.kind == "excluded":
            draft.removed.append(tree)
        elif s.kind == "rate":
            if s.name in draft.rates:
                raise ModelError(f"The state {s.name} has two equations ({s.place}). Remove one.")
            draft.rates[s.name], draft.places[s.name] = tree, s.place
        elif s.kind == "start":
            if s.name not in states:
                raise ModelError(f"{s.name} has an initial value in {s.place}, but no equation.")
            draft.start[s.name] = tree
        else:
            _define(draft, s, tree, states)
    _separate_values(draft, {s.name for s in statements if s.kind == "constant"})
    # Papers state the domain together with the parameters' signs.
    quadrant = [Node(op, (ex.name(x), ex.number(0))) for x in states for op in (">", ">=")]
    draft.assumptions = [a for a in draft.assumptions if a not in quadrant]
    return draft


def _trees(
    statements: Sequence[Statement], known: Collection[str], latex: bool
) -> list[Node | None]:
    """The right-hand sides. What one means depends on the names in all the others."""
    declared = {*known, *(s.name for s in statements if s.kind != "domain")}
    declared.update(a for s in statements if s.kind != "definition" for a in s.arguments)
    used, tokens, trees, size = set(declared), {}, {}, 0
    for k, s in enumerate(statements):
        if s.kind in ("real", "parameters", "domain"):
            continue
        if s.right is None or (isinstance(s.right, str) and not s.right.strip()):
            if s.kind == "rate":
                raise ModelError(
                    f"The state {s.name} has no equation ({s.place}). Give its right-hand side."
                )
            raise ModelError(f"{s.name} has no value in {s.place}.")
        if isinstance(s.right, str):
            names = {*declared, *s.arguments} if s.arguments else declared
            tokens[k] = tokenized(Source(s.right, s.place), names, latex=latex)
            used |= standing_names(tokens[k]) - set(s.arguments)
            if (size := size + len(tokens[k])) > MAX_NODES:
                raise LimitError(f"The model has more than {MAX_NODES:,} symbols.")
        else:
            check_sympy(s.right, s.place)
            trees[k] = parse_formula(s.right, s.place)
            declared |= ex.names_in(trees[k])
            used |= declared
    definitions = [
        (s, tokens.get(k, [])) for k, s in enumerate(statements) if s.kind == "definition"
    ]
    scope = Scope(
        states={s.name for s in statements if s.kind == "rate"},
        declared=declared,
        defined={s.name for s, right in definitions if any(t.kind == "name" for t in right)},
        used=used - {*ex.FUNCTIONS, "t"},
        functions={s.name: len(s.arguments) for s, _ in definitions if s.arguments},
    )
    counts = Counter(t.text for right in tokens.values() for t in right if t.kind == "name")
    once = {name for name, n in counts.items() if n == 1} - {*declared, *ex.FUNCTIONS}
    for k, right in tokens.items():
        s = statements[k]
        _check_remark(s, right, once - set(s.arguments) if s.arguments else once)
        local = replace(scope, declared={*declared, *s.arguments}) if s.arguments else scope
        tree = TypedParser(Source(s.right, s.place), right, local).whole()
        condition = s.kind == "assumption"
        trees[k] = as_condition(tree, s.place, s.right) if condition else as_formula(tree, s.place)
    _check_spellings((n for n in used if n[-1:].isdigit()), declared)
    return [trees.get(k) for k in range(len(statements))]


def _check_remark(s: Statement, tokens: list[Token], once: Collection[str]) -> None:
    """Refuses a unit after a value, or a word after a formula, which would become a parameter."""
    names = [k for k, token in enumerate(tokens) if token.kind == "name"]
    if not names or tokens[names[-1]].text not in once or s.kind == "assumption":
        return
    k, word = names[-1], tokens[names[-1]]
    before = [token for token in tokens[max(k - 2, 0) : k] if token.text not in ("(", "[")]
    signless = bool(before) and (before[-1].kind != "symbol" or before[-1].text in (")", "]"))
    long = len(word.text) > 2 and word.text.isalpha() and word.text not in (*GREEK, "eps")
    unit = s.kind != "rate" and tokens[0].kind == "number" and "*" not in s.right
    unit &= all(tokens[n].text in once and not tokens[n].marked for n in names)
    unit &= not any(token.text in ("+", "-") for token in tokens[: names[0]])
    if unit or (long and signless and word.text[1:] not in ("max", "min")):
        Source(s.right, s.place).ambiguous(
            word.start,
            word.end,
            "a parameter",
            "a remark, such as a unit",
            f"Begin a remark with #, or declare it by a line 'parameters {word.text}'.",
        )


def _check_spellings(names: Iterable[str], declared: Collection[str]) -> None:
    seen: dict[tuple[str, str], str] = {}
    for name in sorted(names):
        other = seen.setdefault(split_name(name), name)
        if other != name and not (name in declared and other in declared):
            raise ModelError(
                f"{other} and {name} can be one name or two, and would look alike in a report. "
                "Spell them in one way, or rename one."
            )


def _define(draft: Draft, s: Statement, tree: Node, states: Collection[str]) -> None:
    if s.name in states:
        raise ModelError(
            f"{s.name} is a state, so {s.place} cannot define it. "
            f"For an initial value, write {s.name}(0) = ..."
        )
    if s.name in ex.FUNCTIONS or s.name == "t":
        raise ModelError(f"The name {s.name!r} in {s.place} is reserved. Rename it.")
    if len(set(s.arguments)) < len(s.arguments):
        raise ModelError(f"The function {s.name} in {s.place} has two arguments of one name.")
    old = draft.macros.setdefault(s.name, Macro(tree, s.place, s.arguments))
    if (old.body, old.arguments) != (tree, s.arguments):
        raise ModelError(f"{s.name} is defined twice, in {old.place} and in {s.place}. Remove one.")


def _separate_values(draft: Draft, constants: Collection[str]) -> None:
    """A name that is set to an algebraic number stays a parameter, with that as its default."""
    places = {}
    for name, macro in list(draft.macros.items()):
        if name not in constants and not macro.arguments and ex.is_algebraic(macro.body):
            draft.values[name], places[name] = draft.macros.pop(name).body, macro.place
    if not draft.values:
        return
    used = ex.names_in(*draft.rates.values(), *(m.body for m in draft.macros.values()))
    unset = used - {*draft.values, *draft.rates, *draft.macros}
    alike = {name.lower().replace("_", ""): name for name in unset}
    for name in sorted(set(draft.values) - used):
        if other := alike.get(name.lower().replace("_", "")):
            raise ModelError(
                f"{name} has a value in {places[name]} but is not used, while {other} has none. "
                "Spell them in one way, or give both a value."
            )
