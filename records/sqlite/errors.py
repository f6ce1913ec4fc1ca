"""What goes wrong with a store's file, as refusals that name the cause and the remedy.

Each is an `sqlite3.Error` too, so code that can do without the store need catch only that.
"""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from axlegauge.signals.errors import InputError

MEND_IT = "Run `axlegauge check`, and then `axlegauge repair` or `axlegauge restore`."
# SQLite reports some writes to a full disk as plain I/O errors.
_AS_GOOD_AS_FULL = 1_000_000


class DamagedError(InputError, sqlite3.DatabaseError):
    """Something that is stored is no longer what was written."""


class CannotWriteError(InputError, sqlite3.OperationalError):
    """Nothing was stored. Its code is `disk-full`, `read-only` or `disk-fault`."""


def damaged(what: str, remedy: str = MEND_IT) -> DamagedError:
    """Return the refusal for `what`, which begins the sentence, such as `The duty`."""
    return DamagedError(f"{what} is damaged in the store. {remedy}", code="damaged-store")


def disk_full(folder: Path) -> CannotWriteError:
    message = f"The disk of {folder} is full. Delete some records, or free room on it."
    return CannotWriteError(message, code="disk-full")


def read_only(folder: Path) -> CannotWriteError:
    message = f"The store in {folder} can only be read. To change it, restore it to another folder."
    return CannotWriteError(message, code="read-only")


def kind_of(error: BaseException) -> int | None:
    """Return SQLite's primary result code, such as `sqlite3.SQLITE_FULL`, if the error has one."""
    code = getattr(error, "sqlite_errorcode", None)
    return None if code is None else int(code) & 0xFF


def is_damage(error: BaseException) -> bool:
    """Return whether the error says that the file, or a row in it, is damaged."""
    of_the_file = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return isinstance(error, DamagedError) or kind_of(error) in of_the_file


@contextmanager
def worded(folder: Path) -> Iterator[None]:
    """Turn SQLite's errors of the file and the disk into those above."""
    try:
        yield
    except InputError:
        raise
    except sqlite3.Error as error:
        kind = kind_of(error)
        if is_damage(error):
            raise damaged(f"A part of the file ({error})") from error
        if kind == sqlite3.SQLITE_READONLY:
            raise read_only(folder) from error
        is_unclear = kind in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
        if kind == sqlite3.SQLITE_FULL or (is_unclear and free_on(folder) < _AS_GOOD_AS_FULL):
            raise disk_full(folder) from error
        if kind == sqlite3.SQLITE_IOERR:
            message = f"The disk of {folder} failed ({error}). It may be over its quota, or worn."
            raise CannotWriteError(message, code="disk-fault") from error
        raise


def free_on(folder: Path) -> float:
    """Return the free bytes on a folder's disk, or infinity if the system cannot tell."""
    with suppress(OSError):
        return shutil.disk_usage(folder).free
    return float("inf")
