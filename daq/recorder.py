"""Runs a recording in a thread of its own, so that a slow disk holds nothing else up."""

import logging
import queue
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress

from axlegauge.daq.messages import Burst
from axlegauge.daq.recording import Recording
from axlegauge.records.record import State
from axlegauge.records.store import Store

_SILENCE_S = 5.0

log = logging.getLogger(__name__)


class Recorder:
    """Takes bursts from `bursts` until it is stopped. None there means that the sampler is gone.

    `ended` is called once the record is closed, with the problem that cut it short, if any.
    """

    def __init__(
        self,
        store: Store,
        recording: Recording,
        bursts: queue.SimpleQueue[Burst | None],
        ended: Callable[[str | None], None],
    ) -> None:
        self.recording = recording
        self._store, self._bursts, self._ended = store, bursts, ended
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self, time_s: float) -> None:
        """Return once every sample up to that time is stored."""
        self.recording.end_at(time_s)
        self._stopping = True
        self._thread.join()

    def _run(self) -> None:
        record_id, problem = self.recording.record.id, None
        try:
            if problem := self._take_bursts():
                self.recording.interrupt(problem)
            self.recording.commit()
            state: State = "interrupted" if problem else "complete"
            self._store.end_record(record_id, state)
        except Exception as error:
            log.exception("Record %s was cut short", record_id)
            problem = f"The last record was cut short, because storing it failed: {error}."
            with suppress(sqlite3.Error):  # failing that, the next start marks it
                self._store.end_record(record_id, "interrupted")
        finally:
            self._ended(problem)

    def _take_bursts(self) -> str | None:
        while not self.recording.has_all:
            try:
                burst = self._bursts.get(timeout=_SILENCE_S)
            except queue.Empty:
                if self._stopping:
                    return "The sampler fell silent before the end of the record."
                self.recording.commit()
                continue
            if burst is None:
                return "The sampler stopped during the record."
            self.recording.add(burst)
        return None
