"""Working the simulated rig. These routes exist only in the demo."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends
from pydantic import Field

from axlegauge.api.parameters import Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.daq.rig.loads import Hold, Replay, Sine
from axlegauge.daq.rig.rig import Wire
from axlegauge.daq.station.demo import road
from axlegauge.daq.station.rig_control import RigControl, RigFault
from axlegauge.signals.speed import FASTEST_KMH

router = APIRouter(prefix="/rig", tags=["simulated rig"], responses=documented(422))

Kilonewtons = Annotated[float, Field(ge=-5000, le=5000)]


class HeldLoad(Strict):
    """A constant load."""

    kind: Literal["hold"]
    load_kn: Kilonewtons


class BenchLoad(Strict):
    """A sine between two loads, as on a test bench."""

    kind: Literal["bench"]
    min_kn: Kilonewtons
    max_kn: Kilonewtons
    frequency_hz: float = Field(gt=0, le=200)


class RoadLoad(Strict):
    """A random load, as on a road. The same seed gives the same load."""

    kind: Literal["road"]
    seed: int = Field(0, ge=0, le=2**32)


class ReplayedLoad(Strict):
    """A load that is replayed from a file."""

    kind: Literal["replay"]


class WireChange(Strict):
    """The state in which to put one channel's wiring."""

    channel: str
    wire: Wire = Field(
        description="`shunted` clips 100 kΩ across the gauge, as by hand. `swapped` changes plugs "
        "with the next channel."
    )


class Mishap(Strict):
    """A fault to cause on the rig."""

    fault: RigFault
    channel: str = Field("1", description="For a bus error or a brown-out.")
    seconds: float = Field(
        1, ge=-1e8, le=1e8, description="How long it lasts, or how far the clock jumps."
    )


class Driving(Strict):
    """The speed that the simulated vehicle reports."""

    speed_kmh: float | None = Field(ge=0, le=FASTEST_KMH, description="Null unplugs the source.")


class RigState(Strict):
    """What the simulated rig is doing."""

    load: HeldLoad | BenchLoad | RoadLoad | ReplayedLoad
    wires: dict[str, Wire]
    pins: dict[str, bool]
    speed_kmh: float | None


async def _rig(station: TheStation) -> RigControl:
    assert station.rig
    return station.rig


TheRig = Annotated[RigControl, Depends(_rig)]


@router.get("")
def read_rig(rig: TheRig) -> RigState:
    """Get the load on the simulated axle, each channel's wires, the output pins and the speed."""
    load: HeldLoad | BenchLoad | RoadLoad | ReplayedLoad
    match rig.load:
        case Hold(load_kn):
            load = HeldLoad(kind="hold", load_kn=load_kn)
        case Sine() as bench:
            load = BenchLoad(kind="bench", **vars(bench))
        case Replay(road_seed=int(seed)):
            load = RoadLoad(kind="road", seed=seed)
        case _:
            load = ReplayedLoad(kind="replay")
    return RigState(load=load, wires=rig.wires, pins=rig.pins, speed_kmh=rig.speed_kmh)


@router.put("/load")
def apply_load(
    body: Annotated[HeldLoad | BenchLoad | RoadLoad, Body(discriminator="kind")], rig: TheRig
) -> RigState:
    """Hold a load on the simulated axle, cycle it as on a bench, or shake it as on a road."""
    match body:
        case HeldLoad():
            rig.apply(Hold(body.load_kn))
        case BenchLoad():
            rig.apply(Sine(body.min_kn, body.max_kn, body.frequency_hz))
        case RoadLoad():
            rig.apply(road(body.seed))
    return read_rig(rig)


@router.put("/wires")
def set_wire(body: WireChange, rig: TheRig) -> RigState:
    """Pull, short or otherwise spoil one channel's wiring, or make it `sound` again."""
    rig.set_wire(body.channel, body.wire)
    return read_rig(rig)


@router.post("/faults")
def cause_fault(body: Mishap, rig: TheRig) -> RigState:
    """Spoil the bus, a chip, the sampler, the disk or the clock; or press the button."""
    rig.cause(body.fault, body.channel, body.seconds)
    return read_rig(rig)


@router.put("/speed")
def set_speed(body: Driving, rig: TheRig) -> RigState:
    """Set the speed that the simulated vehicle reports. The load does not depend on it."""
    rig.speed_kmh = body.speed_kmh
    return read_rig(rig)
