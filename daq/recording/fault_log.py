"""Turns a channel's bursts into events: each fault, each spell of misses, and each recovery."""

import math
from collections import deque

from axlegauge.daq.sampling.messages import Fault
from axlegauge.records.db.record import Event
from axlegauge.signals.block import Block

_WINDOW_S = 2.0
_MANY_MISSED, _FEW_MISSED = 0.05, 0.01
# A loose wire can fail twice a second for a week.
_MOST_EVENTS, _MOST_EVENTS_IN_S = 20, 600.0


class EventLimit:
    """Keeps a channel that fails again and again from filling the list of events."""

    def __init__(self) -> None:
        self._logged_s: deque[float] = deque([-math.inf] * _MOST_EVENTS, _MOST_EVENTS)

    def admit(self, time_s: float) -> str | None:
        """Return None if an event must be left out, or else what to add to its detail."""
        if time_s - self._logged_s[0] < _MOST_EVENTS_IN_S:
            return None
        self._logged_s.append(time_s)
        if time_s - self._logged_s[0] < _MOST_EVENTS_IN_S:
            return " It keeps failing, so only some of its faults are listed. Every gap is kept."
        return ""


class FaultLog:
    """Decides which of one channel's changes of health become events."""

    def __init__(self, channel: str) -> None:
        self._channel = channel
        self._logged: str | None = None
        self._limit = EventLimit()
        self._gaps: Fault | None = None
        self._window_s = 0.0
        self._due = self._missed = 0

    def event(self, block: Block, fault: Fault | None, reached_s: float) -> Event | None:
        """Return the event that a block gives rise to, if any.

        The channel's samples had come up to `reached_s` before this block.
        """
        time_s = reached_s if fault else max(block.start_s, 0.0)
        if fault:
            self._gaps, self._due, self._missed, self._window_s = None, 0, 0, block.end_s
        elif (began_s := self._watch_misses(block, reached_s)) is not None:
            time_s = began_s
        fault = fault or self._gaps
        kind = fault.kind if fault else None
        if kind == self._logged or (remark := self._limit.admit(time_s)) is None:
            return None
        self._logged = kind
        detail = (fault.detail if fault else "Sampling has resumed.") + remark
        return Event(time_s=time_s, kind=kind or "resumed", channel=self._channel, detail=detail)

    def _watch_misses(self, block: Block, reached_s: float) -> float | None:
        """Count misses. If they began or ended in a window that just closed, return its start."""
        lost = max(round((block.start_s - reached_s) / block.period_s), 0) if self._due else 0
        self._due += block.due + lost
        self._missed += block.missed + lost
        if block.end_s - self._window_s < _WINDOW_S:
            return None
        share, began_s, before = self._missed / max(self._due, 1), self._window_s, self._gaps
        self._due, self._missed, self._window_s = 0, 0, block.end_s
        if share > _MANY_MISSED:
            self._gaps = Fault(
                "gaps",
                f"{100 * share:.0f} % of the conversions were missed. Check the wire from "
                "ALERT/RDY, and that the sampler has real-time priority.",
            )
        elif share < _FEW_MISSED:
            self._gaps = None
        return began_s if bool(before) != bool(self._gaps) else None
