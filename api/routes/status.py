"""The state of the appliance."""

from dataclasses import dataclass
from importlib.metadata import version

from fastapi import APIRouter

from axlegauge.api.parameters import AnyStation, TheStation, TheStore
from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.station.monitor import LiveChart
from axlegauge.daq.station.status import Status
from axlegauge.fatigue.curves.materials import Material

router = APIRouter(tags=["status"])


@dataclass(frozen=True, kw_only=True)
class Appliance:
    """What the appliance is and has. `wiring` is null where nothing samples."""

    version: str
    free_bytes: int
    wiring: Wiring | None
    materials: dict[str, Material]


@router.get("/status")
def read_status(station: AnyStation) -> Status:
    """Get whether it is simulated, what it records, and each channel's rate and health."""
    return station.status() if station else Status()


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
