"""One recording: bursts go in; stored blocks, events and a running assessment come out."""

import logging
import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.daq.recording.fault_log import FaultLog
from axlegauge.daq.recording.gauge_log import GaugeLog
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.running_breakdowns import RunningBreakdowns
from axlegauge.daq.recording.running_result import RunningResult
from axlegauge.daq.sampling.messages import Burst
from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.conditions import RecordingConditions
from axlegauge.records.db.record import Event, Record
from axlegauge.records.db.store import Store
from axlegauge.records.rating.peaks import as_peaks
from axlegauge.records.rating.replay import BlockReplay
from axlegauge.records.views.opening import open_record
from axlegauge.signals.block import Block, Sparse, Stretch, gap, join

_COMMIT_S = 1.0
_LATEST_EVENTS = 5

Item = TypeVar("Item")

log = logging.getLogger(__name__)


class Recording:
    """A record while it is being taken. Make one with `begin` or `resume`.

    It has no clock and no thread: the samples' own times say when a commit is due. One thread adds
    and commits. `assessment`, `end_at` and the notes may come from any other.

    Times that are passed in are by the monotonic clock, on which the record begins at `start_s`.
    `end_s` and `reached_s` count from the record's start.
    """

    def __init__(
        self,
        store: Store,
        record: Record,
        plan: Plan,
        readout: Readout,
        result: RunningResult,
        start_s: float,
    ) -> None:
        self.record, self.plan, self.readout, self.start_s = record, plan, readout, start_s
        self.result, self._store = result, store
        self.end_s = plan.duration_s or math.inf
        self.latest_events: tuple[Event, ...] = ()
        settings = plan.settings_under(readout.calibration, store)
        self._gates = plan.gates(readout, settings)
        sees_all = self._gates is None and not result.behind
        self._breakdowns = RunningBreakdowns(readout, settings) if sees_all else None
        self._reached_s = {name: store.length_s(record.id, name) for name in readout.channels}
        self._committed_s = self.reached_s
        self._pending: dict[str, list[Block]] = {name: [] for name in readout.channels}
        self._newest_peaks: dict[str, Sparse] = {}
        self._faults = {name: FaultLog(name) for name in readout.channels}
        self._gauges = {
            name: GaugeLog(name, front_end.clip_counts)
            for name, front_end in readout.front_ends.items()
            if readout.is_in_use(name)
        }
        self._events: deque[Event] = deque()
        self._speeds: deque[tuple[float, float]] = deque()

    @classmethod
    def begin(
        cls,
        store: Store,
        plan: Plan,
        readout: Readout,
        *,
        start_s: float,
        simulated: bool,
        triggered: bool = False,
    ) -> "Recording":
        """Create a new record in the store, and return its recording."""
        calibration = readout.calibration
        settings = plan.settings_under(calibration, store)
        plan = replace(plan, settings=settings)
        plan.gates(readout, settings)  # it may refuse
        basis = replace(
            basis_of(settings, None),
            calibration=calibration.id if calibration else None,
            duty=plan.duty,
        )
        conditions = RecordingConditions(triggered=triggered)
        result = RunningResult(readout, settings, basis, conditions, simulated=simulated)
        record = store.begin_record(
            plan.name, readout.front_ends, result.assessment(), settings, plan.gate_mpa
        )
        return cls(store, record, plan, readout, result, start_s)

    @classmethod
    def resume(
        cls, store: Store, record: Record, plan: Plan, readout: Readout, start_s: float
    ) -> "Recording":
        """Reopen a record that was cut short. Its result is behind until it has caught up."""
        stored, settings = store.assessment(record.id), plan.settings
        assert settings
        conditions = store.conditions(record.id)
        result = RunningResult(
            readout, settings, stored.settings, conditions, simulated=record.simulated
        )
        result.resume_from(stored, BlockReplay(store, record.id))
        store.reopen(record.id)
        return cls(store, record, plan, readout, result, start_s)

    def assessment(self) -> Assessment:
        return self.result.assessment()

    def end_at(self, time_s: float) -> None:
        """Take nothing from this moment on. Earlier samples may still be on their way."""
        self.end_s = min(self.end_s, time_s - self.start_s)

    def note(self, time_s: float, kind: str, detail: str) -> None:
        """Add an event, which is stored with the next commit."""
        time_s = max(time_s - self.start_s, 0.0)
        self._add_event(Event(time_s=time_s, kind=kind, channel=None, detail=detail))

    def note_speed(self, time_s: float, speed_kmh: float) -> None:
        if 0 <= time_s - self.start_s <= self.end_s:
            self._speeds.append((time_s - self.start_s, speed_kmh))

    @property
    def reached_s(self) -> float:
        """How far the furthest channel's samples have come."""
        return max(self._reached_s.values())

    @property
    def has_all(self) -> bool:
        """Whether every channel's samples have reached the record's end."""
        return min(self._reached_s.values()) >= self.end_s

    @property
    def is_commit_due(self) -> bool:
        return self.reached_s - self._committed_s >= _COMMIT_S

    def add(self, burst: Burst) -> None:
        """Take the part of a burst that lies in the record, with a gap for any that were lost."""
        channel, reached_s = burst.channel, self._reached_s[burst.channel]
        whole = replace(burst.block, start_s=burst.block.start_s - self.start_s)
        if whole.end_s <= reached_s or reached_s >= self.end_s:
            return
        if event := self._faults[channel].event(whole, burst.fault, reached_s):
            self._add_event(event)
        # Bursts join up unless some were dropped, or there was no sampler. The record's start lies
        # anywhere between two samples, so up to one period before the first is no gap.
        periods = (whole.start_s - reached_s) / whole.period_s
        if (lost := round(periods) if reached_s else math.floor(periods)) > 0:
            self._queue_block(
                channel, gap(whole.start_s - lost * whole.period_s, whole.period_s, lost)
            )
        self._queue_block(channel, whole)
        self._reached_s[channel] = whole.end_s

    def commit(self, *, final: bool = False) -> Assessment:
        """Store what has come since the last commit, and return the assessment stored with it.

        Its checks are made afresh if it is `final`, or if the record has all its samples.
        """
        blocks: Sequence[tuple[str, Block]]
        blocks = joined = [
            (name, block) for name, pending in self._pending.items() for block in _joined(pending)
        ]
        peaks = []
        if self._gates is not None:
            blocks = peaks = as_peaks(joined, self._gates, self._newest_peaks)
        assessment = self.result.assessment(final=final or self.has_all)
        for name, log in self._gauges.items():
            own = [block for channel, block in joined if channel == name]
            for event in log.events(own, *self.result.suspicion(name)):
                self._add_event(event)
        events, speeds = _drained(self._events), _drained(self._speeds)
        speed_kmh = Stretch(*np.array(speeds).T) if speeds else None
        self._store.append(self.record.id, blocks, events, assessment, speed_kmh)
        if self._breakdowns:
            self._breakdowns.feed(blocks)
        if not self.result.behind:  # it would miss what is joined to a block that it has counted
            self._newest_peaks |= dict(peaks)
        self._pending = {name: [] for name in self._pending}
        self._committed_s = self.reached_s
        return assessment

    def keep(self) -> None:
        """Keep what was counted live, once the record has ended, so that it opens quickly.

        A failure costs only time later, so it is no failure of the record.
        """
        try:
            view = open_record(self._store, self.record.id)
            if rated := self.result.as_counted_again(self._store.conditions(self.record.id)):
                view.keep_live(rated, self._breakdowns.finish(rated) if self._breakdowns else {})
            view.keep_later()
        except Exception:
            log.exception("Nothing was kept of counting record %s", self.record.id)

    def catch_up(self) -> None:
        """Do a moment's work on a result that is behind."""
        if self.result.catch_up():
            self.commit()
            self.result.finish_catching_up()

    def _queue_block(self, channel: str, block: Block) -> None:
        if (block := block.between(0, self.end_s)).due > 0:
            self._pending[channel].append(block)
            self.result.feed(channel, block)

    def _add_event(self, event: Event) -> None:
        self._events.append(event)
        self.latest_events = (*self.latest_events, event)[-_LATEST_EVENTS:]


def _drained(waiting: deque[Item]) -> list[Item]:
    """Remove and return what is in a deque, to which another thread may be adding."""
    return [waiting.popleft() for _ in range(len(waiting))]


def _joined(blocks: list[Block]) -> Iterator[Block]:
    """Join blocks into as few as their time bases allow. A long gap stays by itself."""
    run: list[Block] = []
    for block in blocks:
        if run and (isinstance(block, Sparse) or not block.follows(run[-1])):
            yield join(run)
            run = []
        if isinstance(block, Sparse):
            yield block
        else:
            run.append(block)
    if run:
        yield join(run)
