"""Works out the rate and the gaps from a time column, piece by piece."""

import math
from collections.abc import Iterator

import numpy as np

from axlegauge.formats.model.findings import (
    uneven_time,
)
from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding

_SHORTEST_PERIOD_S = 1e-12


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
        self._longest_step_s: float | None = None
        self._steps = 0
        self._steps_s = 0.0
        self._gaps = 0
        self._gaps_s = 0.0

    @property
    def period_s(self) -> float | None:
        """The mean step, leaving out gaps and steps back."""
        known = self._steps_s > self._steps * _SHORTEST_PERIOD_S
        return self._steps_s / self._steps if known else None

    @property
    def missed(self) -> int:
        """How many rows the gaps would have held."""
        return round(self._gaps_s / self.period_s) - self._gaps if self.period_s else 0

    def findings(self) -> Iterator[Finding]:
        """Yield a finding for each way in which time has been uneven. Gaps are in `missed`."""
        if self.repeated:
            yield uneven_time(
                "note",  # as with any logger whose stamps are coarser than its rate
                f"Rows with the same time as the row before: {self.repeated}. The rate is "
                "approximate.",
                "If the rows belong to several channels, give each its own column.",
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
                "Check that this is the order in which they were recorded.",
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
        if self._longest_step_s and 0 < steps.min() <= steps.max() <= self._longest_step_s:
            self._steps, self._steps_s = (
                self._steps + len(steps),
                self._steps_s + steps.sum().item(),
            )
            return
        self.backwards += int(np.count_nonzero(steps < 0))
        self.repeated += int(np.count_nonzero(steps == 0))
        self.untimed += int(np.count_nonzero(np.isnan(times_s)))
        forward = steps >= 0
        steps = steps[forward]
        if not len(steps):
            return
        if self._longest_step_s is None:
            self._longest_step_s = _longest_step_s(steps)
        gap = steps > self._longest_step_s
        self.latest_gaps_s[forward] = np.where(gap, steps, 0)
        self._gaps += int(gap.sum())
        self._gaps_s += float(steps[gap].sum())
        self._steps += int((~gap).sum())
        self._steps_s += float(steps[~gap].sum())


def _longest_step_s(steps: Samples) -> float:
    """The longest step that is not a gap."""
    usual_s = float(np.median(steps))
    if not usual_s:  # stamps coarser than the rate: a gap is more than one tick of them
        ticks = steps[steps > 0]
        return 1.6 * float(np.median(ticks)) if len(ticks) else math.inf
    if np.mean(abs(steps - usual_s) < 0.3 * usual_s) < 0.5:
        return math.inf  # uneven by nature, as peaks and valleys are
    # Rounded to milliseconds, 860 samples a second step by 1 and by 2, and miss nothing.
    last_digit = abs(usual_s / 10 ** round(math.log10(usual_s)) - 1) < 1e-3
    doubles = np.flatnonzero(abs(steps - 2 * usual_s) < 0.3 * usual_s)
    rounded = last_digit and len(steps) > 50 and _is_regular(doubles, len(steps))
    return (2.5 if rounded else 1.6) * usual_s


def _is_regular(places: np.ndarray, length: int) -> bool:
    """Return whether the double steps at those places come from rounding.

    Rounding spreads them evenly, while dropped rows fall anywhere.
    """
    if len(places) <= max(0.02 * length, 2):
        return False
    spacing = np.diff(places)
    at_the_ends = max(places[0], length - places[-1])
    return bool(spacing.std() <= 1 and at_the_ends <= 2 * spacing.max() + 2)
