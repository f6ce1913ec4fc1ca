"""Gathers one channel's conversions into blocks."""

import math

import numpy as np

from axlegauge.signals.block import Block


class BlockBuilder:
    """Gives every conversion that was due a place in a block, with NaN for a missed one."""

    def __init__(self, name: str, start_s: float, period_s: float) -> None:
        self.name = name
        self.period_s = period_s
        self._next_s = start_s
        self._values: list[float] = []

    def add(self, time_s: float, counts: float) -> None:
        missed = round((time_s - self._next_s) / self.period_s)
        if missed < 0:  # this place has been reported as missed already
            return
        if missed:
            self._values += [math.nan] * missed
        self._values.append(counts)
        self._next_s = time_s + self.period_s

    def miss_until(self, time_s: float) -> None:
        """Count every conversion that was due before that time, and has not come, as missed."""
        missed = max(math.floor((time_s - self._next_s) / self.period_s), 0)
        self._values += [math.nan] * missed
        self._next_s += missed * self.period_s

    def discard(self) -> None:
        """Count all that was gathered since the last block as missed."""
        self._values = [math.nan] * len(self._values)

    def take(self) -> Block:
        """Return what has been gathered as a block, and begin the next."""
        values, self._values = np.array(self._values, dtype=np.float64), []
        return Block(self._next_s - len(values) * self.period_s, self.period_s, values)
