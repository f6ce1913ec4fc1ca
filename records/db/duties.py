"""The saved duties. Each names its roads' records, and is counted when it is asked for."""

import sys
import uuid
from dataclasses import dataclass, field, replace

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.fatigue.duty.roads import Road
from axlegauge.jobs.job_options import BenchOptions
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import Row, find, find_as_it_is, newest_first, page_of
from axlegauge.records.sqlite.checksums import document_in


@dataclass(frozen=True, kw_only=True)
class SavedRoad:
    """One road of a saved duty.

    It has a `record`, whose own distance is used unless one is given; or else it is `harmless`.
    Either every road of a duty has a `share` of the mileage, or every road has `repeats` and they
    are joined.
    """

    name: str
    record: str | None = None
    harmless: bool = False
    channel: str | None = None
    calibration: str | None = None
    distance_km: float | None = None
    share: float | None = None
    repeats: int | None = None

    def uncounted(self) -> Road:
        """Return it as a `Road` whose cycles have not been counted yet."""
        return Road(
            name=self.name,
            counted=None,
            distance_km=self.distance_km,
            share=self.share,
            repeats=self.repeats,
        )


@dataclass(frozen=True, kw_only=True)
class SavedDuty:
    """A mix of roads that an axle must survive.

    `settings` override those of its records. `bench` holds its bench plan's options.
    """

    id: str = ""
    name: str
    roads: list[SavedRoad]
    settings: RatingOptions = field(default_factory=RatingOptions)
    bench: BenchOptions | None = None


_DUTY = TypeAdapter(SavedDuty)


class Duties:
    """The store's duties."""

    def __init__(self, connections: Connections) -> None:
        self._connections = connections

    def save(self, duty: SavedDuty, duty_id: str | None = None) -> SavedDuty:
        """Store a duty as a new one, or in place of the one with `duty_id`, and return it."""
        saved = replace(duty, id=duty_id or str(uuid.uuid4()))
        # It is urgent, because a record must be taken out of its duties before it is deleted.
        with self._connections.writing(urgent=True) as db:
            _put(db, saved, find_as_it_is(db, "duty", duty_id)["key"] if duty_id else None)
        return saved

    def save_pulled(self, duty: SavedDuty) -> None:
        """Store a duty pulled from another store, under the id that it has there."""
        with self._connections.writing() as db:
            row = db.execute("SELECT key FROM duties WHERE id = ?", [duty.id]).fetchone()
            _put(db, duty, row[0] if row else None)

    def get(self, duty_id: str) -> SavedDuty:
        with self._connections.reading() as db:
            return _duty(find(db, "duty", duty_id))

    def page(self, cursor: int | None = None, limit: int = 50) -> Page[SavedDuty]:
        with self._connections.reading() as db:
            return page_of(newest_first(db, "duties", cursor), limit, _duty)

    def all(self) -> list[SavedDuty]:
        """Return the sound duties, the newest first."""
        return self.page(limit=sys.maxsize).items

    def delete(self, duty_id: str) -> None:
        with self._connections.writing(urgent=True) as db:
            key = find_as_it_is(db, "duty", duty_id)["key"]
            db.execute("DELETE FROM duties WHERE key = ?", [key])


def _put(db: Database, duty: SavedDuty, key: int | None) -> None:
    sql = "INSERT OR REPLACE INTO duties (key, id, document) VALUES (?, ?, ?)"
    db.execute(sql, [key, duty.id, _DUTY.dump_json(duty).decode()])


def _duty(row: Row) -> SavedDuty:
    return document_in(row, _DUTY, "The duty")
