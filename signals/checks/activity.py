"""How much a channel moved, moment by moment, in a summary of bounded size."""

import math
from dataclasses import dataclass, field

import numpy as np

from axlegauge.signals.block import Samples

_MOST_BINS = 1024


@dataclass(frozen=True, eq=False)
class TimeBins:
    """Sums over bins of time. Bin i begins at (first + i) · width.

    The width doubles whenever there would be too many bins, so the bins of two channels can always
    be merged until they coincide.

    Attributes:
        width: In s, or in samples where there is no rate. It is a power of two.
        first: The number of the first bin.
        origin_mpa: What is taken off each sample first, lest the squares lose their precision.
        sums: A row each for the number of samples, their sum, and the sum of their squares.
    """

    width: float
    first: int = 0
    origin_mpa: float = 0.0
    sums: Samples = field(default_factory=lambda: np.zeros((3, 0)))

    @property
    def end(self) -> int:
        return self.first + len(self.counts)

    @property
    def counts(self) -> Samples:
        counts: Samples = self.sums[0]
        return counts

    @property
    def mean_mpa(self) -> float:
        """That of all the samples."""
        return self.origin_mpa + float(self.sums[1].sum() / self.counts.sum())

    @property
    def means_mpa(self) -> Samples:
        """NaN where a bin has under half as many samples as is usual."""
        usual = np.median(self.counts[self.counts > 0]) if self.counts.any() else 1
        counts = np.where(self.counts >= usual / 2, self.counts, np.nan)
        means: Samples = self.origin_mpa + self.sums[1] / counts
        return means

    @property
    def variances(self) -> Samples:
        """Within each bin, in MPa². NaN where the mean is."""
        squares = self.sums[2] / np.maximum(self.counts, 1)
        variances: Samples = np.maximum(squares - (self.means_mpa - self.origin_mpa) ** 2, 0)
        return variances

    def fed(self, times: Samples, values: Samples) -> "TimeBins":
        """Return the bins with these samples added. Their times must not fall."""
        width, begun = self.width, bool(self.sums.size)
        start = self.first * width if begun else float(times[0])
        while math.floor(times[-1] / width) - math.floor(start / width) >= _MOST_BINS:
            width *= 2
        first, end = math.floor(start / width), math.floor(times[-1] / width) + 1
        origin_mpa = self.origin_mpa if begun else float(values[0])
        sums = self.on_grid(width, first, end).sums
        own_first = math.floor(times[0] / width)
        edges = np.searchsorted(times, width * np.arange(own_first, end + 1, dtype=float))
        counts = edges[1:] - edges[:-1]
        (filled,) = counts.nonzero()
        at, starts, swings = own_first - first + filled, edges[filled], values - origin_mpa
        sums[:, at] += (
            counts[filled],
            np.add.reduceat(swings, starts),
            np.add.reduceat(np.square(swings, out=swings), starts),
        )
        return TimeBins(width, first, origin_mpa, sums)

    def on_grid(self, width: float, first: int, end: int) -> "TimeBins":
        """Return the same sums in bins as wide or wider, which must cover them all."""
        if (width, first) == (self.width, self.first):
            sums = np.zeros((3, end - first))
            sums[:, : len(self.counts)] = self.sums
            return TimeBins(width, first, self.origin_mpa, sums)
        numbers = np.arange(self.first, self.end, dtype=float)
        at = (np.floor(numbers * (self.width / width)) - first).astype(np.intp)
        sums = np.array([np.bincount(at, row, end - first) for row in self.sums], dtype=float)
        return TimeBins(width, first, self.origin_mpa, sums)

    def merged(self, most: int) -> "TimeBins":
        """Return the same sums in no more than so many bins."""
        factor = 1
        while (self.end - 1) // factor - self.first // factor >= most:
            factor *= 2
        return self.on_grid(self.width * factor, self.first // factor, (self.end - 1) // factor + 1)


@dataclass(frozen=True, eq=False)
class Activity:
    """What `compare_channels` needs to know of one channel. It is small, and can be pickled.

    Attributes:
        bins: The signal's mean and variance over time.
        timed: Whether the times are seconds. If not, they count samples.
        noise_mpa: The standard deviation of its white noise.
        hum_mpa: That of its mains hum.
        only_noise: Whether the whole signal is nothing but noise, drift and hum.
    """

    bins: TimeBins
    timed: bool
    noise_mpa: float = 0.0
    hum_mpa: float = 0.0
    only_noise: bool = False
