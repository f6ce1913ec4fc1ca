"""What becomes of a record that was running when the service ended."""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass

from axlegauge.calibration.readout import Readout
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.recording.plan import Plan
from axlegauge.daq.recording.recording import Recording
from axlegauge.records.db.notes import Note
from axlegauge.records.db.record import Event
from axlegauge.records.db.store import Store
from axlegauge.records.db.tables import NotFoundError
from axlegauge.signals.dates import dated
from axlegauge.signals.errors import InputError


@dataclass(frozen=True)
class _UnattendedRecord:
    """The record to resume. It begins at `start_s` on the monotonic clock of that `boot`."""

    record: str
    plan: Plan
    boot: str | None
    start_s: float


class RecordResumer:
    """Remembers a running unattended record in the store, and resumes it after a restart."""

    def __init__(self, store: Store, clock: Clock, *, simulated: bool) -> None:
        self._store, self._clock = store, clock
        self._note = Note(store.connections, "unattended", _UnattendedRecord, simulated=simulated)

    def remember(self, recording: Recording) -> None:
        if recording.plan.unattended:
            boot = self._store.machine.boot()
            self._note.write(
                _UnattendedRecord(recording.record.id, recording.plan, boot, recording.start_s)
            )

    def forget(self) -> None:
        if self._note.read():
            self._note.write(None)

    def mark_cut_short(self) -> str | None:
        """Add an event to each record that a crash cut short, and return the problem to show."""
        problem = None
        for record in map(self._store.record, self._store.cut_short):
            detail = "The service ended with no warning: it died, or the power failed."
            with suppress(sqlite3.Error):  # a full disk must not stop the start
                self._add_event(record.id, record.duration_s or 0, "interrupted", detail)
            problem = f"The record “{record.name}” was cut short when the appliance stopped."
        return problem

    def resume(self, wiring: Wiring) -> Recording | None:
        """Reopen the remembered record, if there is one, under its own calibration.

        It raises InputError if the wiring has changed.
        """
        store, machine = self._store, self._store.machine
        try:
            running = self._note.read()
            record = running and store.record(running.record)
        except NotFoundError:
            record = None
        if not running or not record or record.state != "interrupted":
            self.forget()
            return None
        if {one.name: one.front_end for one in record.channels} != wiring.front_ends:
            self.forget()
            raise InputError(f"The record “{record.name}” cannot go on: the wiring has changed.")
        length_s, boot = record.duration_s or 0, machine.boot()
        if boot and boot == running.boot:
            start_s, how = running.start_s, "The service started again"
        else:
            # The monotonic clock began at the boot, and nothing can tell how long the Pi was off.
            start_s, how = (0 if boot else self._clock.now()) - length_s, "It booted again"
        now_s = self._clock.now() - start_s
        at_least = "" if start_s == running.start_s else "at least "
        detail = (
            f"{how}, and the record goes on after a gap of {at_least}{now_s - length_s:.0f} s. "
            f"The clock says {dated(*machine.date())}."
        )
        self._add_event(record.id, now_s, "restart", detail)
        calibration = store.calibrations.get(record.calibration) if record.calibration else None
        readout = Readout(wiring.front_ends, calibration)
        recording = Recording.resume(store, record, running.plan, readout, start_s)
        recording.latest_events = (
            Event(time_s=now_s, kind="restart", channel=None, detail=detail),
        )
        self.remember(recording)
        return recording

    def _add_event(self, record_id: str, time_s: float, kind: str, detail: str) -> None:
        event = Event(time_s=time_s, kind=kind, channel=None, detail=detail)
        self._store.add_event(record_id, event)
