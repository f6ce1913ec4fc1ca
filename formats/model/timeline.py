"""Works out the rate and the gaps from a time column, piece by piece.

A gap takes distance out of a life, so a long step is one only if nothing else explains it: a slower
rate, a clock that is written with too few digits, or a stamp that came late.
"""

import math
from collections.abc import Iterator

import numpy as np

from axlegauge.formats.model.findings import (
    uneven_time,
)
from axlegauge.signals.block import Samples
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding

_SHORTEST_PERIOD_S = 1e-12
# A step is long if it is this many times the usual one.
_LONG = 1.6
# A step is held against this many on each side of it.
_BESIDE = 12
_STEPS_REMEMBERED = 600
_STEPS_IN_A_RATE = 24
_REGULAR_SPACINGS, _WIDEST_SPACING = 8, 50


class Timeline:
    """The steps of a time column so far.

    Attributes:
        latest_s: The time of each row of the last piece, in s.
        latest_gaps_s: For each of those rows, the gap that led up to it in s, or 0.
        backwards: How often time ran backwards.
        repeated: How many rows had the time of the row before.
        untimed: How many rows had no time.
    """

    def __init__(self) -> None:
        self.latest_s: Samples = np.empty(0)
        self.latest_gaps_s = np.empty(0)
        self.backwards = 0
        self.repeated = 0
        self.untimed = 0
        self._last_s: float | None = None
        self._recent_s: Samples = np.empty(0)
        # A piece whose steps all lie within these bounds holds nothing new.
        self._plain_s = (math.inf, 0.0)
        self._steps, self._steps_s = 0, 0.0
        self._gaps, self._gaps_s = 0, 0.0
        self._fastest_s, self._slowest_s = math.inf, 0.0
        # The mean step before any time was repeated, and the longest step that was no gap.
        self._fine_s, self._tick_s = 0.0, 0.0

    @property
    def period_s(self) -> float | None:
        """The mean step, leaving out gaps and steps back."""
        if not self._steps_s > self._steps * _SHORTEST_PERIOD_S:
            return None
        # A clock that runs out of digits tells the rate best while it still has them.
        if self._fine_s and abs(self._fine_s * self._steps - self._steps_s) < self._tick_s:
            return self._fine_s
        return self._steps_s / self._steps

    @property
    def missed(self) -> int:
        """How many rows the gaps would have held."""
        return max(round(self._gaps_s / self.period_s) - self._gaps, 0) if self.period_s else 0

    def findings(self) -> Iterator[Finding]:
        """Yield a finding for each way in which time has been uneven. Gaps are in `missed`."""
        if self.repeated:
            yield uneven_time(
                "note",  # as with any logger whose stamps are coarser than its rate
                f"Rows with the same time as the row before: {self.repeated}. The rate is "
                "approximate.",
                "If the rows belong to several channels, name the column that tells them apart.",
                "channel_column",
            )
        if self._slowest_s > _LONG * self._fastest_s:
            yield uneven_time(
                "note",
                f"The rate changes, between {sig_figs(1 / self._slowest_s, 5)} and "
                f"{sig_figs(1 / self._fastest_s, 5)} samples a second. Every row was counted, and "
                "the rate that is shown is the mean.",
                "For a filter or a spectrum, give a part that has one rate.",
            )
        if self.untimed and self.period_s:
            yield uneven_time(
                "doubtful",
                f"Rows with no time: {self.untimed}. They were counted as samples.",
                "Delete any that hold totals or averages.",
            )
        if self.backwards:
            yield uneven_time(
                "doubtful",
                f"Places where time runs backwards, as in joined files: {self.backwards}. "
                "The rows were counted in the order in which they stand.",
                "Check that this is the order in which they were recorded. If they belong to "
                "several channels, name the column that tells them apart.",
                "channel_column",
            )

    def places_after(self, last: float, rows: int, period_s: float | None) -> Samples:
        """Return the sample numbers of the last piece's rows, counting the samples lost in gaps.

        `last` is the number of the sample before the piece.
        """
        if not period_s or not self._gaps:
            return last + np.arange(1.0, rows + 1)
        steps = np.maximum(np.round(self.latest_gaps_s / period_s), 1)
        places: Samples = last + steps.cumsum()
        return places

    def feed(self, times_s: Samples) -> None:
        """Take in the times of the next rows, in s. NaN marks a row with no time."""
        self.latest_s, self.latest_gaps_s = times_s, np.zeros(len(times_s))
        if not len(times_s):
            return
        steps = np.diff(times_s, prepend=math.nan if self._last_s is None else self._last_s)
        self._last_s = float(times_s[-1])
        if not self._plain_s[0] < steps.min() <= steps.max() <= self._plain_s[1]:
            self.backwards += int(np.count_nonzero(steps < 0))
            self.untimed += int(np.count_nonzero(np.isnan(times_s)))
            forward = steps >= 0
            steps = steps[forward]
            self.latest_gaps_s[forward] = gaps_s = self._gaps_in(steps)
            gaps = int(np.count_nonzero(gaps_s))
            self._gaps, self._gaps_s = self._gaps + gaps, self._gaps_s + float(gaps_s.sum())
            self._steps, self._steps_s = self._steps - gaps, self._steps_s - float(gaps_s.sum())
        self._steps, self._steps_s = self._steps + len(steps), self._steps_s + float(steps.sum())
        self._recent_s = np.append(self._recent_s, steps[-_STEPS_REMEMBERED:])[-_STEPS_REMEMBERED:]

    def _gaps_in(self, new_s: Samples) -> Samples:
        """Return the gap in each of those steps, or 0, and learn what steps are now usual."""
        steps_s, known = np.append(self._recent_s, new_s), len(self._recent_s)
        gaps_s, moves = np.zeros(len(steps_s)), np.flatnonzero(steps_s)
        ticks_s = steps_s[moves]
        if len(moves) and not _is_even(ticks_s):  # by nature, as peaks and valleys are
            self._plain_s = (0.0, math.inf)
        elif len(moves):
            # The rows that share a time also share the step that leads to it, or on from it.
            sharing = np.diff(moves, prepend=-1, append=len(steps_s))
            rows = np.maximum(sharing[:-1], sharing[1:])
            at, usual_s = _long_steps(ticks_s, rows)
            rounded = _come_from_rounding(ticks_s, at, usual_s)
            last_s = _middle(ticks_s[-2 * _BESIDE :])
            rounds = rounded.any() and at[rounded][-1] >= len(ticks_s) - _WIDEST_SPACING
            self._plain_s = (last_s / _LONG, last_s * (2.5 if rounds else _LONG))
            at, usual_s = at[~rounded], usual_s[~rounded]
            gaps_s[moves[at]] = ticks_s[at] - (rows[at] - 1) * usual_s
            kept = gaps_s[moves] == 0
            self._tick_s = max(self._tick_s, float(ticks_s[kept].max(initial=0)))
            self._note_rates(ticks_s[kept], sharing[:-1][kept])
        self._note_repeats(new_s, gaps_s[known:])
        return gaps_s[known:]

    def _note_rates(self, ticks_s: Samples, rows: np.ndarray) -> None:
        starts = np.arange(0, len(ticks_s), _STEPS_IN_A_RATE)
        if len(starts) > 1:
            periods_s = (np.add.reduceat(ticks_s, starts) / np.add.reduceat(rows, starts))[:-1]
            self._fastest_s = min(self._fastest_s, max(float(periods_s.min()), _SHORTEST_PERIOD_S))
            self._slowest_s = max(self._slowest_s, float(periods_s.max()))

    def _note_repeats(self, steps_s: Samples, gaps_s: Samples) -> None:
        repeats = len(steps_s) - int(np.count_nonzero(steps_s))
        if repeats and not self.repeated:
            first = int(steps_s.argmin())
            fine_s = steps_s[:first][gaps_s[:first] == 0]
            if (count := self._steps + len(fine_s)) >= 4 * _STEPS_IN_A_RATE:
                self._fine_s = (self._steps_s + float(fine_s.sum())) / count
        self.repeated += repeats


def _middle(values: Samples, share: float = 0.5) -> float:
    """Return the lower median, or another quantile, from at most a few thousand of the values."""
    ordered = np.sort(values[:: len(values) // 2000 | 1])
    return float(ordered[int(share * (len(ordered) - 1))])


def _is_even(steps_s: Samples) -> bool:
    """Return whether most steps are like the usual one, or like the one before them."""
    usual_s = _middle(steps_s)
    if 2 * np.count_nonzero(abs(steps_s - usual_s) < 0.3 * usual_s) >= len(steps_s):
        return True
    return 2 * int(np.count_nonzero(abs(np.diff(steps_s)) < 0.1 * steps_s[1:])) >= len(steps_s)


def _long_steps(steps_s: Samples, rows: np.ndarray) -> tuple[np.ndarray, Samples]:
    """Return where a step is long for its neighbourhood, and the time a row usually takes there.

    `rows` is how many rows share each step.
    """
    at = np.flatnonzero(steps_s > _LONG * _middle(steps_s, 0.1))
    padded = np.pad(steps_s, _BESIDE, constant_values=math.nan)
    # A stamp that came late is followed by a short step, and an early one is led up to by one.
    beside_s = np.fmin(padded[at + _BESIDE - 1], padded[at + _BESIDE + 1])
    offsets = np.delete(np.arange(2 * _BESIDE + 1), _BESIDE)
    usual_s = _quantile(padded[at[:, None] + offsets], 0.5)
    at = at[(steps_s[at] > _LONG * usual_s) & (steps_s[at] + beside_s > (_LONG + 1) * usual_s)]
    around = at[:, None] + offsets
    # Where nearly all the steps on one side are as long, the rate has changed.
    before_s, after_s = (_quantile(side, 0.2, 4) for side in np.hsplit(padded[around], 2))
    slower = steps_s[at] <= _LONG * np.fmax(before_s, after_s)
    per_row_s = steps_s / rows
    usual_s = _quantile(np.pad(per_row_s, _BESIDE, constant_values=math.nan)[around], 0.5)
    long = ~slower & (per_row_s[at] > _LONG * usual_s)
    return at[long], usual_s[long]


def _quantile(table: Samples, share: float, least: int = 1) -> Samples:
    """Return that quantile of each row's numbers, or NaN if it has fewer than `least` of them."""
    counts = np.count_nonzero(~np.isnan(table), axis=1)
    picked = np.sort(table)[np.arange(len(table)), (share * (counts - 1)).astype(np.intp)]
    return np.where(counts >= least, picked, math.nan)


def _come_from_rounding(steps_s: Samples, at: np.ndarray, usual_s: Samples) -> np.ndarray:
    """Return which of the long steps are two of the clock's last digit where one is usual.

    Rounded to milliseconds, 860 samples a second step by 1 and by 2, and miss nothing. The digit is
    a decimal one, or a binary one of a 32-bit float.
    """
    rounded = np.zeros(len(steps_s), dtype=bool)
    usual_s = np.maximum(usual_s, _SHORTEST_PERIOD_S)
    for base in (10.0, 2.0):
        digits_s = base ** np.round(np.log(usual_s) / math.log(base))
        for digit_s in set(digits_s[abs(usual_s / digits_s - 1) < 1e-3].tolist()):
            doubles = np.flatnonzero(abs(steps_s - 2 * digit_s) < 0.3 * digit_s)
            rounded[doubles] |= _are_regular(doubles, len(steps_s))
    return np.asarray(rounded[at])


def _are_regular(places: np.ndarray, length: int) -> np.ndarray:
    """Return which places are evenly spread, as by rounding. Dropped rows fall anywhere."""
    spacing = np.diff(places)
    if length > _WIDEST_SPACING and len(places) > max(length / _WIDEST_SPACING, 2):
        at_the_ends = max(places[0], length - places[-1])
        if spacing.std() <= 1 and at_the_ends <= 2 * spacing.max() + 2:
            return np.ones(len(places), dtype=bool)
    if len(spacing) < _REGULAR_SPACINGS:
        return np.zeros(len(places), dtype=bool)
    runs = np.lib.stride_tricks.sliding_window_view(spacing, _REGULAR_SPACINGS)
    even = (np.ptp(runs, axis=1) <= 1) & (runs[:, 0] <= _WIDEST_SPACING)
    return np.convolve(even, np.ones(_REGULAR_SPACINGS + 1)) > 0
