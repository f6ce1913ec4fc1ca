"""The last few seconds of every channel: its health, its chart, and readings for a calibration."""

import logging
import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from axlegauge.calibration.readout import UNITS, Readout
from axlegauge.calibration.rosettes import principal_at
from axlegauge.calibration.wiring_check import WINDOW_S, WiringCheck, check_wiring
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.daq.devices.wiring import ChannelWiring, Wiring
from axlegauge.daq.sampling.messages import STARTING, Burst, Fault
from axlegauge.fatigue.assessment.point import DerivedPoint
from axlegauge.records.rating.cross_check import NeighbourCheck
from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Block, Samples, flatten
from axlegauge.signals.envelope import Envelope, with_nulls
from axlegauge.signals.findings import Finding, doubtful, on_channel
from axlegauge.signals.quality import AT_THE_LIMIT, NOT_CHANGING, CountWatch, is_stuck

Health = Literal["ok", "gaps", "clipped", "stuck", "suspect", "fault"]

_BURSTS_KEPT = 110  # eleven seconds
_CHART_STEP_S, _CHART_SLOTS = 0.02, 500
_RECENT_S = 2.0
_WAIT_S, _PATIENCE_S = 0.5, 10.0
# A channel that still says that it is starting after so many bursts is not waited for.
_MOST_BURSTS_TO_START = 50
_TOLERATED_MISSES = 0.05  # scattered misses barely touch the peaks; a record still counts each
_SILENT = Fault("silent", "Nothing has come from the sampler for seconds.")

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class ChannelStatus:
    """A channel's live state.

    Attributes:
        name: The channel's name in the wiring.
        mode: Whether its chip converts it all the time, or in turn with others.
        rate_hz: The measured rate, in samples a second. Null if it gives none.
        health: `ok` or `gaps` (conversions are missed) only while nothing is held against its
            gauge. Else `clipped`, `stuck`, `fault` (no samples), or `suspect`: it is sampled
            well, but does not follow the load as the other channels and its calibration say.
        problem: The sentence that explains any health but `ok`.
        findings: The same as data. With health `ok` there may be notes, such as `not-checked`
            while nothing moves.
        in_use: False if the calibration leaves the channel out.
        calibrated: Whether the calibration in use fits its wiring.
        value: The latest reading, in `unit`.
        unit: MPa, kN, µε for a rosette's grid, or counts if the channel is not calibrated.
    """

    name: str
    mode: Literal["continuous", "single-shot"]
    rate_hz: float | None
    health: Health
    problem: str | None
    findings: list[Finding] = field(default_factory=list)
    in_use: bool
    calibrated: bool
    value: float | None
    unit: str


@dataclass(frozen=True, kw_only=True)
class RosetteStatus:
    """The latest principal stresses, and the first one's direction. Null if a grid has failed."""

    name: str
    first_mpa: float | None
    second_mpa: float | None
    angle_deg: float | None


@dataclass(frozen=True, kw_only=True)
class HotSpotStatus:
    """The latest stress at a weld's toe. Null if one of its gauges has failed."""

    name: str
    stress_mpa: float | None


@dataclass(frozen=True, kw_only=True)
class LiveChannel:
    """One channel's line in the live chart."""

    name: str
    unit: str
    low: list[float | None]
    high: list[float | None]


@dataclass(frozen=True, kw_only=True)
class LiveChart:
    """The lowest and highest value of each slot of `step_s`, oldest first; null if it has none."""

    step_s: float
    channels: list[LiveChannel]


class _RecentSamples:
    """One channel's latest blocks and fault. `began_s` is when it first gave samples."""

    def __init__(self, wiring: ChannelWiring, continuous: bool, now_s: float) -> None:
        self.wiring, self.continuous = wiring, continuous
        self.blocks: deque[Block] = deque(maxlen=_BURSTS_KEPT)
        self.count_watch = CountWatch(wiring.front_end.clip_counts)
        self.fault: Fault | None = STARTING
        self.last_burst_s, self.bursts = now_s, 0
        self.began_s: float | None = None

    def between(self, start_s: float, end_s: float) -> Samples:
        parts = [
            block.between(start_s, end_s).values for block in self.blocks if block.end_s > start_s
        ]
        return np.concatenate([np.empty(0), *parts])


class Monitor:
    """Keeps the latest bursts. One thread adds them, and any other may ask about them."""

    def __init__(self, wiring: Wiring, clock: Clock) -> None:
        self._clock = clock
        self._changed = threading.Condition()
        self._readout: Readout | None = None
        self._cross_check: NeighbourCheck | None = None
        self._channels = {
            channel.name: _RecentSamples(channel, chip.continuous, clock.now())
            for chip in wiring.chips
            for channel in chip.channels
        }

    def add(self, burst: Burst) -> None:
        with self._changed:
            recent = self._channels[burst.channel]
            recent.blocks.append(burst.block)
            recent.count_watch.feed(burst.block.values)
            recent.fault, recent.last_burst_s = burst.fault, self._clock.now()
            if recent.began_s is None and burst.fault is None:
                recent.began_s = burst.block.end_s
            recent.bursts += 1
            self._changed.notify_all()
            try:
                if self._cross_check:
                    self._cross_check.feed([(burst.channel, burst.block)])
            except Exception:  # the samples matter more
                log.exception("The gauges could not be held against each other")
                self._cross_check = None

    def wait_until_started(self, patience_s: float = _PATIENCE_S) -> None:
        """Wait until every channel has either given samples or failed, or the sampler is silent."""

        def has_started(recent: _RecentSamples) -> bool:
            return recent.fault != STARTING or recent.bursts > _MOST_BURSTS_TO_START

        with self._changed:
            self._wait_for(lambda: all(map(has_started, self._channels.values())), patience_s)

    def failed(self) -> list[str]:
        """Return the names of the channels that give no samples now."""
        with self._changed:
            return [name for name, recent in self._channels.items() if self._fault(recent)]

    def periods_s(self) -> dict[str, float]:
        with self._changed:
            channels = self._channels.items()
            return {name: one.blocks[-1].period_s for name, one in channels if one.blocks}

    def counts(self, name: str, start_s: float, duration_s: float) -> Samples:
        """Wait until that stretch of time has been sampled, and return what was read in it."""
        recent, end_s = self._channels[name], start_s + duration_s
        with self._changed:
            arrived = self._wait_for(
                lambda: bool(recent.blocks) and recent.blocks[-1].end_s >= end_s, _PATIENCE_S
            )
            if fault := recent.fault if arrived else _SILENT:
                raise HardwareError(f"{name} cannot be read. {fault.detail}")
            values = recent.between(start_s, end_s)
        return values[~np.isnan(values)]

    def status(self, readout: Readout) -> list[ChannelStatus]:
        with self._changed:
            return [self._status(recent, readout) for recent in self._channels.values()]

    def rosettes(self, readout: Readout) -> list[RosetteStatus]:
        found = []
        for point in (one for one in readout.points.values() if one.kind == "rosette"):
            principal = vars(principal_at(point, self._latest_mpa(point, readout)))
            values = {key: float(one[0]) if len(one) else None for key, one in principal.items()}
            found.append(RosetteStatus(name=point.name, **values))
        return found

    def hot_spots(self, readout: Readout) -> list[HotSpotStatus]:
        found = []
        for point in (one for one in readout.points.values() if one.kind == "hot spot"):
            latest = point.stress(self._latest_mpa(point, readout)).tolist()
            found.append(HotSpotStatus(name=point.name, stress_mpa=next(iter(latest), None)))
        return found

    def _latest_mpa(self, point: DerivedPoint, readout: Readout) -> Samples:
        """Return a row with the latest stress of each of a point's gauges. None, if one failed."""
        aligner = Aligner(len(point.channels))
        with self._changed:
            for at, recent in enumerate(self._channels[name] for name in point.channels):
                if self._status(recent, readout).health in ("ok", "gaps"):
                    for block in list(recent.blocks)[-3:]:
                        aligner.feed(at, block)
        _, counts = aligner.take()
        return readout.rows_mpa(point, counts[:, ~np.isnan(counts).any(axis=0)][:, -1:])

    def chart(self, readout: Readout) -> LiveChart:
        """Return the last ten seconds of every channel.

        The slots keep their places on the clock, so a peak stays the same as it scrolls by.
        """
        # The last moments are still on their way from the sampler.
        first = math.floor((self._clock.now() - 0.15) / _CHART_STEP_S) - _CHART_SLOTS
        channels = []
        for name, recent in self._channels.items():
            with self._changed:
                blocks = list(recent.blocks)
            envelope = Envelope(first * _CHART_STEP_S, _CHART_STEP_S, _CHART_SLOTS)
            times_s, values = flatten(blocks)
            envelope.add_extremes(times_s, values, values, np.isnan(values))
            quantity = readout.quantities(name)[0]
            envelope.convert(readout.converter(name, quantity))
            low, high = (with_nulls(one.round(3)) for one in (envelope.low, envelope.high))
            channels.append(LiveChannel(name=name, unit=UNITS[quantity], low=low, high=high))
        return LiveChart(step_s=_CHART_STEP_S, channels=channels)

    def check(self, name: str) -> tuple[WiringCheck, Samples]:
        """Return the verdict on a channel's wiring, and its last quarter second of counts."""
        recent = self._channels[name]
        with self._changed:
            if fault := self._fault(recent):
                return WiringCheck(verdict="fault", remedy=fault.detail), np.empty(0)
            blocks = list(recent.blocks)
            stuck = is_stuck(recent.count_watch.flat.latest, blocks[-1].period_s)
        times_s, counts = flatten(blocks)
        ages_s = blocks[-1].end_s - times_s
        kept = (ages_s < WINDOW_S) & ~np.isnan(counts)
        check = check_wiring(times_s[kept], counts[kept], recent.wiring.front_end, stuck=stuck)
        return check, counts[kept & (ages_s < 0.25)]

    def _checked_under(self, readout: Readout) -> NeighbourCheck:
        """Return the cross-check. Under a new calibration it begins again, from the kept blocks."""
        if not self._cross_check or readout is not self._readout:
            self._cross_check, self._readout = NeighbourCheck(readout), readout
            kept = [(name, one) for name, recent in self._channels.items() for one in recent.blocks]
            self._cross_check.feed(sorted(kept, key=lambda pair: pair[1].start_s))
        return self._cross_check

    def _wait_for(self, has_come: Callable[[], bool], patience_s: float) -> bool:
        """Wait for bursts, and give up after `patience_s` with none at all.

        The waits are counted and not timed, so that a busy or suspended machine fails no reading.
        """
        silent = 0
        while not has_come():
            silent = 0 if self._changed.wait(_WAIT_S) else silent + 1
            if silent * _WAIT_S >= patience_s:
                return has_come()
        return True

    def _fault(self, recent: _RecentSamples) -> Fault | None:
        return _SILENT if self._clock.now() - recent.last_burst_s > _RECENT_S else recent.fault

    def _status(self, recent: _RecentSamples, readout: Readout) -> ChannelStatus:
        name, now_s, fault = recent.wiring.name, self._clock.now(), self._fault(recent)
        window = recent.between(now_s - _RECENT_S, now_s)
        quantity = readout.quantities(name)[0]
        latest = np.empty(0) if fault else window[~np.isnan(window)][-1:]
        latest = readout.converter(name, quantity)(latest)
        beside = self._checked_under(readout).now(name) if readout.is_in_use(name) else None
        health, findings = _health(recent, fault, beside, window, now_s)
        return ChannelStatus(
            name=name,
            mode="continuous" if recent.continuous else "single-shot",
            rate_hz=None if fault else 1 / recent.blocks[-1].period_s,
            health=health,
            problem=None if health == "ok" else findings[0].text,
            findings=on_channel(findings, name),
            in_use=readout.is_in_use(name),
            calibrated=quantity != "counts",
            value=float(latest[0]) if len(latest) else None,
            unit=UNITS[quantity],
        )


def _health(
    recent: _RecentSamples,
    fault: Fault | None,
    beside: Finding | None,
    window: Samples,
    now_s: float,
) -> tuple[Health, list[Finding]]:
    """Return the health and its findings. `beside` is what the other channels say of this one."""
    if fault:
        return "fault", [Finding(code="no-signal", severity="bad", message=fault.detail)]
    if (np.abs(window) >= recent.wiring.front_end.clip_counts).any():
        return "clipped", [AT_THE_LIMIT]
    if is_stuck(recent.count_watch.flat.latest, recent.blocks[-1].period_s):
        return "stuck", [NOT_CHANGING]
    if beside and beside.severity != "note":
        return "suspect", [beside]
    notes = [beside] if beside else []
    # The time that the chip took to start is not a gap.
    missed = np.isnan(recent.between(max(now_s - _RECENT_S, recent.began_s or 0), now_s))
    if missed.sum() > _TOLERATED_MISSES * len(missed):
        message = f"{100 * missed.mean():.0f} % of the latest conversions were missed."
        remedy = "Check the wire from ALERT/RDY. `axlegauge doctor` tells if the bus is too slow."
        return "gaps", [doubtful("gaps", message, remedy), *notes]
    return "ok", notes
