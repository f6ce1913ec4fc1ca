"""The data folder's lock, its one writing connection, and connections that only read."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlite_utils import Database

from axlegauge.records.db import schema
from axlegauge.signals.errors import InputError

FILE_NAME = "axlegauge.sqlite"


def read_only_uri(path: Path) -> str:
    return f"{path.resolve().as_uri()}?mode=ro"


class Connections:
    """The connections to a store's file. Opening it for writing locks the data folder.

    Older SQLite can corrupt a WAL that two connections write, so only one ever does.
    """

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        self._path = folder.resolve() / FILE_NAME
        self._uri, self.read_only = read_only_uri(self._path), read_only
        # A writer that is refused leaves this file, so that the one which holds the lock can tell.
        self._refused_start_marker = self._path.with_suffix(".knock")
        self._lock, self.revision = threading.Lock(), 0
        with ExitStack() as opened:
            try:
                if read_only:
                    self._require_current()
                else:
                    self._open_for_writing(folder, opened)
            except Timeout:
                with suppress(OSError):
                    self._refused_start_marker.touch()
                raise InputError(
                    f"Another axlegauge is using {folder}. Stop it, or give another folder.",
                    code="store-in-use",
                ) from None
            except (OSError, sqlite3.Error) as error:
                raise InputError(f"The store in {folder} cannot be opened: {error}.") from error
            self._opened = opened.pop_all()

    @contextmanager
    def writing(self, *, changes_answers: bool = True) -> Iterator[Database]:
        """Give one transaction, which is on the disk when the `with` block ends."""
        with self._lock:
            before = self._db.conn.total_changes
            try:
                with self._db.atomic():
                    yield self._db
            finally:
                self.revision += changes_answers and self._db.conn.total_changes != before

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """Give one snapshot. Keep it short: the WAL cannot be emptied past an open reader."""
        with closing(sqlite3.connect(self._uri, uri=True)) as connection:
            db = Database(connection, execute_plugins=False)
            db.begin()
            yield db

    def pop_refused_start(self) -> bool:
        """Return whether another writer was refused since this was last asked."""
        try:
            self._refused_start_marker.unlink()
        except OSError:
            return False
        return True

    def close(self) -> None:
        with self._lock:
            self._opened.close()

    def _open_for_writing(self, folder: Path, opened: ExitStack) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        opened.enter_context(FileLock(folder / "axlegauge.lock", timeout=0, thread_local=False))
        if self._path.exists() and self._path.stat().st_size:
            self._checked_version()
        connection = sqlite3.connect(self._path, check_same_thread=False)
        self._db = opened.enter_context(Database(connection))
        self._prepare()

    def _require_current(self) -> None:
        if not self._path.exists():
            raise InputError(
                f"There is no store in {self._path.parent}. Name its folder with --data."
            )
        if self._checked_version() < schema.VERSION:
            raise InputError(f"{self._path} has an older format. Start the service on it once.")

    def _checked_version(self) -> int:
        """Return the file's format number. Refuse another program's file, and a newer format."""
        with self.reading() as db:
            application = db.execute("PRAGMA application_id").fetchone()[0]
            version = db.execute("PRAGMA user_version").fetchone()[0]
            # A first start that was cut short leaves no more than the migrations' own table.
            foreign = set(db.table_names()) - {schema.migrations.migrations_table}
        if application != schema.APPLICATION_ID and foreign:
            raise InputError(f"{self._path} is not an axlegauge store. Give another --data folder.")
        if version > schema.VERSION:
            raise InputError(
                f"{self._path} has format {version}, and this axlegauge reads up to format "
                f"{schema.VERSION}. The file was left as it is. Upgrade axlegauge."
            )
        return int(version)

    def _prepare(self) -> None:
        # A block is about 1 kB, so the default 4 kB page would often be left a quarter empty.
        self._db.execute("PRAGMA page_size = 8192")
        self._db.enable_wal()
        self._db.execute("PRAGMA synchronous = FULL")
        # A long reader, such as a backup, makes the WAL grow. This gives the room back.
        self._db.execute("PRAGMA journal_size_limit = 16000000")
        self._db.execute("PRAGMA foreign_keys = ON")
        schema.migrations.apply(self._db)
