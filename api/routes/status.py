"""The state of the appliance."""

from dataclasses import dataclass
from importlib.metadata import version

from fastapi import APIRouter
from pydantic import AwareDatetime, Field

from axlegauge.api.parameters import AnyStation, Strict, TheStation, TheStore
from axlegauge.api.problems import documented
from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.station.monitor import LiveChart
from axlegauge.daq.station.status import Status
from axlegauge.daq.station.timekeeper import ClockState
from axlegauge.fatigue.curves.materials import Material

router = APIRouter(tags=["status"])


@dataclass(frozen=True, kw_only=True)
class Appliance:
    """What the appliance is and has. `wiring` is null where nothing samples."""

    version: str
    free_bytes: int
    wiring: Wiring | None
    materials: dict[str, Material]


class ClientTime(Strict):
    """The time by a client's clock."""

    time: AwareDatetime = Field(
        description="In ISO 8601 with its zone, such as 2031-05-04T10:00:00Z."
    )


@router.get("/status")
def read_status(station: AnyStation) -> Status:
    """Get whether it is simulated, what it records, and each channel's rate and health."""
    return station.status() if station else Status()


@router.put("/clock", responses=documented(422))
def give_time(body: ClientTime, station: TheStation) -> ClockState:
    """Give the time by which to date records and calibrations while no time server does.

    Records that began earlier in this boot, with a date that nobody vouched for, are dated again.
    The system's clock is never set.
    """
    station.timekeeper.hear(body.time)
    return station.timekeeper.state()


@router.get("/live")
def read_live(station: TheStation) -> LiveChart:
    """Get the last ten seconds of every channel, for a chart. No peak is lost."""
    return station.monitor.chart(station.readout)


@router.get("/appliance")
def read_appliance(store: TheStore, station: AnyStation) -> Appliance:
    """Get the appliance's version, its free storage, its wiring and the materials that it knows."""
    return Appliance(
        version=version("axlegauge"),
        free_bytes=store.free_bytes(),
        wiring=station.wiring if station else None,
        materials={material.name: material for material in store.materials.all()},
    )
