"""The extremes of a channel's blocks, and of runs of them, which spare a chart the samples."""

from itertools import chain

import numpy as np
from sqlite_utils import Database

from axlegauge.records.db.tables import Row
from axlegauge.signals.block import Samples

SPAN_BLOCKS = 16


def reaching(table: str) -> str:
    """The rows that reach into a stretch of time: from the last that begins before it."""
    return (
        "channel = :channel AND start_s < :end_s AND start_s >= ifnull((SELECT max(start_s) "
        f"FROM {table} WHERE channel = :channel AND start_s <= :start_s), :start_s)"
    )


def add_to_span(db: Database, block: Row, *, is_new: bool) -> None:
    """`block` is its row and its `end_s`. Blocks with no sample have spans of their own."""
    grown = db.execute(
        "UPDATE spans SET end_s = max(end_s, :end_s), low = min(low, :low), "
        "high = max(high, :high), gap = gap OR :missed > 0, blocks = blocks + :is_new "
        "WHERE channel = :channel AND start_s = (SELECT max(start_s) FROM spans "
        "WHERE channel = :channel AND start_s <= :start_s) "
        "AND (low IS NULL) = (:low IS NULL) AND blocks + :is_new <= :most",
        block | {"is_new": is_new, "most": SPAN_BLOCKS},
    )
    if not grown.rowcount:
        db.execute(
            "INSERT OR REPLACE INTO spans "
            "VALUES (:channel, :start_s, :end_s, :low, :high, :missed > 0, 1)",
            block,
        )


def of_blocks(db: Database, stretch: Row) -> Samples:
    """Rows of their starts, ends, lows, highs, missed values and lengths."""
    sql = (
        "SELECT start_s, start_s + length * period_s, low, high, missed, length FROM blocks "
        f"INDEXED BY block_extremes WHERE {reaching('blocks')} ORDER BY start_s"
    )
    return _columns(db.execute(sql, stretch).fetchall())


def coarsely(db: Database, stretch: Row, most_blocks: int) -> Samples | None:
    """The same of spans, whose lengths count blocks. None if it has no more than so many."""
    where = f"FROM spans WHERE {reaching('spans')}"
    if db.execute(f"SELECT total(blocks) {where}", stretch).fetchone()[0] <= most_blocks:
        return None
    sql = f"SELECT start_s, end_s, low, high, gap, blocks {where} ORDER BY start_s"
    return _columns(db.execute(sql, stretch).fetchall())


def _columns(rows: list[tuple[float | None, ...]]) -> Samples:
    return np.array(list(chain.from_iterable(rows)), dtype=np.float64).reshape(-1, 6).T
