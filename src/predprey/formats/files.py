"""Text in, whatever its encoding; bytes out, whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from predprey.errors import LimitError, ModelError, PredpreyError
from predprey.syntax.parsing.tokens import without_end_mark

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: Any) -> Path:
    """The user's name of a file as a path, with a leading `~/` expanded."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ModelError(
            f"Expected the name of a file, not {type(path).__name__} {str(path)[:40]!r}."
        )
    return Path(path).expanduser() if str(path).startswith("~/") else Path(path)


class Decoded(NamedTuple):
    """A file's text. Its encoding is `guessed` if it is not Unicode."""

    text: str
    guessed: bool


def read_text(path: Path, limit: int) -> Decoded:
    """The file's text: by its byte-order mark, else UTF-8, else Windows-1252."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limit:
        raise LimitError(f"{path} is larger than the limit of {limit:,} bytes.")
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and 5 * data.count(0) > len(data):
        encodings = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if (k := text.find("\0")) >= 0:
            line = text.count("\n", 0, k) + 1
            raise ModelError(f"{path} holds a NUL character in line {line}. Save it as plain text.")
        text = re.sub(r"\x1b\[[0-9;]{0,20}m", "", text)  # colours copied from a terminal
        return Decoded(without_end_mark(text), encoding == "cp1252")
    raise ModelError(f"{path} is not a text file in a known encoding. Save it as UTF-8.")


def check_guessed(names: Iterable[str]) -> Iterator[str]:
    """Refuses or warns of the names that may be there only because the encoding was guessed.

    The dash of an old Mac is Ð in Windows-1252, and the α of a Greek Windows is á.
    """
    for name in sorted(name for name in names if not name.isascii()):
        on_mac = name.encode("cp1252", "replace").decode("mac_roman")
        if len(name) > 2 and name[1:].islower() and on_mac.replace("_", "").isalnum():
            continue
        message = (
            f"The file is not UTF-8, so its encoding is ambiguous: the name {name} of Windows-1252 "
            f"is {on_mac} in Mac Roman, and differs again in others. Save the file as UTF-8, or "
            f"if the name is meant, declare it: parameters=['{name}'], or --parameters {name}."
        )
        word = name[1:].islower() and re.search("[a-z]{2}", name)
        if re.search("[–—·•÷⁄’‘√\u00a0]", on_mac) and not word:
            raise ModelError(message)
        yield message


def check_writable(path: Path) -> None:
    """Fail early, before long work is done for a file that cannot be written."""
    _check_replaceable(path)
    if not os.path.isdir(path.parent):
        _refuse(path, f"the folder {path.parent} does not exist")
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK):
        _refuse(path, "its folder is read-only, or does not exist. Choose another")


def _check_replaceable(path: Path) -> None:
    """Renaming would replace anything, so refuse what writing in place would not change."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return
    except (OSError, UnicodeError) as error:
        _refuse(path, _cause(error))
    if stat.S_ISDIR(mode):
        _refuse(path, "it is a folder. Give the name of a file")
    if not stat.S_ISREG(mode):
        _refuse(path, "it is a device or a pipe. Give the name of a file")
    if not (mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) and os.access(path, os.W_OK)):
        _refuse(path, "it is read-only. Choose another name, or allow writing to it")


def _cause(error: Exception) -> str:
    """What went wrong, in the system's words."""
    return getattr(error, "strerror", None) or str(error)


def _refuse(path: Path, cause: str) -> NoReturn:
    """Raise the error that the file cannot be written."""
    raise PredpreyError(f"Cannot write {path}: {cause}.") from None


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file as it was."""
    check_writable(path)
    write_all({path: data})


def write_all(files: Mapping[Path, bytes]) -> None:
    """The same for several files: none is replaced until all are written. Folders are made."""
    drafts: dict[Path, Path] = {}
    made = []
    for path in files:
        _check_replaceable(path)
    try:
        for path, data in files.items():
            if not path.parent.exists():
                path.parent.mkdir()
                made.append(path.parent)
            target = path.resolve()
            drafts[path] = target.with_name(f".{secrets.token_hex(8)}.tmp")
            drafts[path].write_bytes(data)
            with drafts[path].open("r+b") as file:
                os.fsync(file)  # a network disc may tell only now that it is full
            if target.exists():
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, path.resolve())
    except OSError as error:
        _refuse(path, _cause(error))
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in made:
            with suppress(OSError):
                folder.rmdir()  # only if it stayed empty
