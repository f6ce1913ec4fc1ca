"""Starting, stopping and listing records."""

from fastapi import APIRouter, Request, Response

from axlegauge.api.parameters import Cursor, Limit, Name, Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.records.record import Event, Page, Record

router = APIRouter(prefix="/records", tags=["records"], responses=documented(422))


class NewRecord(Strict):
    name: Name


@router.post("", status_code=201, responses=documented(409, 503))
def start_record(
    body: NewRecord, station: TheStation, request: Request, response: Response
) -> Record:
    """Start recording every channel, under the latest calibration."""
    record = station.start_recording(body.name)
    response.headers["Location"] = request.url_for("read_record", id=record.id).path
    return record


@router.post("/{id}/stop", responses=documented(404))
def stop_record(id: str, station: TheStation) -> Record:
    """Stop recording, and answer once all of it is stored. Stopping again changes nothing."""
    return station.stop_recording(id)


@router.get("")
def list_records(station: TheStation, cursor: Cursor, limit: Limit = 100) -> Page[Record]:
    """The records, newest first."""
    return station.store.records(cursor, limit)


@router.get("/{id}", responses=documented(404))
def read_record(id: str, station: TheStation) -> Record:
    return station.store.record(id)


@router.get("/{id}/events", responses=documented(404))
def list_events(id: str, station: TheStation, cursor: Cursor, limit: Limit = 100) -> Page[Event]:
    """The faults that occurred during a record, and when sampling resumed, oldest first."""
    return station.store.events(id, cursor, limit)
