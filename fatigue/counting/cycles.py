"""Counted cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples


@dataclass(frozen=True, eq=False, init=False)
class Cycles:
    """Arrays with one entry a cycle, in the signal's unit. A half cycle has a count of 0.5."""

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
        return self.range / 2


def concatenate(parts: Sequence[Cycles]) -> Cycles:
    if len(parts) == 1:
        return parts[0]
    nothing = np.empty(0)
    return Cycles(
        np.concatenate([nothing, *(part.range for part in parts)]),
        np.concatenate([nothing, *(part.mean for part in parts)]),
        np.concatenate([nothing, *(part.count for part in parts)]),
    )
