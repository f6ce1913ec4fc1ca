"""A record's cycles and matrices as files."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Response
from pydantic import Field

from axlegauge.api.downloads import as_file, exported
from axlegauge.api.parameters import Flags, TheHeavyJobs, TheStore
from axlegauge.formats.export.writing import SheetFormat
from axlegauge.formats.model.export import Window
from axlegauge.jobs.counted_export import Counts
from axlegauge.jobs.job_options import CountOptions
from axlegauge.records.services.exporting import record_counts
from axlegauge.records.views.opening import open_record

router = APIRouter(tags=["records"])


class CountsFileQuery(Flags, CountOptions):
    """A channel, a stretch of the record, and how to count it."""

    method: Counts = Field("cycles", description="Every rainflow cycle, or one of the matrices.")
    channel: str | None = Field(
        None, description="A name or a number. By default the critical one."
    )
    calibration: str | None = Field(None, description="An id, in place of the record's own.")
    start_s: float | None = Field(None, ge=0, le=1e12)
    end_s: float | None = Field(None, ge=0, le=1e12, description="Up to, but not at, this time.")


@router.get("/records/{id}/counts.{format}", **as_file(*get_args(SheetFormat)))
def download_counts(
    id: str,
    format: SheetFormat,
    options: Annotated[CountsFileQuery, Query()],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
) -> Response:
    """Download a channel's stress in MPa as a list of cycles, or counted into classes.

    A heavy job.
    """
    view = open_record(store, id, calibration_id=options.calibration)
    window = Window(options.start_s, options.end_s)
    with heavy_jobs.place():
        export = record_counts(view, options.channel, options.method, options, window)
        stem = f"{view.record.name[:80]}_{export.title[:40]}"
        filename = f"{stem}_{'simulated_' * view.record.simulated}{options.method}.{format}"
        return exported([export], filename, store.free_bytes())
