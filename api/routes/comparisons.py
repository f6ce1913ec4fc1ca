"""One record against another, and a finished bench test against its target."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from axlegauge.api.downloads import as_file, download
from axlegauge.api.parameters import Flags, TheHeavyJobs, TheStore
from axlegauge.api.problems import documented
from axlegauge.fatigue.analysis.comparison import HistoryComparison
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.bench.proof import BenchProof
from axlegauge.jobs.comparing import CompareOptions
from axlegauge.jobs.job_options import ProofOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.records.views.opening import open_record

router = APIRouter(tags=["comparisons"], responses=documented(422))


class CompareQuery(Flags, CompareOptions, SignalOptions, RatingOptions):
    """The options of `axlegauge compare`. One that is left out keeps each record's own value."""

    a: str = Field(description="The id of the reference record.")
    b: str = Field(description="The id of the record that is held against it.")
    channel: str | None = Field(None, description="By default the critical one of A.")


class ProofQuery(Flags, ProofOptions):
    """The options of `axlegauge bench-result`."""


@router.get("/compare", responses=documented(404, 429))
def compare_records(
    options: Annotated[CompareQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> HistoryComparison:
    """Compare two records that have ended, as `axlegauge compare --json` does. A heavy job."""

    def count(record_id: str, channel: str | None, distance_km: float | None) -> Counted:
        view = open_record(store, record_id, options.conversion())
        view.require_ended()
        settings = options.settings(store.materials.get, view.settings)
        return view.count(settings, channel, distance_km)

    with heavy_jobs.place():
        return options.comparison(options.a, options.b, options.channel, count)


@router.get("/compare/report.docx", **as_file("docx"))
def download_comparison(
    options: Annotated[CompareQuery, Query()], store: TheStore, heavy_jobs: TheHeavyJobs
) -> Response:
    """Download the Word report on two records that are compared. A heavy job."""
    from axlegauge.report.document import comparison_report

    found = compare_records(options, store, heavy_jobs)
    return download(comparison_report(found, store.machine.date()), "comparison", "docx")


@router.get("/bench-result")
def read_bench_result(options: Annotated[ProofQuery, Query()]) -> BenchProof:
    """Get the reliability that a finished bench test proved, as `axlegauge bench-result` does."""
    return options.proof()
