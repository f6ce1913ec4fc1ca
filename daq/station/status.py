"""The state of the appliance, as its clients see it."""

from dataclasses import dataclass, field

from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.recording.alarms import Alarm
from axlegauge.daq.station.lamp import LampState
from axlegauge.daq.station.monitor import ChannelStatus, RosetteStatus
from axlegauge.daq.station.schedule import Waiting
from axlegauge.records.db.record import Event

# A rough road takes about 1.3. This errs on the safe side.
_BYTES_A_SAMPLE = 1.5


@dataclass(frozen=True, kw_only=True)
class Speed:
    """The vehicle's speed now, or else the problem that keeps it from being known."""

    speed_kmh: float | None
    problem: str | None


@dataclass(frozen=True, kw_only=True)
class Status:
    """What the appliance is doing now.

    `recording` and `calibration` are ids. `real_time` is whether the sampler has priority.
    `unattended`, `remaining_s` and the latest `events` are those of the running record.
    `storage_hours` is how long one that keeps every sample could run before the disk is full.
    `speed` is null if no source of it is wired. A service that only shows a store has no channel.
    """

    simulated: bool = False
    recording: str | None = None
    unattended: bool = False
    remaining_s: float | None = None
    events: list[Event] = field(default_factory=list)
    schedule: Waiting | None = None
    alarms: list[Alarm] = field(default_factory=list)
    lamp: LampState = "idle"
    calibration: str | None = None
    real_time: bool = False
    problem: str | None = None
    storage_hours: float | None = None
    speed: Speed | None = None
    channels: list[ChannelStatus] = field(default_factory=list)
    rosettes: list[RosetteStatus] = field(default_factory=list)


def storage_hours(free_bytes: int, wiring: Wiring) -> float:
    """Return how long a record of every sample could run in that much room."""
    return free_bytes / (_BYTES_A_SAMPLE * sum(chip.rate_hz for chip in wiring.chips) * 3600)
