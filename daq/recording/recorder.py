"""Runs a recording in a thread of its own, so that a slow disk holds nothing else up."""

import logging
import queue
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress

from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.recording.recording import Recording
from axlegauge.daq.sampling.messages import Burst
from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.store import Store

DISK_FULL = "The disk is nearly full. Back the store up, and delete some records."

_STALL_S = 3.0
_SILENT_SECONDS = 10

log = logging.getLogger(__name__)


class Recorder:
    """Takes bursts until the recording has all its samples, or the disk is nearly full.

    `on_commit` is called after each commit. `on_end` is called once the record is closed, with the
    problem that cut it short, if any.
    """

    def __init__(
        self,
        store: Store,
        recording: Recording,
        bursts: queue.Queue[Burst],
        clock: Clock,
        on_commit: Callable[[Assessment], None],
        on_end: Callable[[str | None], None],
    ) -> None:
        self.recording, self.free_bytes = recording, store.free_bytes()
        self.is_paused = False
        self._store, self._bursts, self._clock = store, bursts, clock
        self._on_commit, self._on_end = on_commit, on_end
        self._writing_since_s: float | None = None
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)

    @property
    def problem(self) -> str | None:
        """What the user should know of now: a stalled disk, or damage being counted again."""
        recording, since_s = self.recording, self._writing_since_s
        if since_s is not None and (waited_s := self._clock.now() - since_s) > _STALL_S:
            return (
                f"The disk has not answered for {waited_s:.0f} s. Samples wait in memory, for up "
                "to ten minutes. Do not switch off."
            )
        if recording.result.behind:
            share = recording.result.counted_s / max(recording.reached_s, 1)
            return f"Recording goes on. Its damage is being counted again: {100 * share:.0f} %."
        return None

    def start(self) -> None:
        self._thread.start()

    def stop(self, *, pause: bool = False) -> None:
        """Return once every sample up to now is stored. A paused record is to go on later."""
        now_s, recording = self._clock.now(), self.recording
        self.is_paused = pause and now_s < recording.start_s + recording.end_s
        recording.end_at(now_s)
        self._thread.join()

    def _run(self) -> None:
        recording, problem = self.recording, None
        try:
            if failure := self._take_bursts():
                problem = f"The record “{recording.plan.name}” was stopped. {failure[1]}"
            elif self.is_paused:
                failure = "interrupted", "The service was stopped."
            if failure:
                recording.note(recording.start_s + recording.reached_s, *failure)
            while recording.result.behind and not self.is_paused:
                recording.catch_up()
            self._commit()
            recording.commit(final=True)  # with what that commit gave rise to
            if not self.is_paused and recording.plan.gate_mpa is None:
                self._store.keep_measurements(recording.record.id, recording.result.measurements())
            self._store.end_record(recording.record.id, "interrupted" if failure else "complete")
            if not self.is_paused:
                recording.keep()
        except Exception as error:
            log.exception("Record %s was cut short", recording.record.id)
            cause = str(error).rstrip(".")
            problem = f"The last record was cut short, because storing it failed: {cause}."
            with suppress(sqlite3.Error):  # failing that, the store writes it when it can
                self._store.end_record(recording.record.id, "interrupted")
        finally:
            self._on_end(problem)

    def _take_bursts(self) -> tuple[str, str] | None:
        """Record until the end. If it must stop early, return that event's kind and detail."""
        recording, silent = self.recording, 0
        while not recording.has_all:
            if recording.result.behind and self._bursts.empty():
                recording.catch_up()
                continue
            try:
                recording.add(self._bursts.get(timeout=1))
                silent = 0
            except queue.Empty:
                silent += 1
            if silent > _SILENT_SECONDS and self._clock.now() > recording.start_s + recording.end_s:
                return "interrupted", "The sampler fell silent before the end of the record."
            if recording.is_commit_due or silent == 1:
                self._commit()
                if not self.free_bytes:
                    return "disk-full", DISK_FULL
        return None

    def _commit(self) -> None:
        """Commit, and add events for a stalled disk and for a second service that was refused."""
        self._writing_since_s = began_s = self._clock.now()
        self._on_commit(self.recording.commit())
        with suppress(sqlite3.OperationalError):  # as when clients have used up the open files
            self.free_bytes = self._store.free_bytes()
        self._writing_since_s = None
        if (took_s := self._clock.now() - began_s) > _STALL_S:
            detail = f"The disk did not answer for {took_s:.0f} s. Samples waited in memory."
            self.recording.note(began_s, "disk-stall", detail)
        if self._store.connections.pop_refused_start():
            detail = "A second axlegauge was started on this store, and was refused."
            self.recording.note(self._clock.now(), "second-instance", detail)
