"""Brings channels from chips with clocks of their own to one time base."""

import math

import numpy as np

from axlegauge.signals.block import Block, Samples


class Aligner:
    """Resamples every channel at the first one's times, in whatever order the blocks arrive.

    A value is interpolated between two neighbouring samples only: beside a missed one it is NaN.
    """

    def __init__(self, channels: int) -> None:
        self._waiting: list[list[Samples]] = [[np.empty((2, 0))] for _ in range(channels)]

    def feed(self, channel: int, block: Block) -> None:
        """Queue the next block of the channel with this index."""
        if len(block.values) < block.due:  # a long gap, for which its two ends can stand
            ends_s = [block.start_s, block.end_s - block.period_s]
            self._waiting[channel].append(np.array([ends_s, [np.nan, np.nan]]))
        else:
            self._waiting[channel].append(np.stack([block.times_s, block.values]))

    def take(self) -> tuple[Samples, Samples]:
        """Return the new times that all channels have reached, and a row of values for each."""
        base, *others = joined = [np.concatenate(parts, axis=1) for parts in self._waiting]
        if not all(one.shape[1] for one in joined):
            return np.empty(0), np.empty((len(joined), 0))
        first = np.searchsorted(base[0], max(other[0, 0] for other in others))
        last = np.searchsorted(base[0], min(other[0, -1] for other in others), side="right")
        times_s = base[0, first:last]
        rows = [base[1, first:last], *(np.interp(times_s, *other) for other in others)]
        taken_s = times_s[-1] if len(times_s) else -math.inf
        self._waiting = [[base[:, last:]]] + [
            [other[:, max(np.searchsorted(other[0], taken_s, side="right") - 1, 0) :]]
            for other in others
        ]
        return times_s, np.stack(rows)
