"""What passes between the service and the sampling process."""

from dataclasses import dataclass

from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.rig.loads import Load
from axlegauge.daq.rig.rig import Mishap, Wire
from axlegauge.signals.block import Block


@dataclass(frozen=True)
class UsePi:
    """The first message, to sample real hardware.

    A `patient` sampler starts though no chip answers, and waits for them. With `time_bus` it first
    measures the bus's clock, which takes a second.
    """

    wiring: Wiring
    patient: bool = False
    time_bus: bool = False


@dataclass(frozen=True)
class UseRig:
    """The first message, to sample the simulated rig under a load.

    `patient` and `time_bus` are as in `UsePi`. `slowed_hz` slows the bus's true clock to that.
    """

    wiring: Wiring
    load: Load
    patient: bool = False
    time_bus: bool = False
    slowed_hz: float | None = None


@dataclass(frozen=True)
class SetPin:
    """An order to set an output, by its BCM number."""

    pin: int
    high: bool


@dataclass(frozen=True)
class SetLoad:
    """An order to change the load on the rig."""

    load: Load


@dataclass(frozen=True)
class SetWire:
    """An order to give one of the rig's channels a lasting fault, or to mend it."""

    channel: str
    wire: Wire


@dataclass(frozen=True)
class CauseMishap:
    """An order to cause a passing fault in the rig."""

    mishap: Mishap
    channel: str
    seconds: float


Order = SetPin | SetLoad | SetWire | CauseMishap


@dataclass(frozen=True)
class Started:
    """The sampler's answer when it runs.

    Attributes:
        real_time: Whether it has real-time priority.
        bus_hz: The clock rate that is set for the bus, if that is known.
        timed_bus_hz: The rate that was measured, if that was asked for and could be done.
    """

    real_time: bool
    bus_hz: float | None
    timed_bus_hz: float | None = None


@dataclass(frozen=True)
class Refused:
    """The sampler's answer when it cannot start."""

    reason: str


@dataclass(frozen=True)
class Fault:
    """Why a channel gives no samples: a `kind` for programs, and a `detail` for the user."""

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
