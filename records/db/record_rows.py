"""Writing and reading a record's rows: its description, channels, events and assessment."""

import json
import sqlite3
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, fields, replace

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.result import (
    Assessment,
    ChannelAssessment,
    grade_of,
    headline,
    lead_of,
    over_distance,
    with_more_findings,
)
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db import older_results
from axlegauge.records.db.calibrations import housing_of
from axlegauge.records.db.conditions import LOST, RecordingConditions
from axlegauge.records.db.machine import Date
from axlegauge.records.db.record import Event, Origin, Record, RecordChannel
from axlegauge.records.db.speeds import distance_findings
from axlegauge.records.db.tables import NotFoundError, Row, find
from axlegauge.records.sqlite.checksums import document_in, is_sound, legible, sound
from axlegauge.records.sqlite.errors import DamagedError, damaged, is_damage
from axlegauge.signals.front_end import FrontEnd

ASSESSMENT = TypeAdapter(Assessment)
MEASUREMENTS = TypeAdapter(list[Measurement])
ORIGIN = TypeAdapter(Origin)
SETTINGS = TypeAdapter(Settings)
_FRONT_END = TypeAdapter(FrontEnd)
_LEAST_KM = 1e-3


def insert_record(
    db: Database,
    name: str,
    channels: Mapping[str, FrontEnd | str],
    assessment: Assessment,
    settings: Settings,
    began: Date,
    *,
    origin: Origin | None = None,
    gate_mpa: float | None = None,
) -> tuple[int, str]:
    """Store a record that has no blocks yet, and return its key and its id.

    `channels` gives each channel's front end, or else its unit. An imported record, which has an
    `origin`, is hidden until it is complete.
    """
    record_id = str(uuid.uuid4())
    key = db.execute(
        "INSERT INTO records (id, name, state, simulated, started_at, calibration, origin, "
        "settings, gate_mpa, dated_by, channel_count) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            record_id,
            name,
            "partial" if origin else "recording",
            assessment.simulated,
            began.at,
            assessment.settings.calibration,
            ORIGIN.dump_json(origin).decode() if origin else None,
            SETTINGS.dump_json(settings).decode(),
            gate_mpa,
            began.by,
            len(channels),
        ],
    ).lastrowid
    assert key is not None
    for channel, source in channels.items():
        front_end = None if isinstance(source, str) else _FRONT_END.dump_json(source).decode()
        db.execute(
            "INSERT INTO channels (record, name, unit, front_end) VALUES (?, ?, ?, ?)",
            [key, channel, "counts" if front_end else source, front_end],
        )
    save_assessment(db, key, assessment)
    return key, record_id


def insert_event(db: Database, record_key: int, event: Event) -> None:
    db.execute(
        "INSERT INTO events (record, time_s, kind, channel, detail) "
        "VALUES (:record, :time_s, :kind, :channel, :detail)",
        asdict(event) | {"record": record_key},
    )


def save_assessment(
    db: Database, record_key: int, assessment: Assessment, *, predates_checksums: bool = False
) -> None:
    db.execute(
        "INSERT OR REPLACE INTO assessments (record, document, predates_checksums) "
        "VALUES (?, ?, ?)",
        [record_key, ASSESSMENT.dump_json(assessment).decode(), predates_checksums or None],
    )


def result_row(db: Database, record_key: int) -> Row | None:
    """Return a record's row of `assessments`, if it is there and sound."""
    try:
        row = next(db.query("SELECT * FROM assessments WHERE record = ?", [record_key]), None)
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        return None
    return row if row and is_sound(row) else None


def assessment_of(db: Database, record: Row) -> Assessment:
    """Return the stored assessment of a sound row of `records`.

    In place of a damaged one comes one with no verdict and the finding `LOST`.
    """
    if row := result_row(db, record["key"]):
        with suppress(ValueError, TypeError, LookupError, AttributeError):
            document = older_results.with_findings(json.loads(row["document"]))
            return ASSESSMENT.validate_python(document)
    basis = basis_of(settings_of(record) or Settings(), None)
    return Assessment(
        channels=[_lost(channel["name"]) for channel in channel_rows(db, record)],
        critical_channel=None,
        simulated=bool(record["simulated"]),
        settings=replace(basis, calibration=record["calibration"]),
    )


def awaits_rating(stored: Assessment) -> bool:
    """Return whether a stored result is lost, or has not been through today's checks."""
    return LOST in stored.findings or older_results.NOT_CHECKED in stored.findings


def settings_of(record: Row) -> Settings | None:
    if not record["settings"]:
        return None
    return document_in(record, SETTINGS, _called(record), column="settings")


def origin_of(record: Row) -> Origin:
    return document_in(record, ORIGIN, _called(record), column="origin")


def channel_rows(db: Database, record: Row) -> list[Row]:
    """Return the rows of a record's channels, or raise `DamagedError` unless all are sound."""
    found = list(db.query("SELECT * FROM channels WHERE record = ? ORDER BY key", [record["key"]]))
    if not (found and all(map(is_sound, found))) or record["channel_count"] not in (
        None,
        len(found),
    ):
        raise damaged(f"A channel of the record {record['id']}")
    return found


def channel_row(db: Database, record_id: str, name: str) -> Row:
    for row in channel_rows(db, find(db, "record", record_id)):
        if row["name"] == name:
            return row
    raise NotFoundError(f"The record has no channel {name!r}.")


def event_of(row: Row) -> Event:
    """Return an event, or in place of a damaged one an event that says so."""
    if not is_sound(row):
        return Event(time_s=0, kind="unreadable", channel=None, detail="This event is damaged.")
    return Event(
        time_s=row["time_s"], kind=row["kind"], channel=row["channel"], detail=row["detail"]
    )


def conditions_of(db: Database, record: Row) -> RecordingConditions:
    try:
        events = db.query("SELECT * FROM events WHERE record = ?", [record["key"]])
        kinds = [event_of(row).kind for row in events]
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        kinds = ["unreadable"]
    return RecordingConditions(
        restarts=kinds.count("restart"),
        triggered="trigger" in kinds,
        gate_mpa=record["gate_mpa"],
        full_result=None if record["gate_mpa"] is None else assessment_of(db, record),
        damaged_events=kinds.count("unreadable"),
    )


def has_words(db: Database, row: Row, words: list[str]) -> bool:
    """Return whether the folded words are all in what a record can be searched by."""
    texts = [row[key] for key in ("name", "road", "started_at", "given_housing", "appliance")]
    with suppress(sqlite3.DatabaseError, ValueError, TypeError, LookupError):
        if row["origin"]:
            texts.append(json.loads(row["origin"])["file"])
        if row["calibration"] and not row["given_housing"]:
            sql = "SELECT housing FROM calibrations WHERE id = ?"
            texts += db.execute(sql, [row["calibration"]]).fetchone()
    text = " ".join(str(one) for one in texts if one).casefold()
    return all(word in text for word in words)


def record_of(db: Database, row: Row) -> Record:
    """Return the `Record` for a row of the `records` table, or raise `DamagedError`."""
    try:
        return _record_of(db, sound(row, _called(row)))
    except sqlite3.DatabaseError as error:
        if isinstance(error, DamagedError) or not is_damage(error):
            raise
        raise damaged(_called(row)) from error


def listed_record_of(db: Database, row: Row) -> Record:
    """Return the `Record`, or for a damaged one enough that it can be found and deleted."""
    with suppress(DamagedError):
        return record_of(db, row)
    known: Row = {key: legible(row[key]) for key in ("id", "name", "started_at")}
    known |= {"kind": "history", "state": "interrupted", "simulated": bool(row["simulated"])}
    known |= {"verdict": "No verdict: the record is damaged.", "life_status": "no-verdict"}
    known |= {"trust": "bad", "channels": [], "damaged": True}
    return Record(**{one.name: known.get(one.name) for one in fields(Record)})  # type: ignore[arg-type]


def _record_of(db: Database, row: Row) -> Record:
    channels = channel_rows(db, row)
    origin = origin_of(row) if row["origin"] else None
    timed = not origin or origin.timed
    housing = housing_of(db, row["simulated"], row["calibration"], row["given_housing"])
    is_table = db.execute("SELECT 1 FROM cycle_tables WHERE record = ?", [row["key"]]).fetchone()
    measured_km = row["measured_km"] if (row["measured_km"] or 0) >= _LEAST_KM else None
    distance_km = row["distance_km"] or measured_km
    assessment = over_distance(assessment_of(db, row), distance_km)
    record = Record(
        id=row["id"],
        name=row["name"],
        kind="table" if is_table else "history",
        state=row["state"],
        verdict=headline(assessment),
        life_status=lead_of(assessment).life_status,
        quality=grade_of(assessment),
        simulated=bool(row["simulated"]),
        started_at=row["started_at"],
        dated_by=row["dated_by"],
        duration_s=max(channel["end_s"] or 0.0 for channel in channels) if timed else None,
        road=row["road"],
        distance_km=distance_km,
        measured_km=row["measured_km"],
        measured_s=row["measured_s"],
        gate_mpa=row["gate_mpa"],
        calibration=row["calibration"],
        housing=housing[0] if housing else None,
        housing_id=housing[1] if housing else None,
        appliance=row["appliance"],
        file=origin.file if origin else None,
        channels=[_channel_of(channel, timed) for channel in channels],
        duplicate_of=_earlier_twin(db, channels),
    )
    return replace(record, trust=with_more_findings(assessment, distance_findings(record)).trust)


def _earlier_twin(db: Database, channels: list[Row]) -> str | None:
    """Return the id of the first record that has the samples of any of these channels."""
    sql = (
        "SELECT id FROM channels JOIN records ON records.key = record WHERE fingerprint = "
        ":fingerprint AND record < :record AND state != 'partial' ORDER BY channels.key LIMIT 1"
    )
    with suppress(sqlite3.DatabaseError):
        for channel in channels:
            if channel["fingerprint"] and (twin := db.execute(sql, channel).fetchone()):
                return legible(twin[0])
    return None


def _called(record: Row) -> str:
    return f"The record {legible(record.get('id', ''))}"


def _lost(name: str) -> ChannelAssessment:
    return ChannelAssessment(
        name=name,
        verdict=f"No verdict. {LOST.message}",
        life_status="no-verdict",
        findings=[LOST],
        damage_done=None,
        samples=0,
        missed=0,
        duration_s=None,
        cycles=0,
        min_stress_mpa=None,
        max_stress_mpa=None,
        plane_deg=None,
    )


def _channel_of(row: Row, timed: bool) -> RecordChannel:
    due, what = row["samples"] + row["missed"], f"The channel {legible(row['name'])}"
    front_end = row["front_end"] and document_in(row, _FRONT_END, what, column="front_end")
    return RecordChannel(
        name=row["name"],
        unit=row["unit"],
        rate_hz=due / (row["end_s"] - row["start_s"]) if row["samples"] and timed else None,
        samples=row["samples"],
        missed=row["missed"],
        front_end=front_end,
    )
