"""What passes between the service and the sampling process."""

from dataclasses import dataclass

from axlegauge.daq.rig.loads import Load
from axlegauge.daq.rig.rig import Wire
from axlegauge.daq.wiring import Wiring
from axlegauge.signals.block import Block


@dataclass(frozen=True)
class UsePi:
    wiring: Wiring


@dataclass(frozen=True)
class UseRig:
    wiring: Wiring
    load: Load


@dataclass(frozen=True)
class SetPin:
    pin: int
    high: bool


@dataclass(frozen=True)
class SetLoad:
    load: Load


@dataclass(frozen=True)
class SetWire:
    channel: str
    wire: Wire


Order = SetPin | SetLoad | SetWire


@dataclass(frozen=True)
class Started:
    real_time: bool


@dataclass(frozen=True)
class Refused:
    reason: str


@dataclass(frozen=True)
class Fault:
    kind: str
    detail: str


STARTING = Fault("starting", "The chip is starting.")


@dataclass(frozen=True)
class Burst:
    """A channel's last tenth of a second, timed by the monotonic clock. It may be empty."""

    channel: str
    block: Block
    fault: Fault | None = None
