"""A record's damage and life, and its report."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from axlegauge.api.downloads import TableFormat, as_file, download
from axlegauge.api.parameters import AnyStation, Flags, TheHeavyJobs, TheRechecker, TheStore
from axlegauge.api.problems import documented
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.records.db.speeds import over_its_distance
from axlegauge.records.db.store import Store
from axlegauge.records.services.origins import record_origins
from axlegauge.records.services.roads import count_duty
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.view import RecordView
from axlegauge.report.writing import rendered

router = APIRouter(prefix="/records/{id}", tags=["records"])


class RecordOptions(Flags, SignalOptions, RatingOptions):
    """How to rate a record. An option that is left out keeps the record's own value."""

    calibration: str | None = Field(
        None, description="A calibration's id, to use in place of the record's own."
    )
    channel: str | None = Field(None, description="A name, or a number from 1.")
    distance: float | None = Field(None, description="In km, in place of the record's own.")
    duty: str | None = Field(
        None, description="A duty's id: rate the record as that duty, and in the duty's km."
    )

    def view(self, store: Store, record_id: str) -> RecordView:
        """Open the record under the conversion or the calibration that was asked for."""
        return open_record(store, record_id, self.conversion(), self.calibration)

    def count(self, view: RecordView) -> Counted:
        """Count the record afresh under these options."""
        store = view.store
        if self.duty is None:
            settings = self.settings(store.materials.get, view.settings)
            return view.count(settings, self.channel, self.distance)
        duty = count_duty(store, store.duties.get(self.duty))
        return view.count(self.settings_on(duty), self.channel, self.distance, duty.lives())


Options = Annotated[RecordOptions, Query()]


@router.get("/assessment", responses=documented(404, 422, 429))
def read_assessment(
    id: str,
    options: Options,
    request: Request,
    store: TheStore,
    station: AnyStation,
    heavy_jobs: TheHeavyJobs,
    rechecker: TheRechecker,
) -> Assessment:
    """Get each gauge's damage and life, in the shape of `axlegauge analyze --json`.

    Without options this is the running result, given at once, also while the record is being taken.
    With any option the record is rated again, as a heavy job.
    """
    if not request.query_params:
        found = station.running_assessment(id) if station else None
        if not found:
            rechecker.check([id])
        return over_its_distance(found or store.assessment(id), store.record(id))
    view = options.view(store, id)
    with heavy_jobs.place():
        return options.count(view).assessment()


@router.get("/report.docx", **as_file("docx"))
def download_report(
    id: str, options: Options, store: TheStore, heavy_jobs: TheHeavyJobs
) -> Response:
    """Download the Word report of a record that has ended. A heavy job."""
    with heavy_jobs.place():
        return _report_file(options, options.view(store, id), "docx")


@router.get("/classes.{format}", **as_file("tsv", "xlsx", "txt"))
def download_classes(
    id: str, format: TableFormat, options: Options, store: TheStore, heavy_jobs: TheHeavyJobs
) -> Response:
    """Download the report's class table. As txt it has RainFlow.exe's layout. A heavy job."""
    with heavy_jobs.place():
        return _report_file(options, options.view(store, id), format)


def _report_file(options: RecordOptions, view: RecordView, suffix: str) -> Response:
    view.require_ended()
    content = rendered(options.count(view), f".{suffix}", record_origins(view))
    return download(content, view.record.name, suffix)
