"""Evenly spaced samples of one channel. Throughout axlegauge a missing sample is NaN."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]

_LONGEST_GAP_OF_NANS = 4096


@dataclass(frozen=True, eq=False)
class Block:
    """Evenly spaced samples. Value i was due at start_s + i * period_s, and is NaN if missed."""

    start_s: float
    period_s: float
    values: Samples

    @property
    def due(self) -> int:
        """How many samples the block spans, missed ones included."""
        return len(self.values)

    @property
    def missed(self) -> int:
        return int(np.count_nonzero(np.isnan(self.values)))

    @property
    def end_s(self) -> float:
        """When the first value after this block is due."""
        return self.start_s + self.due * self.period_s

    @property
    def times_s(self) -> Samples:
        return self.start_s + np.arange(len(self.values), dtype=np.float64) * self.period_s

    @property
    def present(self) -> Samples:
        """The values that were not missed."""
        return self.values[~np.isnan(self.values)]

    def between(self, start_s: float, end_s: float) -> "Block":
        """Return the part that was due from `start_s` up to, but not at, `end_s`."""
        first, last = self._index_at(start_s), self._index_at(end_s)
        return Block(self.start_s + first * self.period_s, self.period_s, self.values[first:last])

    def follows(self, earlier: "Block") -> bool:
        """Whether one time base can serve both blocks without moving a sample noticeably."""
        return (
            abs(self.start_s - earlier.end_s) < 0.05 * self.period_s
            and abs(self.period_s - earlier.period_s) < 1e-3 * self.period_s
        )

    def _index_at(self, time_s: float) -> int:
        return math.ceil(min(max((time_s - self.start_s) / self.period_s, 0), self.due))


@dataclass(frozen=True, eq=False)
class Sparse(Block):
    """A block that stores only some of its samples: its peaks and valleys, or none for a long gap.

    It spans `length` samples, of which `lost` were missed. `places` is the index of each stored
    value.
    """

    places: NDArray[np.intp]
    length: int
    lost: int

    @property
    def due(self) -> int:
        return self.length

    @property
    def missed(self) -> int:
        return self.lost

    @property
    def times_s(self) -> Samples:
        return self.start_s + self.places.astype(np.float64) * self.period_s

    def between(self, start_s: float, end_s: float) -> "Sparse":
        """Return that part. Where the misses lay is not known, so it gets its share of them."""
        first, last = self._index_at(start_s), self._index_at(end_s)
        kept = (self.places >= first) & (self.places < last)
        length = max(last - first, 0)
        return Sparse(
            self.start_s + first * self.period_s,
            self.period_s,
            self.values[kept],
            self.places[kept] - first,
            length,
            self.lost * length // max(self.length, 1),
        )


def gap(start_s: float, period_s: float, missed: int) -> Block:
    """Return a block of missed samples. A long one is sparse, and takes no memory."""
    if missed <= _LONGEST_GAP_OF_NANS:
        return Block(start_s, period_s, np.full(missed, np.nan))
    return Sparse(start_s, period_s, np.empty(0), np.empty(0, np.intp), missed, missed)


@dataclass(frozen=True, eq=False)
class Stretch:
    """Samples that are present, each with its time."""

    times_s: Samples
    values: Samples


def gathered(stretches: Iterable[Stretch], samples: float = 65_536) -> Iterator[Stretch]:
    """Yield the same samples in stretches of at least that many, but for the last."""
    held: list[Stretch] = []
    length = 0
    for stretch in stretches:
        held.append(stretch)
        if (length := length + len(stretch.times_s)) >= samples:
            yield _concatenated(held)
            held, length = [], 0
    if length:
        yield _concatenated(held)


def in_pieces(length: int, samples: int = 65_536) -> Iterator[slice]:
    """Yield the slices that cut so many items into pieces, small enough to copy at no cost."""
    for start in range(0, length, samples):
        yield slice(start, min(start + samples, length))


def _concatenated(stretches: Sequence[Stretch]) -> Stretch:
    times_s = np.concatenate([stretch.times_s for stretch in stretches])
    return Stretch(times_s, np.hstack([stretch.values for stretch in stretches]))


def join(blocks: Sequence[Block]) -> Block:
    """Return one block from several, each of which follows the one before it."""
    values = np.concatenate([block.values for block in blocks])
    start_s = blocks[0].start_s
    return Block(start_s, (blocks[-1].end_s - start_s) / len(values), values)


def flatten(blocks: Sequence[Block]) -> tuple[Samples, Samples]:
    """Return the times and the values of blocks that need not follow one another."""
    times_s = np.concatenate([np.empty(0), *(block.times_s for block in blocks)])
    return times_s, np.concatenate([np.empty(0), *(block.values for block in blocks)])
