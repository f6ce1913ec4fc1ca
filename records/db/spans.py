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


def make_again(db: Database) -> None:
    """Replace every span by what the blocks give."""
    db.execute("DELETE FROM spans")
    for block in db.query(
        "SELECT channel, start_s, start_s + length * period_s AS end_s, low, high, missed "
        "FROM blocks ORDER BY channel, start_s"
    ):
        add_to_span(db, block, is_new=True)


def cover(db: Database, channel_key: int, blocks: Samples) -> bool:
    """Return whether a channel's spans agree with its blocks: rows of start, end, low and high."""
    sql = "SELECT start_s, end_s, low, high, gap, blocks FROM spans WHERE channel = ? ORDER BY 1"
    starts_s, ends_s, lows, highs, _, _ = _columns(db.execute(sql, [channel_key]).fetchall())
    firsts = np.searchsorted(blocks[:, 0], starts_s)
    if not (len(firsts) and len(blocks)):
        return len(firsts) == len(blocks)
    if firsts[0] or firsts[-1] >= len(blocks) or (blocks[firsts, 0] != starts_s).any():
        return False
    return all(
        np.allclose(stored, reduce.reduceat(blocks[:, column], firsts), 1e-9, 0, equal_nan=True)
        for stored, reduce, column in (
            (ends_s, np.fmax, 1),
            (lows, np.fmin, 2),
            (highs, np.fmax, 3),
        )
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
