"""Text in, whatever its encoding; bytes out, whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from predprey.errors import LimitError, ModelError, PredpreyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ModelError(
            f"Expected the name of a file, not {type(path).__name__} {str(path)[:40]!r}."
        )
    return Path(path).expanduser() if str(path).startswith("~/") else Path(path)


def read_text(path: Path, limit: int) -> str:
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
        return re.sub(r"\x1b\[[0-9;]{0,20}m", "", text)  # colours copied from a terminal
    raise ModelError(f"{path} is not a text file in a known encoding. Save it as UTF-8.")


def check_writable(path: Path) -> None:
    """Fail early, before long work is done for a file that cannot be written."""
    if os.path.isdir(path):
        raise PredpreyError(f"Cannot write {path}: it is a folder. Give the name of a file.")
    if not os.path.isdir(path.parent):
        raise PredpreyError(f"Cannot write {path}: the folder {path.parent} does not exist.")


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file as it was."""
    check_writable(path)
    write_all({path: data})


def write_all(files: Mapping[Path, bytes]) -> None:
    """The same for several files: none is replaced until all are written. Folders are made."""
    drafts: dict[Path, Path] = {}
    made = []
    try:
        for path, data in files.items():
            if not path.parent.exists():
                path.parent.mkdir()
                made.append(path.parent)
            target = path.resolve()
            drafts[path] = target.with_name(f".{secrets.token_hex(8)}.tmp")
            drafts[path].write_bytes(data)
            if target.exists():
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, path.resolve())
    except OSError as error:
        raise PredpreyError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in made:
            with suppress(OSError):
                folder.rmdir()  # only if it stayed empty
