"""The data folder's one writing connection, and connections that only read."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from pathlib import Path

from sqlite_utils import Database

from axlegauge.records.db import schema
from axlegauge.records.sqlite import errors, files
from axlegauge.records.sqlite.checksums import keep_checksums
from axlegauge.records.sqlite.files import FILE_NAME as FILE_NAME
from axlegauge.records.sqlite.reserve import Reserve
from axlegauge.signals.errors import InputError

_INCREMENTAL = 2
# An older file that holds no more than this is rewritten at the start, so that it can shrink.
_MOST_REWRITTEN_BYTES = 100_000_000
_ROOM_TO_MIGRATE = 1_000_000_000
_PAGES_MOVED_AT_ONCE, _PAGES_MOVED_WHEN_FULL = 512, 32
# For each table that a housing's total rests on, the key of the record that a row belongs to.
_WATCHED = {
    "records": "{}.key",
    "assessments": "{}.record",
    "housing_entries": "{}.record",
    "calibrations": "NULL",
}


class Connections:
    """The connections to a store's file. Opening it for writing locks the data folder.

    Older SQLite can corrupt a WAL that two connections write, so only one ever does. A `read_only`
    file of an older format is left as it is, and is seen through views as if it had been migrated.

    Attributes:
        revision: Counts the transactions that changed what an answer may rest on.
    """

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        self._folder, self.read_only = folder, read_only
        self._path = folder.resolve() / FILE_NAME
        self._lock, self.revision = threading.Lock(), 0
        self._reserve = Reserve(self._path)
        self._touched: set[int | None] = set()
        self._changed: set[int | None] = set()
        self._changed_lock, self._last_state = threading.Lock(), tuple[int, ...]()
        with ExitStack() as opened:
            try:
                with errors.worded(folder):
                    if read_only:
                        self._snapshots = existing_store(folder)
                        with self._snapshots.take() as connection:
                            schema.require_its_tables(connection)
                    else:
                        self._open_for_writing(opened)
            except InputError as error:
                if isinstance(error, sqlite3.Error):
                    raise self._cannot_open(error) from error
                raise
            except (OSError, sqlite3.Error) as error:
                raise self._cannot_open(error) from error
            self._opened = opened.pop_all()

    @contextmanager
    def writing(self, *, changes_answers: bool = True, urgent: bool = False) -> Iterator[Database]:
        """Give one transaction, which is on the disk when the `with` block ends.

        Args:
            changes_answers: Whether a change counts as a `revision`.
            urgent: Whether it may use the reserve when the disk is full. That is for small writes
                that save what has been measured, or that lead to more room.

        Raises:
            CannotWriteError: If the store is read-only, or the disk is full or fails.
        """
        with self._writer(urgent=urgent) as db:
            before = db.conn.total_changes
            try:
                with db.atomic():
                    yield db
            finally:
                self.revision += changes_answers and db.conn.total_changes != before
                with self._changed_lock:
                    self._changed |= self._touched
                self._touched.clear()

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """Give one snapshot. Keep it short: the WAL cannot be emptied past an open reader."""
        with errors.worded(self._folder), self._snapshots.take() as connection:
            if self.read_only:
                schema.show_as_migrated(connection)
            yield Database(connection, execute_plugins=False)

    @property
    def is_nearly_full(self) -> bool:
        """Whether the disk has room only for the smallest of transactions."""
        return self._reserve.is_needed

    def shrink(self) -> None:
        """Give the file's unused pages back to the disk, in short transactions.

        A large file from before format 4 cannot, and keeps them for later records.
        """
        left = True
        while left:
            pages = _PAGES_MOVED_WHEN_FULL if self.is_nearly_full else _PAGES_MOVED_AT_ONCE
            with self._writer(urgent=True) as db:
                db.conn.executescript(f"PRAGMA incremental_vacuum({pages})")
                left = all(_pragma(db, one) for one in ("auto_vacuum", "freelist_count"))
                if not left:
                    db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
            give_way()

    def pop_changed(self) -> set[int] | None:
        """Return the keys of the records changed since this was last asked, or None for all."""
        with self._changed_lock:
            if self.read_only:
                last, self._last_state = self._last_state, files.state_of(self._path)
                return set() if last == self._last_state else None
            changed, self._changed = self._changed, set()
        return None if None in changed else {key for key in changed if key is not None}

    def pop_refused_start(self) -> bool:
        """Return whether another writer was refused since this was last asked."""
        try:
            self._path.with_name(files.KNOCK_NAME).unlink()
        except OSError:
            return False
        return True

    def close(self) -> None:
        with self._lock:
            self._opened.close()

    @contextmanager
    def _writer(self, *, urgent: bool) -> Iterator[Database]:
        if self.read_only:
            raise errors.read_only(self._folder)
        with (
            self._lock,
            self._reserve.lent() if urgent else nullcontext(),
            errors.worded(self._folder),
        ):
            if urgent and self.is_nearly_full:  # so that the WAL begins again, and need not grow
                with suppress(sqlite3.OperationalError):
                    self._db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            yield self._db

    def _open_for_writing(self, opened: ExitStack) -> None:
        if files.is_read_only(self._folder):
            raise errors.read_only(self._folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        opened.enter_context(files.locked(self._folder))
        is_there = files.is_there(self._path)
        with self._reserve.lent():
            if not is_there:
                create_file(self._path)
            files.set_stale_wal_aside(self._path)
            self._snapshots = existing_store(self._folder)
            self._db = db = opened.enter_context(Database(files.connect(self._path)))
            db.enable_wal()
            for setting in (
                "synchronous = FULL",
                # A long reader, such as a backup, makes the WAL grow. This gives the room back.
                "journal_size_limit = 16000000",
                "foreign_keys = ON",
                "secure_delete = OFF",  # or deleting would write as much as it frees
                "busy_timeout = 500",  # only emptying the WAL ever waits, and that can be left
            ):
                db.execute(f"PRAGMA {setting}").fetchall()
            if _pragma(db, "user_version") < schema.VERSION:
                schema.migrations.apply(db)
            schema.require_its_tables(db.conn)
            self._let_it_shrink()
        db.execute("PRAGMA temp_store = MEMORY")  # the system's temporary folder may be full too
        keep_checksums(db.conn)
        self._watch()

    def _let_it_shrink(self) -> None:
        """Rewrite a small file from before format 4. That is all or nothing, and may well fail."""
        db = self._db
        pages = _pragma(db, "page_count") - _pragma(db, "freelist_count")
        size = pages * _pragma(db, "page_size")
        is_due = _pragma(db, "auto_vacuum") != _INCREMENTAL and size <= _MOST_REWRITTEN_BYTES
        if is_due and errors.free_on(self._folder) > 3 * size:
            with suppress(sqlite3.Error):
                # Rewriting would take rows from a damaged page for good, and hide the damage.
                if db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]:
                    db.conn.executescript(
                        "PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)"
                    )

    def _watch(self) -> None:
        self._db.conn.create_function("touch", 1, self._touched.add)
        for table, key in _WATCHED.items():
            for event, row in (("INSERT", "NEW"), ("UPDATE", "NEW"), ("DELETE", "OLD")):
                self._db.execute(
                    f"CREATE TEMP TRIGGER {table}_touch_{event} AFTER {event} ON main.{table} "
                    f"BEGIN SELECT touch({key.format(row)}); END"
                )

    def _cannot_open(self, error: Exception) -> InputError:
        message = f"The store in {self._folder} cannot be opened: {str(error).rstrip('.')}."
        code = getattr(error, "code", "invalid-input")
        if code == "disk-full":
            message = (
                f"The store in {self._folder} cannot be opened for writing: its disk is full. "
                "Nothing is lost. Free some room, or copy it with `axlegauge backup`."
            )
        return InputError(message, code=code)


def can_be_written(folder: Path) -> bool:
    """Return whether a data folder can be opened for writing, which migrates its store.

    It cannot on read-only media, or on a disk that has no room for that.
    """
    if files.is_read_only(folder):
        return False
    try:
        if errors.free_on(folder) < _ROOM_TO_MIGRATE:
            Connections(folder).close()
    except InputError as error:
        return error.code != "disk-full"
    return True


def give_way() -> None:
    """Pause between the transactions of long work, so that a running record gets the writer."""
    time.sleep(0.001)


def create_file(path: Path) -> None:
    """Create a store's file, with no tables yet. Not even a kill leaves one of 0 bytes."""
    (new := path.with_name(f"{path.name}.new")).unlink(missing_ok=True)
    with closing(files.connect(new)) as connection:
        # A block is about 1 kB, so the default 4 kB page would often be left a quarter empty.
        connection.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; "
            f"PRAGMA application_id = {schema.APPLICATION_ID}"
        )
    new.replace(path)


def existing_store(folder: Path) -> files.Snapshots:
    """Return a reader of a folder's store. Refuse none, another program's, and a newer format."""
    path = folder.resolve() / FILE_NAME
    if not files.is_there(path):
        raise InputError(f"There is no store in {folder}. Name its folder with --data.")
    snapshots = files.Snapshots(path)
    with snapshots.take() as connection:
        db = Database(connection, execute_plugins=False)
        application, version = _pragma(db, "application_id"), _pragma(db, "user_version")
        # A first start that was cut short leaves no more than the migrations' own table.
        is_foreign = application != schema.APPLICATION_ID and (
            set(db.table_names()) - {schema.migrations.migrations_table}
        )
    if is_foreign:
        raise InputError(f"{path} is not an axlegauge store. Give another --data folder.")
    if version > schema.VERSION:
        raise InputError(
            f"{path} has format {version}, and this axlegauge reads up to format "
            f"{schema.VERSION}. The file was left as it is. Upgrade axlegauge."
        )
    return snapshots


def _pragma(db: Database, name: str) -> int:
    return int(db.execute(f"PRAGMA {name}").fetchone()[0])
