"""A record's samples."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse
from pydantic import Field

from axlegauge.api.parameters import Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.records.rating import SampleQuantity, channel_of, read_samples
from axlegauge.signals.block import Samples

router = APIRouter(tags=["records"])

_HEADINGS = {"counts": "counts", "strain": "strain_ue", "stress": "stress_mpa", "load": "load_kn"}


class SampleOptions(Strict):
    channel: str = Field(description="A name, or a number from 1.")
    quantity: SampleQuantity = "stress"
    format: Literal["csv"] = "csv"


class CsvResponse(StreamingResponse):
    media_type = "text/csv"


@router.get("/records/{id}/samples", response_class=CsvResponse, responses=documented(404, 422))
def download_samples(
    id: str, options: Annotated[SampleOptions, Query()], station: TheStation
) -> CsvResponse:
    """Two columns at full precision: seconds from the record's start, and the value.

    A missed sample has no row. The value's heading begins with `simulated_` if it is.
    """
    record = station.store.record(id)
    channel = channel_of(record, options.channel)
    pieces = read_samples(station.store, record, channel, options.quantity)
    heading = ("simulated_" if record.simulated else "") + _HEADINGS[options.quantity]
    filename = f"{record.id}_{record.channels.index(channel) + 1}_{heading}.csv"
    return CsvResponse(
        _csv(heading, pieces, whole=options.quantity == "counts"),
        headers={"Content-Disposition": f'attachment; filename="{filename}"'},
    )


def _csv(heading: str, pieces: Iterable[tuple[Samples, Samples]], *, whole: bool) -> Iterator[str]:
    yield f"time_s,{heading}\n"
    for times_s, values in pieces:
        numbers = values.astype(int) if whole else values
        rows = zip(times_s.tolist(), numbers.tolist(), strict=True)
        yield "".join([f"{time_s!r},{value!r}\n" for time_s, value in rows])
