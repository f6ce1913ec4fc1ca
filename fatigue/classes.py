"""The class table: cycles grouped by range. It is for reading; damage never goes through it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from axlegauge.fatigue.cycles import Cycles

_EDGES_PERCENT = np.array([0, 2.5, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100])


@dataclass(frozen=True)
class CycleClass:
    """Averages are weighted by count. An empty class holds zeros."""

    range_from: float
    range_to: float
    cycles: float = 0.0
    average_amplitude: float = 0.0
    max_amplitude: float = 0.0
    average_mean: float = 0.0
    min_valley: float = 0.0
    max_peak: float = 0.0


def class_table(cycles: Cycles) -> list[CycleClass]:
    """Thirteen classes, the largest first. A range on an edge goes to the higher class."""
    if not len(cycles):
        return []
    edges = _EDGES_PERCENT * cycles.range.max() / 100
    # 0.3 - 0.1 is a hair under 0.2 in binary, and still belongs on that edge.
    classes = np.searchsorted(edges[1:-1] * (1 - 1e-12), cycles.range, side="right")
    table = []
    for index, (low, high) in enumerate(pairwise(edges.tolist())):
        members = classes == index
        if not members.any():
            table.append(CycleClass(low, high))
            continue
        amplitude, mean = cycles.range[members] / 2, cycles.mean[members]
        count = cycles.count[members]
        table.append(
            CycleClass(
                low,
                high,
                cycles=float(count.sum()),
                average_amplitude=float(np.average(amplitude, weights=count)),
                max_amplitude=float(amplitude.max()),
                average_mean=float(np.average(mean, weights=count)),
                min_valley=float((mean - amplitude).min()),
                max_peak=float((mean + amplitude).max()),
            )
        )
    return table[::-1]
