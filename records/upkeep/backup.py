"""Copies a store of any format, as it stands at one moment, even while a service writes to it."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from axlegauge.records.db.connections import FILE_NAME, read_only_uri
from axlegauge.signals.errors import InputError

# What a recording on the same disk needs to go on.
_ROOM_LEFT = 200_000_000


def back_up(folder: Path, target: Path) -> int:
    """Copy a store into `target`, which becomes a data folder, and return its size in bytes.

    The copy appears whole or not at all.
    """
    source, copy = folder / FILE_NAME, target / FILE_NAME
    partial = target / f"{FILE_NAME}.partial"
    try:
        if not source.is_file():
            raise InputError(f"There is no store in {folder}. Name its folder with --data.")
        if copy.exists():
            raise InputError(f"{target} holds a store already. Name a new folder.")
        target.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        try:
            _copy(source, partial)
            partial.rename(copy)
        finally:
            partial.unlink(missing_ok=True)
        if os.name == "posix":  # the new name must survive a power cut too
            handle = os.open(target, os.O_RDONLY)
            os.fsync(handle)
            os.close(handle)
        return copy.stat().st_size
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The store in {folder} was not copied to {target}: {cause}.") from error


def _copy(source: Path, partial: Path) -> None:
    with closing(sqlite3.connect(read_only_uri(source), uri=True)) as live:
        sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        (size,), free = live.execute(sql).fetchone(), shutil.disk_usage(partial.parent).free
        same_disk = source.stat().st_dev == partial.parent.stat().st_dev
        if free < (needed := size + _ROOM_LEFT * same_disk):
            raise InputError(
                f"The copy needs {needed / 1e6:.0f} MB, and {partial.parent} has "
                f"{free / 1e6:.0f} MB free. Name a folder on another disk."
            )
        with closing(sqlite3.connect(partial)) as saved:
            live.backup(saved)  # in one step, because every write would start it again
            saved.execute("PRAGMA journal_mode = DELETE")  # one file, readable on any medium
