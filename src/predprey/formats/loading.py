"""A model from a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from predprey.errors import LimitError, ModelError
from predprey.formats.files import read_text
from predprey.model import Model


def load(
    path: str | os.PathLike[str],
    *,
    at: Mapping[Any, Any] | None = None,
    real: Iterable[Any] | str = (),
    assume: Any = (),
    domain: str = "quadrant",
) -> Model:
    """Read a text file of `x' = ...` lines, in which `#` begins a comment.

    `at` fixes parameters, and the other arguments are those of `Model`.
    """
    file = Path(path)
    text = read_text(file)
    try:
        model = Model(text, real=real, assume=assume, domain=domain, name=file.stem)
    except (ModelError, LimitError) as error:
        raise type(error)(f"{file}: {error}") from None
    return model.at(at) if at else model
