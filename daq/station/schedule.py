"""The one record that is waiting for its time or its trigger. It outlasts a restart."""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np

from axlegauge.calibration.readout import UNITS, Readout
from axlegauge.daq.devices.clock import Clock
from axlegauge.daq.recording.plan import Plan, Trigger
from axlegauge.daq.sampling.messages import Burst
from axlegauge.records.db.notes import Note
from axlegauge.records.db.store import Store
from axlegauge.signals.channel import find_channel
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs


@dataclass(frozen=True, kw_only=True)
class Waiting:
    """A scheduled record. It begins in `start_in_s`, or at its `trigger`, with levels in `unit`."""

    name: str
    unattended: bool
    duration_s: float | None
    gate_mpa: float | None
    start_in_s: float | None
    trigger: Trigger | None
    unit: str | None


@dataclass(frozen=True, kw_only=True)
class _StoredSchedule:
    """The schedule as it is stored.

    It was set at `set_s` by the monotonic clock of that `boot`, and at `set_wall_s` by the wall
    clock. `set_true_s` is the same moment by a tablet or a time server, if one had given the time.
    """

    plan: Plan
    delay_s: float
    trigger: Trigger | None
    unit: str | None
    boot: str | None
    set_s: float
    set_wall_s: float
    set_true_s: float | None = None


@dataclass(frozen=True)
class Due:
    """A record that should start now. `fired` is the trigger's time, and the text of its event."""

    plan: Plan
    start_s: float
    fired: tuple[float, str] | None


class Schedule:
    """Holds the waiting record, and watches its trigger. The station starts it."""

    def __init__(self, store: Store, clock: Clock, *, simulated: bool) -> None:
        self._note = Note(store.connections, "schedule", _StoredSchedule, simulated=simulated)
        self._machine, self._clock = store.machine, clock
        self._lock = threading.Lock()
        self._fired: tuple[float, str] | None = None
        self._stored = stored = self._note.read()
        self._is_guessed = False
        if stored and not (stored.boot and stored.boot == self._machine.boot()):
            self._is_guessed = True
            # Only the wall clock can tell how long it was off, and that may be far out.
            passed_s = min(max(self._machine.wall_s() - stored.set_wall_s, 0), stored.delay_s)
            self._stored = replace(stored, set_s=clock.now() - passed_s)

    def set(self, plan: Plan, delay_s: float, trigger: Trigger | None, readout: Readout) -> None:
        """Replace the waiting record. With a delay and a trigger, the delay comes first."""
        unit = None
        if trigger:
            names = list(readout.channels)
            trigger = replace(trigger, channel=names[find_channel(names, trigger.channel)])
            unit = UNITS[readout.quantities(trigger.channel)[0]]
            if trigger.repeat and plan.duration_s is None:
                raise InputError(
                    "A trigger that repeats needs a duration for each record.", field="duration_s"
                )
            if plan.duration_s is not None and plan.duration_s <= trigger.pre_s:
                raise InputError(
                    "The duration includes the pre-trigger time, so make it longer.",
                    field="duration_s",
                )
        self._save(
            _StoredSchedule(
                plan=plan,
                delay_s=delay_s,
                trigger=trigger,
                unit=unit,
                boot=self._machine.boot(),
                set_s=self._clock.now(),
                set_wall_s=self._machine.wall_s(),
                set_true_s=self._true_time_s(),
            )
        )

    def cancel(self) -> None:
        self._save(None)

    def waiting(self) -> Waiting | None:
        if not (stored := self._stored):
            return None
        left_s = max(stored.set_s + stored.delay_s - self._clock.now(), 0)
        return Waiting(
            name=stored.plan.name,
            unattended=stored.plan.unattended,
            duration_s=stored.plan.duration_s,
            gate_mpa=stored.plan.gate_mpa,
            start_in_s=None if stored.trigger and not left_s else left_s,
            trigger=stored.trigger,
            unit=stored.unit,
        )

    def watch(self, burst: Burst, readout: Readout, free_s: float) -> None:
        """Fire the trigger if a burst passes its level.

        Samples before `free_s` cannot fire it: they are in a record, or were shunted.
        """
        stored = self._stored
        if not stored or not (trigger := stored.trigger) or trigger.channel != burst.channel:
            return
        quantity = readout.quantities(burst.channel)[0]
        if self._fired or UNITS[quantity] != stored.unit:
            return
        block = burst.block.between(max(free_s, stored.set_s + stored.delay_s), math.inf)
        values = readout.converter(burst.channel, quantity)(block.values)
        high = math.inf if trigger.above is None else trigger.above
        low = -math.inf if trigger.below is None else trigger.below
        for at in np.flatnonzero((values > high) | (values < low))[:1]:
            detail = (
                f"The trigger fired: {burst.channel} reached {sig_figs(values[at], 5)} "
                f"{stored.unit}."
            )
            self._fired = float(block.times_s[at]), detail

    def due(self, free_s: float) -> Due | None:
        """Return the record that should start now, if any. A firing before `free_s` is dropped."""
        self._correct_the_guess()
        stored, fired = self._stored, self._fired
        if stored and stored.trigger and fired and fired[0] >= free_s:
            return Due(stored.plan, fired[0] - stored.trigger.pre_s, fired)
        if fired:
            self._fired = None
        if stored and not stored.trigger and self._clock.now() >= stored.set_s + stored.delay_s:
            return Due(stored.plan, stored.set_s + stored.delay_s, None)
        return None

    def began(self) -> None:
        """Note that the due record has started: cancel it, or arm a repeating trigger again."""
        stored, self._fired = self._stored, None
        if not (stored and stored.trigger and stored.trigger.repeat):
            self.cancel()

    def _true_time_s(self) -> float | None:
        now_s, by = self._machine.best_time_s()
        return now_s if by in ("time-server", "tablet") else None

    def _correct_the_guess(self) -> None:
        """After a reboot, work out the time left again once somebody vouches for the time."""
        if not self._is_guessed or (now_s := self._true_time_s()) is None:
            return
        with self._lock:
            self._is_guessed = False
            if (stored := self._stored) and stored.set_true_s is not None:
                passed_s = min(max(now_s - stored.set_true_s, 0), stored.delay_s)
                self._stored = replace(stored, set_s=self._clock.now() - passed_s)

    def _save(self, stored: _StoredSchedule | None) -> None:
        with self._lock:
            self._note.write(stored)
            self._stored, self._fired = stored, None
