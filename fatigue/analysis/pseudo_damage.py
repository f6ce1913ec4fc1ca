"""Pseudo-damage, Σ n·Δσ^m: how severe some cycles are, whatever the part's S-N curve."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from axlegauge.fatigue.analysis.breakdown import WeightedChannel
from axlegauge.fatigue.counting.range_sums import CLASS_EDGES_MPA, RangeSums
from axlegauge.fatigue.counting.range_sums import SLOPES as SLOPES
from axlegauge.signals.block import Samples

# An exceedance spectrum goes down to this share of its largest range.
_SMALLEST_DRAWN = 0.02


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
    """Sum the channels' cycles as one spectrum. Those that kept no sums are gone through again."""
    sums, lacks_classes = RangeSums(), False
    for source in sources:
        if closed := source.channel.closed_ranges:
            rest = source.channel.tally.remaining(source.residue)
            sums = sums.plus(closed.with_cycles(rest.range, rest.count), source.weight)
            continue
        for rows, _ in source.channel.cycles(source.residue):
            sums = sums.with_cycles(2 * rows.amplitude, rows.count * source.weight)
            lacks_classes |= rows.lacking_below > 0
    filled = np.flatnonzero(sums.counts)[::-1]
    edges_mpa = CLASS_EDGES_MPA[filled]
    drawn = edges_mpa >= _SMALLEST_DRAWN * edges_mpa.max(initial=0)
    return RangeSpectrum(
        dict(zip(map(str, SLOPES), sums.powers.tolist(), strict=True)),
        edges_mpa[drawn],
        np.cumsum(sums.counts[filled])[drawn],
        lacks_classes,
    )
