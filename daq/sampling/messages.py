"""What passes between the service and the sampling process."""

from dataclasses import dataclass

from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.rig.loads import Load
from axlegauge.daq.rig.rig import Mishap, Wire
from axlegauge.signals.block import Block


@dataclass(frozen=True)
class UsePi:
    """A `patient` sampler starts though no chip answers, and waits for them."""

    wiring: Wiring
    patient: bool = False


@dataclass(frozen=True)
class UseRig:
    wiring: Wiring
    load: Load
    patient: bool = False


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


@dataclass(frozen=True)
class Cause:
    mishap: Mishap
    channel: str
    seconds: float


Order = SetPin | SetLoad | SetWire | Cause


@dataclass(frozen=True)
class Started:
    real_time: bool
    bus_hz: float | None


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


@dataclass(frozen=True)
class Press:
    """The button went down, or has been `held` down for two seconds."""

    held: bool
