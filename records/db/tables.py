"""What the store's tables have in common: rows found by id, and pages of them."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlite_utils import Database

from axlegauge.records.db.record import Item, Page

LAST_KEY = 2**63 - 1

Row = dict[str, Any]


class NotFoundError(LookupError):
    """The store has nothing with that id or name."""


def find(db: Database, noun: str, wanted_id: str) -> Row:
    """Return the row of the record, calibration or duty (the `noun`) with that id.

    A record that is half imported, pulled or deleted is not found.
    """
    table = "duties" if noun == "duty" else f"{noun}s"
    for row in db.query(f"SELECT * FROM {table} WHERE id = ?", [wanted_id]):
        if row.get("state") != "partial":
            return row
    raise NotFoundError(f"There is no {noun} with the id {wanted_id!r}.")


def page_of(found: Iterator[Row], limit: int, build: Callable[[Row], Item]) -> Page[Item]:
    """Return a page of rows. `found` holds one row more than `limit` if there is a next page."""
    rows = list(found)
    cursor = str(rows[limit - 1]["key"]) if len(rows) > limit else None
    return Page([build(row) for row in rows[:limit]], cursor)


def page_in(items: list[Item], cursor: int | None, limit: int) -> Page[Item]:
    """Return a page of a short list that is in memory."""
    end = (cursor or 0) + limit
    return Page(items[cursor or 0 : end], str(end) if end < len(items) else None)
