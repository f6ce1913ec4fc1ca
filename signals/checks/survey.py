"""Runs the checks of one channel, in bounded memory and however the signal is cut into pieces."""

import math
from copy import copy
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.activity import Activity, TimeBins
from axlegauge.signals.checks.clipping import Unloaded, clipping
from axlegauge.signals.checks.dead_gauge import is_only_noise
from axlegauge.signals.checks.frames import BestFrames, LoudestFrames
from axlegauge.signals.checks.mains_hum import hum_bins, mains_hum
from axlegauge.signals.checks.slow_sampling import raised_rate, slow_sampling
from axlegauge.signals.checks.spectrum import spectrum_of
from axlegauge.signals.checks.stuck_reading import StuckWatch
from axlegauge.signals.checks.zero_drift import zero_drift
from axlegauge.signals.findings import Finding, ranked

_FRAME, _LONGEST_FRAME, _FRAME_S = 4096, 16_384, 3.0
_FRAMES_KEPT = 8
# A second copy of the signal is averaged down to about this rate, so that its frames are long.
_COARSE_HZ = 200.0
_BIN_S, _BIN_SAMPLES = 0.5, 128.0
# Shorter signals are worked examples, and show nothing. Without a rate it takes more.
_LEAST_SAMPLES, _LEAST_UNTIMED = 64, 256
_LEAST_DRIFT_S = 10.0


@dataclass(frozen=True)
class _Outcome:
    findings: list[Finding]
    activity: Activity


class Survey:
    """Watches one channel's stress for the faults that show in it alone.

    Every sample passes the cheap checks. The costly ones look at a few frames: those with the
    highest values, with the lowest, and with the most variance, which is where the damage is done.
    A dead or loose gauge is reported by `compare_channels`, from each channel's `activity()`.

    Args:
        unloaded_mpa: The stress with the wheel off the ground, where a sound signal may lie level.
            Give it if it is known and is not 0.
        load_sign: A number with the sign of the stress that more load gives, if that is known.
    """

    def __init__(self, unloaded_mpa: float | None = None, load_sign: float | None = None) -> None:
        self.samples = 0
        self._unloaded = Unloaded(unloaded_mpa, math.copysign(1, load_sign) if load_sign else None)
        self._waiting: list[tuple[Samples, Samples]] = []
        self._taken = 0
        self._latest_time = -math.inf
        self._outcome: _Outcome | None = None
        self._begin(None)

    def feed(self, times_s: Samples, stress_mpa: Samples, rate_hz: float | None) -> None:
        """Take the next samples that are present. The first rate holds for the whole signal.

        Without a rate the times count samples.
        """
        if not len(stress_mpa):
            return
        if not self.samples:
            self._begin(rate_hz)
        self.samples += len(stress_mpa)
        self._outcome = None
        whole = (self.samples - self._taken) // self._size * self._size
        # What has to wait is copied, since the caller may use its arrays again.
        own = np.asarray if whole else np.array
        self._waiting.append((own(times_s, dtype=float), own(stress_mpa, dtype=float)))
        if whole:
            self._take(whole)

    def findings(self) -> list[Finding]:
        """Return what is wrong, worst first, as if the signal ended here. It may be fed further."""
        return list(self._finished().findings)

    def activity(self) -> Activity:
        """Return the summary for `compare_channels`, as if the signal ended here."""
        return self._finished().activity

    def forked(self) -> "Survey":
        """Return a copy that can be fed without changing this one."""
        twin = copy(self)
        twin._waiting = list(self._waiting)
        return twin

    def _begin(self, rate_hz: float | None) -> None:
        self._rate_hz, self._size = rate_hz or None, _FRAME
        while self._size < min(_FRAME_S * (rate_hz or 0), _LONGEST_FRAME):
            self._size *= 2
        self._averaged = max(int((rate_hz or 0) / _COARSE_HZ), 1)
        self._unaveraged: Samples = np.empty(0)
        self._tops = self._bottoms = BestFrames(_FRAMES_KEPT)
        self._loudest = LoudestFrames(self._size, BestFrames(_FRAMES_KEPT))
        self._coarse = LoudestFrames(_FRAME, BestFrames(_FRAMES_KEPT))
        self._stuck = StuckWatch.at_rate(rate_hz)
        width = _BIN_S if rate_hz else _BIN_SAMPLES
        while rate_hz and width * rate_hz < 8:
            width *= 2
        self._bins = TimeBins(width)

    def _take(self, count: int) -> None:
        """Pass so many of the waiting samples to the checks: whole frames, or the very last."""
        times, values = self._waiting[0]
        if len(self._waiting) > 1:
            times, values = (np.concatenate(parts) for parts in zip(*self._waiting, strict=True))
        self._waiting = [(times[count:].copy(), values[count:].copy())] * (count < len(values))
        self._taken += count
        times, values = times[:count], values[:count]
        if times[0] < self._latest_time or (times[1:] < times[:-1]).any():
            times = np.maximum.accumulate(np.maximum(times, self._latest_time))
        self._latest_time = float(times[-1])
        rows = values.reshape(-1, min(self._size, count))
        self._tops = self._tops.offered(rows, rows.max(axis=1))
        self._bottoms = self._bottoms.offered(rows, -rows.min(axis=1))
        self._loudest = self._loudest.fed(values)
        self._bins = self._bins.fed(times, values)
        self._stuck = self._stuck.fed(times, values)
        if self._averaged > 1:
            values = np.append(self._unaveraged, values)
            whole = len(values) // self._averaged * self._averaged
            self._unaveraged = values[whole:].copy()
            sums = np.einsum("ij->i", values[:whole].reshape(-1, self._averaged))
            self._coarse = self._coarse.fed(sums / self._averaged)

    def _finished(self) -> _Outcome:
        if self._outcome is None:
            end = self.forked()
            if end._waiting:
                end._take(end.samples - end._taken)
            self._outcome = end._checked()
        return self._outcome

    def _checked(self) -> _Outcome:
        rate_hz, bins, timed = self._rate_hz, self._bins, self._rate_hz is not None
        if self.samples < (_LEAST_SAMPLES if timed else _LEAST_UNTIMED):
            return _Outcome([], Activity(bins, timed))
        frames = self._loudest.finished()
        spectrum = spectrum_of(frames, rate_hz or 1.0)
        hum = hum_bins(spectrum, rate_hz) if rate_hz else np.zeros(len(spectrum.variances), bool)
        hum_mpa, only_noise = (
            math.sqrt(spectrum.variances[hum].sum()),
            is_only_noise(spectrum, hum, bins),
        )
        activity = Activity(bins, timed, spectrum.noise_mpa, hum_mpa, only_noise)
        range_mpa = self._tops.scores[0] + self._bottoms.scores[0]
        findings = self._stuck.findings(rate_hz, bins)
        if self.samples >= (_LEAST_DRIFT_S * rate_hz if rate_hz else _FRAME):
            findings += zero_drift(bins, range_mpa)
        if rate_hz:
            findings += mains_hum(spectrum, rate_hz, range_mpa)
        if not activity.only_noise:
            coarse = self._coarse.finished() if self._averaged > 1 else frames
            slow = slow_sampling(frames, spectrum, timed=timed)
            if not slow and coarse and len(coarse[0].values) >= _LEAST_UNTIMED:
                slow = raised_rate(coarse, (rate_hz or 1.0) / self._averaged, timed=timed)
            ends = self._tops.frames, self._bottoms.frames
            findings += slow + clipping(
                *ends, (coarse or frames)[0].values, bins.mean_mpa, rate_hz, self._unloaded
            )
        return _Outcome(ranked(findings), activity)
