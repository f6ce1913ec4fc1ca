"""Puts a backup in the place of a data folder's store, and keeps the store that was there."""

import os
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from axlegauge.records.db.connections import existing_store
from axlegauge.records.db.store import Store
from axlegauge.records.sqlite import errors, files
from axlegauge.records.upkeep.backup import copy_pages, refusing, require_room, scratch
from axlegauge.records.upkeep.checking import check_store
from axlegauge.signals.errors import Field, InputError

_SPARE_BYTES = 1_000_000


def restore(backup: Path, folder: Path, *, force: bool = False) -> Path | None:
    """Restore the store of the folder `backup`, in the format that it has.

    Whenever it is cut short, `folder` has its old store, or the new one, or refuses to open until
    the restore is run again. Its credentials stay.

    Args:
        backup: A data folder, such as `back_up` makes.
        folder: The data folder to restore to. No service may be using it.
        force: Whether to restore a backup that is damaged.

    Returns:
        The new subfolder that holds the store which was there, or None if there was none.
    """
    path = folder / files.FILE_NAME
    partial, ready = folder / f"{path.name}.partial", folder / files.RESTORED_NAME
    with refusing(f"The store in {backup} was not restored to {folder}"):
        snapshots = existing_store(backup)
        folder.mkdir(parents=True, exist_ok=True)
        if backup.samefile(folder):
            raise InputError("That is the data folder itself. Name the backup's folder.")
        with files.locked(folder), scratch(partial):
            _give_to_owner_of(folder, folder / files.LOCK_NAME)
            if not force:
                _require_sound(backup)
            with snapshots.take() as source, errors.worded(folder):
                remedy = "Free some room, or move the old store to another disk."
                require_room(source, folder, _SPARE_BYTES, remedy)
                copy_pages(source, partial)
            _give_to_owner_of(folder, partial)
            partial.replace(ready)
            files.make_durable(folder)
            aside = _set_aside(path)
            ready.rename(path)
            files.make_durable(folder)
    return aside


def _require_sound(backup: Path) -> None:
    with closing(Store(backup, read_only=True)) as store:
        if problems := check_store(store).problems:
            raise InputError(
                f"The backup is damaged. {problems[0]} Nothing was changed. To restore it all the "
                "same, give ",
                Field("force"),
                ".",
                code="damaged-store",
            )


def _set_aside(path: Path) -> Path | None:
    """Move a database and its WAL into a new subfolder. The database goes first.

    A restore that was cut short may have left the WAL behind, which then follows it.
    """
    if not (old := [one for one in (path, *files.companions_of(path)) if one.exists()]):
        return None
    folder = path.parent
    number = next(one for one in count(1) if not (folder / f"replaced-{one}").exists())
    aside, last = folder / f"replaced-{number}", folder / f"replaced-{number - 1}"
    if number > 1 and not any((last / one.name).exists() for one in old):
        aside = aside if path.exists() and any(last.iterdir()) else last
    aside.mkdir(exist_ok=True)
    _give_to_owner_of(folder, aside)
    for one in old:
        one.rename(aside / one.name)
        files.make_durable(folder)
    files.make_durable(aside)
    return aside


def _give_to_owner_of(folder: Path, path: Path) -> None:
    """Have what was made under sudo belong to the service's user, and be as private."""
    if hasattr(os, "chown"):
        owner = folder.stat()
        with suppress(OSError):
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
