"""Blocks to and from their rows."""

import math
import sqlite3
from collections.abc import Iterator, Sequence

from sqlite_utils import Database

from axlegauge.records.db import codec, spans
from axlegauge.records.db.tables import Row
from axlegauge.signals.block import Block, Sparse

_READ_AT_ONCE = 64


def insert_blocks(db: Database, record_key: int, blocks: Sequence[tuple[str, Block]]) -> None:
    """Peaks and valleys take the place of those that have the same start."""
    for name, block in blocks:
        sql = "SELECT key, unit FROM channels WHERE record = ? AND name = ?"
        key, unit = db.execute(sql, [record_key, name]).fetchone()
        row = codec.encode(block, counts=unit == "counts")
        insert_row(db, key, row, replacing=isinstance(block, Sparse))


def insert_row(db: Database, channel_key: int, row: Row, *, replacing: bool) -> None:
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


def delete_some(db: Database, record_key: int, most: int) -> bool:
    """Whether there were any."""
    own = "channel IN (SELECT key FROM channels WHERE record = ?)"
    db.execute(f"DELETE FROM spans WHERE {own}", [record_key])
    sql = f"DELETE FROM blocks WHERE rowid IN (SELECT rowid FROM blocks WHERE {own} LIMIT ?)"
    return bool(db.execute(sql, [record_key, most]).rowcount)


def some_rows(
    db: Database, channel_key: int, from_s: float, last_s: float
) -> list[tuple[float, Row | None]]:
    """The first few that start in that stretch, each with its start. One that is lost is None."""
    where = "WHERE channel = ? AND start_s BETWEEN ? AND ? ORDER BY start_s LIMIT ?"
    values = [channel_key, from_s, last_s, _READ_AT_ONCE]
    try:
        return [(row["start_s"], row) for row in db.query(f"SELECT * FROM blocks {where}", values)]
    except sqlite3.DatabaseError:  # a page of the file is damaged, so find which blocks lie on it
        starts_s = db.execute(f"SELECT start_s FROM blocks {where}", values).fetchall()
        return [(start_s, _alone(db, channel_key, start_s)) for (start_s,) in starts_s]


def rows_between(
    db: Database, channel_key: int, from_s: float, before_s: float
) -> Iterator[tuple[float, Row | None]]:
    while found := some_rows(db, channel_key, from_s, math.nextafter(before_s, -math.inf)):
        yield from found
        from_s = math.nextafter(max(found[-1][0], from_s), math.inf)


def _alone(db: Database, channel_key: int, start_s: float) -> Row | None:
    sql = "SELECT * FROM blocks WHERE channel = ? AND start_s = ?"
    try:
        return next(db.query(sql, [channel_key, start_s]), None)
    except sqlite3.DatabaseError:
        return None
