"""The store: calibrations, and records with their blocks, events and first assessment."""

import logging
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.calibration.calibration import Calibration, ChannelCalibration
from axlegauge.fatigue.assessment import Assessment
from axlegauge.records import codec
from axlegauge.records.connections import Connections
from axlegauge.records.record import Event, Item, Page, Record, RecordChannel, State
from axlegauge.signals.block import Block
from axlegauge.signals.front_end import FrontEnd

_ASSESSMENT = TypeAdapter(Assessment)
_CALIBRATION = TypeAdapter(Calibration)
_FRONT_END = TypeAdapter(FrontEnd)
_BLOCKS_AT_ONCE = 64
_LAST_KEY = 2**63 - 1

Row = dict[str, Any]
log = logging.getLogger(__name__)


class NotFoundError(LookupError):
    pass


class Store:
    """Opening it locks the folder, migrates the file and marks what a crash left unfinished."""

    def __init__(self, folder: Path) -> None:
        self._connections = Connections(folder)
        with self._connections.writing() as db:
            db.execute("UPDATE records SET state = 'interrupted' WHERE state = 'recording'")

    def close(self) -> None:
        self._connections.close()

    def save_calibration(
        self, name: str, channels: Sequence[ChannelCalibration], *, simulated: bool
    ) -> Calibration:
        with self._connections.writing() as db:
            (last,) = db.execute("SELECT ifnull(max(key), 0) FROM calibrations").fetchone()
            calibration = Calibration(
                id=str(uuid.uuid4()),
                version=last + 1,
                name=name,
                created_at=_wall_time(),
                simulated=simulated,
                channels=tuple(channels),
            )
            db.execute(
                "INSERT INTO calibrations (id, simulated, document) VALUES (?, ?, ?)",
                [calibration.id, simulated, _CALIBRATION.dump_json(calibration).decode()],
            )
        return calibration

    def calibration(self, calibration_id: str) -> Calibration:
        with self._connections.reading() as db:
            return _calibration(_find(db, "calibration", calibration_id))

    def latest_calibration(self, *, simulated: bool) -> Calibration | None:
        """The rig's calibrations never serve real gauges, nor the other way round."""
        with self._connections.reading() as db:
            sql = "SELECT * FROM calibrations WHERE simulated = ? ORDER BY key DESC LIMIT 1"
            return next(map(_calibration, db.query(sql, [simulated])), None)

    def calibrations(self, cursor: int | None = None, limit: int = 50) -> Page[Calibration]:
        with self._connections.reading() as db:
            sql = "SELECT * FROM calibrations WHERE key < ? ORDER BY key DESC LIMIT ?"
            return _page(db.query(sql, [cursor or _LAST_KEY, limit + 1]), limit, _calibration)

    def begin_record(
        self, name: str, channels: Mapping[str, FrontEnd], assessment: Assessment
    ) -> Record:
        """The record takes its calibration and its `simulated` flag from the empty assessment."""
        record_id = str(uuid.uuid4())
        with self._connections.writing() as db:
            key = db.execute(
                "INSERT INTO records (id, name, state, simulated, started_at, calibration) "
                "VALUES (?, ?, 'recording', ?, ?, ?)",
                [
                    record_id,
                    name,
                    assessment.simulated,
                    _wall_time(),
                    assessment.settings.calibration,
                ],
            ).lastrowid
            for channel, front_end in channels.items():
                db.execute(
                    "INSERT INTO channels (record, name, front_end) VALUES (?, ?, ?)",
                    [key, channel, _FRONT_END.dump_json(front_end).decode()],
                )
            _save_assessment(db, key, assessment)
            return _record(db, _find(db, "record", record_id))

    def append(
        self,
        record_id: str,
        blocks: Sequence[tuple[str, Block]],
        events: Sequence[Event],
        assessment: Assessment,
    ) -> None:
        """Store blocks, by channel, together with the assessment that includes them."""
        with self._connections.writing() as db:
            record = _find(db, "record", record_id)
            if record["state"] != "recording":
                raise ValueError(f"record {record_id} has ended, so nothing can be added to it")
            for channel, block in blocks:
                _insert_block(db, _channel_key(db, record["key"], channel), block)
            for event in events:
                db.execute(
                    "INSERT INTO events (record, time_s, kind, channel, detail) "
                    "VALUES (:record, :time_s, :kind, :channel, :detail)",
                    asdict(event) | {"record": record["key"]},
                )
            _save_assessment(db, record["key"], assessment)

    def end_record(self, record_id: str, state: State) -> None:
        with self._connections.writing() as db:
            sql = "UPDATE records SET state = ? WHERE id = ? AND state = 'recording'"
            db.execute(sql, [state, record_id])

    def record(self, record_id: str) -> Record:
        with self._connections.reading() as db:
            return _record(db, _find(db, "record", record_id))

    def records(self, cursor: int | None = None, limit: int = 50) -> Page[Record]:
        """Newest first, by the order of creation and not by the wall clock."""
        with self._connections.reading() as db:
            sql = "SELECT * FROM records WHERE key < ? ORDER BY key DESC LIMIT ?"
            rows = db.query(sql, [cursor or _LAST_KEY, limit + 1])
            return _page(rows, limit, lambda row: _record(db, row))

    def events(self, record_id: str, cursor: int | None = None, limit: int = 50) -> Page[Event]:
        with self._connections.reading() as db:
            sql = "SELECT * FROM events WHERE record = ? AND key > ? ORDER BY key LIMIT ?"
            key = _find(db, "record", record_id)["key"]
            return _page(db.query(sql, [key, cursor or 0, limit + 1]), limit, _event)

    def assessment(self, record_id: str) -> Assessment:
        """The assessment that was made while the record was taken."""
        with self._connections.reading() as db:
            key = _find(db, "record", record_id)["key"]
            row = db.execute("SELECT document FROM assessments WHERE record = ?", [key]).fetchone()
        return _ASSESSMENT.validate_json(row[0])

    def blocks(self, record_id: str, channel: str) -> Iterator[Block | None]:
        """The channel's counts as stored so far, in order, with None for each damaged block."""
        with self._connections.reading() as db:
            key = _channel_key(db, _find(db, "record", record_id)["key"], channel)
            sql = "SELECT max(start_s) FROM blocks WHERE channel = ?"
            last_s = db.execute(sql, [key]).fetchone()[0]
        sql = (
            "SELECT * FROM blocks WHERE channel = ? AND start_s > ? AND start_s <= ? "
            "ORDER BY start_s LIMIT ?"
        )
        after_s = float("-inf")
        while True:
            with self._connections.reading() as db:
                rows = list(db.query(sql, [key, after_s, last_s, _BLOCKS_AT_ONCE]))
            if not rows:
                return
            for row in rows:
                after_s = row["start_s"]
                try:
                    yield codec.decode(row)
                except codec.DamagedBlockError:
                    log.error("Record %s, %s: damaged block at %s s", record_id, channel, after_s)
                    yield None


def _wall_time() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _find(db: Database, noun: str, wanted_id: str) -> Row:
    for row in db.query(f"SELECT * FROM {noun}s WHERE id = ?", [wanted_id]):
        return row
    raise NotFoundError(f"There is no {noun} with the id {wanted_id!r}.")


def _page(found: Iterator[Row], limit: int, build: Callable[[Row], Item]) -> Page[Item]:
    rows = list(found)
    cursor = str(rows[limit - 1]["key"]) if len(rows) > limit else None
    return Page([build(row) for row in rows[:limit]], cursor)


def _channel_key(db: Database, record_key: int, name: str) -> int:
    sql = "SELECT key FROM channels WHERE record = ? AND name = ?"
    return int(db.execute(sql, [record_key, name]).fetchone()[0])


def _insert_block(db: Database, channel_key: int, block: Block) -> None:
    db.execute(
        "INSERT INTO blocks (channel, start_s, period_s, length, low, high, encoding, checksum, "
        "data) VALUES (:channel, :start_s, :period_s, :length, :low, :high, :encoding, "
        ":checksum, :data)",
        codec.encode(block) | {"channel": channel_key},
    )
    samples = len(block.present)
    db.execute(
        "UPDATE channels SET samples = samples + ?, missed = missed + ?, "
        "start_s = ifnull(start_s, ?), end_s = ? WHERE key = ?",
        [samples, len(block.values) - samples, block.start_s, block.end_s, channel_key],
    )


def _save_assessment(db: Database, record_key: int | None, assessment: Assessment) -> None:
    db.execute(
        "INSERT OR REPLACE INTO assessments (record, document) VALUES (?, ?)",
        [record_key, _ASSESSMENT.dump_json(assessment).decode()],
    )


def _calibration(row: Row) -> Calibration:
    return _CALIBRATION.validate_json(row["document"])


def _event(row: Row) -> Event:
    return Event(
        time_s=row["time_s"], kind=row["kind"], channel=row["channel"], detail=row["detail"]
    )


def _record(db: Database, row: Row) -> Record:
    channels = list(db.query("SELECT * FROM channels WHERE record = ? ORDER BY key", [row["key"]]))
    return Record(
        id=row["id"],
        name=row["name"],
        state=row["state"],
        simulated=bool(row["simulated"]),
        started_at=row["started_at"],
        duration_s=max(channel["end_s"] or 0.0 for channel in channels),
        calibration=row["calibration"],
        channels=[_record_channel(channel) for channel in channels],
    )


def _record_channel(row: Row) -> RecordChannel:
    due = row["samples"] + row["missed"]
    return RecordChannel(
        name=row["name"],
        rate_hz=due / (row["end_s"] - row["start_s"]) if row["samples"] else None,
        samples=row["samples"],
        missed=row["missed"],
        front_end=_FRONT_END.validate_json(row["front_end"]),
    )
