"""Writing a result to a file."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from axlegauge.formats.io.errors import file_error
from axlegauge.signals.errors import InputError


def require_suffix(path: Path, *suffixes: str) -> str:
    """So that a slip in a command cannot write over a recording."""
    if (suffix := path.suffix.lower()) not in suffixes:
        raise file_error(path, f" must end in {' or '.join(suffixes)}.")
    return suffix


def write_file(path: Path, content: bytes | Iterable[str]) -> None:
    with drafted(path) as draft, draft.open("wb") as file:
        file.writelines([content] if isinstance(content, bytes) else map(str.encode, content))


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """Where to write a file, so that an older one stays whole until the new one is."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
        raise file_error(path, f" cannot be written: {error.strerror or error}.{hint}") from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} cannot be made: {error.strerror}.") from error
