"""Writes api.md from the docstrings: python docs/make_api.py"""

from __future__ import annotations

import dataclasses
import enum
import inspect
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import predprey as pp
from predprey.derivation import Derivation
from predprey.result import Collection, Result

PAGE = Path(__file__).with_name("api.md")
HEAD = """# API reference

`python docs/make_api.py` writes this page from the docstrings, whose examples run as tests after
`import predprey as pp`. The classes under [Results](#results) are returned by the functions, and
are not meant to be imported or built. Most have the members of `Result` too, and those that are
lists have those of `Collection`.
"""
_INTERNAL = (
    "predprey.algebra",
    "predprey.syntax.expression",
    "predprey.model.system",
    "predprey.derivation",
)


def public(module: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    """The names that a module exports, and then those of the modules that it exports."""
    own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    names = sorted(getattr(module, "__all__", [k for k in own if k[0] != "_"]), key=str.lower)
    values = [(f"{prefix}.{name}", getattr(module, name)) for name in names]
    for name, value in sorted(values, key=lambda pair: inspect.ismodule(pair[1])):
        yield name, value
        if inspect.ismodule(value):
            yield from public(value, name)


def prose(value: Any) -> str:
    """The docstring in Markdown. What dataclasses invent for a class without one is dropped."""
    text = inspect.cleandoc(value.__doc__ or "")
    text = "" if text.startswith(f"{getattr(value, '__name__', '')}(") else text
    return "\n\n".join(
        f"```python\n{part}\n```" if part.startswith(">>>") else part for part in text.split("\n\n")
    )


def signature(value: Any) -> str:
    try:
        given = inspect.signature(value).parameters.values()
    except ValueError:
        return ""
    bare = [p.replace(annotation=p.empty) for p in given if p.name != "self" and p.name[0] != "_"]
    return str(inspect.Signature(bare))


def members(cls: type) -> dict[str, Any]:
    """A class's public members, without those that every result has."""
    found: dict[str, Any] = {}
    shared = (
        set(dir(Collection))
        if issubclass(cls, Result) and cls.__module__ != Result.__module__
        else set()
    )
    for base in (b for b in reversed(cls.__mro__) if b.__module__.startswith("predprey")):
        fields = inspect.get_annotations(base) if dataclasses.is_dataclass(base) else {}
        for name, value in (vars(base) | dict.fromkeys(fields)).items():
            inherited = base is not cls and base.__module__ == Result.__module__
            if name[0] != "_" and not inherited and (name not in shared or _doc(value)):
                found[name] = found.get(name) if not _doc(value) and found.get(name) else value
    return found


def _doc(member: Any) -> str | None:
    return function.__doc__ if (function := _function(member)) else None


def _function(member: Any) -> Any:
    if isinstance(member, property | cached_property):
        return member.fget if isinstance(member, property) else member.func
    return member if inspect.isfunction(member) else None


def mentioned(value: Any) -> list[type]:
    """The package's classes that a function returns, or that a class's members hold."""
    if inspect.isclass(value):
        owners = [b for b in value.__mro__ if b.__module__.startswith("predprey")]
        texts = [
            (b, f"{getattr(b, '__orig_bases__', '')} {annotation}")
            for b in owners
            for name, annotation in {"": "", **inspect.get_annotations(b)}.items()
            if not name.startswith("_")
        ]
        nested = [c for m in members(value).values() for c in mentioned(_function(m))]
        nested += [
            a for b in getattr(value, "__orig_bases__", ()) for a in getattr(b, "__args__", ())
        ]
    elif value is None:
        return []
    else:
        value = inspect.unwrap(value)
        texts, nested = [(value, str(getattr(value, "__annotations__", {}).get("return", "")))], []
    for owner, text in texts:
        names = vars(sys.modules[owner.__module__])
        nested += [names.get(word) for word in re.findall(r"\b[A-Z]\w+", text)]
    ours = (c for c in nested if inspect.isclass(c) and c.__module__.startswith("predprey"))
    hidden = (
        *_INTERNAL,
        "predprey.syntax.names",
        "predprey.result",
        "predprey.analysis.dynamics.context",
    )
    return [
        c
        for c in dict.fromkeys(ours)
        if c.__name__[0] != "_" and not c.__module__.startswith(hidden)
    ]


def heading(cls: type) -> str:
    """Some classes of the numerical analyses have namesakes among the exact ones."""
    numerical = ".numerics." in cls.__module__ and cls.__name__ in ("Curve", "Separatrix")
    return "Numerical " * numerical + cls.__name__


def entry(title: str, value: Any, linked: list[type], *, built: bool) -> Iterator[str]:
    yield f"{'##' if inspect.ismodule(value) else '###'} {title}"
    is_enum = inspect.isclass(value) and issubclass(value, enum.Enum)
    if built and callable(value) and not is_enum and signature(value):
        yield f"`{title}{signature(value)}`"
    yield prose(value)
    if is_enum:
        yield ", ".join(f"`{item.value}`" for item in value) + "."
    elif inspect.isclass(value):
        found = members(value)
        documented = {name: m for name, m in found.items() if _doc(m)}
        if plain := [f"`.{name}`" for name in found if name not in documented]:
            yield f"Members: {', '.join(plain)}."
        for name, member in documented.items():
            call = signature(member) if inspect.isfunction(member) else ""
            yield f"- `.{name}{call}`: " + re.sub(r"\n(?=.)", "\n  ", prose(_function(member)))
    if linked:
        links = ", ".join(
            f"[{heading(c)}](#{heading(c).lower().replace(' ', '-')})" for c in linked
        )
        yield f"{'See' if inspect.isclass(value) else 'Returns'} {links}."


def page() -> str:
    exported = list(public(pp, "pp"))
    known = [value for _, value in exported]
    results: list[type] = [Result, Collection, Derivation]
    parts = [HEAD.strip(), "## pp"]

    def add(title: str, value: Any, *, built: bool) -> None:
        linked = [] if inspect.ismodule(value) or not callable(value) else mentioned(value)
        linked = [c for c in linked if c is not value and not any(c is k for k in known)]
        results.extend(c for c in linked if c not in results)
        parts.extend(entry(title, value, linked, built=built))

    for name, value in exported:
        add(name, value, built=True)
    parts.append("## Results")
    for result in results:  # the list grows as members name further classes
        add(heading(result), result, built=False)
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
