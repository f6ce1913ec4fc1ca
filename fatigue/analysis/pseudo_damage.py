"""Pseudo-damage, Σ n·Δσ^m: how severe some cycles are, whatever the part's S-N curve."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.analysis.breakdown import WeightedChannel
from axlegauge.fatigue.damage.collective import PER_OCTAVE
from axlegauge.signals.block import Samples

# The usual slopes: of welds, of notched parts, and of smooth ones.
SLOPES = (3, 5, 8)
# An exceedance spectrum goes down to this share of its largest range.
_SMALLEST_DRAWN = 0.02
# Its classes begin at this range, and reach beyond any stress that is counted.
_LEAST_MPA, _CLASSES = 2.0**-20, 50 * PER_OCTAVE


@dataclass(frozen=True)
class RangeSpectrum:
    """Cycles by their range alone.

    Attributes:
        pseudo_damage: Σ n·Δσ^m with Δσ in MPa, keyed by the slope m.
        range_mpa: Ranges in MPa, from the largest down.
        exceeding: The cycles that reach each of them.
        lacks_classes: Whether a table left its smallest cycles out.
    """

    pseudo_damage: dict[str, float]
    range_mpa: Samples
    exceeding: Samples
    lacks_classes: bool


def pseudo_damage(range_mpa: Samples, count: Samples) -> dict[str, float]:
    """Return Σ n·Δσ^m at each of the usual slopes, with no knee and no mean."""
    return {str(slope): float(count @ range_mpa**slope) for slope in SLOPES}


def range_spectrum(sources: Iterable[WeightedChannel]) -> RangeSpectrum:
    """Go through the channels' cycles again, and sum them as one spectrum."""
    sums = pseudo_damage(np.empty(0), np.empty(0))
    counts, lacks_classes = np.zeros(_CLASSES), False
    for source in sources:
        for rows, _ in source.channel.cycles(source.residue):
            ranges, weighted = 2 * rows.amplitude, rows.count * source.weight
            sums = {m: sums[m] + more for m, more in pseudo_damage(ranges, weighted).items()}
            classes = np.log2(np.maximum(ranges / _LEAST_MPA, 1)) * PER_OCTAVE
            counts += np.bincount(classes.clip(0, _CLASSES - 1).astype(np.intp), weighted, _CLASSES)
            lacks_classes |= rows.lacking_below > 0
    filled = np.flatnonzero(counts)[::-1]
    edges_mpa = _LEAST_MPA * 2 ** (filled / PER_OCTAVE)
    drawn = edges_mpa >= _SMALLEST_DRAWN * edges_mpa.max(initial=0)
    return RangeSpectrum(sums, edges_mpa[drawn], np.cumsum(counts[filled])[drawn], lacks_classes)
