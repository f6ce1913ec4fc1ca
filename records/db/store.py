"""The store: records with their blocks, events and first assessment."""

import json
import logging
import math
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db import block_rows, codec, spans
from axlegauge.records.db import record_rows as rows
from axlegauge.records.db.calibrations import Calibrations
from axlegauge.records.db.conditions import LOST, RecordingConditions
from axlegauge.records.db.connections import Connections, give_way
from axlegauge.records.db.derived import Derived
from axlegauge.records.db.duties import Duties
from axlegauge.records.db.housing_entries import HousingEntries, Placed, leave_behind
from axlegauge.records.db.machine import Date, Machine
from axlegauge.records.db.materials import Materials
from axlegauge.records.db.older_results import NOT_CHECKED, with_todays_findings
from axlegauge.records.db.record import Event, Origin, Page, Record, State
from axlegauge.records.db.revision import note_running_record
from axlegauge.records.db.speeds import Speeds, add_speeds
from axlegauge.records.db.tables import (
    LAST_KEY,
    NotFoundError,
    Row,
    find,
    find_as_it_is,
    newest_first,
    page_of,
)
from axlegauge.records.sqlite import errors, purging
from axlegauge.records.sqlite.checksums import is_sound, legible, sound
from axlegauge.records.sqlite.scanning import readable_rows
from axlegauge.signals import progress
from axlegauge.signals.block import Block, Samples, Stretch
from axlegauge.signals.front_end import FrontEnd

# Long work is cut into short transactions, so that a running record never waits for the writer.
_WRITTEN_AT_ONCE = 200
# The system needs room too, and deleting a record needs some in the WAL.
_RESERVE, _FOR_THE_WAL = 100_000_000, 30_000_000
_DELETED_AT_ONCE = {"blocks": 2000, "derived": 40, "speeds": 40_000, "spans": 20_000}
# The tables whose damage changes what the appliance does by itself, and what to do about it.
_IN_USE = {
    "calibrations": "A calibration is damaged. If the gauges are not calibrated, that is why.",
    "notes": "A stored setting is damaged. Set the alarms and the schedule again.",
    "drafts": "The wizard's progress is damaged, so it begins again.",
}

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
        self.derived = Derived(self.connections, self.free_bytes)
        self.housing_entries = HousingEntries(self.connections, self.fingerprints)
        self.cut_short: list[str] = []
        # What the disk had no room for: records whose end is not stored, and deleted ones' rows.
        self._unended: dict[str, State] = {}
        self._unpurged: set[int] = set()
        if read_only:
            return
        with self.connections.reading() as db:
            for row in filter(None, readable_rows(db.conn, "records")):
                if row["state"] == "recording":
                    self._unended[row["id"]] = "interrupted"
                    with suppress(errors.DamagedError):
                        self.cut_short.append(rows.record_of(db, row).id)
                elif row["state"] == "partial" and not row["appliance"]:
                    self._unpurged.add(row["key"])
        with suppress(errors.CannotWriteError):
            self._catch_up()

    def close(self) -> None:
        self.derived.close()
        self.connections.close()

    def damage_in_use(self) -> str | None:
        """Return what the user must be told at the start of damaged calibrations and settings."""
        with self.connections.reading() as db:
            found = [
                words
                for table, words in _IN_USE.items()
                if not all(row and is_sound(row) for row in readable_rows(db.conn, table))
            ]
        return " ".join([*found, errors.MEND_IT]) if found else None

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
        with self.connections.writing(changes_answers=False, urgent=True) as db:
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
        self._unended.pop(record_id, None)

    def end_record(self, record_id: str, state: State) -> None:
        """End a running record. If that cannot be written now, it is shown so and written later."""
        try:
            with self.connections.writing(urgent=True) as db:
                sql = "UPDATE records SET state = ? WHERE id = ? AND state = 'recording'"
                db.execute(sql, [state, record_id])
        except sqlite3.Error:
            self._unended[record_id] = state
            raise
        self.enter_in_housing(record_id)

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
        prints = {name: block_rows.Fingerprint() for name in units}
        with self.connections.writing() as db:
            key, record_id = rows.insert_record(
                db, name, units, assessment, settings, self.machine.date(), origin=origin
            )
            if isinstance(content, CycleTable):
                db.execute(
                    "INSERT INTO cycle_tables (record, classed, lacking_below, data) "
                    "VALUES (:record, :classed, :lacking_below, :data)",
                    codec.encode_table(content) | {"record": key},
                )
                for one in prints.values():
                    one.feed(codec.table_values(content).ravel())
                content = ()
        try:
            for batch in content:
                for own, block in batch:
                    prints[own].feed(block.present)
                for at in range(0, len(batch), _WRITTEN_AT_ONCE):
                    with self.connections.writing() as db:
                        block_rows.insert_blocks(db, key, batch[at : at + _WRITTEN_AT_ONCE])
            with self.connections.writing() as db:
                due = {one.name: one.samples + one.missed for one in assessment.channels}
                for own in units:  # a long gap was stored as one value
                    all_due = min(due[(rated_as or {}).get(own, own)], 2**62)
                    db.execute(
                        "UPDATE channels SET missed = ? - samples, fingerprint = ? "
                        "WHERE record = ? AND name = ?",
                        [all_due, prints[own].text, key, own],
                    )
                db.execute("UPDATE records SET state = 'complete' WHERE key = ?", [key])
        except BaseException:
            with suppress(sqlite3.Error):
                self.purge(key)
            raise
        self._fingerprint_likes_of(key)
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
            leave_behind(db, row["key"], None)  # it may have left its housing
        self.enter_in_housing(record_id)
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
        with self.connections.writing(urgent=True) as db:
            rows.insert_event(db, find(db, "record", record_id)["key"], event)

    def delete(self, record_id: str, *, keep_damage: bool = True) -> None:
        """Delete a record, also a damaged one, and give its room back.

        With `keep_damage` its housing's total stays as it is, unless the record measured nothing or
        another of that housing has the same samples.
        """
        with self.connections.reading() as db:
            key = find_as_it_is(db, "record", record_id)["key"]
        placed = self.housing_entries.of(key) if keep_damage else None
        if placed and not self._is_worth_keeping(placed):
            placed = None
        self.purge(key, placed)

    def enter_in_housing(self, record_id: str) -> None:
        """Bring a record's part in its housing's total up to date, so that no page waits for it.

        It takes the place of a deleted record with the same samples, which did no further work.
        """
        entries = self.housing_entries
        with suppress(sqlite3.Error, NotFoundError):
            with self.connections.reading() as db:
                key = find(db, "record", record_id)["key"]
            if placed := entries.of(key):
                for twin in entries.twins_of(placed):
                    if twin.is_deleted and placed.has_all_of(twin):
                        entries.forget(twin.id)

    def fingerprints(self, record_id: str) -> frozenset[str]:
        """Return those of an imported record's channels. An older one's are worked out once."""
        with self.connections.reading() as db:
            channels = rows.channel_rows(db, find(db, "record", record_id))
        for channel in channels:
            if channel["fingerprint"] is None:
                own = block_rows.Fingerprint()
                if self.record(record_id).kind == "table":
                    own.feed(codec.table_values(self.table(record_id)).ravel())
                for block in filter(None, self.blocks(record_id, channel["name"])):
                    own.feed(block.present)
                channel["fingerprint"] = own.text
                with suppress(sqlite3.Error), self.connections.writing() as db:
                    sql = "UPDATE channels SET fingerprint = :fingerprint WHERE key = :key"
                    db.execute(sql, channel)
        return frozenset(filter(None, (channel["fingerprint"] for channel in channels)))

    def record(self, record_id: str) -> Record:
        with self.connections.reading() as db:
            found = self._as_ended(rows.record_of(db, find(db, "record", record_id)))
        if found.state == "recording":
            note_running_record()
        return found

    def records(self, cursor: int | None = None, limit: int = 50, search: str = "") -> Page[Record]:
        """Return a page of records, newest first by the order of creation and not by the clock.

        Every word of `search` must be in the name, road, date, housing, file name or appliance.
        """
        words = search.casefold().split()
        with self.connections.reading() as db:

            def is_listed(row: Row) -> bool:
                return row["state"] != "partial" and (not words or rows.has_words(db, row, words))

            found = (
                row for row in newest_first(db, "records", cursor) if not row or is_listed(row)
            )
            return page_of(found, limit, lambda row: self._as_ended(rows.listed_record_of(db, row)))

    def events(self, record_id: str, cursor: int | None = None, limit: int = 50) -> Page[Event]:
        """Return a page of a record's events, the oldest first."""
        with self.connections.reading() as db:
            sql = "SELECT * FROM events WHERE record = ? AND key > ? ORDER BY key LIMIT ?"
            key = find(db, "record", record_id)["key"]
            return page_of(db.query(sql, [key, cursor or 0, limit + 1]), limit, rows.event_of)

    def conditions(self, record_id: str) -> RecordingConditions:
        """Return the restarts, trigger and gate that qualify a record's result."""
        with self.connections.reading() as db:
            return rows.conditions_of(db, find(db, "record", record_id))

    def assessment(self, record_id: str) -> Assessment:
        """Return the assessment that was made while the record was taken or imported.

        If that is damaged, what comes has no verdict and the finding `LOST`.
        """
        with self.connections.reading() as db:
            return rows.assessment_of(db, find(db, "record", record_id))

    def measurements(self, record_id: str) -> list[Measurement]:
        """Return the measurements behind the stored assessment, if they were kept."""
        with self.connections.reading() as db:
            row = rows.result_row(db, find(db, "record", record_id)["key"])
        with suppress(ValueError, LookupError, TypeError):
            document = json.loads(row["document"]) if row else {}
            return rows.MEASUREMENTS.validate_python(document["measurements"])
        return []

    def keep_measurements(self, record_id: str, measurements: list[Measurement]) -> None:
        """Store the measurements behind the assessment, so that it can be counted in parts.

        They go inside its document. The column of that name is an earlier release's, which would
        misread today's, and whose own have not passed today's checks.
        """
        with self.connections.writing(urgent=True) as db:
            sql = (
                "UPDATE assessments SET document = json_set(document, '$.measurements', json(?)) "
                "WHERE record = ?"
            )
            document = rows.MEASUREMENTS.dump_json(measurements).decode()
            db.execute(sql, [document, find(db, "record", record_id)["key"]])

    def keep_todays_findings(self, record_id: str, afresh: Assessment) -> None:
        """Give an earlier release's result the findings of `afresh`, if the store is writable."""
        with suppress(sqlite3.Error), self.connections.writing() as db:
            row = find(db, "record", record_id)
            stored = rows.assessment_of(db, row)
            if NOT_CHECKED in stored.findings and row["state"] != "recording":
                checked = with_todays_findings(stored, afresh)
                rows.save_assessment(db, row["key"], checked, predates_checksums=True)

    def replace_lost(self, record_id: str, afresh: Assessment) -> None:
        """Store `afresh` in place of a result that is damaged, and add an event that says so."""
        detail = "The stored result was damaged, and was made again. The disk may be failing."
        with self.connections.writing() as db:
            row = find(db, "record", record_id)
            if LOST in rows.assessment_of(db, row).findings:
                log.error("Record %s: %s", record_id, detail)
                rows.save_assessment(db, row["key"], afresh)
                event = Event(time_s=0, kind="remade", channel=None, detail=detail)
                rows.insert_event(db, row["key"], event)

    def settings(self, record_id: str) -> Settings | None:
        """Return the stored assessment's settings, with the material as it then was.

        Format 1 kept none.
        """
        with self.connections.reading() as db:
            return rows.settings_of(find(db, "record", record_id))

    def table(self, record_id: str) -> CycleTable:
        """Return the cycles of a record of kind `table`."""
        what, remedy = "The table of cycles", "Upload it again."
        with self.connections.reading() as db, suppress(codec.DamagedBlockError):
            key = find(db, "record", record_id)["key"]
            for row in db.query("SELECT * FROM cycle_tables WHERE record = ?", [key]):
                return codec.decode_table(sound(row, what, remedy))
        raise errors.damaged(what, remedy)

    def origin(self, record_id: str) -> Origin:
        """Return how an imported record was imported."""
        with self.connections.reading() as db:
            return rows.origin_of(find(db, "record", record_id))

    def length_s(self, record_id: str, channel: str) -> float:
        """Return the time at which a channel's last stored block ends."""
        with self.connections.reading() as db:
            return rows.channel_row(db, record_id, channel)["end_s"] or 0.0

    def blocks(
        self, record_id: str, channel: str, start_s: float = -math.inf, end_s: float = math.inf
    ) -> Iterator[Block | None]:
        """Yield the blocks that overlap a stretch of time, with None for a damaged one.

        If the whole channel is asked for and samples are missing unremarked, a None comes last.
        """
        with self.connections.reading() as db:
            own = rows.channel_row(db, record_id, channel)
            key, is_whole = own["key"], (start_s, end_s) == (-math.inf, math.inf)
            awaited = own["samples"] if is_whole else 0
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
                break
            for block_s, row in found:
                if (block := codec.decode_or_none(row) if row else None) is None:
                    self._note_damage(record_id, channel, block_s)
                awaited = awaited - (block.due - block.missed) if block else 0
                yield block
            from_s = math.nextafter(max(found[-1][0], from_s), math.inf)
        if awaited > 0:
            self._note_damage(record_id, channel, own["end_s"])
            yield None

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
        detail = "A stored block is damaged, and counts as a gap. The disk may be failing."
        sql = "SELECT 1 FROM events WHERE record = ? AND kind = ? AND channel = ? AND time_s = ?"
        with suppress(sqlite3.Error), self.connections.writing() as db:
            key = find(db, "record", record_id)["key"]
            if not db.execute(sql, [key, "damaged", channel, time_s]).fetchone():
                log.error("Record %s, %s: bad block at %s s", record_id, channel, time_s)
                event = Event(time_s=time_s, kind="damaged", channel=channel, detail=detail)
                rows.insert_event(db, key, event)

    def purge(self, key: int, leaving: Placed | None = None) -> None:
        """Delete the record with that key, and give its room back. Only `leaving` stays."""
        with self.connections.writing(urgent=True) as db:
            sql = "UPDATE records SET state = 'partial', appliance = NULL WHERE key = ?"
            self._unpurged.add(key)
            db.execute(sql, [key])
            leave_behind(db, key, leaving)
        self._catch_up()
        with suppress(errors.DamagedError):
            self.connections.shrink()

    def _catch_up(self) -> None:
        """Write the ends of records, and delete the rows of hidden ones, in short transactions."""
        for record_id, state in list(self._unended.items()):
            with suppress(errors.DamagedError, UnicodeError):
                self.end_record(record_id, state)
                self._unended.pop(record_id, None)
        for key in list(self._unpurged):
            try:
                while self._delete_some(key):
                    give_way()
            except (errors.DamagedError, sqlite3.IntegrityError) as error:
                log.error("A deleted record's room stays taken: %s", error)
            self._unpurged.discard(key)

    def _delete_some(self, key: int) -> bool:
        fewer = 40 if self.connections.is_nearly_full else 1

        def at_once(table: str) -> int:
            return _DELETED_AT_ONCE.get(table, 2000) // fewer

        with self.connections.writing(urgent=True) as db:
            sql = "SELECT 1 FROM records WHERE key = ? AND state = 'partial'"
            is_hidden = db.execute(sql, [key]).fetchone()
            return bool(is_hidden) and purging.delete_some(db.conn, "records", key, at_once)

    def _as_ended(self, record: Record) -> Record:
        state = self._unended.get(record.id) if record.state == "recording" else None
        return replace(record, state=state) if state else record

    def _is_worth_keeping(self, placed: Placed) -> bool:
        if not placed.entry or not (placed.entry.use.has_damage or placed.entry.awaits_rating):
            return False
        twins = self.housing_entries.twins_of(placed)
        return not any(twin.has_all_of(placed) for twin in twins)

    def _fingerprint_likes_of(self, key: int) -> None:
        """Work out the fingerprints of older imports that have as many samples as this one."""
        sql = (
            "SELECT DISTINCT id FROM channels JOIN records ON records.key = record "
            "WHERE fingerprint IS NULL AND front_end IS NULL AND state != 'partial' "
            "AND samples IN (SELECT samples FROM channels WHERE record = ?)"
        )
        # The record is whole by now, so its job may no longer be stopped.
        with suppress(sqlite3.Error, NotFoundError), progress.watched(None):
            with self.connections.reading() as db:
                alike = db.execute(sql, [key]).fetchall()
            for (record_id,) in alike:
                self.fingerprints(legible(record_id))
