"""The result of rainflow counting: each cycle's range, mean and count."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples


@dataclass(frozen=True, eq=False, init=False)
class Cycles:
    """Counted cycles, as three arrays with one entry for each cycle. `len()` gives their length.

    Attributes:
        range: The peak minus the valley, in the signal's unit.
        mean: Midway between the peak and the valley, in the signal's unit.
        count: How many cycles the entry stands for: 1 for a whole cycle, and 0.5 for a half.

    Example:
        >>> import numpy as np
        >>> block = Cycles(range=np.array([400.0]), mean=np.array([50.0]), count=np.array([1e3]))
        >>> block.amplitude.tolist()
        [200.0]
    """

    range: Samples
    mean: Samples
    count: Samples

    def __init__(self, range: Samples, mean: Samples, count: Samples) -> None:
        # A frozen dataclass's own __init__ takes as long as counting 256 samples.
        fields = self.__dict__
        fields["range"], fields["mean"], fields["count"] = range, mean, count

    def __len__(self) -> int:
        return len(self.count)

    @property
    def amplitude(self) -> Samples:
        """Half of each range, in the signal's unit."""
        return self.range / 2


def concatenate(parts: Sequence[Cycles]) -> Cycles:
    """Return the cycles of all the parts, in order."""
    if len(parts) == 1:
        return parts[0]
    nothing = np.empty(0)
    return Cycles(
        np.concatenate([nothing, *(part.range for part in parts)]),
        np.concatenate([nothing, *(part.mean for part in parts)]),
        np.concatenate([nothing, *(part.count for part in parts)]),
    )
