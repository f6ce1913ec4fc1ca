"""Cycles by their valley and their peak, in a form that compresses well and loses no bit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from axlegauge.signals.block import Samples

# How many ways each row is counted in. Their meaning is the caller's.
COUNTS = 4


@dataclass(frozen=True, eq=False)
class CycleList:
    """Cycles from `low` to `high`. `counts` has a column for each of them."""

    low: Samples
    high: Samples
    counts: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.low)

    def at(self, chosen: np.ndarray | slice) -> "CycleList":
        """Return those of its cycles."""
        return CycleList(self.low[chosen], self.high[chosen], self.counts[:, chosen])

    def merged(self) -> "CycleList":
        """Return it in ascending order, with equal cycles as one."""
        if not len(self):
            return self
        rows = self.at(np.argsort(self.low))
        if (np.diff(rows.low) > 0).all():
            return rows
        ranks = np.append(0, np.cumsum(np.diff(rows.low) > 0))
        keys = ranks * len(rows) + np.unique(rows.high, return_inverse=True)[1]
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        counts = np.add.reduceat(rows.counts[:, order], firsts, axis=1, dtype=np.int32)
        return CycleList(rows.low[order[firsts]], rows.high[order[firsts]], counts)

    def as_arrays(self, levels: Samples) -> dict[str, np.ndarray]:
        """Return it for storing. A cycle between two of the ascending `levels` takes less room."""
        ends = np.array([self.low, self.high])
        at = np.searchsorted(levels, ends)
        on_levels = (np.append(levels, np.nan)[at] == ends).all(axis=0)
        low, high = at[:, on_levels]
        return {
            "steps": _narrowed(np.array([np.diff(low, prepend=0), high - low])),
            "low": self.low[~on_levels],
            "high": self.high[~on_levels],
            "counts": _narrowed(np.hstack([self.counts[:, on_levels], self.counts[:, ~on_levels]])),
        }


def list_from(arrays: Mapping[str, np.ndarray], levels: Samples) -> CycleList:
    """Return the list that gave these arrays, with those `levels`."""
    steps, spans = arrays["steps"]
    low = np.cumsum(steps, dtype=np.intp)
    return CycleList(
        np.append(levels[low], arrays["low"]),
        np.append(levels[low + spans], arrays["high"]),
        arrays["counts"].astype(np.int32),
    )


def _narrowed(numbers: np.ndarray) -> np.ndarray:
    """Return whole numbers in the smallest signed type that holds them."""
    return numbers.astype(np.min_scalar_type(-1 - int(np.abs(numbers).max(initial=0))))


def joined_lists(lists: Sequence[CycleList]) -> CycleList:
    """Return the cycles of all the lists, in order."""
    return CycleList(
        np.concatenate([np.empty(0), *(one.low for one in lists)]),
        np.concatenate([np.empty(0), *(one.high for one in lists)]),
        np.hstack([np.empty((COUNTS, 0), np.int32), *(one.counts for one in lists)]),
    )
