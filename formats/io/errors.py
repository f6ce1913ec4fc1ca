"""Refusals that say which file they are about."""

from pathlib import Path

from axlegauge.signals.errors import InputError, MessagePart, printable


class FileError(InputError):
    """A refusal whose message begins with `path`, so that nobody needs to name that file again."""

    path: Path


def refusal_of_broken_text(error: Exception) -> InputError | None:
    """Return the refusal of a user's text that holds what is no letter, if that is the error.

    Python keeps a byte of a name that is not UTF-8 as half of a surrogate pair, and JSON can spell
    one too. It fails wherever it is first written out.
    """
    if not isinstance(error, UnicodeEncodeError):
        return None
    if not "\ud800" <= error.object[error.start] <= "\udfff":
        return None
    near = printable(error.object[max(error.start - 30, 0) : error.end + 30])
    return InputError(f"“{near}” has bytes that are no letters in UTF-8. Rename or retype it.")


def file_error(
    path: Path, *parts: MessagePart, code: str = "invalid-input", field: str | None = None
) -> FileError:
    """Return the refusal whose message is the path and then the parts, such as " is not text."."""
    error = FileError(str(path), *parts, code=code, field=field)
    error.path = path
    return error
