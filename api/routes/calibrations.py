"""Making and reading calibrations."""

from fastapi import APIRouter
from pydantic import Field

from axlegauge.api.parameters import Cursor, Limit, Name, Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.calibration.calibration import Calibration
from axlegauge.daq.zeroing import Sensor
from axlegauge.records.record import Page

router = APIRouter(prefix="/calibrations", tags=["calibrations"], responses=documented(422))


class NewCalibration(Strict):
    name: Name
    static_load_kn: float = Field(0, description="The load that the axle carries now.")
    channels: list[Sensor] = Field(min_length=1, max_length=16)


@router.post("", status_code=201, responses=documented(409, 503))
def make_calibration(body: NewCalibration, station: TheStation) -> Calibration:
    """Zero these channels as they stand, and read the shunt of each that has a relay.

    Hold the load still until it answers. Later records use the new calibration.
    """
    return station.calibrate(body.name, body.channels, body.static_load_kn)


@router.get("")
def list_calibrations(station: TheStation, cursor: Cursor, limit: Limit = 100) -> Page[Calibration]:
    """The calibrations, newest first."""
    return station.store.calibrations(cursor, limit)


@router.get("/{id}", responses=documented(404))
def read_calibration(id: str, station: TheStation) -> Calibration:
    return station.store.calibration(id)
