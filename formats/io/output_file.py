"""Writes a file so that a failure never leaves half of it, or spoils the one that was there."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from axlegauge.formats.io.errors import file_error
from axlegauge.signals.errors import InputError


def require_suffix(path: Path, *suffixes: str) -> str:
    """Return the path's suffix in lower case, and refuse any but those.

    This keeps a slip in a command from writing over a recording.
    """
    if (suffix := path.suffix.lower()) not in suffixes:
        raise file_error(path, f" must end in {' or '.join(suffixes)}.")
    return suffix


def write_file(path: Path, content: bytes | Iterable[str]) -> None:
    """Write bytes, or pieces of text as UTF-8, in place of any file of that name."""
    with drafted(path) as draft, draft.open("wb") as file:
        if isinstance(content, bytes):
            file.write(content)
        else:  # the text may quote a file's name that is not UTF-8
            file.writelines(text.encode(errors="replace") for text in content)


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, which replaces `path` if the block ends without error."""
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
