"""A signal reduced for a chart to the lowest and highest value of each slot, so no peak is lost."""

from collections.abc import Callable

import numpy as np

from axlegauge.signals.block import Block, Samples


class Envelope:
    """The lowest and the highest value in each of a row of equal time slots.

    Slot i begins at start_s + i * step_s. Its `low` and `high` are NaN if it holds no sample, and
    its `gap` is true if a sample in it was missed.
    """

    def __init__(self, start_s: float, step_s: float, slots: int) -> None:
        self.times_s = start_s + step_s * np.arange(slots, dtype=np.float64)
        self.low, self.high = np.full(slots, np.nan), np.full(slots, np.nan)
        self.gap = np.zeros(slots, dtype=bool)
        self._start_s, self._step_s = start_s, step_s

    def add(self, block: Block) -> None:
        self.add_extremes(block.times_s, block.values, block.values, np.isnan(block.values))

    def add_extremes(self, times_s: Samples, low: Samples, high: Samples, gap: np.ndarray) -> None:
        """Add values that are already pairs of extremes, at rising times."""
        slots = np.floor((times_s - self._start_s) / self._step_s)
        inside = (slots >= 0) & (slots < len(self.low))
        at = slots[inside].astype(np.intp)
        if not len(at):
            return
        firsts = np.flatnonzero(np.diff(at, prepend=-1))
        at = at[firsts]
        self.low[at] = np.fmin(self.low[at], np.fmin.reduceat(low[inside], firsts))
        self.high[at] = np.fmax(self.high[at], np.fmax.reduceat(high[inside], firsts))
        self.gap[at] |= np.logical_or.reduceat(gap[inside], firsts)

    def convert(self, convert: Callable[[Samples], Samples]) -> None:
        """Change the values' unit in place, by a function that only rises or only falls."""
        ends = convert(self.low), convert(self.high)
        self.low, self.high = np.minimum(*ends), np.maximum(*ends)


def with_nulls(values: Samples) -> list[float | None]:
    """Return the values with None for each NaN, which JSON lacks."""
    return [None if value != value else value for value in values.tolist()]
