"""The stored extremes from which a long chart is drawn without unpacking any sample.

Each block has its lowest and highest value beside it. A span has those of up to 16 blocks in a row.
"""

from itertools import chain

import numpy as np
from sqlite_utils import Database

from axlegauge.records.db.tables import Row
from axlegauge.signals.block import Samples

SPAN_BLOCKS = 16


def overlapping(table: str) -> str:
    """Return the SQL condition for a channel's rows that overlap `:start_s` to `:end_s`."""
    return (
        "channel = :channel AND start_s < :end_s AND start_s >= ifnull((SELECT max(start_s) "
        f"FROM {table} WHERE channel = :channel AND start_s <= :start_s), :start_s)"
    )


def add_to_span(db: Database, block: Row, *, is_new: bool) -> None:
    """Extend the latest span by a block, or begin a new span.

    `block` is the block's row and its `end_s`. Blocks with no sample have spans of their own.
    """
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


def block_extremes(db: Database, stretch: Row) -> Samples:
    """Return six arrays: the blocks' starts, ends, lows, highs, missed values and lengths.

    `stretch` holds the `channel` key, `start_s` and `end_s`.
    """
    sql = (
        "SELECT start_s, start_s + length * period_s, low, high, missed, length FROM blocks "
        f"INDEXED BY block_extremes WHERE {overlapping('blocks')} ORDER BY start_s"
    )
    return _columns(db.execute(sql, stretch).fetchall())


def span_extremes(db: Database, stretch: Row, most_blocks: int) -> Samples | None:
    """Return the same arrays for spans, whose lengths count blocks.

    Return None if the stretch has no more than `most_blocks` blocks.
    """
    where = f"FROM spans WHERE {overlapping('spans')}"
    if db.execute(f"SELECT total(blocks) {where}", stretch).fetchone()[0] <= most_blocks:
        return None
    sql = f"SELECT start_s, end_s, low, high, gap, blocks {where} ORDER BY start_s"
    return _columns(db.execute(sql, stretch).fetchall())


def _columns(rows: list[tuple[float | None, ...]]) -> Samples:
    return np.array(list(chain.from_iterable(rows)), dtype=np.float64).reshape(-1, 6).T
