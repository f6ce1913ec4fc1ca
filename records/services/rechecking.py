"""Runs today's checks, once, on the records whose results an earlier release stored."""

import logging
import threading
from collections.abc import Iterable
from contextlib import suppress

from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.older_results import NOT_CHECKED, with_todays_findings
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.views.opening import open_record
from axlegauge.signals.errors import InputError

# About five minutes of four channels: a second's work, or a few on a Pi.
SAMPLES_AT_ONCE = 1_000_000

log = logging.getLogger(__name__)


def checked_assessment(store: Store, record_id: str) -> Assessment:
    """Return a record's stored result with today's findings, however long they take to find."""
    stored = store.assessment(record_id)
    if NOT_CHECKED in stored.findings:
        with suppress(InputError):
            return with_todays_findings(stored, open_record(store, record_id).count().assessment())
    return stored


class Rechecker:
    """Checks short records while the caller waits, and long ones in a thread of its own.

    Until a record has had its turn, its result keeps the finding `older-checks`. Each is tried
    once, so one that cannot be rated any more does not hold up every request.
    """

    def __init__(self, store: Store) -> None:
        self._store, self._lock = store, threading.Lock()
        self._waiting: dict[str, None] = {}
        self._tried: set[str] = set()
        self._thread: threading.Thread | None = None

    def check(self, record_ids: Iterable[str], most_samples: int = SAMPLES_AT_ONCE) -> None:
        """Check those that need it: up to `most_samples` in all now, and the others later."""
        for record_id in record_ids:
            try:
                if record_id in self._tried or not self._is_due(record_id):
                    continue
                samples = sum(one.samples for one in self._store.record(record_id).channels)
            except NotFoundError:  # the caller says so, if it matters
                continue
            if samples < most_samples:
                most_samples -= samples
                self._check(record_id)
            else:
                self._check_later(record_id)

    def wait(self) -> None:
        """Return once the records that were put off have been checked."""
        if thread := self._thread:
            thread.join()

    def _is_due(self, record_id: str) -> bool:
        is_older = NOT_CHECKED in self._store.assessment(record_id).findings
        return is_older and self._store.record(record_id).state != "recording"

    def _check(self, record_id: str) -> None:
        try:
            if self._is_due(record_id):
                open_record(self._store, record_id).count()  # which keeps its findings
        except Exception as error:  # the stored result must still be given
            log.warning("Record %s could not be checked again: %s", record_id, error)
        self._tried.add(record_id)

    def _check_later(self, record_id: str) -> None:
        with self._lock:
            self._waiting[record_id] = None
            if not self._thread:
                self._thread = threading.Thread(target=self._run, name="rechecker", daemon=True)
                self._thread.start()

    def _run(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self._thread = None
                    return
                record_id = next(iter(self._waiting))
            self._check(record_id)
            with self._lock:
                del self._waiting[record_id]
