"""Cycles that were counted elsewhere: rows of a block table, or classes of another counter."""

from dataclasses import dataclass, replace

import numpy as np

from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.signals.block import Samples


@dataclass(frozen=True, eq=False, kw_only=True)
class CycleTable:
    """Rows of cycles, as arrays with one entry for each row, in the signal's unit.

    In a `classed` table each row is a class: `amplitude` and `mean` are its averages, and the other
    arrays hold its extremes. Classes with a range under `lacking_below` were left out of the table.
    """

    amplitude: Samples
    mean: Samples
    count: Samples
    max_amplitude: Samples
    min_valley: Samples
    max_peak: Samples
    classed: bool = False
    lacking_below: float = 0.0

    def __len__(self) -> int:
        return len(self.count)

    def scaled(self, factor: float, offset: float = 0.0) -> "CycleTable":
        """Return the table of the signal times `factor`, plus `offset`."""
        ends = self.min_valley * factor + offset, self.max_peak * factor + offset
        return replace(
            self,
            amplitude=self.amplitude * abs(factor),
            mean=self.mean * factor + offset,
            max_amplitude=self.max_amplitude * abs(factor),
            min_valley=np.minimum(*ends),
            max_peak=np.maximum(*ends),
            lacking_below=self.lacking_below * abs(factor),
        )


def table_of(cycles: Cycles) -> CycleTable:
    """Return counted cycles as a table with one row for each."""
    amplitude = cycles.amplitude
    return CycleTable(
        amplitude=amplitude,
        mean=cycles.mean,
        count=cycles.count,
        max_amplitude=amplitude,
        min_valley=cycles.mean - amplitude,
        max_peak=cycles.mean + amplitude,
    )
