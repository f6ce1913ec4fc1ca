"""Copies a store of any format, as it stands at one moment, even while a service writes to it."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from axlegauge.records.db.connections import existing_store
from axlegauge.records.sqlite import errors, files
from axlegauge.signals.errors import InputError

# What a recording on the same disk needs to go on.
_ROOM_LEFT = 200_000_000


def back_up(folder: Path, target: Path) -> int:
    """Copy a store into `target`, which becomes a data folder, and return its size in bytes."""
    return copy_to_new_folder(folder, target, copy_pages)


def copy_to_new_folder(
    folder: Path, target: Path, copy: Callable[[sqlite3.Connection, Path], None]
) -> int:
    """Have `copy` write a snapshot of a store to a file, which becomes the store of `target`.

    It appears whole or not at all. Return its size in bytes.
    """
    final, partial = target / files.FILE_NAME, target / f"{files.FILE_NAME}.partial"
    with refusing(f"The store in {folder} was not copied to {target}"):
        snapshots = existing_store(folder)
        if any(one.exists() for one in (final, *files.companions_of(final))):
            raise InputError(f"{target} holds a store already. Name a new folder.")
        target.mkdir(parents=True, exist_ok=True)
        spare = _ROOM_LEFT * (folder.stat().st_dev == target.stat().st_dev)
        with scratch(partial):
            with snapshots.take() as source, errors.worded(target):
                require_room(source, target, spare, "Name a folder on another disk.")
                copy(source, partial)
            partial.rename(final)
        files.make_durable(target)
        return final.stat().st_size


def copy_pages(source: sqlite3.Connection, path: Path) -> None:
    """Write a snapshot page by page, damage and all, as one file that any medium can serve."""
    with closing(files.connect(path)) as saved:
        source.backup(saved)  # in one step, because every write would start it again
        saved.execute("PRAGMA journal_mode = DELETE")


def require_room(source: sqlite3.Connection, target: Path, spare: int, remedy: str) -> None:
    """Refuse if the folder `target` has no room for a copy, and `spare` bytes besides."""
    pages, size = (source.execute(f"PRAGMA page_{one}").fetchone()[0] for one in ("count", "size"))
    if (free := errors.free_on(target)) < (needed := pages * size + spare):
        message = (
            f"The copy needs {needed / 1e6:.1f} MB, and {target} has {free / 1e6:.1f} MB free."
        )
        raise InputError(f"{message} {remedy}", code="disk-full")


@contextmanager
def scratch(path: Path) -> Iterator[None]:
    """Delete a database that is being built, before the block and after it."""

    def clear() -> None:
        for one in (path, *files.companions_of(path)):
            one.unlink(missing_ok=True)

    clear()
    try:
        yield
    finally:
        clear()


@contextmanager
def refusing(what_failed: str) -> Iterator[None]:
    """Turn an error of the system or of SQLite into a refusal that begins with those words."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        cause = str(getattr(error, "strerror", None) or error).rstrip(".")
        code = getattr(error, "code", "invalid-input")
        raise InputError(f"{what_failed}: {cause}.", code=code) from error
