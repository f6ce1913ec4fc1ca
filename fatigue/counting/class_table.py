"""The class table: cycles grouped by range. It is for reading; damage never goes through it."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.counting.cycle_table import CycleTable

_EDGES_PERCENT = np.array([0, 2.5, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100])
CLASSES = len(_EDGES_PERCENT) - 1


@dataclass(frozen=True)
class CycleClass:
    """One row of the class table: the cycles whose range is from `range_from` to `range_to`.

    Averages are weighted by count. An empty class holds zeros.
    """

    range_from: float
    range_to: float
    cycles: float = 0.0
    average_amplitude: float = 0.0
    max_amplitude: float = 0.0
    average_mean: float = 0.0
    min_valley: float = 0.0
    max_peak: float = 0.0


AnyClass = TypeVar("AnyClass", bound=CycleClass)


class ClassTable:
    """Sorts cycles into thirteen classes up to the largest range, a piece at a time.

    A range on an edge goes to the higher class.
    """

    def __init__(self, largest_range: float) -> None:
        self._edges = _EDGES_PERCENT * largest_range / 100
        self._sums = np.zeros((3, CLASSES))
        self._highest = np.full((3, CLASSES), -np.inf)

    def add(self, rows: CycleTable) -> NDArray[np.intp]:
        """Add the cycles, and return each row's class, from 0 for the smallest."""
        # 0.3 - 0.1 is a hair under 0.2 in binary, and still belongs on that edge.
        at = np.searchsorted(self._edges[1:-1] * (1 - 1e-12), 2 * rows.amplitude, side="right")
        weighted = (rows.count, rows.count * rows.amplitude, rows.count * rows.mean)
        self._sums += [np.bincount(at, values, CLASSES) for values in weighted]
        extremes = (rows.max_amplitude, -rows.min_valley, rows.max_peak)
        for highest, found in zip(self._highest, extremes, strict=True):
            np.maximum.at(highest, at, found)
        return at

    def rows(self) -> list[CycleClass]:
        """Return the classes, the largest range first."""
        table = []
        for at in reversed(range(CLASSES)):
            low, high = self._edges[at : at + 2].tolist()
            count, amplitudes, means = self._sums[:, at].tolist()
            amplitude, depth, peak = self._highest[:, at].tolist()
            found = (
                (count, amplitudes / count, amplitude, means / count, -depth, peak) if count else ()
            )
            table.append(CycleClass(low, high, *found))
        return table


def class_table(rows: CycleTable) -> list[CycleClass]:
    """Return the class table of these cycles, the largest range first."""
    if not len(rows):
        return []
    table = ClassTable(2 * float(rows.max_amplitude.max()))
    table.add(rows)
    return without_the_lacking(table.rows(), rows.lacking_below)


def without_the_lacking(classes: list[AnyClass], lacking_below: float) -> list[AnyClass]:
    """Drop the empty classes below the range at which an imported table was cut off.

    Their cycles are unknown, so they must not be written as if they were known to be empty.
    """
    return [row for row in classes if row.cycles or row.range_from >= lacking_below * (1 - 1e-4)]
