"""A whole model from its typed statements, or from a mapping of right-hand sides."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from predprey.errors import LimitError, ModelError
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.limits import MAX_NAME, MAX_NODES
from predprey.syntax.names import normal_name, split_name
from predprey.syntax.parsing.derivatives import Derivative, derivative_in
from predprey.syntax.parsing.draft import Draft, Macro
from predprey.syntax.parsing.formulas import as_condition, as_formula, parse_formula, tokenized
from predprey.syntax.parsing.pasted import check_lookalikes, check_numbers
from predprey.syntax.parsing.remarks import check_coefficient, check_remark, check_unit, unit_in
from predprey.syntax.parsing.sizes import check_sympy
from predprey.syntax.parsing.statements import Text, TypedLine, read_statements
from predprey.syntax.parsing.suspicions import suspicious_names, suspicious_rates
from predprey.syntax.parsing.tokens import Source, Token, is_latex, tidy
from predprey.syntax.parsing.typed import KnownNames, TypedParser, standing_names

_WITHOUT_FORMULA = ("real", "parameters", "domain")
_TIMES_SIGN = re.compile(r"(?:\.?\*|\\cdot|\\times)\s*$")


def read_text(text: str, declared: Collection[str] = ()) -> Draft:
    """`declared` are names that the caller knows to be parameters."""
    found = read_statements(text)
    latex = any(is_latex(line.partition("#")[0].partition("%")[0]) for line in text.splitlines())
    return assemble(found, declared, latex=latex)


def read_mapping(equations: Mapping[Any, Any], declared: Collection[str] = ()) -> Draft:
    """What a mapping from states to rates says of its model."""
    statements = [rate_statement(key, right) for key, right in equations.items()]
    originals = [
        Source(text.partition("#")[0], s.place)
        for s, entry in zip(statements, equations.items(), strict=True)
        for text in entry
        if isinstance(text, str)
    ]
    return assemble(Text(statements, originals), declared)


def rate_statement(key: Any, right: Any) -> TypedLine:
    """The equation of a state that is given by its name or its derivative."""
    derivative = isinstance(key, str) and len(key) < 10 * MAX_NAME and not _is_plain(key)
    found = derivative_in(tidy(key).strip()) if derivative else None
    state, times, factor = found or Derivative(normal_name(key), ())
    if isinstance(right, str):
        right = tidy(right).partition("#")[0].rstrip().rstrip(",.;")
    return TypedLine("rate", state, right, f"the equation for {state}", times, factor)


def _is_plain(key: str) -> bool:
    """Whether a key has only ASCII letters and digits."""
    return key.isascii() and key.isalnum()


def assemble(text: Text, declared: Collection[str] = (), *, latex: bool | None = None) -> Draft:
    """By default the statements are in LaTeX if one of their right-hand sides is."""
    statements = [*text.statements, *map(_factor, (s for s in text.statements if s.factor))]
    if latex is None:
        latex = any(isinstance(s.right, str) and is_latex(s.right) for s in statements)
    listed = (s.arguments for s in statements if s.kind in ("real", "parameters"))
    meant = {*declared, *chain.from_iterable(listed)}
    draft = Draft(warnings=list(text.warnings))
    for source in text.originals:
        draft.warnings += check_numbers(source)
    draft.warnings += check_lookalikes(text.originals, meant)
    states = {s.name for s in statements if s.kind == "rate"}
    trees = _trees(statements, meant, latex, draft.warnings)
    for s, tree in zip(statements, trees, strict=True):
        if s.kind == "real":
            draft.real.update(s.arguments)
        elif s.kind == "parameters":
            draft.declared.update(s.arguments)
        elif s.kind == "domain":
            draft.domain = s.name
        elif s.kind == "start" and s.name not in states:
            raise ModelError(f"{s.name} has an initial value in {s.place}, but no equation.")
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
        elif s.kind == "factor":
            if tree == ex.number(0):
                raise ModelError(f"The factor in {s.place} is zero.")
            draft.rates[s.name] = ex.multiply(draft.rates[s.name], _reciprocal(tree))
        elif s.kind == "start":
            draft.start[s.name] = tree
        else:
            _define(draft, s, tree, states)
    _separate_values(draft, {s.name for s in statements if s.kind == "constant"})
    used = ex.names_in(*draft.rates.values(), *(m.body for m in draft.macros.values()))
    draft.declared |= (used - states) & meant
    known = {*meant, *states, *draft.values, *draft.macros}
    draft.warnings += suspicious_rates(draft.rates, used, used - known)
    times = _times(statements)
    _refuse_time(draft, times - known - {"t"})
    if len(times) > 1:
        draft.warnings.append(
            f"The equations name the time {' and '.join(sorted(times))}, which are read as one. "
            "If they are one, give them one name. If not, rescale the equations to one time."
        )
    # Papers state the domain, and the signs of the time and the start, with the parameters'.
    apart = ({"t", *times} - known) | (ex.names_in(*draft.start.values()) - used - known)
    signs = [Node(op, (ex.name(x), ex.number(0))) for x in states | apart for op in (">", ">=")]
    draft.assumptions = [a for a in draft.assumptions if a not in signs]
    return draft


def _factor(rate: TypedLine) -> TypedLine:
    """What stands before a derivative, as a statement of its own."""
    place = f"{rate.place}, before the derivative"
    return TypedLine("factor", rate.name, _TIMES_SIGN.sub("", rate.factor), place, (), rate.factor)


def _reciprocal(factor: Node) -> Node:
    """One over the factor. That of 1/x is x, which leaves the model defined at x = 0."""
    parts = factor.args if factor.op == "*" else (factor,)
    return ex.multiply(
        *(
            ex.power(p.args[0], ex.number(-p.args[1].value))
            if ex.is_reciprocal(p)
            else ex.power(p, ex.MINUS_ONE)
            for p in parts
        )
    )


def _times(statements: Sequence[TypedLine]) -> set[str]:
    """The names that the derivatives give to the time."""
    return {time for s in statements if s.kind == "rate" for time in s.arguments}


def _refuse_time(draft: Draft, times: Collection[str]) -> None:
    """Makes a time of another name than t a refused term, wherever it stands in a formula."""

    def timeless(tree: Node, place: str, hidden: Collection[str] = ()) -> Node:
        for time in sorted(ex.names_in(tree).intersection(times).difference(hidden)):
            message = (
                f"The time {time} explicitly enters {place}, but the model must be autonomous. "
                f"If {time} is a parameter, rename it or add a line 'parameters {time}'."
            )
            tree = ex.substitute(tree, {time: draft.refused(message)})
        return tree

    for x, rate in draft.rates.items():
        draft.rates[x] = timeless(rate, draft.places[x])
    for name, macro in draft.macros.items():
        draft.macros[name] = macro._replace(body=timeless(*macro))


def _trees(
    statements: Sequence[TypedLine], meant: Collection[str], latex: bool, warnings: list[str]
) -> list[Node | None]:
    """The right-hand sides. What one means depends on the names in all the others."""
    declared = {*meant, *(s.name for s in statements if s.kind != "domain")}
    used, tokens, trees, size = set(declared), {}, {}, 0
    for k, s in enumerate(statements):
        if s.kind in _WITHOUT_FORMULA:
            continue
        if s.right is None or (isinstance(s.right, str) and not s.right.strip()):
            if s.kind == "rate":
                raise ModelError(
                    f"The state {s.name} has no equation ({s.place}). Give its right-hand side."
                )
            raise ModelError(f"{s.name} has no value in {s.place}.")
        if isinstance(s.right, str):
            names = {*declared, *_hidden(s)} if _hidden(s) else declared
            tokens[k] = tokenized(Source(s.right, s.place), names, latex=latex)
            used |= standing_names(tokens[k]) - set(_hidden(s))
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
    states = {s.name for s in statements if s.kind == "rate"}
    scope = KnownNames(
        states=states,
        declared=declared,
        defined={s.name for s, right in definitions if any(t.kind == "name" for t in right)},
        used=used - {*ex.FUNCTIONS, "t"},
        functions={s.name: len(s.arguments) for s, _ in definitions if s.arguments},
        times={"t", *(_times(statements) - states)},
        warnings=warnings,
    )
    sources = {k: Source(statements[k].right, statements[k].place) for k in tokens}
    _check_remarks(statements, sources, tokens, scope, meant)
    suspects: dict[str, str] = {}
    for k, right in tokens.items():
        s, hidden = statements[k], _hidden(statements[k])
        local = replace(scope, declared={*declared, *hidden}) if hidden else scope
        tree = TypedParser(sources[k], right, local).whole()
        condition = s.kind == "assumption"
        trees[k] = as_condition(tree, s.place, s.right) if condition else as_formula(tree, s.place)
        if s.kind != "start" and not condition:
            suspects = dict(suspicious_names(sources[k], right, local)) | suspects
    warnings += (suspects[name] for name in sorted(suspects))
    _check_spellings((n for n in used if n[-1:].isdigit()), declared)
    return [trees.get(k) for k in range(len(statements))]


def _hidden(s: TypedLine) -> tuple[str, ...]:
    """The arguments of a function, which hide other names in its formula."""
    return s.arguments if s.kind == "definition" else ()


def _check_remarks(
    statements: Sequence[TypedLine],
    sources: Mapping[int, Source],
    tokens: Mapping[int, list[Token]],
    scope: KnownNames,
    meant: Collection[str],
) -> None:
    """Refuses or warns of the units, words and labels that would become parameters."""
    counts = Counter(t.text for right in tokens.values() for t in right if t.kind == "name")
    once = {name for name, n in counts.items() if n == 1} - {*scope.declared, *ex.FUNCTIONS}
    units = {}
    for k, right in tokens.items():
        s = statements[k]
        if s.kind == "factor":
            check_coefficient(sources[k], right, once, signed=s.right != s.factor)
        elif s.kind != "assumption":
            own = once - set(s.arguments) if s.arguments else once
            check_remark(sources[k], right, own, rate=s.kind == "rate")
        if s.kind in ("definition", "start") and not s.arguments:
            units[k] = unit_in(sources[k], right, scope)
    elsewhere = {t.text for k in tokens if not units.get(k) for t in tokens[k]}
    elsewhere.update(scope.declared)
    for k, unit in units.items():
        if any(token.text not in meant for token in unit):
            scope.warnings.extend(check_unit(sources[k], unit, elsewhere, scope.states))


def _check_spellings(names: Iterable[str], declared: Collection[str]) -> None:
    """Refuses two names that would be typeset alike, unless both are declared."""
    seen: dict[tuple[str, str], str] = {}
    for name in sorted(names):
        other = seen.setdefault(split_name(name), name)
        if other != name and not (name in declared and other in declared):
            raise ModelError(
                f"{other} and {name} can be one name or two, and would look alike in a report. "
                "Spell them in one way, or rename one."
            )


def _define(draft: Draft, s: TypedLine, tree: Node, states: Collection[str]) -> None:
    """Add the definition of a name or a function to the draft."""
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
