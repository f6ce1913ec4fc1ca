"""Writing and reading a record's rows: its description, channels, events and assessment."""

import json
import uuid
from collections.abc import Mapping
from dataclasses import asdict, replace

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.fatigue.assessment.result import (
    Assessment,
    grade_of,
    headline,
    lead_of,
    over_distance,
    with_more_findings,
)
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db import older_results
from axlegauge.records.db.machine import Date
from axlegauge.records.db.record import Event, Origin, Record, RecordChannel
from axlegauge.records.db.speeds import distance_findings
from axlegauge.records.db.tables import Row, find
from axlegauge.signals.front_end import FrontEnd

_ASSESSMENT = TypeAdapter(Assessment)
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
        "settings, gate_mpa, dated_by) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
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


def save_assessment(db: Database, record_key: int, assessment: Assessment) -> None:
    db.execute(
        "INSERT OR REPLACE INTO assessments (record, document) VALUES (?, ?)",
        [record_key, _ASSESSMENT.dump_json(assessment).decode()],
    )


def assessment_of(db: Database, record_key: int) -> Assessment:
    sql = "SELECT document FROM assessments WHERE record = ?"
    document = json.loads(db.execute(sql, [record_key]).fetchone()[0])
    return _ASSESSMENT.validate_python(older_results.with_findings(document))


def channel_row(db: Database, record_id: str, name: str) -> Row:
    sql = "SELECT * FROM channels WHERE record = ? AND name = ?"
    return next(db.query(sql, [find(db, "record", record_id)["key"], name]))


def event_of(row: Row) -> Event:
    return Event(
        time_s=row["time_s"], kind=row["kind"], channel=row["channel"], detail=row["detail"]
    )


def record_of(db: Database, row: Row) -> Record:
    """Return the `Record` for a row of the `records` table."""
    channels = list(db.query("SELECT * FROM channels WHERE record = ? ORDER BY key", [row["key"]]))
    origin = ORIGIN.validate_json(row["origin"]) if row["origin"] else None
    timed = not origin or origin.timed
    housing, housing_id = housing_of(db, row)
    is_table = db.execute("SELECT 1 FROM cycle_tables WHERE record = ?", [row["key"]]).fetchone()
    measured_km = row["measured_km"] if (row["measured_km"] or 0) >= _LEAST_KM else None
    distance_km = row["distance_km"] or measured_km
    assessment = over_distance(assessment_of(db, row["key"]), distance_km)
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
        housing=housing,
        housing_id=housing_id,
        appliance=row["appliance"],
        file=origin.file if origin else None,
        channels=[_channel_of(channel, timed) for channel in channels],
    )
    return replace(record, trust=with_more_findings(assessment, distance_findings(record)).trust)


def housing_of(db: Database, row: Row) -> tuple[str, str] | tuple[None, None]:
    """Return the name and id of a record's housing: the one it was given, or its calibration's.

    A simulated record is never of the same housing as a real one.
    """
    given = row["given_housing"]
    if given:
        sql = "SELECT housing, identity FROM calibrations WHERE simulated = ? ORDER BY key DESC"
        known = db.execute(sql, [row["simulated"]]).fetchall()
        matches = (one for one in known if folded(given) in (folded(one[0]), one[1]))
        name, identity = next(matches, (given, folded(given)))
    elif row["calibration"]:
        sql = "SELECT housing, identity FROM calibrations WHERE id = ?"
        name, identity = db.execute(sql, [row["calibration"]]).fetchone()
    else:
        return None, None
    return name, str(uuid.uuid5(uuid.NAMESPACE_OID, f"{row['simulated']} {identity}"))


def _channel_of(row: Row, timed: bool) -> RecordChannel:
    due = row["samples"] + row["missed"]
    return RecordChannel(
        name=row["name"],
        unit=row["unit"],
        rate_hz=due / (row["end_s"] - row["start_s"]) if row["samples"] and timed else None,
        samples=row["samples"],
        missed=row["missed"],
        front_end=_FRONT_END.validate_json(row["front_end"]) if row["front_end"] else None,
    )
