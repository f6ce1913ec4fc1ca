"""Rates a record again, once, if its stored result is damaged or is an earlier release's."""

import logging
import threading
from collections.abc import Iterable
from contextlib import suppress

from axlegauge.fatigue.assessment.result import Assessment
from axlegauge.records.db.conditions import LOST
from axlegauge.records.db.older_results import with_todays_findings
from axlegauge.records.db.record_rows import awaits_rating
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.records.sqlite.errors import DamagedError
from axlegauge.records.views.opening import open_record
from axlegauge.signals.errors import InputError

# About five minutes of four channels: a second's work, or a few on a Pi.
SAMPLES_AT_ONCE = 1_000_000
# However short a record is, rating it takes as long as so many samples do.
_LEAST_SAMPLES = 50_000
_LOOKED_AT = 100

log = logging.getLogger(__name__)


def checked_assessment(store: Store, record_id: str) -> Assessment:
    """Return a record's stored result with today's findings, however long they take to find."""
    stored = store.assessment(record_id)
    with suppress(InputError):
        if awaits_rating(stored):
            afresh = open_record(store, record_id).count().assessment()
            return afresh if LOST in stored.findings else with_todays_findings(stored, afresh)
    return stored


def remake(store: Store, record_id: str) -> None:
    """Make a damaged result again from the record's samples, under its own settings."""
    view = open_record(store, record_id)
    # Given its distance, it leaves out the doubts about it, which are added whenever it is read.
    store.replace_lost(record_id, view.count(distance_km=view.record.distance_km).assessment())


class Rechecker:
    """Checks short records while the caller waits, and long ones in a thread of its own.

    Until a record has had its turn, its result keeps the finding `older-checks`, or has no verdict
    if it is damaged. One that fails is not tried again, so that it holds up no later request.
    """

    def __init__(self, store: Store) -> None:
        self._store, self._lock = store, threading.Lock()
        self._waiting: dict[str, None] = {}
        self._failed: set[str] = set()
        self._thread: threading.Thread | None = None

    def check(self, record_ids: Iterable[str], most_samples: int = SAMPLES_AT_ONCE) -> None:
        """Check those that need it: up to `most_samples` in all now, and the others later."""
        if self._store.connections.read_only:  # nothing could be kept
            return
        for at, record_id in enumerate(record_ids):
            if record_id in self._failed:
                continue
            # Beyond a page of them, the thread finds out for itself which are due.
            samples = self._samples_to_rate(record_id) if at < _LOOKED_AT else most_samples
            if samples is not None and samples < most_samples:
                most_samples -= max(samples, _LEAST_SAMPLES)
                self._check(record_id)
            elif samples is not None:
                self._check_later(record_id)

    def wait(self) -> None:
        """Return once the records that were put off have been checked."""
        if thread := self._thread:
            thread.join()

    def _samples_to_rate(self, record_id: str) -> int | None:
        """Return how many samples a record has, or None if it is not due."""
        with suppress(NotFoundError, DamagedError):  # the caller says so, if it matters
            if awaits_rating(self._store.assessment(record_id)):
                record = self._store.record(record_id)
                if record.state != "recording":
                    return sum(one.samples for one in record.channels)
        return None

    def _check(self, record_id: str) -> None:
        store = self._store
        try:
            if self._samples_to_rate(record_id) is None:
                return
            if LOST in store.assessment(record_id).findings:
                remake(store, record_id)
            else:
                open_record(store, record_id).count()  # which keeps its findings
            if self._samples_to_rate(record_id) is None:
                store.enter_in_housing(record_id)
                return
        except Exception as error:  # the stored result must still be given
            log.warning("Record %s could not be rated again: %s", record_id, error)
        self._failed.add(record_id)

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
