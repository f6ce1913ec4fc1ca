"""Faults that show in raw values: clipping, and a reading that is stuck."""

import math

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.findings import bad

# A live bridge always carries some noise. At low rates the converter averages most of it away,
# so a run of equal counts has to be long both in time and in samples to mean anything.
_STUCK_S = 2.0
_STUCK_SAMPLES = 1000

# What is said of a channel while it is so.
AT_THE_LIMIT = bad("clipping", "The signal is at the end of its range.", "Look for a broken wire.")
NOT_CHANGING = bad(
    "stuck-reading", "The reading does not change at all.", "Look for a shorted input."
)


class FlatRuns:
    """The lengths of runs of equal values, however they are cut into pieces."""

    def __init__(self) -> None:
        self.latest = self.longest = 0
        self._last = math.nan

    def feed(self, values: Samples) -> None:
        if not len(values):
            return
        same = np.zeros(len(values) + 2, dtype=bool)
        same[1] = values[0] == self._last
        np.equal(values[1:], values[:-1], out=same[2:-1])
        edges = np.flatnonzero(same[1:] != same[:-1])
        runs = edges[1::2] - edges[::2] + 1
        if same[1]:
            runs[0] += self.latest - 1
        self.latest = int(runs[-1]) if same[-2] else 1
        self.longest = max(self.longest, int(runs.max(initial=1)))
        self._last = float(values[-1])


class CountWatch:
    """Counts a channel's clipped samples, and its runs of equal ones."""

    def __init__(self, clip_counts: int) -> None:
        self._clip_counts = clip_counts
        self.clipped = 0
        self.flat = FlatRuns()

    def feed(self, counts: Samples) -> None:
        counts = counts[~np.isnan(counts)]
        self.clipped += int(np.count_nonzero(np.abs(counts) >= self._clip_counts))
        self.flat.feed(counts)


def is_stuck(flat_run: int, period_s: float) -> bool:
    return flat_run >= _STUCK_SAMPLES and flat_run * period_s >= _STUCK_S
