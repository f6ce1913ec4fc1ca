"""Starting, stopping, listing, describing and deleting records."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from axlegauge.api.parameters import (
    Cursor,
    HeavyJobs,
    Limit,
    Name,
    Note,
    Strict,
    TheHeavyJobs,
    TheRechecker,
    TheStation,
    TheStore,
)
from axlegauge.api.problems import documented
from axlegauge.daq.recording.plan import Plan
from axlegauge.records.db.record import Event, Page, Record
from axlegauge.records.db.store import Store
from axlegauge.records.services import deleting
from axlegauge.records.services.roads import count_duty

router = APIRouter(prefix="/records", tags=["records"], responses=documented(422))


class NewRecord(Strict):
    """The name of a record to start, and how to take it."""

    name: Name
    duty: str | None = Field(
        None,
        description="A duty's id, for a bench test: it is rated as that duty, and told in its km.",
    )
    unattended: bool = Field(False, description="Go on after a restart or a power cut.")
    duration_s: float | None = Field(None, ge=0.1, le=1e9, description="Stop after so long.")
    gate_mpa: float | None = Field(
        None, description="Keep only peaks and valleys, and no cycle with a smaller range."
    )

    def plan(self, store: Store, heavy_jobs: HeavyJobs) -> Plan:
        """Return the recorder's plan. Counting the duty, if there is one, is a heavy job."""
        plan = Plan(**self.model_dump(include={"name", "unattended", "duration_s", "gate_mpa"}))
        if self.duty is None:
            return plan
        with heavy_jobs.place():
            duty = count_duty(store, store.duties.get(self.duty))
        return replace(plan, settings=duty.bench_settings, duty=duty.lives())


class RecordChanges(Strict):
    """Changes to a record's description.

    What is left out stays as it is. Null clears the road, the distance or the housing.
    """

    name: Name = ""
    road: Name | None = Field(None, description="The kind of road, in any words.")
    distance_km: float | None = Field(None, ge=1e-6, le=1e9)
    housing: Name | None = Field(
        None, description="A serial number or a name, in place of the calibration's housing."
    )


class Marker(Strict):
    """A note on a moment of the running record."""

    note: Note = ""


@router.post("", status_code=201, responses=documented(404, 409, 429))
def start_record(
    body: NewRecord,
    station: TheStation,
    heavy_jobs: TheHeavyJobs,
    request: Request,
    response: Response,
) -> Record:
    """Start recording every channel, under the latest calibration. With a duty, a heavy job."""
    record = station.start_recording(body.plan(station.store, heavy_jobs))
    response.headers["Location"] = request.url_for("read_record", id=record.id).path
    return record


@router.post("/{id}/stop", responses=documented(404))
def stop_record(id: str, station: TheStation) -> Record:
    """Stop recording, and answer once all of it is stored. Stopping again changes nothing."""
    return station.stop_recording(id)


@router.get("")
def list_records(
    store: TheStore,
    rechecker: TheRechecker,
    cursor: Cursor,
    limit: Limit = 100,
    search: Annotated[
        str, Query(max_length=200, description="Words in the name, road, date, housing or file.")
    ] = "",
) -> Page[Record]:
    """List the records, newest first."""
    page = store.records(cursor, limit, search)
    rechecker.check((one.id for one in page.items if one.trust != "good"), most_samples=0)
    return page


@router.get("/{id}", responses=documented(404))
def read_record(id: str, store: TheStore) -> Record:
    """Get a record's description, its state and its channels."""
    return store.record(id)


@router.patch("/{id}", responses=documented(404))
def describe_record(id: str, body: RecordChanges, store: TheStore) -> Record:
    """Rename a record, or set its road, distance or housing. The distance gives its lives in km."""
    return store.describe(id, body.model_dump(exclude_unset=True))


@router.delete("/{id}", status_code=204, responses=documented(404, 409))
def delete_record(
    id: str,
    store: TheStore,
    rechecker: TheRechecker,
    keep_damage: Annotated[
        bool, Query(description="Keep the life that it used in its housing's total.")
    ] = True,
) -> None:
    """Delete a record and its samples for good, and give their room back to the disk."""
    if keep_damage:
        rechecker.check([id])
    deleting.delete_record(store, id, keep_damage=keep_damage)


@router.post("/{id}/markers", status_code=201, responses=documented(404, 409))
def add_marker(id: str, body: Marker, station: TheStation) -> Event:
    """Mark this moment of the running record. The marker is listed among its events."""
    return station.mark(id, body.note)


@router.get("/{id}/events", responses=documented(404))
def list_events(id: str, store: TheStore, cursor: Cursor, limit: Limit = 100) -> Page[Event]:
    """List a record's markers, its faults and when sampling resumed, in the order of storing."""
    return store.events(id, cursor, limit)
