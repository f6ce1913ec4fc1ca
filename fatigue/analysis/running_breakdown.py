"""Breaks a history down while it comes in, so that no pass over it is needed at its end.

The class table's edges follow from the largest range, which is known only at the end. So the larger
cycles wait until then. The others, which are most, lie in its lowest class whatever comes.
"""

from collections import deque

import numpy as np

from axlegauge.fatigue.analysis.breakdown import CycleSorter, SortedCycles, length_s
from axlegauge.fatigue.analysis.doubt import damage_by_stretch
from axlegauge.fatigue.analysis.moments import MomentsFinder
from axlegauge.fatigue.assessment.tally import Tally, require_possible
from axlegauge.fatigue.counting.cycle_table import CycleTable, table_of
from axlegauge.fatigue.counting.cycles import Cycles
from axlegauge.fatigue.counting.timed_cycles import LocatedCycles, locate_cycles
from axlegauge.fatigue.damage.loading import equivalent_mpa
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import plain_damage
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.signals.block import Samples, Stretch, gathered

_AT_ONCE = 16_384
# The lowest class reaches to 2.5 % of the largest range.
_SMALL = 0.024
# Small cycles are counted by their mean in steps that fit the matrix's classes from 1 MPa up.
_STEP_MPA, _STEPS = 0.5, 8192
_SLOTS = 16_384


class RunningBreakdown:
    """One channel's breakdown under settings with no cleaning, and a limit that does not fall.

    Args:
        settings: The channel's.
        most_waiting: How many cycles may wait, at 40 bytes each. Beyond that it gives up.
    """

    def __init__(self, settings: Settings, most_waiting: int) -> None:
        self._settings, self._room = settings, most_waiting
        self._pending: list[Stretch] = []
        self._pending_samples, self._largest_mpa = 0, 0.0
        self._inbox: deque[Stretch | None] = deque()
        self._finder = MomentsFinder(timed=True)
        watched = self._finder.watch(iter(self._inbox.popleft, None))
        self._cycles = locate_cycles(watched, settings.residue)
        self._waiting: list[LocatedCycles] = []
        # Of the small cycles: the sums of their amplitudes, means, damage and moments; their
        # largest amplitude, deepest valley and highest peak; and their damage over time.
        self._sums, self._highest = np.zeros(4), np.full(3, -np.inf)
        self._by_mean, self._by_time, self._slot_s = np.zeros(_STEPS), np.zeros(_SLOTS), 2.0**-10

    def feed(self, stretch: Stretch) -> None:
        """Take the next samples of the stress, none of which is missing."""
        if self._room >= 0:
            self._pending.append(stretch)
            self._pending_samples += len(stretch.values)
            if self._pending_samples >= _AT_ONCE:
                self._count_pending()

    def finish(self, tally: Tally, measured: Measurement) -> SortedCycles | None:
        """Return what a pass would find, given the result of counting the same samples.

        It is None if too many cycles had to wait, or if the stress hardly moved.
        """
        self._count_pending()
        self._inbox.append(None)
        for located in self._cycles if self._room >= 0 else ():
            self._take(located)
        spectrum = tally.loading(self._settings.residue).spectrum
        if self._room < 0 or tally.max_mpa - tally.min_mpa < 32 * _STEP_MPA:
            return None
        sorter, whole_s = CycleSorter([tally], spectrum), length_s(tally, measured)
        slots = Stretch((np.arange(_SLOTS) + 0.5) * self._slot_s, self._by_time)
        by_stretch = damage_by_stretch(
            LocatedCycles(slots, slots, slots.values), slots.values, whole_s
        )
        for located in self._waiting:
            rows = table_of(located.cycles)
            damage, moment = self._damage_and_moment(rows)
            sorter.add(rows, damage, moment)
            by_stretch += damage_by_stretch(located, damage, whole_s)
        if self._by_mean.any():
            self._add_the_small(sorter)
        breakdown = sorter.breakdown(measured.name, spectrum, self._finder.result())
        return SortedCycles(breakdown, [by_stretch.tolist()])

    def _count_pending(self) -> None:
        pending, self._pending, self._pending_samples = self._pending, [], 0
        for stretch in gathered(pending, np.inf):
            require_possible(float(stretch.values.min()), float(stretch.values.max()))
            self._inbox.append(stretch)
            self._take(next(self._cycles))

    def _take(self, located: LocatedCycles) -> None:
        rows = table_of(located.cycles)
        damage, moment = self._damage_and_moment(rows)
        self._finder.add(located, damage)
        self._largest_mpa = rows.amplitude.max(initial=self._largest_mpa)
        steps = np.floor(rows.mean / _STEP_MPA + 1e-9) + _STEPS // 2
        small = (rows.amplitude < _SMALL * self._largest_mpa) & (steps >= 0) & (steps < _STEPS)
        count, ends = rows.count[small], (located.first, located.second)
        self._by_mean += np.bincount(steps[small].astype(np.intp), count, _STEPS)
        summed = (rows.count * rows.amplitude, rows.count * rows.mean, damage, moment)
        self._sums += [one[small].sum() for one in summed]
        extremes = (rows.amplitude, -rows.min_valley, rows.max_peak)
        self._highest = np.fmax(
            self._highest, [one[small].max(initial=-np.inf) for one in extremes]
        )
        for end in ends:
            self._add_over_time(end.times_s[small], damage[small] / 2)
        first, second = (Stretch(end.times_s[~small], end.values[~small]) for end in ends)
        self._waiting.append(LocatedCycles(first, second, rows.count[~small]))
        # Each batch that waits costs as much as a few dozen cycles.
        self._room -= len(first.values) + 32
        if self._room < 0:
            self._waiting = []

    def _damage_and_moment(self, rows: CycleTable) -> tuple[Samples, Samples]:
        amplitude_mpa = equivalent_mpa(rows, self._settings)
        return (
            rows.count * plain_damage(amplitude_mpa, self._settings),
            rows.count * amplitude_mpa**self._settings.curve.slope,
        )

    def _add_over_time(self, times_s: Samples, damage: Samples) -> None:
        while times_s.max(initial=0) >= _SLOTS * self._slot_s:
            self._slot_s *= 2
            self._by_time = np.append(
                self._by_time.reshape(-1, 2).sum(axis=1), np.zeros(_SLOTS // 2)
            )
        slots = np.maximum(times_s / self._slot_s, 0).astype(np.intp)
        self._by_time += np.bincount(slots, damage, _SLOTS)

    def _add_the_small(self, sorter: CycleSorter) -> None:
        """Add them to the class table as one class, and to the matrix by their means."""
        count = self._by_mean.sum(keepdims=True)
        (amplitudes, means, damage, moment), highest = self._sums[:, None], self._highest[:, None]
        one_class = CycleTable(
            amplitude=amplitudes / count,
            mean=means / count,
            count=count,
            max_amplitude=highest[0],
            min_valley=-highest[1],
            max_peak=highest[2],
        )
        middles_mpa = (np.arange(_STEPS) - _STEPS // 2 + 0.5) * _STEP_MPA
        sorter.add(one_class, damage, moment, Cycles(np.zeros(_STEPS), middles_mpa, self._by_mean))
