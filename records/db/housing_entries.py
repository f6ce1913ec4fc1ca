"""What each record adds to its housing's total, kept in a small row that outlives the record.

While the record is there, the row is derived data, made again whenever its `stamp` is out of date.
Once the record is deleted, the row is all that is left of the work that the housing did.
"""

import sqlite3
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.fatigue.assessment.usage import UseSum, use_of
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.calibrations import housing_of
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.speeds import over_its_distance
from axlegauge.records.db.tables import NotFoundError, Row, rows_by
from axlegauge.records.sqlite.checksums import COLUMN, document_in, is_sound, legible
from axlegauge.records.sqlite.errors import DamagedError

# Raise it when an entry would come out otherwise, and those of existing records are made again.
_EDITION = 1
_WITH_KEYS = ("housing_entries", "channels")
_IS_THERE = "SELECT 1 FROM records WHERE key = :key AND state != 'partial'"


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One record's part in a total.

    Attributes:
        simulated: The record's flag. It gives the housing, together with the next two.
        calibration: The id of the record's calibration.
        given_housing: The housing that the record was given.
        fingerprints: Those of an imported record's channels.
        awaits_rating: Whether its stored result is an earlier release's, or is lost.
        use: The life that it used.
    """

    simulated: bool
    calibration: str | None
    given_housing: str | None
    fingerprints: frozenset[str]
    awaits_rating: bool
    use: UseSum


@dataclass(frozen=True, kw_only=True)
class Placed:
    """A record that has or had a housing. Damage leaves its `housing` or its `entry` unknown.

    `housing` is the name and the id.
    """

    key: int
    id: str
    is_deleted: bool
    housing: tuple[str, str] | None = None
    entry: Entry | None = None

    def has_all_of(self, other: "Placed") -> bool:
        """Return whether every channel of the other record holds samples that this one holds."""
        own, others = (one.entry.fingerprints if one.entry else set() for one in (self, other))
        return bool(others) and others <= own


_ENTRY = TypeAdapter(Entry)


class HousingEntries:
    """The table `housing_entries`. `fingerprints` gives those of the record with some id."""

    def __init__(
        self, connections: Connections, fingerprints: Callable[[str], frozenset[str]]
    ) -> None:
        self._connections, self._fingerprints = connections, fingerprints

    def groups(self, size: int) -> set[int]:
        """Return `key // size` for the key of each record that there is, or that left an entry."""
        found = set[int]()
        with self._connections.reading() as db:
            # The keys are in several trees, in case some of them cannot be read.
            for key, table in (("key", "records"), *(("record", one) for one in _WITH_KEYS)):
                with suppress(sqlite3.DatabaseError, TypeError):
                    found.update(one // size for (one,) in db.execute(f"SELECT {key} FROM {table}"))
        return found

    def between(self, first_key: int, last_key: int) -> list[Placed]:
        """Return the records with those keys, newest first, but not those that have no housing."""
        made: list[Row] = []
        with self._connections.reading() as db:
            records, kept, results = (
                rows_by(db, table, key, first_key, last_key, columns)
                for table, key, columns in (
                    ("records", "key", "*"),
                    ("housing_entries", "record", "*"),
                    ("assessments", "record", f"record, {COLUMN}"),
                )
            )
            housing, found = cache(partial(housing_of, db)), []
            for key in sorted(records.keys() | kept.keys(), reverse=True):
                row, own = records.get(key, {}), kept.get(key, {})
                entry, is_deleted = _entry_in(own), not row or row.get("state") == "partial"
                record_id = legible((own if entry or is_deleted else row).get("id", key))
                stamp = f"{_EDITION} {row.get(COLUMN)} {results.get(key, {}).get(COLUMN)}"
                if is_deleted and not own:
                    continue
                if not is_deleted and not (entry and own["stamp"] == stamp):
                    if is_sound(row) and not (row["calibration"] or row["given_housing"]):
                        continue
                    fresh = self._made(db, row)
                    entry = fresh or entry  # of a damaged record, the last that was known
                    if fresh and row["state"] != "recording" and rows.result_row(db, key):
                        document = _ENTRY.dump_json(fresh).decode()
                        made.append(
                            {"key": key, "id": record_id, "stamp": stamp, "document": document}
                        )
                place = None
                if entry:
                    place = housing(entry.simulated, entry.calibration, entry.given_housing)
                found.append(
                    Placed(key=key, id=record_id, is_deleted=is_deleted, housing=place, entry=entry)
                )
        self._keep(made)
        return found

    def of(self, key: int) -> Placed | None:
        """Return one record's entry, which is brought up to date, if it has a housing."""
        return next(iter(self.between(key, key)), None)

    def twins_of(self, placed: Placed) -> list[Placed]:
        """Return the same housing's other records that have any of this one's samples."""
        with self._connections.reading() as db:
            sql = "SELECT record FROM housing_entries WHERE instr(document, ?)"
            prints = placed.entry.fingerprints if placed.entry else ()
            keys = {key for one in prints for (key,) in db.execute(sql, [one])} - {placed.key}
        found = filter(None, map(self.of, sorted(keys)))
        return [one for one in found if one.housing and one.housing == placed.housing]

    def forget(self, record_id: str) -> None:
        """Drop what is left of a deleted record."""
        with self._connections.writing(urgent=True) as db:
            sql = "SELECT record, id FROM housing_entries WHERE record NOT IN "
            sql += "(SELECT key FROM records WHERE state != 'partial')"
            keys = [[key] for key, one in db.execute(sql).fetchall() if legible(one) == record_id]
            if not keys:
                raise NotFoundError(
                    f"No housing counts a deleted record with the id {record_id!r}."
                )
            db.conn.executemany("DELETE FROM housing_entries WHERE record = ?", keys)

    def _made(self, db: Database, row: Row) -> Entry | None:
        try:
            record, result = rows.record_of(db, row), rows.assessment_of(db, row)
            prints = self._fingerprints(record.id) if record.file else frozenset[str]()
        except (DamagedError, NotFoundError):
            return None
        return Entry(
            simulated=record.simulated,
            calibration=record.calibration,
            given_housing=row["given_housing"],
            fingerprints=prints,
            awaits_rating=rows.awaits_rating(result),
            use=use_of(record.id, record.name, over_its_distance(result, record)),
        )

    def _keep(self, made: list[Row]) -> None:
        if made:
            with (
                suppress(sqlite3.Error),
                self._connections.writing(changes_answers=False) as db,
            ):
                db.conn.executemany(
                    "INSERT OR REPLACE INTO housing_entries (record, id, stamp, document) "
                    f"SELECT :key, :id, :stamp, :document WHERE EXISTS ({_IS_THERE})",
                    made,
                )


def leave_behind(db: Database, key: int, placed: Placed | None) -> None:
    """Drop a record's entry, and store `placed` as what stays if the record is being deleted."""
    db.execute("DELETE FROM housing_entries WHERE record = ?", [key])
    if placed and placed.entry:
        sql = "INSERT INTO housing_entries (record, id, stamp, document) VALUES (?, ?, '', ?)"
        db.execute(sql, [key, placed.id, _ENTRY.dump_json(placed.entry).decode()])


def _entry_in(row: Row) -> Entry | None:
    try:
        return document_in(row, _ENTRY, "A housing's entry") if row else None
    except DamagedError:
        return None
