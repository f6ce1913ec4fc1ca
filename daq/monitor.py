"""The last few seconds of every channel: its health, and steady readings for a calibration."""

import threading
from collections import deque
from dataclasses import dataclass
from typing import Literal

import numpy as np

from axlegauge.calibration.calibration import Calibration
from axlegauge.daq.clock import Clock
from axlegauge.daq.hardware import HardwareError
from axlegauge.daq.messages import STARTING, Burst, Fault
from axlegauge.daq.wiring import ChannelWiring, Wiring
from axlegauge.signals.block import Block, Samples
from axlegauge.signals.quality import CountWatch, is_stuck

Health = Literal["ok", "gaps", "clipped", "stuck", "fault"]

_BURSTS_KEPT = 100  # ten seconds
_RECENT_S = 2.0
_TOLERATED_MISSES = 0.05  # scattered misses barely touch the peaks; a record still counts each
_SILENT = Fault("silent", "Nothing has come from the sampler for seconds. Restart the service.")


@dataclass(frozen=True, kw_only=True)
class ChannelStatus:
    """`health` covers the last two seconds; `problem` explains any that is not `ok`.

    `value` is the latest reading in `unit`: MPa, kN, or counts if the channel is not calibrated.
    """

    name: str
    mode: Literal["continuous", "single-shot"]
    rate_hz: float | None
    health: Health
    problem: str | None
    calibrated: bool
    value: float | None
    unit: str


class _Recent:
    def __init__(self, wiring: ChannelWiring, continuous: bool, now_s: float) -> None:
        self.wiring, self.continuous = wiring, continuous
        self.blocks: deque[Block] = deque(maxlen=_BURSTS_KEPT)
        self.watch = CountWatch(wiring.front_end.clip_counts)
        self.fault: Fault | None = STARTING
        self.heard_s = now_s
        self.began_s: float | None = None

    def between(self, start_s: float, end_s: float) -> Samples:
        parts = [block.between(start_s, end_s).values for block in self.blocks]
        return np.concatenate([np.empty(0), *parts])


class Monitor:
    def __init__(self, wiring: Wiring, clock: Clock) -> None:
        self._clock = clock
        self._news = threading.Condition()
        self._channels = {
            channel.name: _Recent(channel, chip.continuous, clock.now())
            for chip in wiring.chips
            for channel in chip.channels
        }

    def add(self, burst: Burst) -> None:
        with self._news:
            recent = self._channels[burst.channel]
            recent.blocks.append(burst.block)
            recent.watch.feed(burst.block.values)
            recent.fault, recent.heard_s = burst.fault, self._clock.now()
            if recent.began_s is None and burst.fault is None:
                recent.began_s = burst.block.end_s
            self._news.notify_all()

    def wait_until_started(self, timeout_s: float) -> None:
        """Until every channel has either given samples or failed."""
        with self._news:
            channels = self._channels.values()
            self._news.wait_for(lambda: all(c.fault != STARTING for c in channels), timeout_s)

    def counts(self, name: str, start_s: float, duration_s: float) -> Samples:
        """Wait until that stretch of time has been sampled, and return what was read in it."""
        recent, end_s = self._channels[name], start_s + duration_s
        with self._news:
            arrived = self._news.wait_for(
                lambda: bool(recent.blocks) and recent.blocks[-1].end_s >= end_s,
                end_s - self._clock.now() + _RECENT_S,
            )
            if fault := recent.fault if arrived else _SILENT:
                raise HardwareError(f"{name} cannot be read. {fault.detail}")
            values = recent.between(start_s, end_s)
        return values[~np.isnan(values)]

    def status(self, calibration: Calibration | None) -> list[ChannelStatus]:
        with self._news:
            return [self._status(recent, calibration) for recent in self._channels.values()]

    def _status(self, recent: _Recent, calibration: Calibration | None) -> ChannelStatus:
        wiring, now_s = recent.wiring, self._clock.now()
        fault = _SILENT if now_s - recent.heard_s > _RECENT_S else recent.fault
        window = recent.between(now_s - _RECENT_S, now_s)
        latest = np.empty(0) if fault else window[~np.isnan(window)][-1:]
        own = calibration.channel(wiring.name, wiring.front_end) if calibration else None
        if own:
            latest = own.derive("stress" if own.gauge else "load", latest)
        health, problem = ("fault", fault.detail) if fault else _health(recent, window, now_s)
        return ChannelStatus(
            name=wiring.name,
            mode="continuous" if recent.continuous else "single-shot",
            rate_hz=None if fault else 1 / recent.blocks[-1].period_s,
            health=health,
            problem=problem,
            calibrated=own is not None,
            value=float(latest[0]) if len(latest) else None,
            unit="counts" if own is None else "MPa" if own.gauge else "kN",
        )


def _health(recent: _Recent, window: Samples, now_s: float) -> tuple[Health, str | None]:
    if (np.abs(window) >= recent.wiring.front_end.clip_counts).any():
        return "clipped", "The signal is at the end of its range. Look for a broken wire."
    if is_stuck(recent.watch.flat_run, recent.blocks[-1].period_s):
        return "stuck", "The reading does not change at all. Look for a shorted input."
    # The time that the chip took to start is not a gap.
    missed = np.isnan(recent.between(max(now_s - _RECENT_S, recent.began_s or 0), now_s))
    if missed.sum() > _TOLERATED_MISSES * len(missed):
        return "gaps", f"{100 * missed.mean():.0f} % of the latest conversions were missed."
    return "ok", None
