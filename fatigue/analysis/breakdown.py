"""Which cycles did the damage, and when: the class table, the matrix and the worst moments."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from axlegauge.fatigue.analysis.doubt import STRETCHES, Doubt, damage_by_stretch, doubt_of
from axlegauge.fatigue.analysis.moments import Moments, MomentsFinder
from axlegauge.fatigue.assessment.counted import Counted, CountedChannel
from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.result import lead_of
from axlegauge.fatigue.assessment.tally import Tally
from axlegauge.fatigue.counting.class_table import (
    CLASSES,
    ClassTable,
    CycleClass,
    without_the_lacking,
)
from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.histograms import CLASSES as MATRIX_CLASSES
from axlegauge.fatigue.counting.histograms import Grid, crossed
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.damage.collective import NOTHING, PER_OCTAVE, Collective, merge
from axlegauge.fatigue.damage.loading import equivalent_mpa
from axlegauge.fatigue.damage.rules import Law
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import law_of, one_by_one, plain_damage
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.signals.block import Samples

# The exceedance curve goes down to this share of the largest amplitude.
_SMALLEST_DRAWN = 0.02


@dataclass(frozen=True)
class RatedClass(CycleClass):
    """A class of the class table, in MPa, with the `damage` Σ n/N of its cycles.

    `equivalent_amplitude` is the one fully reversed amplitude that would do their damage on the
    curve's first slope. `ratio` is R, the valley over the peak, of the average cycle.
    """

    ratio: float | None = None
    equivalent_amplitude: float = 0.0
    damage: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Matrix:
    """The rainflow matrix: `counts[i][j]` cycles lie in range class i and mean class j."""

    range_edges_mpa: list[float]
    mean_edges_mpa: list[float]
    counts: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Cycles against the equivalent fully reversed amplitude, from the largest amplitude down.

    An S-N curve that `ends_at_limit` runs level from its last point on. Its `knee`, and any
    `cut_off`, are pairs of cycles and MPa, and `survival` is the share of parts that outlast it.
    """

    amplitude_mpa: list[float]
    cycles: list[float]
    ends_at_limit: bool = False
    knee: tuple[float, float] | None = None
    cut_off: tuple[float, float] | None = None
    survival: float | None = None


@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """Which cycles did a channel's damage, and when.

    Attributes:
        channel: The critical one.
        damage: Σ n/N of all its cycles.
        classes: The class table, the largest range first.
        matrix: The cycles by range and mean.
        exceedance: How many cycles reach each amplitude.
        sn_curve: The S-N curve by the chosen rule, to draw beside that.
        moments: When the damage was done. A table of cycles has none, and nor has a duty.
        doubt: The life's interval from the shortness of the record, and the largest doubt.
    """

    channel: str
    damage: float
    classes: list[RatedClass]
    matrix: Matrix
    exceedance: Curve
    sn_curve: Curve
    moments: Moments | None
    doubt: Doubt | None = None


@dataclass(frozen=True)
class SortedCycles:
    """What a pass over the cycles finds: a breakdown with no doubt, and what that is judged from.

    Unlike the doubt, it does not depend on the distance. So a store can keep it.
    """

    breakdown: Breakdown
    by_stretch: list[list[float]]


@dataclass(frozen=True, eq=False)
class WeightedChannel:
    """A channel whose cycles count `weight` times each."""

    channel: CountedChannel
    weight: float
    residue: Residue


def break_down(counted: Counted) -> Breakdown:
    """Find which cycles did the critical channel's damage, and when.

    Args:
        counted: The input, which is gone through again.

    Returns:
        The class table, the matrix, the curves to draw, and the worst moments.
    """
    channel = counted.lead()
    settings = channel.tally.settings

    def work() -> SortedCycles:
        spectrum = channel.tally.loading(settings.residue).spectrum
        finder = None if channel.tally.tables else MomentsFinder(timed=channel.rate_hz is not None)
        sources = [WeightedChannel(channel, 1.0, settings.residue)]
        return _sorted(channel.name, sources, spectrum, finder)

    found = channel.recall(SortedCycles, work) if channel.recall else work()
    return _doubted(found, lead_of(counted.assessment()), settings, counted.basis.distance_km)


def breakdown_of(
    name: str,
    sources: Sequence[WeightedChannel],
    spectrum: Collective,
    rating: Rating,
    recorded_km: float | None,
) -> Breakdown:
    """Break down several channels as one. `spectrum` and `rating` are those of them all."""
    settings = sources[0].channel.tally.settings
    return _doubted(_sorted(name, sources, spectrum, None), rating, settings, recorded_km)


def _doubted(
    found: SortedCycles, rating: Rating, settings: Settings, recorded_km: float | None
) -> Breakdown:
    by_stretch = [np.array(one) for one in found.by_stretch]
    doubt = doubt_of(rating, by_stretch, settings.curve.scatter, recorded_km)
    return replace(found.breakdown, doubt=doubt)


def _sorted(
    name: str,
    sources: Sequence[WeightedChannel],
    spectrum: Collective,
    finder: MomentsFinder | None,
) -> SortedCycles:
    tallies, by_stretch = [source.channel.tally for source in sources], list[Samples]()
    law, slope = law_of(spectrum, tallies[0].settings), tallies[0].settings.curve.slope
    # A spectrum from condensed cycles has the small ones only roughly in their classes.
    sorter, in_classes = CycleSorter(tallies, spectrum), NOTHING
    for source in sources:
        channel, own = source.channel, source.channel.tally.settings
        by_stretch.append(np.zeros(STRETCHES))
        whole_s = length_s(channel.tally, channel.measurement)
        for rows, located in channel.cycles(source.residue, finder.watch if finder else None):
            rows = replace(rows, count=rows.count * source.weight)
            amplitude_mpa = equivalent_mpa(rows, own)
            each = one_by_one(amplitude_mpa, rows.mean, rows.count, own)
            damage, in_classes = law.damage(each), merge([in_classes, each])
            sorter.add(rows, damage, rows.count * amplitude_mpa**slope)
            if located:
                by_stretch[-1] += damage_by_stretch(located, damage, whole_s)
            if finder and located:
                finder.add(located, damage)
    breakdown = sorter.breakdown(name, in_classes, finder.result() if finder else None)
    return SortedCycles(breakdown, [one.tolist() for one in by_stretch])


class CycleSorter:
    """Sorts the cycles that some tallies have counted into the class table and the matrix.

    `spectrum` is that of them all.
    """

    def __init__(self, tallies: Sequence[Tally], spectrum: Collective) -> None:
        self._tallies, self._spectrum, self._lacking_below = tallies, spectrum, 0.0
        low, high = min(one.min_mpa for one in tallies), max(one.max_mpa for one in tallies)
        largest = max(one.largest_range_mpa for one in tallies)
        self._table, self._sums = ClassTable(largest), np.zeros((2, CLASSES))
        self._grids = Grid(0, largest, MATRIX_CLASSES), Grid(low, high, MATRIX_CLASSES)
        self._matrix = np.zeros([grid.size for grid in self._grids])

    def add(
        self, rows: CycleTable, damage: Samples, moment: Samples, in_matrix: Cycles | None = None
    ) -> None:
        """Add cycles, with each row's Σ n/N and Σ n·σ^m. `in_matrix` may give them more finely."""
        at = self._table.add(rows)
        self._sums += [np.bincount(at, one, CLASSES) for one in (damage, moment)]
        self._lacking_below = max(self._lacking_below, rows.lacking_below)
        cycles = in_matrix or Cycles(2 * rows.amplitude, rows.mean, rows.count)
        self._matrix += crossed(*self._grids, cycles.range, cycles.mean, cycles.count)

    def breakdown(self, name: str, in_classes: Collective, moments: Moments | None) -> Breakdown:
        """Return the breakdown with no doubt. Its exceedance is drawn from `in_classes`."""
        settings, spectrum = self._tallies[0].settings, self._spectrum
        is_classed = all(one.classed for one in self._tallies)
        by_max = settings.table_convention == "max-amp" and is_classed
        sums = self._sums.T[::-1].tolist()
        classes = [
            _rated(row, damage, moment, settings.curve.slope, by_max=by_max)
            for row, (damage, moment) in zip(self._table.rows(), sums, strict=True)
        ]
        return Breakdown(
            channel=name,
            damage=law_of(spectrum, settings).total(spectrum),
            classes=without_the_lacking(classes, self._lacking_below),
            matrix=_trimmed(self._matrix, *self._grids),
            exceedance=_exceedance(in_classes, settings),
            sn_curve=sn_curve(settings, spectrum.largest),
            moments=moments,
        )


def length_s(tally: Tally, measured: Measurement) -> float:
    """Return a history's length with its gaps, in s or else in samples."""
    return (measured.duration_s or tally.samples or 1) / max(1 - measured.missed_share, 1e-9)


def sn_curve(settings: Settings, largest_ratio: float = 0.0) -> Curve:
    """Return the S-N curve as points, up to beyond a cycle of `largest_ratio` times the limit."""
    curve = settings.curve
    # Just above the cut-off, so that rounding cannot put the point on its harmless side.
    last = curve.cut_off_ratio * (1 + 1e-12)
    ratios = np.append(np.geomspace(0.3, max(2, 1.1 * largest_ratio), 60), [1, last or 1])
    levels_mpa = curve.endurance_limit_mpa * np.unique(ratios)[::-1]
    damage = plain_damage(levels_mpa, settings)
    some = damage > 1e-300
    amplitudes_mpa, cycles = levels_mpa[some].tolist(), (1 / damage[some]).tolist()
    is_cut_off = amplitudes_mpa[-1] == curve.endurance_limit_mpa * last
    return Curve(
        amplitude_mpa=amplitudes_mpa,
        cycles=cycles,
        ends_at_limit=is_cut_off or not some[-1],
        knee=(curve.knee_cycles, curve.endurance_limit_mpa),
        cut_off=(cycles[-1], amplitudes_mpa[-1]) if is_cut_off else None,
        survival=curve.survival,
    )


def damage_of(cycles: CycleTable, law: Law, settings: Settings) -> np.ndarray:
    """Return Σ n/N for each row."""
    return law.damage(
        one_by_one(equivalent_mpa(cycles, settings), cycles.mean, cycles.count, settings)
    )


def _rated(
    row: CycleClass, damage: float, moment: float, slope: float, *, by_max: bool
) -> RatedClass:
    if not row.cycles:
        return RatedClass(**asdict(row))
    mean, amplitude = row.average_mean, row.average_amplitude
    valley, peak = mean - amplitude, mean + amplitude
    if by_max:
        valley, peak = row.min_valley, row.max_amplitude
    return RatedClass(
        **asdict(row),
        ratio=valley / peak if abs(peak) > 1e-9 * abs(valley) else None,
        equivalent_amplitude=(moment / row.cycles) ** (1 / slope),
        damage=damage,
    )


def _trimmed(counts: np.ndarray, ranges: Grid, means: Grid) -> Matrix:
    if not counts.any():
        return Matrix(range_edges_mpa=[], mean_edges_mpa=[], counts=[])
    first, last = np.flatnonzero(counts.any(axis=0))[[0, -1]]
    return Matrix(
        range_edges_mpa=ranges.edges,
        mean_edges_mpa=means.edges[first : last + 2],
        counts=counts[:, first : last + 1].tolist(),
    )


def _exceedance(spectrum: Collective, settings: Settings) -> Curve:
    ratios = 2 ** (spectrum.classes[::-1] / PER_OCTAVE)
    drawn = (ratios >= _SMALLEST_DRAWN * spectrum.largest) & (spectrum.largest > 0)
    return Curve(
        amplitude_mpa=(settings.curve.endurance_limit_mpa * ratios[drawn]).tolist(),
        cycles=np.cumsum(spectrum.count[::-1])[drawn].tolist(),
    )
