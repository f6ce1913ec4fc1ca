"""How much of each housing's life its records have used."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import TypeAdapter

from axlegauge.api.parameters import Cursor, Flags, Limit, TheHeavyJobs, TheRechecker, TheStore
from axlegauge.api.problems import documented
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.db.record import Page
from axlegauge.records.services.housings import HousingTotal, housing_total, ledger_of

router = APIRouter(prefix="/housings", tags=["housings"], responses=documented(422))

_PAGE = TypeAdapter(Page[HousingTotal])


class HousingQuery(Flags, RatingOptions):
    """How to rate a housing's records afresh."""


@router.get("", response_model=Page[HousingTotal])
def list_housings(
    store: TheStore, rechecker: TheRechecker, cursor: Cursor, limit: Limit = 100
) -> Response:
    """List the housings that have records, beginning with the one that has the newest."""
    page = ledger_of(store).page(store, rechecker, cursor, limit)
    # Written at once: validating a total again costs more than all the rest.
    return Response(_PAGE.dump_json(page), media_type="application/json")


@router.delete("/deleted-records/{id}", status_code=204, responses=documented(404))
def forget_deleted_record(id: str, store: TheStore) -> None:
    """Take a deleted record's damage out of its housing's total, for good."""
    store.housing_entries.forget(id)


@router.get("/{id}", responses=documented(404, 429))
def read_housing(
    id: str,
    options: Annotated[HousingQuery, Query()],
    request: Request,
    store: TheStore,
    heavy_jobs: TheHeavyJobs,
    rechecker: TheRechecker,
) -> HousingTotal:
    """Get the share of a housing's life that its records have used.

    With any option they are all rated again, as a heavy job.
    """
    if not request.query_params:
        return ledger_of(store).total(store, rechecker, id)
    with heavy_jobs.place():
        return housing_total(store, id, options)
