"""A record's samples: all of them as a file, or thinned for a chart."""

from typing import Annotated, get_args

from fastapi import APIRouter, Query, Response
from pydantic import Field

from axlegauge.api.downloads import CsvResponse, as_file, attached, exported
from axlegauge.api.parameters import Strict, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.calibration.readout import ChannelQuantity
from axlegauge.formats.export.writing import HistoryFormat, csv_lines
from axlegauge.formats.model.export import Window
from axlegauge.records.services.exporting import channels_for, record_samples
from axlegauge.records.views.opening import open_record
from axlegauge.records.views.trace import Trace, trace_of
from axlegauge.records.views.view import SampleQuantity

router = APIRouter(tags=["records"])


class _CalibrationChoice(Strict):
    calibration: str | None = Field(None, description="An id, in place of the record's own.")


class SampleOptions(_CalibrationChoice):
    """Which samples to download, and in which format."""

    channel: str | None = Field(
        None, description="A name, or a number from 1. Without it, mf4 holds every channel."
    )
    quantity: SampleQuantity = "stress"
    format: HistoryFormat = Field("csv", description="rsp is RPC III, and mf4 is MDF 4.")
    start_s: float | None = Field(None, ge=0, le=1e12)
    end_s: float | None = Field(None, ge=0, le=1e12, description="Up to, but not at, this time.")


class TraceOptions(_CalibrationChoice):
    """Which stretch of a channel to chart, and in how many points."""

    channel: str = Field(description="A name, or a number from 1.")
    quantity: ChannelQuantity | None = Field(None, description="By default the channel's usual.")
    start_s: float = Field(0, ge=0, le=1e12)
    end_s: float | None = Field(None, le=1e12)
    points: int = Field(1000, ge=10, le=4000)


@router.get("/records/{id}/samples", **as_file(*get_args(HistoryFormat)))
def download_samples(
    id: str,
    options: Annotated[SampleOptions, Query()],
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
) -> Response:
    """Download two columns at full precision: seconds from the record's start, and the value.

    A missed sample has no row. If the record is simulated, the value's heading begins with
    `simulated_`. A rosette gives its principal stresses and their angle, and as `stress` that on
    its worst plane. CSV is streamed, and the other formats are heavy jobs.
    """
    view = open_record(store, id, calibration_id=options.calibration)
    window = Window(options.start_s, options.end_s)
    names = channels_for(view, options.channel, options.quantity, options.format)
    exports = [record_samples(view, name, options.quantity, window) for name in names]
    stem = f"{view.record.name[:80]}_{names[0][:40] if len(names) == 1 else 'all'}"
    filename = f"{stem}_{exports[0].fields[1].heading}.{options.format}"
    if options.format == "csv":
        return CsvResponse(csv_lines(exports[0]), headers=attached(filename))
    with heavy_jobs.place():
        return exported(exports, filename, store.free_bytes())


@router.get("/records/{id}/trace", responses=documented(404, 422))
def read_trace(id: str, options: Annotated[TraceOptions, Query()], store: TheStore) -> Trace:
    """Get a stretch of one channel in at most `points` slots, for a chart. No peak is lost."""
    view = open_record(store, id, calibration_id=options.calibration)
    name = view.find(options.channel)
    return trace_of(view, name, options.quantity, options.start_s, options.end_s, options.points)
