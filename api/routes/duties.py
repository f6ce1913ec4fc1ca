"""Duties: keeping them, their lives, their bench plans and their reports."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from axlegauge.api.downloads import CsvResponse, TableFormat, as_file, attached, download
from axlegauge.api.parameters import (
    Cursor,
    Flags,
    Limit,
    Name,
    Strict,
    TheHeavyJobs,
    TheStore,
)
from axlegauge.api.problems import documented
from axlegauge.fatigue.analysis.breakdown import Breakdown
from axlegauge.fatigue.bench.plan import BenchPlan, BenchTarget, plan_bench, short_history_kn
from axlegauge.fatigue.duty.duty import Duty, Mix
from axlegauge.formats.export.bench_files import history_csv, history_name, programme_csv
from axlegauge.jobs.declaration import given
from axlegauge.jobs.job_options import BenchOptions
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.db.duties import SavedDuty, SavedRoad
from axlegauge.records.db.record import Page
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.services.origins import duty_origins
from axlegauge.records.services.roads import check_duty, count_duty
from axlegauge.report.field_names import as_form_field
from axlegauge.report.writing import rendered
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import note

router = APIRouter(prefix="/duties", tags=["duties"], responses=documented(422))

_HEAVY = documented(404, 429)


class DutyBody(Strict):
    """A duty to store: its roads with their shares, and how to rate them."""

    id: str | None = Field(None, description="It is ignored, so that a duty can be sent back.")
    name: Name
    roads: list[SavedRoad]
    settings: RatingOptions = Field(
        default_factory=RatingOptions, description="They override those of its records."
    )
    bench: BenchOptions | None = Field(None, description="With it, the report has the bench plan.")

    def save(self, store: Store, duty_id: str | None) -> SavedDuty:
        """Check the duty and store it, as a new one if `duty_id` is None."""
        duty = SavedDuty(name=self.name, roads=self.roads, settings=self.settings, bench=self.bench)
        check_duty(store, duty)
        return store.duties.save(duty, duty_id)


_ACCEPT = "Codes of findings to turn into notes, besides those of the duty's settings."
Accept = Annotated[list[str] | None, Query(description=_ACCEPT)]


def _accepting(saved: SavedDuty, codes: list[str] | None) -> SavedDuty:
    accept = [*(saved.settings.accept or ()), *(codes or ())]
    return replace(saved, settings=replace(saved.settings, accept=accept or None))


class BenchQuery(Flags, BenchOptions):
    """The options of `axlegauge bench-plan`. One that is left out keeps the duty's own value."""

    accept: list[str] | None = Field(None, description=_ACCEPT)

    def duty_and_target(self, store: Store, duty_id: str) -> tuple[Duty, BenchTarget]:
        """Return the counted duty, and its stored bench target with these options laid over it."""
        saved, changes = store.duties.get(duty_id), given(self, BenchOptions)
        if "load" in changes or "cycles" in changes:
            changes = {"load": None, "cycles": None} | changes
        target = replace(saved.bench or BenchOptions(), **changes).bench_target()
        return count_duty(store, _accepting(saved, self.accept)), target


class BenchBody(Flags, BenchOptions):
    """The options of `axlegauge bench-plan`, to be kept with a duty."""


Bench = Annotated[BenchQuery, Query()]


@router.post("", status_code=201)
def add_duty(body: DutyBody, store: TheStore, request: Request, response: Response) -> SavedDuty:
    """Store a new duty.

    Shares that do not add up to 1 are refused, and so is a road with no distance, by its name.
    """
    duty = body.save(store, None)
    response.headers["Location"] = request.url_for("read_duty", id=duty.id).path
    return duty


@router.get("")
def list_duties(store: TheStore, cursor: Cursor, limit: Limit = 100) -> Page[SavedDuty]:
    """List the duties, newest first."""
    return store.duties.page(cursor, limit)


@router.get("/{id}", responses=documented(404))
def read_duty(id: str, store: TheStore) -> SavedDuty:
    """Get a duty as it is stored."""
    return store.duties.get(id)


@router.put("/{id}", responses=documented(404))
def replace_duty(id: str, body: DutyBody, store: TheStore) -> SavedDuty:
    """Replace a duty. It is checked as a new one is."""
    return body.save(store, id)


@router.delete("/{id}", status_code=204, responses=documented(404))
def delete_duty(id: str, store: TheStore) -> None:
    """Delete a duty. The records of its roads stay."""
    store.duties.delete(id)


@router.get("/{id}/mix", responses=_HEAVY)
def read_mix(id: str, store: TheStore, heavy_jobs: TheHeavyJobs, accept: Accept = None) -> Mix:
    """Get a duty's life and each road's share of the damage, as `axlegauge mix --json` does.

    A heavy job.
    """
    with heavy_jobs.place():
        return count_duty(store, _accepting(store.duties.get(id), accept)).mix()


@router.get("/{id}/rainflow", responses=_HEAVY)
def read_duty_rainflow(id: str, store: TheStore, heavy_jobs: TheHeavyJobs) -> Breakdown:
    """Get which cycles do a duty's damage, over the mix's `base_km`. A heavy job."""
    with heavy_jobs.place():
        return count_duty(store, store.duties.get(id)).break_down()


@router.get("/{id}/bench-plan", responses=_HEAVY)
def read_bench_plan(
    id: str, options: Bench, store: TheStore, heavy_jobs: TheHeavyJobs
) -> BenchPlan:
    """Plan a bench test for a duty, as `axlegauge bench-plan --json` does. A heavy job."""
    with heavy_jobs.place():
        return plan_bench(*options.duty_and_target(store, id))


@router.put("/{id}/bench-plan", responses=_HEAVY)
def keep_bench_plan(
    id: str, body: BenchBody, store: TheStore, heavy_jobs: TheHeavyJobs
) -> BenchPlan:
    """Plan a bench test and, if that succeeds, keep its options as the duty's `bench`.

    A heavy job.
    """
    options = BenchOptions(**given(body, BenchOptions))
    with heavy_jobs.place():
        plan = plan_bench(count_duty(store, store.duties.get(id)), options.bench_target())
    store.duties.save(replace(store.duties.get(id), bench=options), id)
    return plan


@router.get("/{id}/programme.csv", response_class=CsvResponse, responses=_HEAVY)
def download_programme(
    id: str, options: Bench, store: TheStore, heavy_jobs: TheHeavyJobs
) -> CsvResponse:
    """Download the bench plan's block programme, in kN. A heavy job."""
    with heavy_jobs.place():
        plan = plan_bench(*options.duty_and_target(store, id))
    lines = programme_csv(plan.programme, simulated=plan.simulated)
    return CsvResponse(lines, headers=attached("programme.csv"))


@router.get("/{id}/histories/{number}.csv", response_class=CsvResponse, responses=_HEAVY)
def download_history(
    id: str, number: int, options: Bench, store: TheStore, heavy_jobs: TheHeavyJobs
) -> CsvResponse:
    """Download the shortened load history in kN of one road, numbered from 1. A heavy job."""
    with heavy_jobs.place():
        duty, target = options.duty_and_target(store, id)
        if not 1 <= number <= len(duty.roads):
            raise NotFoundError(f"The duty's roads have the numbers 1 to {len(duty.roads)}.")
        road = duty.roads[number - 1].name
        lines = history_csv(*short_history_kn(duty, target, road), simulated=duty.simulated)
    return CsvResponse(lines, headers=attached(history_name(number, road)))


@router.get("/{id}/report.docx", **as_file("docx"))
def download_duty_report(
    id: str, store: TheStore, heavy_jobs: TheHeavyJobs, accept: Accept = None
) -> Response:
    """Download a duty's Word report, with its bench plan if it has one. A heavy job."""
    with heavy_jobs.place():
        return _report_file(store, _accepting(store.duties.get(id), accept), "docx")


@router.get("/{id}/classes.{format}", **as_file("tsv", "xlsx", "txt"))
def download_duty_classes(
    id: str, format: TableFormat, store: TheStore, heavy_jobs: TheHeavyJobs
) -> Response:
    """Download the class table of a duty's report. A heavy job."""
    with heavy_jobs.place():
        return _report_file(store, store.duties.get(id), format)


def _report_file(store: Store, saved: SavedDuty, suffix: str) -> Response:
    duty = count_duty(store, saved)
    origins, plan = duty_origins(store, duty), None
    if saved.bench and suffix == "docx":
        try:
            plan = plan_bench(duty, saved.bench.bench_target())
        except InputError as error:  # the roads or the material may have changed since
            duty = _with_no_plan(duty, error)
    content = rendered(duty, f".{suffix}", origins, plan)
    return download(content, saved.name, suffix)


def _with_no_plan(duty: Duty, error: InputError) -> Duty:
    """Return the duty with a note that says why its bench plan was refused."""
    message = f"There is no bench plan. {error.worded(as_form_field)}"
    found = [note("not-checked", message, field=error.field)]
    roads = [
        replace(road, counted=road.counted and road.counted.with_findings(found))
        for road in duty.roads
    ]
    return Duty(roads, duty.name)
