"""What was worked out from a record's samples, and is kept only to save time.

A row is found only under the `stamp` that it was written with, which stands for all that it was
worked out from. So a row that is stale, damaged or missing is the same thing: not there. Nothing
here raises because of the store's state. docs/derived.md says what is kept.
"""

import hashlib
import json
import logging
import math
import sqlite3
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from axlegauge.records.db.connections import Connections
from axlegauge.records.db.derived_worker import Worker

Arrays = Mapping[str, np.ndarray]
Get = Callable[[str, str, int], Arrays | None]

# Of the bytes of a record's samples. The rest of a fifth allows for the estimate and for SQLite.
_SHARE = 0.18
_BLOCKS_WEIGHED = 64
# Nothing is kept on a disk with less room than this: the next record needs it more.
_LEAST_FREE_BYTES = 50_000_000
_KEY = "(SELECT key FROM records WHERE id = :id AND state IN ('complete', 'interrupted'))"

log = logging.getLogger(__name__)


class Derived:
    """The table `derived`. Its `worker` fills it in the background, once that has been started."""

    def __init__(self, connections: Connections, free_bytes: Callable[[], int]) -> None:
        self._connections, self._free_bytes = connections, free_bytes
        self.worker, self._damaged = Worker(), set[str]()

    def close(self) -> None:
        self.worker.stop()

    @contextmanager
    def reading(self, record_id: str) -> Iterator[Get]:
        """Give a function from a name, a stamp and a part to those arrays, if they are whole."""
        sql = (
            "SELECT checksum, CAST(data AS BLOB) FROM derived "
            f"WHERE record = {_KEY} AND name = :name AND part = :part"
        )

        def get(name: str, stamp: str, part: int) -> Arrays | None:
            with suppress(sqlite3.Error, TypeError):
                row = db.execute(sql, {"id": record_id, "name": name, "part": part}).fetchone()
                if row and row[0] == _checksum(record_id, name, stamp, part, row[1]):
                    return _unpacked(row[1])
            return None

        with self._connections.reading() as db:
            yield get

    def note_damage(self, record_id: str) -> None:
        """Remember that a block of the record is damaged, even if no event can be written."""
        self._damaged.add(record_id)

    def is_damaged(self, record_id: str) -> bool:
        """Return whether any block of the record was ever found damaged."""
        sql = f"SELECT 1 FROM events WHERE record = {_KEY} AND kind = 'damaged' LIMIT 1"
        with suppress(sqlite3.Error), self._connections.reading() as db:
            return record_id in self._damaged or bool(db.execute(sql, {"id": record_id}).fetchone())
        return True

    def put(self, record_id: str, name: str, stamp: str, data: bytes, part: int = 0) -> bool:
        """Keep `packed` arrays for a record that has ended. Return whether that could be done."""
        checksum = _checksum(record_id, name, stamp, part, data)
        return self.is_writable and self._write(
            f"INSERT OR REPLACE INTO derived VALUES ({_KEY}, :name, :part, :checksum, :data)",
            {"id": record_id, "name": name, "part": part, "checksum": checksum, "data": data},
        )

    def drop(self, record_id: str, prefix: str = "") -> None:
        """Delete the record's rows whose names begin so, a few in each transaction."""
        own = f"FROM derived WHERE record = {_KEY} AND substr(name, 1, length(:prefix)) = :prefix"
        sql = f"DELETE FROM derived WHERE rowid IN (SELECT rowid {own} LIMIT 16)"
        while self._write(sql, {"id": record_id, "prefix": prefix}):
            pass

    @property
    def is_writable(self) -> bool:
        with suppress(sqlite3.Error, OSError):
            return not self._connections.read_only and self._free_bytes() > _LEAST_FREE_BYTES
        return False

    def room(self, record_id: str) -> int:
        """Return how many more bytes may be kept for the record."""
        with suppress(sqlite3.Error, TypeError), self._connections.reading() as db:
            sql = f"SELECT key, samples, start_s, end_s FROM channels WHERE record = {_KEY}"
            stored = 0.0
            for key, samples, start_s, end_s in db.execute(sql, {"id": record_id}).fetchall():
                if samples:  # to weigh every block of a week would read all of it
                    sizes = [
                        db.execute(
                            "SELECT length(data), length - missed FROM blocks WHERE channel = ? "
                            "AND start_s <= ? ORDER BY start_s DESC LIMIT 1",
                            [key, time_s],
                        ).fetchone()
                        for time_s in np.linspace(start_s, end_s, _BLOCKS_WEIGHED).tolist()
                    ]
                    weighed_bytes, weighed_samples = np.sum(sizes, axis=0).tolist()
                    stored += samples * weighed_bytes / weighed_samples if weighed_samples else 0
            sql = f"SELECT total(length(data)) FROM derived WHERE record = {_KEY}"
            return int(_SHARE * stored - db.execute(sql, {"id": record_id}).fetchone()[0])
        return 0

    def _write(self, sql: str, values: dict[str, Any]) -> bool:
        """Return whether the statement changed any row."""
        if self._connections.read_only:
            return False
        try:
            with self._connections.writing(changes_answers=False) as db:
                return bool(db.execute(sql, values).rowcount)
        except sqlite3.Error as error:
            log.info("Derived data of record %s was not written: %s", values["id"], error)
            return False


def packed(arrays: Arrays) -> bytes:
    """Compress named arrays: a line of JSON with their types and shapes, and then their bytes.

    Each array goes as byte planes, so that zlib all but drops the bytes that seldom change.
    """
    layout = [(name, one.dtype.str, one.shape) for name, one in arrays.items()]
    planes = (
        np.ascontiguousarray(one).reshape(-1).view(np.uint8).reshape(-1, one.itemsize).T.tobytes()
        for one in arrays.values()
    )
    return zlib.compress(b"".join([json.dumps(layout).encode(), b"\n", *planes]), 4)


def _unpacked(data: bytes) -> Arrays:
    raw = zlib.decompress(data)
    at, arrays = raw.index(b"\n") + 1, {}
    for name, kind, shape in json.loads(raw[:at]):
        size = np.dtype(kind).itemsize
        planes = np.frombuffer(raw, np.uint8, size * math.prod(shape), at).reshape(size, -1)
        words = np.empty(planes.shape[::-1], np.uint8)
        for byte, plane in enumerate(planes):  # several times as fast as transposing
            words[:, byte] = plane
        arrays[name] = words.view(kind).reshape(shape)
        at += planes.size
    return arrays


def _checksum(record_id: str, name: str, stamp: str, part: int, data: bytes) -> int:
    """Return 63 bits of the SHA-256 of a row's place, its stamp and its data."""
    digest = hashlib.sha256(json.dumps([record_id, name, part, stamp]).encode())
    digest.update(data)
    return int.from_bytes(digest.digest()[:8], "little") >> 1
