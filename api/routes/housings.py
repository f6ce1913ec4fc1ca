"""How much of each housing's life its records have used."""

from typing import Annotated

from fastapi import APIRouter, Query, Request

from axlegauge.api.parameters import Cursor, Flags, Limit, TheHeavyJobs, TheRechecker, TheStore
from axlegauge.api.problems import documented
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import page_in
from axlegauge.records.services.housings import HousingTotal, housing_total, total_of

router = APIRouter(prefix="/housings", tags=["housings"], responses=documented(422))


class HousingQuery(Flags, RatingOptions):
    """How to rate a housing's records afresh."""


@router.get("")
def list_housings(
    store: TheStore, rechecker: TheRechecker, cursor: Cursor, limit: Limit = 100
) -> Page[HousingTotal]:
    """List the housings that have records, beginning with the one that has the newest."""
    page = page_in(list(store.housings().values()), cursor, limit)
    rechecker.check(record_id for ids in page.items for record_id in ids)
    return Page([total_of(store, ids, None, store.materials.get) for ids in page.items], page.next)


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

    With any option they are all counted afresh, as a heavy job.
    """
    if not request.query_params:
        rechecker.check(store.housings().get(id, []))
        return housing_total(store, id, None)
    with heavy_jobs.place():
        return housing_total(store, id, options)
