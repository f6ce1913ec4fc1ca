"""Bringing channels with clocks of their own to one time base."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.signals.align import Aligner
from axlegauge.signals.block import Block


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 30)), max_size=30))
def test_ramps_on_three_clocks_agree_however_they_arrive_and_a_gap_is_never_bridged(arrivals):
    periods_s, fed, aligner, taken = (1, 0.93, 1.08), [0, 0, 0], Aligner(3), []
    for channel, count in [*arrivals, *((channel, 100) for channel in range(3))]:
        times_s = 0.1 * channel + periods_s[channel] * np.arange(fed[channel], 100)[:count]
        values = np.where((channel == 1) & (abs(times_s - 50) < 3), np.nan, times_s)
        aligner.feed(channel, Block(times_s[0] if len(times_s) else 0, periods_s[channel], values))
        fed[channel] += len(times_s)
        taken.append(aligner.take())
    times_s, rows = (np.concatenate(parts, axis=-1) for parts in zip(*taken, strict=True))
    assert times_s.tolist() == list(range(1, 93))
    assert times_s[np.isnan(rows[1])].tolist() == list(range(47, 54))
    whole = ~np.isnan(rows[1])
    assert rows[:, whole] == pytest.approx(np.tile(times_s[whole], (3, 1)))
