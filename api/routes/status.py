"""The state of the appliance."""

from fastapi import APIRouter

from axlegauge.api.parameters import TheStation
from axlegauge.daq.station import Status

router = APIRouter(tags=["status"])


@router.get("/status")
def read_status(station: TheStation) -> Status:
    """Whether it is simulated, what it is recording, and each channel's rate and health."""
    return station.status()
