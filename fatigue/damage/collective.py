"""A load spectrum as sums in fine classes: all that any damage rule needs, in bounded memory."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from axlegauge.fatigue.curves.materials import Material
from axlegauge.signals.block import Samples

# A class is 0.54 % wide. The endurance limit and half of it are edges, so every sum is exact.
PER_OCTAVE = 128
_LOWEST = -20 * PER_OCTAVE
# The rows of `sums`. The damage by the chosen rule comes first, and then that under each weight.
_COUNT, _RATIO, _MEAN, _CHOSEN_DAMAGE, _FIRST_WEIGHT = range(5)

# From cycles' amplitudes over the endurance limit to their damage, as a multiple of what the
# S-N curve's straight line gives.
Weight = Callable[[Samples, Material], Samples]


@dataclass(frozen=True, eq=False)
class Collective:
    """Cycles summed by their ratio: the fully reversed amplitude over the endurance limit.

    Attributes:
        classes: Each entry's class. Class k begins at the ratio 2 ** (k / PER_OCTAVE).
        sums: A column for each entry. Its rows are read through the methods.
        largest: The largest ratio of any cycle.
        weights: Those under which the damage has been summed.
    """

    classes: NDArray[np.intp]
    sums: Samples
    largest: float
    weights: tuple[Weight, ...] = ()

    @property
    def count(self) -> Samples:
        """The cycles in each entry."""
        return self._row(_COUNT)

    @property
    def ratio(self) -> Samples:
        """The average ratio in each entry."""
        return self._row(_RATIO) / self.count

    @property
    def mean_mpa(self) -> Samples:
        """The average mean stress in each entry."""
        return self._row(_MEAN) / self.count

    def damage(self, weight: Weight | None) -> Samples:
        """Return Σ n/N for each entry under that weight.

        With None, each cycle has the weight of the rule that was chosen when it was counted. In a
        duty, each road may have been counted under a rule of its own.
        """
        if weight is None or not len(self.classes):
            return self._row(_CHOSEN_DAMAGE)
        return self._row(_FIRST_WEIGHT + self.weights.index(weight))

    @property
    def graded(self) -> Samples:
        """The rows that go by the ratio: its own sum, and the damage under each weight."""
        return np.delete(self.sums, [_COUNT, _MEAN], axis=0)

    def times(self, factor: float) -> "Collective":
        """Return the spectrum of `factor` times as many cycles."""
        return replace(self, sums=self.sums * factor)

    def _row(self, at: int) -> Samples:
        return np.asarray(self.sums[at])


NOTHING = Collective(np.empty(0, np.intp), np.empty((_FIRST_WEIGHT, 0)), 0.0)


def unmerged(
    ratio: Samples,
    mean_mpa: Samples,
    count: Samples,
    curve: Material,
    weights: tuple[Weight, ...],
    chosen_weight: Weight,
) -> Collective:
    """Return an entry for each cycle, in their order. `merge` gathers entries into classes.

    `chosen_weight` is the one among `weights` that belongs to the chosen damage rule.
    """
    classes = np.floor(np.log2(np.maximum(ratio, 1e-300)) * PER_OCTAVE)
    classes -= ratio == 0.5  # Kogaev takes the amplitudes above half the limit, not those at it
    sums = np.empty((_FIRST_WEIGHT + len(weights), len(ratio)))
    sums[_COUNT], sums[_RATIO], sums[_MEAN] = count, count * ratio, count * mean_mpa
    on_the_line = count * ratio**curve.slope / curve.knee_cycles
    for row, weight in zip(sums[_FIRST_WEIGHT:], weights, strict=True):
        np.multiply(on_the_line, weight(ratio, curve), out=row)
    sums[_CHOSEN_DAMAGE] = sums[_FIRST_WEIGHT + weights.index(chosen_weight)]
    return Collective(
        np.maximum(classes, _LOWEST).astype(np.intp),
        sums,
        float(ratio.max(initial=0, where=count > 0)),
        weights,
    )


def merge(parts: Iterable[Collective]) -> Collective:
    """Return one entry for each class that holds a cycle, from the lowest up."""
    parts = [part for part in parts if len(part.classes)]
    if not parts:
        return NOTHING
    classes = np.concatenate([part.classes for part in parts])
    places = classes - (lowest := classes.min())
    rows = zip(*(part.sums for part in parts), strict=True)
    sums = np.array([np.bincount(places, np.concatenate(row)) for row in rows], dtype=np.float64)
    filled = np.flatnonzero(sums[_COUNT] > 0)
    largest = max(part.largest for part in parts)
    return Collective(filled + lowest, sums[:, filled], largest, parts[0].weights)
