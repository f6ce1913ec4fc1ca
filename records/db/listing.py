"""Finding records: by words, and by their housing."""

from sqlite_utils import Database

from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.record import Page, Record
from axlegauge.records.db.tables import LAST_KEY, page_of


def page_of_records(db: Database, cursor: int | None, limit: int, search: str) -> Page[Record]:
    """Return a page of the records that match every word of `search`, the newest first."""
    words = search.casefold().split()

    def matches(*texts: str | None) -> bool:
        text = " ".join(filter(None, texts)).casefold()
        return all(word in text for word in words)

    sql = (
        "SELECT records.* FROM records LEFT JOIN calibrations ON calibrations.id = calibration "
        "WHERE records.key < ? AND state != 'partial' "
        "AND matches(name, road, started_at, ifnull(given_housing, housing), "
        "json_extract(origin, '$.file'), records.appliance) "
        "ORDER BY records.key DESC LIMIT ?"
    )
    db.conn.create_function("matches", -1, matches)  # SQLite's LIKE folds only ASCII
    found = db.query(sql, [cursor or LAST_KEY, limit + 1])
    return page_of(found, limit, lambda row: rows.record_of(db, row))


def by_housing(db: Database) -> dict[str, list[str]]:
    """Return the ids of each housing's records, by the housing's id. The newest come first."""
    found: dict[str, list[str]] = {}
    sql = (
        "SELECT id, simulated, calibration, given_housing FROM records "
        "WHERE state != 'partial' ORDER BY key DESC"
    )
    for row in list(db.query(sql)):
        if housing_id := rows.housing_of(db, row)[1]:
            found.setdefault(housing_id, []).append(row["id"])
    return found
