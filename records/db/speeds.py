"""The vehicle's speed during each record, and the distance that comes of it."""

from contextlib import suppress

import numpy as np
from sqlite_utils import Database

from axlegauge.fatigue.analysis.by_speed import speed_findings
from axlegauge.fatigue.assessment.result import Assessment, over_distance, with_more_findings
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.record import Record
from axlegauge.records.db.tables import Row, find
from axlegauge.records.sqlite.errors import damaged
from axlegauge.signals.block import Stretch
from axlegauge.signals.findings import Finding
from axlegauge.signals.speed import distance_km, steps_of


class Speeds:
    """The store's speed histories, one for each record that has any."""

    def __init__(self, connections: Connections) -> None:
        self._connections = connections

    def of(self, record_id: str) -> Stretch:
        """Return a record's speeds in km/h, with their times."""
        with self._connections.reading() as db:
            row = find(db, "record", record_id)
            return checked_speeds(db, row)

    def replace(self, record_id: str, speed_kmh: Stretch) -> None:
        """Replace a record's speeds, and work out its measured distance again."""
        with self._connections.writing() as db:
            key = find(db, "record", record_id)["key"]
            db.execute("DELETE FROM speeds WHERE record = ?", [key])
            db.execute(
                "UPDATE records SET measured_km = NULL, measured_s = NULL WHERE key = ?", [key]
            )
            add_speeds(db, key, speed_kmh)


def checked_speeds(db: Database, record: Row) -> Stretch:
    """Return a record's speeds, which have no checksum but must add up to its measured distance."""
    sql = "SELECT time_s, speed_kmh FROM speeds WHERE record = ? ORDER BY time_s"
    with suppress(ValueError, TypeError), np.errstate(all="ignore"):
        rows = db.execute(sql, [record["key"]])
        found = Stretch(*np.fromiter(rows, np.dtype((np.float64, 2))).T)
        sums = distance_km(found), steps_of(found)[0].sum()
        if np.allclose(sums, [record["measured_km"] or 0, record["measured_s"] or 0], 1e-9, 1e-9):
            return found
    raise damaged(f"The speed of “{record['name']}”", "Upload it again, or restore a backup.")


def add_speeds(db: Database, record_key: int, speed_kmh: Stretch) -> None:
    """Append speeds to a record, and add to its measured distance.

    Any that are not later than the last stored one are dropped.
    """
    if not len(speed_kmh.values):
        return
    sql = "SELECT time_s, speed_kmh FROM speeds WHERE record = ? ORDER BY time_s DESC LIMIT 1"
    last = db.execute(sql, [record_key]).fetchall()
    fresh = zip(speed_kmh.times_s.tolist(), speed_kmh.values.tolist(), strict=True)
    rows = [row for row in fresh if not last or row[0] > last[0][0]]
    insert_speeds(db, record_key, rows)
    added = Stretch(*np.array(last + rows).T)
    db.execute(
        "UPDATE records SET measured_km = ifnull(measured_km, 0) + ?, "
        "measured_s = ifnull(measured_s, 0) + ? WHERE key = ?",
        [distance_km(added), float(steps_of(added)[0].sum()), record_key],
    )


def insert_speeds(db: Database, record_key: int, rows: list[tuple[float, float]]) -> None:
    db.conn.executemany("INSERT INTO speeds VALUES (?, ?, ?)", ((record_key, *row) for row in rows))


def distance_findings(record: Record) -> list[Finding]:
    """Return the findings about a record's distance, if that comes from its speed."""
    if record.measured_s is None or record.distance_km != record.measured_km:
        return []
    return speed_findings(record.measured_s, record.duration_s or 0)


def over_its_distance(assessment: Assessment, record: Record) -> Assessment:
    """Return the assessment with its lives in kilometres, by the record's own distance."""
    found = over_distance(assessment, record.distance_km)
    return with_more_findings(found, distance_findings(record))
