"""Writing, reading and deleting the rows of the `blocks` table."""

import hashlib
import math
import sqlite3
from collections.abc import Iterator, Sequence

import numpy as np
from sqlite_utils import Database

from axlegauge.records.db import codec, spans
from axlegauge.records.db.tables import Row
from axlegauge.signals.block import Block, Samples, Sparse

_READ_AT_ONCE = 64


class Fingerprint:
    """Tells a channel's values from any others, however they are cut into blocks."""

    def __init__(self) -> None:
        self._digest, self._low, self._high = hashlib.sha256(), math.inf, -math.inf

    def feed(self, values: Samples) -> None:
        if len(values):
            self._digest.update(np.ascontiguousarray(values, "<f8").data)
            self._low, self._high = min(self._low, values.min()), max(self._high, values.max())

    @property
    def text(self) -> str:
        """It is empty if the values never change: one dead gauge is not a copy of another."""
        return self._digest.hexdigest()[:32] if self._low < self._high else ""


def insert_blocks(db: Database, record_key: int, blocks: Sequence[tuple[str, Block]]) -> None:
    """Store (channel name, block) pairs in a record.

    A `Sparse` block replaces one with the same start, because a block of peaks is written again as
    it grows.
    """
    for name, block in blocks:
        sql = "SELECT key, unit FROM channels WHERE record = ? AND name = ?"
        key, unit = db.execute(sql, [record_key, name]).fetchone()
        row = codec.encode(block, counts=unit == "counts")
        insert_row(db, key, row, replacing=isinstance(block, Sparse))


def insert_row(db: Database, channel_key: int, row: Row, *, replacing: bool) -> None:
    """Store one encoded block, and bring its channel's totals and spans up to date."""
    row = row | {"channel": channel_key}
    length, missed, is_new = row["length"], row["missed"], True
    if replacing:
        same = "FROM blocks WHERE channel = :channel AND start_s = :start_s"
        for old_length, old_missed in db.execute(f"SELECT length, missed {same}", row):
            length, missed, is_new = length - old_length, missed - old_missed, False
        db.execute(f"DELETE {same}", row)
    db.execute(
        "INSERT INTO blocks (channel, start_s, period_s, length, missed, low, high, encoding, "
        "checksum, data) VALUES (:channel, :start_s, :period_s, :length, :missed, :low, :high, "
        ":encoding, :checksum, :data)",
        row,
    )
    end_s = row["start_s"] + row["length"] * row["period_s"]
    spans.add_to_span(db, row | {"end_s": end_s}, is_new=is_new)
    db.execute(
        "UPDATE channels SET samples = samples + ?, missed = missed + ?, "
        "start_s = ifnull(start_s, ?), end_s = ? WHERE key = ?",
        [length - missed, missed, row["start_s"], end_s, channel_key],
    )


def next_rows(
    db: Database, channel_key: int, from_s: float, last_s: float
) -> list[tuple[float, Row | None]]:
    """Return (start, row) for the first few blocks that start from `from_s` to `last_s`.

    The row is None if it lies on a damaged page of the file.
    """
    where = "WHERE channel = ? AND start_s BETWEEN ? AND ? ORDER BY start_s LIMIT ?"
    values = [channel_key, from_s, last_s, _READ_AT_ONCE]
    try:
        return [(row["start_s"], row) for row in db.query(f"SELECT * FROM blocks {where}", values)]
    except sqlite3.DatabaseError:  # a page of the file is damaged, so find which blocks lie on it
        starts_s = db.execute(f"SELECT start_s FROM blocks {where}", values).fetchall()
        return [(start_s, _row_or_none(db, channel_key, start_s)) for (start_s,) in starts_s]


def rows_between(
    db: Database, channel_key: int, from_s: float, before_s: float
) -> Iterator[tuple[float, Row | None]]:
    """Yield (start, row) for every block that starts at `from_s` or later and before `before_s`."""
    while found := next_rows(db, channel_key, from_s, math.nextafter(before_s, -math.inf)):
        yield from found
        from_s = math.nextafter(max(found[-1][0], from_s), math.inf)


def _row_or_none(db: Database, channel_key: int, start_s: float) -> Row | None:
    sql = "SELECT * FROM blocks WHERE channel = ? AND start_s = ?"
    try:
        return next(db.query(sql, [channel_key, start_s]), None)
    except sqlite3.DatabaseError:
        return None
