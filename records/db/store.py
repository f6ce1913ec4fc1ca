"""The store: records with their blocks, events and first assessment."""

import logging
import math
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db import block_rows, codec, listing, spans
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.calibrations import Calibrations
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.duties import Duties
from axlegauge.records.db.machine import Date, Machine
from axlegauge.records.db.materials import Materials
from axlegauge.records.db.older_results import NOT_CHECKED, with_todays_findings
from axlegauge.records.db.record import Event, Origin, Page, Record, State
from axlegauge.records.db.revision import note_running_record
from axlegauge.records.db.speeds import Speeds, add_speeds
from axlegauge.records.db.tables import LAST_KEY, find, page_of
from axlegauge.signals.block import Block, Samples, Stretch
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd

# Long work is cut into short transactions, so that a running record never waits for the writer.
_WRITTEN_AT_ONCE = 200
# The system needs room too, and deleting a record needs some in the WAL.
_RESERVE, _FOR_THE_WAL = 100_000_000, 30_000_000
_OF_A_RECORD = ("derived", "events", "assessments", "channels", "cycle_tables", "speeds")

log = logging.getLogger(__name__)


class Store:
    """A data folder's records, calibrations, materials and duties.

    Opening it locks the folder, migrates the file and settles what a crash left unfinished.
    `cut_short` has the ids of the records that were found still running. A `read_only` store does
    none of that, and so may be opened beside a running service.

    A record that is being imported, pulled or deleted has the state `partial`, and is never shown.
    """

    def __init__(
        self, folder: Path, machine: Machine | None = None, *, read_only: bool = False
    ) -> None:
        self.folder, self.machine = folder, machine or Machine()
        self.connections = Connections(folder, read_only=read_only)
        self.calibrations = Calibrations(self.connections, self.machine)
        self.speeds = Speeds(self.connections)
        self.materials = Materials(self.connections)
        self.duties = Duties(self.connections)
        self.cut_short: list[str] = []
        if read_only:
            return
        with self.connections.writing() as db:
            sql = "SELECT id FROM records WHERE state = 'recording'"
            self.cut_short = [record_id for (record_id,) in db.execute(sql)]
            db.execute("UPDATE records SET state = 'interrupted' WHERE state = 'recording'")
            sql = "SELECT key FROM records WHERE state = 'partial' AND appliance IS NULL"
            partial = db.execute(sql).fetchall()
        for (key,) in partial:
            self.purge(key)

    def close(self) -> None:
        self.connections.close()

    def free_bytes(self) -> int:
        """Return the room for samples, on the disk and inside the file, less a reserve."""
        with self.connections.reading() as db:
            sql = "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size"
            inside = int(db.execute(sql).fetchone()[0])
        outside = self.machine.free_bytes(self.folder)
        return max(outside + inside - _RESERVE, 0) if outside > _FOR_THE_WAL else 0

    def begin_record(
        self,
        name: str,
        channels: Mapping[str, FrontEnd],
        assessment: Assessment,
        settings: Settings,
        gate_mpa: float | None = None,
    ) -> Record:
        """Store a new, running record.

        It takes its calibration and its `simulated` flag from `assessment`, which is still empty.
        """
        with self.connections.writing() as db:
            _, record_id = rows.insert_record(
                db,
                name,
                channels,
                assessment,
                settings,
                self.machine.date(),
                gate_mpa=gate_mpa,
            )
        return self.record(record_id)

    def append(
        self,
        record_id: str,
        blocks: Sequence[tuple[str, Block]],
        events: Sequence[Event],
        assessment: Assessment,
        speed_kmh: Stretch | None = None,
    ) -> None:
        """Store blocks, by channel, together with the assessment that includes them."""
        with self.connections.writing(changes_answers=False) as db:
            record = find(db, "record", record_id)
            if record["state"] != "recording":
                raise ValueError(f"record {record_id} has ended, so nothing can be added to it")
            block_rows.insert_blocks(db, record["key"], blocks)
            for event in events:
                rows.insert_event(db, record["key"], event)
            rows.save_assessment(db, record["key"], assessment)
            if speed_kmh:
                add_speeds(db, record["key"], speed_kmh)

    def reopen(self, record_id: str) -> None:
        """Mark a record that was cut short as running again, so that it can go on."""
        with self.connections.writing() as db:
            db.execute("UPDATE records SET state = 'recording' WHERE id = ?", [record_id])

    def end_record(self, record_id: str, state: State) -> None:
        with self.connections.writing() as db:
            sql = "UPDATE records SET state = ? WHERE id = ? AND state = 'recording'"
            db.execute(sql, [state, record_id])

    def add_imported(
        self,
        name: str,
        origin: Origin,
        units: Mapping[str, str],
        assessment: Assessment,
        settings: Settings,
        content: Iterable[Sequence[tuple[str, Block]]] | CycleTable,
        rated_as: Mapping[str, str] | None = None,
    ) -> Record:
        """Store an imported record, which appears whole or not at all.

        `content` is batches of (channel name, block) pairs, or a table of cycles. `rated_as` gives
        the point in the assessment that a channel is a part of.
        """
        with self.connections.writing() as db:
            key, record_id = rows.insert_record(
                db, name, units, assessment, settings, self.machine.date(), origin=origin
            )
            if isinstance(content, CycleTable):
                db.execute(
                    "INSERT INTO cycle_tables VALUES (:record, :classed, :lacking_below, :data)",
                    codec.encode_table(content) | {"record": key},
                )
                content = ()
        try:
            for batch in content:
                for at in range(0, len(batch), _WRITTEN_AT_ONCE):
                    with self.connections.writing() as db:
                        block_rows.insert_blocks(db, key, batch[at : at + _WRITTEN_AT_ONCE])
            with self.connections.writing() as db:
                due = {one.name: one.samples + one.missed for one in assessment.channels}
                for own in units:  # a long gap was stored as one value
                    sql = "UPDATE channels SET missed = ? - samples WHERE record = ? AND name = ?"
                    db.execute(sql, [min(due[(rated_as or {}).get(own, own)], 2**62), key, own])
                db.execute("UPDATE records SET state = 'complete' WHERE key = ?", [key])
        except BaseException:
            self.purge(key)
            raise
        return self.record(record_id)

    def describe(self, record_id: str, changes: Mapping[str, str | float | None]) -> Record:
        """Change any of `name`, `road`, `distance_km` and `housing`."""
        with self.connections.writing() as db:
            row = find(db, "record", record_id)
            db.execute(
                "UPDATE records SET name = :name, road = :road, distance_km = :distance_km, "
                "given_housing = :housing WHERE key = :key",
                row | {"housing": row["given_housing"]} | dict(changes),
            )
        return self.record(record_id)

    def redate(self, record_id: str, date: Date) -> None:
        """Give a better date to a record that nobody's clock has vouched for, if it is there."""
        with self.connections.writing() as db:
            db.execute(
                "UPDATE records SET started_at = ?, dated_by = ? "
                "WHERE id = ? AND dated_by = 'own-clock'",
                [date.at, date.by, record_id],
            )

    def add_event(self, record_id: str, event: Event) -> None:
        with self.connections.writing() as db:
            rows.insert_event(db, find(db, "record", record_id)["key"], event)

    def delete(self, record_id: str) -> None:
        with self.connections.writing() as db:
            key = find(db, "record", record_id)["key"]
            db.execute(
                "UPDATE records SET state = 'partial', appliance = NULL WHERE key = ?", [key]
            )
        self.purge(key)

    def record(self, record_id: str) -> Record:
        with self.connections.reading() as db:
            found = rows.record_of(db, find(db, "record", record_id))
        if found.state == "recording":
            note_running_record()
        return found

    def records(self, cursor: int | None = None, limit: int = 50, search: str = "") -> Page[Record]:
        """Return a page of records, newest first by the order of creation and not by the clock.

        Every word of `search` must be in the name, road, date, housing, file name or appliance.
        """
        with self.connections.reading() as db:
            return listing.page_of_records(db, cursor, limit, search)

    def events(self, record_id: str, cursor: int | None = None, limit: int = 50) -> Page[Event]:
        """Return a page of a record's events, the oldest first."""
        with self.connections.reading() as db:
            sql = "SELECT * FROM events WHERE record = ? AND key > ? ORDER BY key LIMIT ?"
            key = find(db, "record", record_id)["key"]
            return page_of(db.query(sql, [key, cursor or 0, limit + 1]), limit, rows.event_of)

    def conditions(self, record_id: str) -> RecordingConditions:
        """Return the restarts, trigger and gate that qualify a record's result."""
        with self.connections.reading() as db:
            row = find(db, "record", record_id)
            sql = "SELECT kind, count(*) FROM events WHERE record = ? GROUP BY kind"
            kinds = dict(db.execute(sql, [row["key"]]).fetchall())
            return RecordingConditions(
                restarts=kinds.get("restart", 0),
                triggered="trigger" in kinds,
                gate_mpa=row["gate_mpa"],
                full_result=None if row["gate_mpa"] is None else rows.assessment_of(db, row["key"]),
            )

    def assessment(self, record_id: str) -> Assessment:
        """Return the assessment that was made while the record was taken or imported."""
        with self.connections.reading() as db:
            return rows.assessment_of(db, find(db, "record", record_id)["key"])

    def measurements(self, record_id: str) -> list[Measurement]:
        """Return the measurements behind the stored assessment, if they were kept."""
        with self.connections.reading() as db:
            sql = (
                "SELECT json_extract(document, '$.measurements') FROM assessments WHERE record = ?"
            )
            (document,) = db.execute(sql, [find(db, "record", record_id)["key"]]).fetchone()
        return rows.MEASUREMENTS.validate_json(document or "[]")

    def keep_measurements(self, record_id: str, measurements: list[Measurement]) -> None:
        """Store the measurements behind the assessment, so that it can be counted in parts.

        They go inside its document. The column of that name is an earlier release's, which would
        misread today's, and whose own have not passed today's checks.
        """
        with self.connections.writing() as db:
            sql = (
                "UPDATE assessments SET document = json_set(document, '$.measurements', json(?)) "
                "WHERE record = ?"
            )
            document = rows.MEASUREMENTS.dump_json(measurements).decode()
            db.execute(sql, [document, find(db, "record", record_id)["key"]])

    def keep_todays_findings(self, record_id: str, afresh: Assessment) -> None:
        """Give an earlier release's result the findings of `afresh`, if the store is writable."""
        if self.connections.read_only:
            return
        with suppress(sqlite3.OperationalError), self.connections.writing() as db:
            row = find(db, "record", record_id)
            stored = rows.assessment_of(db, row["key"])
            if NOT_CHECKED in stored.findings and row["state"] != "recording":
                rows.save_assessment(db, row["key"], with_todays_findings(stored, afresh))

    def settings(self, record_id: str) -> Settings | None:
        """Return the stored assessment's settings, with the material as it then was.

        Format 1 kept none.
        """
        with self.connections.reading() as db:
            document = find(db, "record", record_id)["settings"]
        return rows.SETTINGS.validate_json(document) if document else None

    def table(self, record_id: str) -> CycleTable:
        """Return the cycles of a record of kind `table`."""
        with self.connections.reading() as db:
            key = find(db, "record", record_id)["key"]
            row = next(db.query("SELECT * FROM cycle_tables WHERE record = ?", [key]))
        try:
            return codec.decode_table(row)
        except codec.DamagedBlockError as error:
            raise InputError("The stored table failed its checksum. Upload it again.") from error

    def housings(self) -> dict[str, list[str]]:
        """Return the ids of each housing's records, by the housing's id. The newest come first."""
        with self.connections.reading() as db:
            return listing.by_housing(db)

    def origin(self, record_id: str) -> Origin:
        """Return how an imported record was imported."""
        with self.connections.reading() as db:
            return rows.ORIGIN.validate_json(find(db, "record", record_id)["origin"])

    def length_s(self, record_id: str, channel: str) -> float:
        """Return the time at which a channel's last stored block ends."""
        with self.connections.reading() as db:
            return rows.channel_row(db, record_id, channel)["end_s"] or 0.0

    def blocks(
        self, record_id: str, channel: str, start_s: float = -math.inf, end_s: float = math.inf
    ) -> Iterator[Block | None]:
        """Yield the blocks that overlap a stretch of time, with None for a damaged one."""
        with self.connections.reading() as db:
            key = rows.channel_row(db, record_id, channel)["key"]
            stretch = {"channel": key, "start_s": start_s, "end_s": end_s}
            sql = (
                f"SELECT min(start_s), max(start_s) FROM blocks WHERE {spans.overlapping('blocks')}"
            )
            from_s, last_s = db.execute(sql, stretch).fetchone()
        while from_s is not None and from_s <= last_s:
            with self.connections.reading() as db:
                find(db, "record", record_id)  # one deleted meanwhile must not pass for a short one
                found = block_rows.next_rows(db, key, from_s, last_s)
            if not found:
                return
            for block_s, row in found:
                if (block := codec.decode_or_none(row) if row else None) is None:
                    self._note_damage(record_id, channel, block_s)
                yield block
            from_s = math.nextafter(max(found[-1][0], from_s), math.inf)

    def extremes(
        self, record_id: str, channel: str, start_s: float, end_s: float, most: int = LAST_KEY
    ) -> Samples:
        """Return `spans.block_extremes`, or those of spans if there are over `most` blocks."""
        with self.connections.reading() as db:
            key = rows.channel_row(db, record_id, channel)["key"]
            stretch = {"channel": key, "start_s": start_s, "end_s": end_s}
            coarse = spans.span_extremes(db, stretch, most)
            return spans.block_extremes(db, stretch) if coarse is None else coarse

    def _note_damage(self, record_id: str, channel: str, time_s: float) -> None:
        """Log a damaged block and add an event to its record, once."""
        if self.connections.read_only:
            return
        detail = "A stored block is damaged, and counts as a gap. The disk may be failing."
        sql = "SELECT 1 FROM events WHERE record = ? AND kind = ? AND channel = ? AND time_s = ?"
        with suppress(sqlite3.Error), self.connections.writing() as db:
            key = find(db, "record", record_id)["key"]
            if not db.execute(sql, [key, "damaged", channel, time_s]).fetchone():
                log.error("Record %s, %s: bad block at %s s", record_id, channel, time_s)
                event = Event(time_s=time_s, kind="damaged", channel=channel, detail=detail)
                rows.insert_event(db, key, event)

    def purge(self, key: int) -> None:
        """Delete every row of the record with that key, in short transactions."""
        while True:
            with self.connections.writing() as db:
                if block_rows.delete_some(db, key, 10 * _WRITTEN_AT_ONCE):
                    continue
                for table in _OF_A_RECORD:
                    db.execute(f"DELETE FROM {table} WHERE record = ?", [key])
                db.execute("DELETE FROM records WHERE key = ?", [key])
                return
