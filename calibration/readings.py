"""A reading: the mean of a stretch of raw counts that has settled."""

import math
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.errors import InputError
from axlegauge.signals.front_end import FrontEnd

# In Vout/Vex, where 1e-6 is 2 µε on a quarter bridge.
_SCATTER_RATIO = 1e-5
_CREEP_RATIO = 5e-7
# A jack sinks slowly under load, so a reading may also creep by this share of itself.
_CREEP_SHARE = 1e-3


class UnsettledError(InputError):
    """Raised for a reading that is not steady, and is worth trying again."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The mean and standard deviation of a steady stretch of raw counts."""

    counts: float
    noise_counts: float
    samples: int


def most_scatter_counts(front_end: FrontEnd) -> float:
    """Return the largest standard deviation that a steady reading may have."""
    return max(_SCATTER_RATIO / front_end.ratio_per_count, 2)


def steady_reading(
    name: str, counts: Samples, front_end: FrontEnd, zero: Reading | None = None
) -> Reading:
    """Return the mean of a stretch of counts, or refuse one that is clipped, noisy or creeping.

    With `zero`, a reading under load may creep in proportion to that load.
    """
    if len(counts) < 4:
        raise UnsettledError(f"{name} gave too few samples for a reading. Try again.")
    if abs(counts).max() >= front_end.clip_counts:
        raise InputError(f"{name} is at the end of its range. Look for an open or shorted wire.")
    mean, noise = float(counts.mean()), float(counts.std())
    if noise > most_scatter_counts(front_end):
        raise UnsettledError(
            f"{name} is not steady: it scatters by "
            f"{1e6 * noise * front_end.ratio_per_count:.0f} µV/V. Hold the load still, "
            "and check the wires and their shield."
        )
    earlier, later = np.array_split(counts, 2)
    # Steps from sample to sample show the noise without the trend.
    chance = 4 * float(np.diff(counts).std()) * math.sqrt(2 / len(counts))
    allowed = max(_CREEP_RATIO / front_end.ratio_per_count, chance, 0.5)
    if zero:
        allowed = max(allowed, _CREEP_SHARE * abs(mean - zero.counts))
    if abs(later.mean() - earlier.mean()) > allowed:
        raise UnsettledError(f"{name} is still moving. Hold the load, and check the jack's valve.")
    return Reading(counts=mean, noise_counts=noise, samples=len(counts))
