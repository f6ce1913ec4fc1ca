"""Working the simulated rig. These routes exist only in the demo."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body
from pydantic import Field

from axlegauge.api.parameters import Strict, TheStation
from axlegauge.api.problems import documented
from axlegauge.daq.rig.loads import Bench, Hold, road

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


@router.put("/load", status_code=204)
def apply_load(
    body: Annotated[HeldLoad | BenchLoad | RoadLoad, Body(discriminator="kind")],
    station: TheStation,
) -> None:
    """Hold a load on the simulated axle, cycle it as on a bench, or shake it as on a road."""
    match body:
        case HeldLoad():
            station.load_rig(Hold(body.load_kn))
        case BenchLoad():
            station.load_rig(Bench(body.min_kn, body.max_kn, body.frequency_hz))
        case RoadLoad():
            station.load_rig(road(body.seed))
