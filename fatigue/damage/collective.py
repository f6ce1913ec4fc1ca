"""A load spectrum as sums in fine classes: all that any damage rule needs, in bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Samples

# A class is 0.54 % wide. The endurance limit and half of it are edges, so every sum is exact.
PER_OCTAVE = 128
_LOWEST = -20 * PER_OCTAVE


@dataclass(frozen=True, eq=False)
class Collective:
    """Class k holds the cycles whose ratio r of amplitude to limit is from 2^(k / PER_OCTAVE) up.

    Each column of `sums` is one class. `largest` is the largest ratio.
    """

    classes: NDArray[np.intp]
    sums: Samples
    largest: float

    @property
    def count(self) -> Samples:
        return self._row(0)

    @property
    def ratio(self) -> Samples:
        """The average in each class."""
        return self._row(1) / self.count

    @property
    def on_one_slope(self) -> Samples:
        """Σ n/N with the curve's slope going on below the limit."""
        return self._row(2)

    @property
    def on_two_slopes(self) -> Samples:
        return self._row(3)

    @property
    def as_chosen(self) -> Samples:
        """Σ n/N by the rule that the cycles were gathered under; see `plain_damage`."""
        return self._row(4)

    @property
    def mean_mpa(self) -> Samples:
        return self._row(5) / self.count

    def times(self, factor: float) -> "Collective":
        return replace(self, sums=self.sums * factor)

    def _row(self, at: int) -> Samples:
        return np.asarray(self.sums[at])


NOTHING = Collective(np.empty(0, np.intp), np.empty((6, 0)), 0.0)


def plain_damage(amplitude_mpa: Samples, settings: Settings) -> Samples:
    """1/N for each amplitude. Kogaev's rule and the falling limit start out as Miner's."""
    curve = settings.curve
    ratio = amplitude_mpa / curve.endurance_limit_mpa
    below = {"haibach": curve.lower_slope, "elementary": curve.slope}.get(settings.rule)
    if below is None:
        return np.where(ratio < 1, 0, ratio**curve.slope / curve.knee_cycles)
    return np.asarray(ratio ** np.where(ratio < 1, below, curve.slope) / curve.knee_cycles)


def one_by_one(
    amplitude_mpa: Samples, mean_mpa: Samples, count: Samples, settings: Settings
) -> Collective:
    """An entry for each cycle, in their order. `merge` gathers the entries into classes."""
    curve = settings.curve
    ratio = amplitude_mpa / curve.endurance_limit_mpa
    classes = np.floor(np.log2(np.maximum(ratio, 1e-300)) * PER_OCTAVE)
    classes -= ratio == 0.5  # Kogaev takes the amplitudes above half the limit, not those at it
    one_slope = count * ratio**curve.slope / curve.knee_cycles
    two_slopes = one_slope * np.minimum(ratio, 1) ** (curve.lower_slope - curve.slope)
    chosen = {"haibach": two_slopes, "elementary": one_slope}.get(settings.rule)
    chosen = np.where(ratio < 1, 0, one_slope) if chosen is None else chosen
    return Collective(
        np.maximum(classes, _LOWEST).astype(np.intp),
        np.stack([count, count * ratio, one_slope, two_slopes, chosen, count * mean_mpa]),
        float(ratio.max(initial=0, where=count > 0)),
    )


def merge(parts: Iterable[Collective]) -> Collective:
    """One entry for each class that holds a cycle, from the lowest up."""
    parts = [NOTHING, *parts]
    places = np.concatenate([part.classes for part in parts]) - _LOWEST
    rows = np.concatenate([part.sums for part in parts], axis=1)
    sums = np.array([np.bincount(places, row) for row in rows], dtype=np.float64)
    filled = np.flatnonzero(sums[0] > 0)
    return Collective(filled + _LOWEST, sums[:, filled], max(part.largest for part in parts))
