"""The saved calibrations. The wizard makes them."""

from fastapi import APIRouter

from axlegauge.api.parameters import Cursor, Limit, TheStore
from axlegauge.api.problems import documented
from axlegauge.calibration.calibration import Calibration
from axlegauge.records.db.record import Page

router = APIRouter(prefix="/calibrations", tags=["calibrations"], responses=documented(422))


@router.get("")
def list_calibrations(store: TheStore, cursor: Cursor, limit: Limit = 100) -> Page[Calibration]:
    """The calibrations, newest first."""
    return store.calibrations.page(cursor, limit)


@router.get("/{id}", responses=documented(404))
def read_calibration(id: str, store: TheStore) -> Calibration:
    """All that was stated, read and found: what its certificate shows."""
    return store.calibrations.get(id)
