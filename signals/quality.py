"""Faults that show in a converter's raw counts."""

import math

import numpy as np

from axlegauge.signals.block import Samples

# A live bridge always carries some noise. At low rates the converter averages most of it away,
# so a run of equal counts has to be long both in time and in samples to mean anything.
_STUCK_S = 2.0
_STUCK_SAMPLES = 1000


class CountWatch:
    """Watches counts for clipping and for a stuck value, however they are cut into pieces."""

    def __init__(self, clip_counts: int) -> None:
        self._clip_counts = clip_counts
        self._last = math.nan
        self.clipped = 0
        self.flat_run = 0
        self.longest_flat_run = 0

    def feed(self, counts: Samples) -> None:
        counts = counts[~np.isnan(counts)]
        if not len(counts):
            return
        self.clipped += int(np.count_nonzero(np.abs(counts) >= self._clip_counts))
        changes = np.flatnonzero(np.diff(counts, prepend=self._last) != 0)
        runs = np.diff(changes, prepend=-self.flat_run, append=len(counts))
        self.flat_run = int(runs[-1])
        self.longest_flat_run = max(self.longest_flat_run, int(runs.max()))
        self._last = float(counts[-1])


def is_stuck(flat_run: int, period_s: float) -> bool:
    return flat_run >= _STUCK_SAMPLES and flat_run * period_s >= _STUCK_S
