"""A stuck reading: the same number over and over, where a live gauge would have moved."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.activity import TimeBins
from axlegauge.signals.checks.frames import resolution
from axlegauge.signals.findings import Finding

# At low rates the converter averages most of the noise away, so a run of equal values has to be
# long both in time and in samples to mean anything.
_STUCK_S, _STUCK_SAMPLES = 2.0, 200
# Without a rate, and for a signal that never changes, only the number of samples can tell.
_LONG_SAMPLES = 1000
_CONTEXT = 200


_Beside = Literal["calm", "swinging", "noisy"]


@dataclass(frozen=True, eq=False)
class _Flat:
    """A run of equal values, and how the signal behaved next to it."""

    value: float = math.nan
    samples: int = 0
    start: float = 0.0
    end: float = 0.0
    beside: _Beside = "calm"


@dataclass(frozen=True, eq=False)
class StuckWatch:
    """Follows the runs of equal values, and keeps the longest that are suspect.

    A simulated or coarsely rounded signal also lies level during a stop or under a held load. So a
    run counts only if the signal before it, or after it if it is the first, was noisy or in full
    swing. A swing that ends at the signal's own mean is a sudden stop.
    """

    least_samples: int
    _open: _Flat = _Flat()
    _longest: dict[_Beside, _Flat] = field(default_factory=dict)
    _latest: Samples = field(default_factory=lambda: np.empty(0))
    _seen: int = 0
    # The run that the signal begins with, and the samples after it.
    _first: _Flat = _Flat()
    _after_first: Samples = field(default_factory=lambda: np.empty(0))

    @classmethod
    def at_rate(cls, rate_hz: float | None) -> "StuckWatch":
        return cls(max(_STUCK_SAMPLES, math.ceil(_STUCK_S * rate_hz)) if rate_hz else _LONG_SAMPLES)

    def fed(self, times: Samples, values: Samples) -> "StuckWatch":
        """Return the watch after these further samples."""
        same = np.zeros(len(values) + 1, dtype=bool)
        np.equal(values[1:], values[:-1], out=same[1:-1])
        edges = np.flatnonzero(same[1:] != same[:-1])
        starts, ends = edges[::2], edges[1::2] + 1
        kept = (ends - starts >= self.least_samples) | (starts == 0) | (ends == len(values))
        spans = dict(zip(starts[kept].tolist(), ends[kept].tolist(), strict=True))
        if len(values) not in spans.values():
            spans[len(values) - 1] = len(values)
        run, longest, first = self._open, dict(self._longest), self._first
        for start, end in sorted(({0: 1} | spans).items()):
            if start == 0 and values[0] == run.value:
                run = replace(run, samples=run.samples + end, end=float(times[end - 1]))
            else:
                run = _Flat(values[start], end - start, float(times[start]), float(times[end - 1]))
            if run.samples >= self.least_samples > run.samples - (end - start):
                before = np.append(self._latest, values[:end])[: -run.samples][-_CONTEXT:]
                run = replace(run, beside=_behaviour(before, run.value))
            if run.samples == self._seen + end:
                first = run
            if run.beside != "calm" and run.samples > longest.get(run.beside, _Flat()).samples:
                longest[run.beside] = run
        keep = self.least_samples + _CONTEXT
        latest = np.append(self._latest, values[-keep:])[-keep:]
        start = max(first.samples - self._seen, 0)
        after = np.append(self._after_first, values[start : start + _CONTEXT])[:_CONTEXT]
        seen = self._seen + len(values)
        return StuckWatch(self.least_samples, run, longest, latest, seen, first, after)

    def findings(self, rate_hz: float | None, bins: TimeBins) -> list[Finding]:
        never_changed = self._open.samples == self._seen >= max(self.least_samples, _LONG_SAMPLES)
        runs = [self._open] if never_changed else list(self._longest.values())
        if self._first.samples >= self.least_samples:
            beside = _behaviour(self._after_first[::-1], self._first.value)
            runs += [replace(self._first, beside=beside)] * (beside != "calm")
        runs = [run for run in runs if run.beside != "swinging" or not _is_static(run, bins)]
        if not runs:
            return []
        run = max(runs, key=lambda run: run.samples)
        long = f"{run.samples / rate_hz:.0f} s" if rate_hz else f"{run.samples} samples"
        return [
            Finding(
                code="stuck-reading",
                severity="doubtful",
                start_s=run.start if rate_hz else None,
                end_s=run.end if rate_hz else None,
                message=f"The signal did not change at all for {long}. A live gauge always has "
                "some noise, so the logger may have stuck, and damage may be missing.",
                remedy="Check the logger and its cable. Record again, or leave that stretch out.",
            )
        ]


def _is_static(run: _Flat, bins: TimeBins) -> bool:
    """Whether the run lies at the mean of the samples that move, as it does during a stop."""
    moving = bins.variances > 1e-6
    if not moving.any():
        return False
    deviation = math.sqrt(bins.variances[moving].mean())
    return bool(abs(bins.means_mpa[moving].mean() - run.value) < 0.06 * deviation)


def _behaviour(beside: Samples, value: float) -> _Beside:
    """Say whether the samples that lead up to a level are too lively to be coming to rest there."""
    steps = np.diff(beside)
    if len(steps) < _CONTEXT // 4 or np.count_nonzero(steps) < 0.5 * len(steps):
        return "calm"
    if steps.min() * steps.max() == 0 and not steps[:16].any():  # from one held load to the next
        return "calm"
    bends = np.diff(steps, 3)
    # The fourth difference of noise is 5.6 times its standard deviation, and changes sign often.
    rough = np.median(np.abs(bends)) > max(0.15, 3.5 * resolution(beside))
    if rough and np.mean(bends[1:] * bends[:-1] < 0) > 0.6:
        return "noisy"
    # A ramp up to a held load is straight, and a swing that dies away slows down.
    swinging = (
        np.ptp(beside) > 1 and np.count_nonzero(np.diff(np.round(np.diff(beside[::8]), 1))) > 8
    )
    frozen = abs(beside[-1] - value) <= 2 * np.abs(steps[-8:]).max()
    at_speed = np.abs(steps[-8:]).mean() > 0.2 * np.abs(steps).mean()
    far = abs(value - beside.mean()) > np.ptp(beside) / 2
    return "swinging" if swinging and at_speed and (frozen or far) else "calm"
