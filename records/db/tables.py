"""What the store's tables have in common: rows found by id, and pages of them."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlite_utils import Database

from axlegauge.records.db.record import Item, Page

LAST_KEY = 2**63 - 1

Row = dict[str, Any]


class NotFoundError(LookupError):
    pass


def find(db: Database, noun: str, wanted_id: str) -> Row:
    table = "duties" if noun == "duty" else f"{noun}s"
    for row in db.query(f"SELECT * FROM {table} WHERE id = ?", [wanted_id]):
        if row.get("state") != "partial":
            return row
    raise NotFoundError(f"There is no {noun} with the id {wanted_id!r}.")


def page_of(found: Iterator[Row], limit: int, build: Callable[[Row], Item]) -> Page[Item]:
    """`found` holds one row more than the limit if there is a next page."""
    rows = list(found)
    cursor = str(rows[limit - 1]["key"]) if len(rows) > limit else None
    return Page([build(row) for row in rows[:limit]], cursor)


def page_in(items: list[Item], cursor: int | None, limit: int) -> Page[Item]:
    """Of a short list that is in memory."""
    end = (cursor or 0) + limit
    return Page(items[cursor or 0 : end], str(end) if end < len(items) else None)
