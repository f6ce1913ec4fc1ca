"""What the store's tables have in common: rows found by id, and pages of them.

A damaged row, or a damaged page of the file, costs only the rows that it concerns.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from sqlite_utils import Database

from axlegauge.records.db.record import Item, Page
from axlegauge.records.sqlite.checksums import COLUMN, legible, sound
from axlegauge.records.sqlite.checksums import Row as Row
from axlegauge.records.sqlite.errors import DamagedError, is_damage
from axlegauge.records.sqlite.scanning import LAST_KEY as LAST_KEY
from axlegauge.records.sqlite.scanning import readable_rows

# No row has this checksum, so it marks one that stands in for what could not be read.
NEVER_SOUND = {COLUMN: -1}


class NotFoundError(LookupError):
    """The store has nothing with that id or name."""


def find(db: Database, noun: str, wanted_id: str) -> Row:
    """Return the sound row of the record, calibration or duty (the `noun`) with that id.

    A record that is half imported, pulled or deleted is not found.
    """
    return sound(find_as_it_is(db, noun, wanted_id), f"The {noun} {wanted_id}")


def find_as_it_is(db: Database, noun: str, wanted_id: str) -> Row:
    """Return the same row, whether it is damaged or not."""
    table, row = "duties" if noun == "duty" else f"{noun}s", None
    with suppress(sqlite3.DatabaseError):
        row = next(db.query(f"SELECT * FROM {table} WHERE id = ?", [wanted_id]), None)
    if not row or row["id"] != wanted_id:  # the index may be damaged, or the id in the row
        keys = db.execute(f"SELECT key, id FROM {table} NOT INDEXED")
        key = next((key for key, one in keys if legible(one) == wanted_id), None)
        row = next(db.query(f"SELECT * FROM {table} WHERE key = ?", [key]), None)
    if not row or row.get("state") == "partial":
        raise NotFoundError(f"There is no {noun} with the id {wanted_id!r}.")
    return row


def rows_by(
    db: Database, table: str, key: str, first: int, last: int, columns: str = "*"
) -> dict[int, Row]:
    """Return the rows whose `key` is from `first` to `last`. One that cannot be read is unsound."""
    # A range is read up to the row after it, which may lie on the bad page.
    among = "= :first" if first == last else "BETWEEN :first AND :last"
    sql = f"SELECT {columns} FROM {table} WHERE {key} {among}"
    try:
        return {row[key]: row for row in db.query(sql, {"first": first, "last": last})}
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
    if first == last:
        return {first: {key: first} | NEVER_SOUND}
    singly = (rows_by(db, table, key, one, one, columns) for one in range(first, last + 1))
    return {found: row for one in singly for found, row in one.items()}


def newest_first(db: Database, table: str, cursor: int | None = None) -> Iterator[Row | None]:
    """Yield the rows before a cursor, with None for each stretch that cannot be read."""
    return readable_rows(db.conn, table, "key", cursor or LAST_KEY, backwards=True)


def page_of(found: Iterable[Row | None], limit: int, build: Callable[[Row], Item]) -> Page[Item]:
    """Return a page of the first rows. Those that `build` finds damaged are only counted."""
    items, damaged, last = [], 0, None
    for row in islice(found := iter(found), limit):
        try:
            items += [build(row)] if row else []
        except DamagedError:
            damaged += 1
        damaged, last = damaged + (not row), row or last
    has_more = last and any(found)
    return Page(items, str(last["key"]) if last and has_more else None, damaged)


def page_in(items: list[Item], cursor: int | None, limit: int) -> Page[Item]:
    """Return a page of a short list that is in memory."""
    end = (cursor or 0) + limit
    return Page(items[cursor or 0 : end], str(end) if end < len(items) else None)
