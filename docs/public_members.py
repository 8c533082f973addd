"""Tells the API pages which members of a class to show, and how. `mkdocs.yml` loads it.

A member is public if it has a docstring or stands under `Attributes:`. A class also shows what it
inherits from a base that has no entry of its own to link to.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import griffe

PAGES = Path(__file__).parent / "reference" / "api"


class PublicMembers(griffe.Extension):
    """Makes the entry of each class complete, with its fields and properties in one list."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Markdown would read an example outside `Examples:` as a quotation, so fence it."""
        if obj.docstring:
            text = obj.docstring.value
            obj.docstring.value = re.sub(r"(?m)^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", text)

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        classes = _listed_classes(pkg)
        for cls in classes.values():
            for base in cls.mro():
                if base.path in classes:
                    break
                _inherit(cls, base)
            _list_properties(cls)
            _show_strings(cls)
        for cls in classes.values():
            _hide_constructor(cls)
            cls.bases = [base for base in cls.bases if _definition(pkg, base) in classes]


def _listed_classes(package: griffe.Module) -> dict[str, griffe.Class]:
    """The classes that the pages name, or that their modules export, by defining path."""
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES.glob("*.md"))
    entries = [package[name] for name in re.findall(r"(?m)^::: predprey\.(\S+)", text)]
    exports = [e[name] for e in entries if e.is_module for name in e.exports or ()]
    paths = [entry.canonical_path for entry in entries + exports if entry.is_class]
    return {path: package.modules_collection[path] for path in paths}


def _definition(package: griffe.Module, base: Any) -> str:
    path = base.canonical_path
    if path.startswith("predprey."):
        return package.modules_collection[path].canonical_path
    return path


def _attributes(cls: griffe.Class) -> list[griffe.DocstringAttribute]:
    """The items under `Attributes:`."""
    sections = cls.docstring.parsed if cls.docstring else []
    return [item for s in sections if s.kind.value == "attributes" for item in s.value]


def _add_attribute(cls: griffe.Class, item: griffe.DocstringAttribute) -> None:
    if any(known.name == item.name for known in _attributes(cls)):
        return
    sections = cls.docstring.parsed
    lists = [section for section in sections if section.kind.value == "attributes"]
    if lists:
        lists[-1].value.append(item)
    else:
        place = len([section for section in sections if section.kind.value != "examples"])
        sections.insert(place, griffe.DocstringSectionAttributes([item]))


def _inherit(cls: griffe.Class, base: griffe.Class) -> None:
    for item in _attributes(base):
        _add_attribute(cls, item)
    for name, member in base.members.items():
        if member.docstring and name not in cls.members:
            cls.set_member(name, griffe.Alias(name, member))
        elif member.docstring and not cls.members[name].docstring:
            cls.members[name].docstring = member.docstring


def _list_properties(cls: griffe.Class) -> None:
    """Move each property whose docstring is one paragraph to `Attributes:`."""
    for name, member in list(cls.members.items()):
        text = member.docstring.value if member.docstring else ""
        if member.is_attribute and text and "\n\n" not in text and not name.startswith("_"):
            item = griffe.DocstringAttribute(name, description=text, annotation=member.annotation)
            cls.del_member(name)
            _add_attribute(cls, item)
            cls.set_member(name, griffe.Attribute(name, annotation=item.annotation))


def _show_strings(cls: griffe.Class) -> None:
    """Each member of an enumeration is equal to a string, so show that in place of a type."""
    if any(str(base) == "StrEnum" for base in cls.bases):
        for item in _attributes(cls):
            if item.name.isupper():
                item.annotation = cls.members[item.name].value


def _hide_constructor(cls: griffe.Class) -> None:
    """Users do not build results, so only a class that documents its `Args:` shows a signature."""
    constructor = cls.members.get("__init__")
    texts = [item.docstring.value for item in (cls, constructor) if item and item.docstring]
    if constructor and not any("Args:" in text for text in texts):
        cls.del_member("__init__")
