"""Refusals that say which file they are about."""

from pathlib import Path

from axlegauge.signals.errors import InputError, MessagePart


class FileError(InputError):
    """A refusal whose message begins with `path`, so that nobody needs to name that file again."""

    path: Path


def file_error(
    path: Path, *parts: MessagePart, code: str = "invalid-input", field: str | None = None
) -> FileError:
    """Return the refusal whose message is the path and then the parts, such as " is not text."."""
    error = FileError(str(path), *parts, code=code, field=field)
    error.path = path
    return error
