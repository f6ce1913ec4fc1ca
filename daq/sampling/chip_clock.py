"""A free-running chip's true rate and timing, from the kernel's stamps on its RDY pulses."""

import math
import statistics
from itertools import pairwise

_LEARN_S = 0.25
_LEARN_PULSES = 6
# The rate is taken over the last one to two of these, so that it follows the chip as it warms.
_BASELINE_S = 10.0
# How much later than predicted each pulse may be believed to be, as a share of the period.
_DRIFT = 0.002
# A pulse that comes earlier than predicted by more than this share of the period is a glitch.
_EARLY = 0.1
# While learning, a stamp off by less than this share of the period is late; more is a lost pulse.
_LATEST = 0.75


class ChipClock:
    """Tracks a chip's period, and the true time of each conversion.

    A stamp can only be late, never early, so conversions lie on the stamps' lower envelope.
    """

    def __init__(self) -> None:
        self.period_s: float | None = None
        self._first: list[tuple[float, int]] = []
        self._time_s = 0.0
        self._sequence = 0
        self._index = 0
        self._anchors = [(0.0, 0)]

    def pulse(self, stamp_s: float, sequence: int) -> float | None:
        """Return when a pulse's conversion ended, or None for a glitch and while learning."""
        if self.period_s is None:
            self._learn(stamp_s, sequence)
            return None
        elapsed = (stamp_s - self._time_s) / self.period_s
        counted, self._sequence = sequence - self._sequence, sequence
        # The kernel numbers even the pulses that it had no room to keep. Pulses that never
        # reached it show only in the time.
        steps = (
            counted if abs(elapsed - counted) < _DRIFT * counted else math.floor(elapsed + _EARLY)
        )
        if steps < 1:
            return None
        self._time_s = min(stamp_s, self._time_s + steps * self.period_s * (1 + _DRIFT))
        self._index += steps
        anchor_s, anchor_index = self._anchors[0]
        self.period_s = (self._time_s - anchor_s) / (self._index - anchor_index)
        if self._time_s - self._anchors[-1][0] > _BASELINE_S:
            self._anchors = [self._anchors[-1], (self._time_s, self._index)]
        return self._time_s

    def _learn(self, stamp_s: float, sequence: int) -> None:
        """Collect the first pulses, and fit the period and origin once there are enough."""
        first = self._first
        first.append((stamp_s, sequence))
        if len(first) < _LEARN_PULSES or stamp_s - first[0][0] < _LEARN_S:
            return
        # Medians, so that a late stamp or a lost pulse does not count.
        rough_s = statistics.median((b[0] - a[0]) / (b[1] - a[1]) for a, b in pairwise(first))
        half = len(first) // 2
        stamps = [stamp for stamp, _ in first]
        indices = [0]
        for (earlier_s, earlier), (later_s, later) in pairwise(first):
            elapsed, counted = (later_s - earlier_s) / rough_s, later - earlier
            steps = counted if abs(elapsed - counted) < _LATEST else round(elapsed)
            indices.append(indices[-1] + steps)
        period_s = statistics.median(
            (stamps[at + half] - stamps[at]) / max(indices[at + half] - indices[at], 1)
            for at in range(half)
        )
        origin_s = statistics.median(s - i * period_s for s, i in zip(stamps, indices, strict=True))
        self.period_s, self._sequence, self._index = period_s, sequence, indices[-1]
        self._time_s = origin_s + indices[-1] * period_s
        self._anchors = [(origin_s, 0)]
