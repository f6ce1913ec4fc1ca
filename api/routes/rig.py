"""Working the simulated rig. These routes exist only in the demo."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends
from pydantic import Field

from axlegauge.api.parameters import Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.daq.rig.loads import Bench, Hold, Replay, road
from axlegauge.daq.rig.rig import Wire
from axlegauge.daq.rig_control import RigControl

router = APIRouter(prefix="/rig", tags=["simulated rig"], responses=documented(422))

Kilonewtons = Annotated[float, Field(ge=-5000, le=5000)]


class HeldLoad(Strict):
    kind: Literal["hold"]
    load_kn: Kilonewtons


class BenchLoad(Strict):
    kind: Literal["bench"]
    min_kn: Kilonewtons
    max_kn: Kilonewtons
    frequency_hz: float = Field(gt=0, le=200)


class RoadLoad(Strict):
    kind: Literal["road"]
    seed: int = Field(0, ge=0, le=2**32)


class ReplayedLoad(Strict):
    kind: Literal["replay"]


class WireChange(Strict):
    channel: str
    wire: Wire = Field(description="`shunted` clips 100 kΩ across the gauge, as by hand.")


class RigState(Strict):
    load: HeldLoad | BenchLoad | RoadLoad | ReplayedLoad
    wires: dict[str, Wire]


async def _rig(station: TheStation) -> RigControl:
    assert station.rig
    return station.rig


TheRig = Annotated[RigControl, Depends(_rig)]


@router.get("")
def read_rig(rig: TheRig) -> RigState:
    """The load on the simulated axle, and the state of each channel's wires."""
    load: HeldLoad | BenchLoad | RoadLoad | ReplayedLoad
    match rig.load:
        case Hold(load_kn):
            load = HeldLoad(kind="hold", load_kn=load_kn)
        case Bench() as bench:
            load = BenchLoad(kind="bench", **vars(bench))
        case Replay(road_seed=int(seed)):
            load = RoadLoad(kind="road", seed=seed)
        case _:
            load = ReplayedLoad(kind="replay")
    return RigState(load=load, wires=rig.wires)


@router.put("/load")
def apply_load(
    body: Annotated[HeldLoad | BenchLoad | RoadLoad, Body(discriminator="kind")], rig: TheRig
) -> RigState:
    """Hold a load on the simulated axle, cycle it as on a bench, or shake it as on a road."""
    match body:
        case HeldLoad():
            rig.apply(Hold(body.load_kn))
        case BenchLoad():
            rig.apply(Bench(body.min_kn, body.max_kn, body.frequency_hz))
        case RoadLoad():
            rig.apply(road(body.seed))
    return read_rig(rig)


@router.put("/wires")
def set_wire(body: WireChange, rig: TheRig) -> RigState:
    """Pull, short or otherwise spoil one channel's wiring, or make it `sound` again."""
    rig.set_wire(body.channel, body.wire)
    return read_rig(rig)
