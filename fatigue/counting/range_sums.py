"""Cycles summed by their range alone, which no S-N curve bears on."""

from dataclasses import dataclass, field

import numpy as np

from axlegauge.signals.block import Samples

# The usual slopes: of welds, of notched parts, and of smooth ones.
SLOPES = (3, 5, 8)
# The classes begin at this range, and reach beyond any stress that is counted.
_LEAST_MPA, _PER_OCTAVE, _OCTAVES = 2.0**-20, 128, 50
CLASS_EDGES_MPA = _LEAST_MPA * 2 ** (np.arange(_OCTAVES * _PER_OCTAVE) / _PER_OCTAVE)


@dataclass(frozen=True, eq=False)
class RangeSums:
    """Σ n·Δσ^m at each of the `SLOPES`, and the cycles from each of the `CLASS_EDGES_MPA` on."""

    powers: Samples = field(default_factory=lambda: np.zeros(len(SLOPES)))
    counts: Samples = field(default_factory=lambda: np.zeros(len(CLASS_EDGES_MPA)))

    def with_cycles(self, range_mpa: Samples, count: Samples) -> "RangeSums":
        """Return the sums with those cycles too."""
        size = len(CLASS_EDGES_MPA)
        classes = np.log2(np.maximum(range_mpa / _LEAST_MPA, 1)) * _PER_OCTAVE
        return RangeSums(
            self.powers + [(count * range_mpa**slope).sum() for slope in SLOPES],
            self.counts + np.bincount(classes.clip(0, size - 1).astype(np.intp), count, size),
        )

    def plus(self, other: "RangeSums", times: float) -> "RangeSums":
        """Return the sums with the other's cycles too, so many times over."""
        return RangeSums(self.powers + times * other.powers, self.counts + times * other.counts)
