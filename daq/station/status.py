"""The state of the appliance, as its clients see it."""

from dataclasses import dataclass, field

from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.recording.alarms import Alarm
from axlegauge.daq.station.lamp import LampState
from axlegauge.daq.station.monitor import ChannelStatus, HotSpotStatus, RosetteStatus
from axlegauge.daq.station.schedule import Waiting
from axlegauge.daq.station.timekeeper import ClockState
from axlegauge.records.db.record import Event
from axlegauge.signals.findings import Finding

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

    Attributes:
        simulated: Whether the samples come from the simulated rig.
        recording: The id of the running record.
        unattended: Whether that record goes on by itself after a power cut.
        remaining_s: How long it has left to run, in s, if it has a set length.
        events: Its latest events, the oldest first.
        schedule: The record that waits for its time or its trigger.
        alarms: The alarms that were raised, and not yet acknowledged.
        lamp: What the lamp shows.
        calibration: The id of the calibration in use.
        real_time: Whether the sampler has real-time priority.
        problem: What last went wrong with the appliance or its disk.
        findings: What is held against the channels in use right now, the worst first. It has no
            notes, so a page shows a banner whenever it is not empty.
        storage_hours: How long a record of every sample could run before the disk is full.
        speed: The vehicle's speed. Null if no source of it is wired.
        clock: The date that a record would get now, and who vouches for it. Null for a service that
            only shows a store.
        channels: Each channel's rate, health and reading. A service that only shows a store has
            none.
        rosettes: Each rosette's principal stresses.
        hot_spots: Each hot spot's stress.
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
    findings: list[Finding] = field(default_factory=list)
    storage_hours: float | None = None
    speed: Speed | None = None
    clock: ClockState | None = None
    channels: list[ChannelStatus] = field(default_factory=list)
    rosettes: list[RosetteStatus] = field(default_factory=list)
    hot_spots: list[HotSpotStatus] = field(default_factory=list)


def storage_hours(free_bytes: int, wiring: Wiring) -> float:
    """Return how long a record of every sample could run in that much room."""
    return free_bytes / (_BYTES_A_SAMPLE * sum(chip.rate_hz for chip in wiring.chips) * 3600)
