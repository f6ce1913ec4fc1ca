"""Dates records by a tablet's time, for as long as the Pi's own clock is not synchronised."""

import sqlite3
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from axlegauge.records.db.notes import Note
from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.signals.dates import DatedBy
from axlegauge.signals.errors import InputError

# A tablet whose battery ran flat starts again from a year long past.
_EARLIEST, _LATEST = datetime(2025, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC)
_MOST_UNDATED = 1000  # they are all written again at each record's start


@dataclass(frozen=True, kw_only=True)
class ClockState:
    """The date that a record would get now.

    Attributes:
        time: In UTC.
        dated_by: Who vouches for it: `time-server`, `tablet`, or `own-clock` if nobody does and it
            may be wrong. Null where that cannot be found out.
    """

    time: str
    dated_by: DatedBy | None


@dataclass(frozen=True)
class _Remembered:
    """What holds until the Pi boots again, since it counts from that `boot`'s monotonic clock.

    `undated_s` has the monotonic time at which each record began that nobody has vouched for.
    """

    boot: str | None
    tablet_lead_s: float | None = None
    undated_s: dict[str, float] = field(default_factory=dict)


class Timekeeper:
    """Keeps a tablet's time across restarts of the service, and dates earlier records by it.

    A record from an earlier boot keeps its unchecked date: nothing tells how long the Pi was off.
    """

    def __init__(self, store: Store, *, simulated: bool) -> None:
        self._store, self._machine = store, store.machine
        self._note = Note(store.connections, "clock", _Remembered, simulated=simulated)
        self._lock = threading.Lock()
        boot, stored = self._machine.boot(), self._note.read()
        self._known = stored if stored and boot and stored.boot == boot else _Remembered(boot)
        self._machine.tablet_lead_s = self._known.tablet_lead_s

    def state(self) -> ClockState:
        at, by = self._machine.date()
        return ClockState(time=at, dated_by=by)

    def hear(self, time: datetime) -> None:
        """Take a tablet's time, with its time zone. A time server still outranks it."""
        if not _EARLIEST <= time < _LATEST:
            raise InputError(
                f"This device's clock says that it is the year {time.year}. Set its date and time.",
                code="out-of-range",
                field="time",
            )
        self._machine.tablet_lead_s = lead_s = time.timestamp() - self._machine.monotonic_s()
        with self._lock:
            self._remember(replace(self._known, tablet_lead_s=lead_s))
        self.date_earlier_records()

    def began(self, record: Record) -> None:
        """Note a record that has just begun, so that it can get a better date later."""
        if record.dated_by == "own-clock":
            with self._lock:
                undated = [*self._known.undated_s.items(), (record.id, self._machine.monotonic_s())]
                self._remember(replace(self._known, undated_s=dict(undated[-_MOST_UNDATED:])))

    def date_earlier_records(self) -> None:
        """Once somebody vouches for the time, date this boot's earlier records by it."""
        if not self._known.undated_s:
            return
        with self._lock:
            for record_id, began_s in self._known.undated_s.items():
                date = self._machine.date(ago_s=self._machine.monotonic_s() - began_s)
                if date.by == "own-clock":
                    return
                with suppress(sqlite3.Error):  # its date then stays marked as unchecked
                    self._store.redate(record_id, date)
            self._remember(replace(self._known, undated_s={}))

    def _remember(self, known: _Remembered) -> None:
        """A disk that fails costs the date only if the service restarts, and stops no record."""
        self._known = known
        with suppress(sqlite3.Error):
            self._note.write(known)
