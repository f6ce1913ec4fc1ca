"""What lies behind a record's damage: its cycles, its other counts and its spectrum."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Response
from pydantic import Field

from axlegauge.api.downloads import as_file, exported
from axlegauge.api.parameters import Flags, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.api.routes.assessment import Options, RecordOptions
from axlegauge.fatigue.analysis.breakdown import Breakdown, break_down
from axlegauge.fatigue.analysis.spectral import SpectralAnalysis, analyze_spectrum
from axlegauge.fatigue.counting.histograms import Histogram, Method
from axlegauge.formats.export.writing import SheetFormat
from axlegauge.formats.model.export import Window
from axlegauge.jobs.counted_export import Counts
from axlegauge.jobs.job_options import CountOptions
from axlegauge.records.services.exporting import record_counts
from axlegauge.records.views.opening import open_record
from axlegauge.signals.psd import RESOLUTION_HZ

router = APIRouter(prefix="/records/{id}", tags=["records"], responses=documented(404, 422, 429))


class CountsQuery(Flags, CountOptions):
    """A channel, a counting method and its classes."""

    method: Method
    channel: str
    calibration: str | None = Field(None, description="An id, in place of the record's own.")


class CountsFileQuery(Flags, CountOptions):
    """A channel, a stretch of the record, and how to count it."""

    method: Counts = Field("cycles", description="Every rainflow cycle, or one of the matrices.")
    channel: str | None = Field(
        None, description="A name or a number. By default the critical one."
    )
    calibration: str | None = Field(None, description="An id, in place of the record's own.")
    start_s: float | None = Field(None, ge=0, le=1e12)
    end_s: float | None = Field(None, ge=0, le=1e12, description="Up to, but not at, this time.")


class SpectrumQuery(RecordOptions):
    """How to rate a record, with the options of `axlegauge psd`."""

    resolution: float = Field(RESOLUTION_HZ, description="In Hz.")
    field: str | None = Field(None, description="The id of the field run that this one imitates.")


@router.get("/rainflow")
def read_rainflow(
    id: str, options: Options, store: TheStore, heavy_jobs: TheHeavyJobs
) -> Breakdown:
    """Get which cycles did the damage and when, by default at the critical channel. A heavy job."""
    view = options.view(store, id)
    view.require_ended()
    with heavy_jobs.place():
        return break_down(options.count(view))


@router.get("/counts")
def read_counts(
    id: str, options: Annotated[CountsQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> Histogram:
    """Count a channel's stress in MPa by one of `axlegauge count`'s methods. A heavy job."""
    view = open_record(store, id, calibration_id=options.calibration)
    view.require_ended()
    with heavy_jobs.place():
        counted = view.count(None, options.channel, options.distance)
        channel = counted.lead()
        extent = channel.extent(counted.basis.distance_km)
        history = channel.history(every_sample=options.method == "time-at-level")
        return options.count(history, extent, options.method)


@router.get("/counts.{format}", **as_file(*get_args(SheetFormat)))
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


@router.get("/psd")
def read_psd(
    id: str,
    options: Annotated[SpectrumQuery, Query()],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
) -> SpectralAnalysis:
    """Get the power spectral density, the resonances, and the spectral cross-check of the life.

    With `field`, a bench run is also compared with the field run that it imitates. A heavy job.
    """
    view = options.view(store, id)
    view.require_ended()
    with heavy_jobs.place():
        counted, field = options.count(view), None
        if options.field is not None:
            settings = options.settings(store.materials.get, view.settings)
            field = open_record(store, options.field).count(settings)
        return analyze_spectrum(counted, field, options.resolution)
