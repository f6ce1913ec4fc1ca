"""Copies of other stores' records. A new one stays hidden until it is whole, and can be resumed."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace

from sqlite_utils import Database

from axlegauge.records.db import block_rows, codec, schema
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.calibrations import add_stand_in
from axlegauge.records.db.notes import Note
from axlegauge.records.db.record import Event
from axlegauge.records.db.speeds import insert_speeds
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import Row
from axlegauge.records.sqlite.checksums import COLUMN, is_sound
from axlegauge.records.sqlite.errors import DamagedError
from axlegauge.records.sqlite.scanning import readable_rows
from axlegauge.records.upkeep.archive import Archive, StoredBlock
from axlegauge.signals.errors import InputError

# The lab may change these. Its value stays until the appliance's changes.
_DESCRIPTION = ("name", "road", "distance_km", "given_housing")


@dataclass(frozen=True)
class _PullProgress:
    """What is remembered of a record between pulls.

    Attributes:
        version: Identifies the record as the appliance listed it, once all of that is here.
        description: Its name, road, distance and housing on the appliance at the last pull.
        damaged: How many blocks the appliance could not send.
    """

    version: str | None
    description: Row
    damaged: int = 0


class RecordCopy:
    """This store's copy of one record. Call `begin`, then `add` for its blocks, then `finish`."""

    def __init__(self, store: Store, record_id: str) -> None:
        self._store, self._id = store, record_id
        self._note = Note(store.connections, f"pulled {record_id}", _PullProgress, simulated=False)
        with store.connections.reading() as db:
            row = self._row(db)
            self._is_damaged = bool(row and row["state"] != "partial" and _is_damaged(db, row))
        self.is_new = not row or row["state"] == "partial"
        self._progress = (self._note.read() if row else None) or _PullProgress(None, {})
        if row and not row["appliance"]:
            raise InputError(f"“{row['name']}” was taken into this very store. Pull to another.")

    def is_at(self, version: str) -> bool:
        """Return whether the copy is whole and up to date with that version of the record."""
        return not (self.is_new or self._is_damaged) and self._progress.version == version

    def begin(self, archive: Archive, appliance: str) -> None:
        """Create the hidden record and its channels, unless an earlier pull did."""
        if archive.format > schema.VERSION:
            raise InputError(
                f"{appliance} has a newer format than this axlegauge. Upgrade it here."
            )
        self._appliance = appliance
        if self._is_damaged:
            self._store.delete(self._id)
            self._progress = _PullProgress(None, {})
        with self._store.connections.writing() as db:
            if calibration_id := archive.record["calibration"]:  # it may be damaged there
                add_stand_in(db, calibration_id)
            if not self._row(db):
                hidden = {"id": self._id, "state": "partial", "appliance": appliance}
                key = _insert(db, "records", archive.record | hidden)
                for channel in archive.channels:
                    fixed = {name: channel[name] for name in ("name", "unit", "front_end")}
                    _insert(db, "channels", fixed | {"record": key})

    def reached_s(self, channel: str) -> float:
        """Return the start of a channel's last block here, which may have grown since."""
        with self._store.connections.reading() as db:
            sql = "SELECT max(start_s) FROM blocks WHERE channel = ?"
            (last_s,) = db.execute(sql, [self._channel_key(db, channel)]).fetchone()
        return -math.inf if last_s is None else float(last_s)

    def add(self, channel: str, blocks: list[StoredBlock], damaged: int = 0) -> None:
        """Store blocks. If one fails its checksum, raise `DamagedBlockError` and store none."""
        found = [row | codec.summary(codec.decode(row)) for row in map(asdict, blocks)]
        if damaged:
            self._save_progress(replace(self._progress, damaged=self._progress.damaged + damaged))
        with self._store.connections.writing() as db:
            key = self._channel_key(db, channel)
            for row in found:
                block_rows.insert_row(db, key, row, replacing=True)

    def finish(self, archive: Archive, version: str) -> list[str]:
        """Make the copy visible, and return warnings. One that does not add up is removed."""
        record, before = archive.record, self._progress.description
        damaged = self._progress.damaged or any(
            one["samples"] and not archive.last_blocks[one["name"]] for one in archive.channels
        )
        with self._store.connections.writing() as db:
            own = self._row(db)
            assert own
            sql = "SELECT name, samples FROM channels WHERE record = ?"
            held = dict(db.execute(sql, [own["key"]]).fetchall())
            is_whole = held == {one["name"]: one["samples"] for one in archive.channels}
            if is_whole or damaged:
                # It was deleted here before, so its housing has been counting what was left of it.
                sql = "DELETE FROM housing_entries WHERE id = ? AND record != ?"
                db.execute(sql, [self._id, own["key"]])
                kept = {key: own[key] for key in before if before[key] == record[key]}
                self._replace_rows(db, own["key"], replace(archive, record=record | kept))
        if not is_whole and not damaged:
            self._store.purge(own["key"])
            raise InputError("It did not arrive with the right number of samples. Pull again.")
        self._save_progress(
            replace(
                self._progress, version=version, description={k: record[k] for k in _DESCRIPTION}
            )
        )
        self._store.enter_in_housing(self._id)
        return ["Blocks that are damaged on the appliance are gaps here."] if damaged else []

    def _replace_rows(self, db: Database, key: int, archive: Archive) -> None:
        own = {"id": self._id, "appliance": self._appliance, "channel_count": len(archive.channels)}
        record, events = archive.record | own, archive.events
        if record["state"] == "recording":
            end_s = max(one["end_s"] or 0 for one in archive.channels)
            detail = "It was still running when it was pulled. Pull again for the rest."
            record["state"] = "interrupted"
            events = [*events, Event(time_s=end_s, kind="pulled", channel=None, detail=detail)]
        _update(db, "records", key, record)
        for channel in archive.channels:
            _update(db, "channels", self._channel_key(db, channel["name"]), channel)
        for table in ("assessments", "cycle_tables", "events", "speeds"):
            db.execute(f"DELETE FROM {table} WHERE record = ?", [key])
        # An appliance that has no checksums does not say so.
        _insert(db, "assessments", {"predates_checksums": 1} | archive.assessment | {"record": key})
        if archive.table:
            _insert(db, "cycle_tables", archive.table | {"record": key, "data": archive.table_data})
        for event in events:
            rows.insert_event(db, key, event)
        insert_speeds(db, key, codec.decode_pairs(archive.speeds))
        row = self._row(db)
        assert row
        rows.record_of(db, row)  # what cannot be read back must not spoil the list of records

    def _save_progress(self, progress: _PullProgress) -> None:
        self._note.write(progress)
        self._progress = progress

    def _row(self, db: Database) -> Row | None:
        return next(db.query("SELECT * FROM records WHERE id = ?", [self._id]), None)

    def _channel_key(self, db: Database, name: str) -> int:
        sql = "SELECT channels.key FROM channels JOIN records ON records.key = record "
        sql += "WHERE id = ? AND channels.name = ?"
        return int(db.execute(sql, [self._id, name]).fetchone()[0])


def appliances_of(store: Store, record_ids: Iterable[str]) -> set[str]:
    """Return the addresses that those records were last pulled from."""
    wanted = set(record_ids)
    with store.connections.reading() as db:
        found = (row for row in readable_rows(db.conn, "records") if row and is_sound(row))
        return {row["appliance"] for row in found if row["id"] in wanted and row["appliance"]}


def _is_damaged(db: Database, row: Row) -> bool:
    """Return whether a copy's description is damaged, so that it has to come afresh."""
    try:
        rows.record_of(db, row)
    except DamagedError:
        return True
    return False


def _columns(db: Database, table: str, row: Row) -> list[str]:
    """Return the row's names that are columns of the table. No foreign name reaches the SQL."""
    return [name for name in db[table].columns_dict if name in row and name not in ("key", COLUMN)]


def _insert(db: Database, table: str, row: Row) -> int | None:
    names = _columns(db, table, row)
    values = ", ".join(f":{name}" for name in names)
    return db.execute(f"INSERT INTO {table} ({', '.join(names)}) VALUES ({values})", row).lastrowid


def _update(db: Database, table: str, key: int, row: Row) -> None:
    names = (name for name in _columns(db, table, row) if name != "record")
    changes = ", ".join(f"{name} = :{name}" for name in names)
    db.execute(f"UPDATE {table} SET {changes} WHERE key = :key", row | {"key": key})
