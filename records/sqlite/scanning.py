"""Reads a table's rows in the order of their keys, past any pages of the file that are damaged."""

import sqlite3
from collections.abc import Iterator

from axlegauge.records.sqlite.checksums import Row
from axlegauge.records.sqlite.errors import is_damage

LAST_KEY = 2**63 - 1
# More keys than a page holds rows. Beyond them, the far edge of the damage is found by halving.
_TRIED_SINGLY = 1000


def readable_rows(
    connection: sqlite3.Connection,
    table: str,
    key: str = "rowid",
    after: int = 0,
    *,
    backwards: bool = False,
) -> Iterator[Row | None]:
    """Yield the rows whose `key` comes after that one, and None for each unreadable stretch."""
    # A search for what is beyond a key would begin on that key's page, which may be the bad one.
    sign, onward, order = (-1, "<= ? - 1", "DESC") if backwards else (1, ">= ? + 1", "ASC")
    sql = f"SELECT {key}, * FROM {table} WHERE {key} {onward} ORDER BY {key} {order}"

    def can_read(place: int) -> bool:
        try:
            connection.execute(f"{sql} LIMIT 1", [place]).fetchall()
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            return False
        return True

    # The cursor reads a row ahead, so the last sound row before the damage is fetched singly.
    limit = ""
    while True:
        try:
            cursor, found = connection.execute(sql + limit, [after]), False
            names = [column[0] for column in cursor.description[1:]]
            for place, *values in cursor:
                after, found = place, True
                yield dict(zip(names, values, strict=True))
            if not (limit and found):
                return
            limit = ""
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            if limit:
                yield None
                bad, step = 0, 1
                while abs(after + sign * step) <= LAST_KEY and not can_read(after + sign * step):
                    bad, step = step, step + 1 if step < _TRIED_SINGLY else 2 * step
                if abs(after + sign * step) > LAST_KEY:
                    return
                while step - bad > 1:
                    middle = (bad + step) // 2
                    bad, step = (bad, middle) if can_read(after + sign * middle) else (middle, step)
                after += sign * step
            limit = " LIMIT 1"
