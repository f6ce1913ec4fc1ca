"""The thread that makes derived data while nobody waits for it."""

import logging
import threading
import time
from collections.abc import Callable

from axlegauge.signals import progress

# It holds still until nobody else has read any samples for so long.
_QUIET_S = 0.5

log = logging.getLogger(__name__)


class Worker:
    """Does one job at a time, and gives way to any other thread that goes through samples.

    It takes jobs only between `start` and `stop`. A job is paused or dropped wherever it reports
    its progress.
    """

    def __init__(self) -> None:
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._stopped.set()
        self._jobs: dict[str, Callable[[], object]] = {}
        self._thread: threading.Thread | None = None
        self._quiet_from_s = 0.0

    def start(self) -> None:
        self._stopped.clear()

    def stop(self) -> None:
        """Drop all jobs, and return once none is under way."""
        self._stopped.set()
        self.wait()

    def wait(self) -> None:
        """Return once every job so far is done."""
        if thread := self._thread:
            thread.join()

    def later(self, record_id: str, job: Callable[[], object]) -> None:
        """Do the job in its turn, unless one for that record is waiting or under way."""
        with self._lock:
            if self._stopped.is_set():
                return
            self._jobs.setdefault(record_id, job)
            if not self._thread:
                thread = threading.Thread(target=self._run, name="derived", daemon=True)
                thread.start()
                self._thread = thread

    def give_way(self) -> None:
        """Say that the calling thread is going through samples, for which somebody waits."""
        if threading.current_thread() is not self._thread:
            self._quiet_from_s = time.monotonic() + _QUIET_S

    def _run(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._thread = None
                    return
                record_id, job = next(iter(self._jobs.items()))
            try:
                with progress.watched(self._hold_still):
                    self._hold_still()
                    job()
            except progress.Stopped:
                pass
            except Exception as error:  # as when the record was deleted meanwhile
                log.info("Nothing more is kept for record %s: %s", record_id, error)
            with self._lock:
                del self._jobs[record_id]

    def _hold_still(self, *_: object) -> None:
        while not self._stopped.wait(max(self._quiet_from_s - time.monotonic(), 0)):
            if time.monotonic() >= self._quiet_from_s:
                return
        raise progress.Stopped
