"""A store's files: the lock on their folder, and opening them wherever they lie."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path, PurePath, PureWindowsPath

from filelock import FileLock, Timeout

from axlegauge.records.sqlite.checksums import text_of
from axlegauge.records.sqlite.errors import kind_of
from axlegauge.signals.errors import InputError

FILE_NAME = "axlegauge.sqlite"
# The new file of a restore, until it takes the old one's place.
RESTORED_NAME = f"{FILE_NAME}.restored"
# A writer that is refused leaves this file, so that the one which holds the lock can tell.
KNOCK_NAME = "axlegauge.knock"
LOCK_NAME = "axlegauge.lock"

_HEADER_BYTES, _WRITE_VERSION_AT, _NO_WAL = 100, 18, 1
_CANNOT_SHARE = (
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_READONLY,
)
_locked_here: set[Path] = set()

log = logging.getLogger(__name__)


def read_only_uri(path: PurePath) -> str:
    """Return SQLite's URI for reading the file at an absolute path.

    SQLite refuses a URI with a host, so a Windows network path keeps its own two slashes.
    """
    if isinstance(path, PureWindowsPath):
        plain = str(path).replace("\\\\?\\UNC\\", "\\\\", 1).removeprefix("\\\\?\\")
        path = PureWindowsPath(plain)
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest if rest.startswith('/') else f'//{rest}'}?mode=ro"


def wal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def companions_of(path: Path) -> list[Path]:
    """Return the files in which SQLite keeps a database's unfinished work."""
    return [path.with_name(path.name + suffix) for suffix in ("-wal", "-shm", "-journal")]


def size_of(path: Path) -> int:
    """Return a file's size in bytes, or 0 if it is not there."""
    try:
        return path.stat().st_size
    except OSError:
        return 0


def state_of(path: Path) -> tuple[int, ...]:
    """Return what changes whenever a database is written."""
    found = [one.stat() for one in (path, wal_of(path)) if size_of(one)]
    return tuple(value for one in found for value in (one.st_size, one.st_mtime_ns))


def is_read_only(folder: Path) -> bool:
    """Return whether a folder holds a store that cannot be written, as on read-only media."""
    path = folder / FILE_NAME
    return os.access(path, os.F_OK) and not all(os.access(one, os.W_OK) for one in (folder, path))


def make_durable(folder: Path) -> None:
    """Have the names in a folder survive a power cut."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        with suppress(OSError):  # some network file systems cannot
            os.fsync(handle)
        os.close(handle)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep every other writer out of a data folder, or refuse if one is in it."""
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(folder / LOCK_NAME, timeout=0, thread_local=False))
        except Timeout:
            with suppress(OSError):
                (folder / KNOCK_NAME).touch()
            message = f"Another axlegauge is using {folder}. Stop it, or give another folder."
            raise InputError(message, code="store-in-use") from None
        _locked_here.add(resolved := folder.resolve())
        held.callback(_locked_here.discard, resolved)
        yield


def is_there(path: Path) -> bool:
    """Return whether there is a database, or refuse if only the remains of one are there.

    SQLite would take those for an empty database, and delete the WAL.
    """
    restore = "Put a backup in its place with `axlegauge restore`"
    if path.exists():
        if (size := path.stat().st_size) >= _HEADER_BYTES:
            return True
        message = (
            f"{path} has {size} bytes, so the store that was in it is lost. {restore}, or delete "
            "the file to begin an empty store."
        )
    elif path.with_name(RESTORED_NAME).exists():
        message = f"A restore into {path.parent} was cut short. Run `axlegauge restore` again."
    elif size_of(wal_of(path)):
        message = (
            f"{path} is gone, but its -wal file is there. {restore}, or delete that file too to "
            "begin an empty store."
        )
    else:
        return False
    raise InputError(message, code="damaged-store")


def set_stale_wal_aside(path: Path) -> None:
    """Rename a WAL that is another file's. Call it under the lock, before any connection."""
    if _has_stale_wal(path):
        aside = wal_of(path).replace(path.with_name(f"{path.name}-wal.stale"))
        log.warning("%s is a backup, beside another file's WAL. That is now %s.", path, aside)


def connect(target: Path | str, *, uri: bool = False) -> sqlite3.Connection:
    """Open a connection that can also read text which is damaged."""
    connection = sqlite3.connect(target, uri=uri, check_same_thread=False)
    connection.text_factory = text_of
    return connection


class Snapshots:
    """Reads the database at an absolute path, and never changes it.

    Readers and the writer of a WAL meet in a shared file, which can be made neither on read-only
    media nor on a full disk. No writer is at work there either, so the file is then read alone.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._uri = path, read_only_uri(path)
        self._had_stale_wal = not self._has_writer_here and _has_stale_wal(path)

    @contextmanager
    def take(self) -> Iterator[sqlite3.Connection]:
        """Give a connection that is in a transaction, and so sees one moment."""
        path = self._path
        is_stale = self._had_stale_wal and not self._has_writer_here and _has_stale_wal(path)
        if not is_stale:
            with closing(connect(self._uri, uri=True)) as connection:
                try:
                    _begin(connection)
                except sqlite3.OperationalError as error:
                    if self._has_writer_here or kind_of(error) not in _CANNOT_SHARE:
                        raise
                else:
                    yield connection
                    return
        before, has_wal = state_of(path), size_of(wal_of(path)) and not is_stale
        alone = f"vfs={'win32' if os.name == 'nt' else 'unix'}-none" if has_wal else "immutable=1"
        with closing(connect(f"{self._uri}&{alone}", uri=True)) as connection:
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # the WAL's index stays in memory
            _begin(connection)
            yield connection
            if state_of(path) != before:
                raise InputError(f"{path} was changed while it was read. Try again.")

    @property
    def _has_writer_here(self) -> bool:
        """Whether this process writes it. Closing a handle outside SQLite would drop its locks."""
        return self._path.parent in _locked_here


def _begin(connection: sqlite3.Connection) -> None:
    connection.executescript("PRAGMA temp_store = MEMORY; BEGIN")
    connection.execute("PRAGMA schema_version").fetchall()


def _has_stale_wal(path: Path) -> bool:
    """Return whether the file, which like every backup uses no WAL, lies beside one.

    SQLite would apply that WAL's pages to it all the same.
    """
    if not size_of(wal_of(path)):
        return False
    with path.open("rb") as file:
        return file.read(_HEADER_BYTES)[_WRITE_VERSION_AT:].startswith(bytes([_NO_WAL]))
