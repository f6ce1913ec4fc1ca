"""The vehicle's speed during a record."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, UploadFile
from pydantic import Field

from axlegauge.api.parameters import Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.routes.assessment import Options
from axlegauge.api.uploads import SizedRoute, on_disk
from axlegauge.fatigue.analysis.by_speed import DamageBySpeed, damage_by_speed
from axlegauge.formats.history.speed_log import Journey, read_speed_log
from axlegauge.records.views.opening import open_record
from axlegauge.signals.errors import InputError

router = APIRouter(prefix="/records/{id}", tags=["records"], responses=documented(404, 422, 429))
uploads = APIRouter(route_class=SizedRoute, responses=documented(411, 413))


class SpeedUpload(Strict):
    """A J1939 or NMEA log, and how it lines up with the record."""

    file: UploadFile
    speed_offset: float = Field(0, description="How many seconds into the log the record begins.")


@router.get("/speed")
def read_speed(
    id: str, options: Options, store: TheStore, heavy_jobs: TheHeavyJobs
) -> DamageBySpeed:
    """Get the damage done at each speed, by default at the critical channel. A heavy job."""
    view = options.view(store, id)
    view.require_ended()
    with heavy_jobs.place():
        speed_kmh, length_s = store.speeds.of(id), view.record.duration_s or 0
        return damage_by_speed(options.count(view), speed_kmh, length_s)


@uploads.post("/speed-log")
def add_speed_log(
    id: str,
    upload: Annotated[SpeedUpload, Form(media_type="multipart/form-data")],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
) -> Journey:
    """Give a record the speeds of a J1939 or NMEA log, in place of any that it has. A heavy job."""
    view = open_record(store, id)
    view.require_ended()
    if not view.record.duration_s:
        raise InputError("The record has no time, so no speed can be laid beside it.")
    with heavy_jobs.place(), on_disk(upload.file) as (path, _):
        log = read_speed_log(path)
        speed_kmh = log.during(upload.speed_offset, view.record.duration_s)
    store.speeds.replace(id, speed_kmh)
    return replace(log, speed_kmh=speed_kmh).journey()


router.include_router(uploads)
