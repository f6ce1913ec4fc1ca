"""A stuck reading: the same number over and over, where a live gauge would have moved."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding

# At low rates the converter averages most of the noise away, so a run of equal values has to be
# long both in time and in samples to mean anything.
_STUCK_S, _STUCK_SAMPLES = 2.0, 200
# Without a rate, and for a signal that never changes, only the number of samples can tell.
_LONG_SAMPLES = 1000
_CONTEXT = 200


@dataclass(frozen=True, eq=False)
class _Run:
    """A run of equal values. It is `suspect` unless the signal may have come to rest."""

    value: float = math.nan
    samples: int = 0
    start: float = 0.0
    end: float = 0.0
    suspect: bool = False


@dataclass(frozen=True, eq=False)
class StuckWatch:
    """Follows the runs of equal values, and keeps the longest that is suspect.

    A simulated or coarsely rounded signal also lies level during a stop or under a held load. So a
    run counts only if the signal before it, or after it if it is the first, was noisy or in full
    swing.
    """

    least_samples: int
    _open: _Run = _Run()
    _longest: _Run = _Run()
    _latest: Samples = field(default_factory=lambda: np.empty(0))
    _seen: int = 0

    @classmethod
    def at_rate(cls, rate_hz: float | None) -> "StuckWatch":
        return cls(max(_STUCK_SAMPLES, math.ceil(_STUCK_S * rate_hz)) if rate_hz else _LONG_SAMPLES)

    def fed(self, times: Samples, values: Samples) -> "StuckWatch":
        """Return the watch after one more frame."""
        same = np.zeros(len(values) + 1, dtype=bool)
        np.equal(values[1:], values[:-1], out=same[1:-1])
        edges = np.flatnonzero(same[1:] != same[:-1])
        starts, ends = edges[::2], edges[1::2] + 1
        kept = (ends - starts >= self.least_samples) | (starts == 0) | (ends == len(values))
        spans = dict(zip(starts[kept].tolist(), ends[kept].tolist(), strict=True))
        if len(values) not in spans.values():
            spans[len(values) - 1] = len(values)
        run, longest = self._open, self._longest
        for start, end in sorted(({0: 1} | spans).items()):
            if start == 0 and values[0] == run.value:
                run = replace(run, samples=run.samples + end, end=float(times[end - 1]))
            else:
                run = _Run(values[start], end - start, float(times[start]), float(times[end - 1]))
            if run.samples >= self.least_samples > run.samples - (end - start):
                before = np.append(self._latest, values[:end])[: -run.samples][-_CONTEXT:]
                run = replace(run, suspect=_is_restless(before, run.value))
            if run.samples == self._seen + end >= self.least_samples:
                after = values[end : end + _CONTEXT]
                run = replace(run, suspect=_is_restless(after[::-1], run.value))
            if run.suspect and run.samples > longest.samples:
                longest = run
        keep = self.least_samples + _CONTEXT
        latest = np.append(self._latest, values[-keep:])[-keep:]
        return StuckWatch(self.least_samples, run, longest, latest, self._seen + len(values))

    def findings(self, rate_hz: float | None) -> list[Finding]:
        never_changed = self._open.samples == self._seen >= max(self.least_samples, _LONG_SAMPLES)
        run = self._open if never_changed else self._longest
        if not run.samples:
            return []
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


def _is_restless(beside: Samples, value: float) -> bool:
    """Whether the samples that lead up to a level are too lively to be coming to rest there."""
    steps = np.diff(beside)
    if len(steps) < _CONTEXT // 4 or np.count_nonzero(steps) < 0.5 * len(steps):
        return False
    bends = np.diff(steps, 3)
    noisy = np.mean(bends[1:] * bends[:-1] < 0) > 0.5 and np.median(np.abs(bends)) > 0.15
    # A swing that dies away, or is cut off, comes to rest in its middle. A ramp never turns.
    swinging = np.ptp(beside) > 1 and min(np.mean(steps > 0), np.mean(steps < 0)) > 0.1
    frozen = abs(beside[-1] - value) <= 2 * np.abs(steps[-8:]).max()
    at_speed = np.abs(steps[-8:]).mean() > 0.2 * np.abs(steps).mean()
    far = abs(value - beside.mean()) > np.ptp(beside) / 2
    return bool(noisy or (swinging and at_speed and (frozen or far)))
