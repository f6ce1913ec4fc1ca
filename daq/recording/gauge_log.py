"""Turns what goes wrong with a gauge during a record into events, as it begins and as it ends."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from axlegauge.daq.recording.fault_log import EventLimit
from axlegauge.records.db.record import Event
from axlegauge.signals.block import Block, flatten
from axlegauge.signals.findings import Finding
from axlegauge.signals.quality import AT_THE_LIMIT, NOT_CHANGING, FlatRuns, is_stuck

_UNCLIPPED_S = 2.0
_MENDED = "Nothing is held against the gauge any longer."


class GaugeLog:
    """Follows one channel's health as Live shows it: `clipped`, `stuck`, `suspect` or `mended`."""

    def __init__(self, channel: str, clip_counts: int) -> None:
        self._channel, self._clip_counts = channel, clip_counts
        self._flat, self._limit = FlatRuns(), EventLimit()
        self._clipped_s = self._logged_s = -math.inf
        self._logged = "mended", _MENDED

    def events(
        self, blocks: Sequence[Block], suspicion: Finding | None, changed_s: float
    ) -> Iterator[Event]:
        """Yield the event that the latest blocks give rise to, if any.

        `suspicion` is what the other channels hold against this one, which last changed at
        `changed_s`.
        """
        times_s, counts = flatten(blocks)
        times_s, counts = times_s[~np.isnan(counts)], counts[~np.isnan(counts)]
        if not len(counts):
            return
        self._flat.feed(counts)
        clipped_s, period_s = times_s[np.abs(counts) >= self._clip_counts], blocks[-1].period_s
        self._clipped_s = float(clipped_s.max(initial=self._clipped_s))
        if times_s[-1] - self._clipped_s < _UNCLIPPED_S:
            state, time_s = ("clipped", AT_THE_LIMIT.text), clipped_s.min(initial=times_s[-1])
        elif is_stuck(self._flat.latest, period_s):
            state, time_s = ("stuck", NOT_CHANGING.text), times_s[-1] - self._flat.latest * period_s
        elif suspicion:
            state, time_s = ("suspect", suspicion.text), changed_s
        else:
            ends_s = {"clipped": self._clipped_s, "stuck": times_s[0]}
            state, time_s = ("mended", _MENDED), ends_s.get(self._logged[0], changed_s)
        time_s = max(float(time_s), self._logged_s, 0.0)
        if state != self._logged and (remark := self._limit.admit(float(times_s[-1]))) is not None:
            self._logged, self._logged_s = state, time_s
            detail = f"{state[1]}{remark}"
            yield Event(time_s=time_s, kind=state[0], channel=self._channel, detail=detail)
